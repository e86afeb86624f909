"""A batch as the body of `POST /v1/batches` in the banks' claims service, IOBWS 3.0 Claims 3.1 (TS 315).

It is made only from records that never change, so it comes out the same each time.
"""

import json
from typing import Any

from django.db.models import F

from billing.bank.claims import claim_account, claim_number
from billing.claims.models import Batch, Instruction

# With no percentage, the bank applies the Central Bank's rate.
_LATE_INTEREST = {"referenceDate": "DueDate", "baseAmountType": "Amount", "baseTimeType": "360"}


def batch_filename(batch: Batch) -> str:
    return f"claims-{batch.number:05}-{batch.action}.json"


def batch_json(batch: Batch) -> bytes:
    rows = batch.instructions.values(
        "kind",
        "amount",
        **{name: F(f"invoice__{name}") for name in ("number", "due", "final_due")},
        **{party: F(f"invoice__details__{party}") for party in ("seller", "buyer")},
    )
    claims = ",\n".join(json.dumps(_claim(dict(row), batch)) for row in rows.iterator())
    return f'{{"actionType": "{batch.action}", "{batch.action}List": [\n{claims}\n]}}\n'.encode()


def _claim(row: dict[str, Any], batch: Batch) -> dict[str, Any]:
    number, seller, payer, kronur = (
        row["number"],
        row["seller"],
        row["buyer"]["kennitala"],
        int(row["amount"]),
    )
    key = {
        "claimantId": seller["kennitala"],
        "account": claim_account(number, seller["bank_account"]),
        "dueDate": row["due"].isoformat(),
    }
    match row["kind"]:
        case Instruction.Kind.CANCEL:
            return {"claimKey": key, "claimStatus": "Cancelled"}
        case Instruction.Kind.REVIVE:
            return {"claimKey": key, "claimStatus": "Unpaid", "amount": kronur}
        case Instruction.Kind.CHANGE:
            return {"claimKey": key, "amount": kronur}
    return {
        "claimKey": key,
        "payorId": payer,
        "templateCode": batch.template_code,
        "amount": kronur,
        "finalDueDate": row["final_due"].isoformat(),
        # These two come back on the bank's statement, and match the payment to its invoice.
        "reference": str(number),
        "billNumber": claim_number(number).zfill(7),
        "customerNumber": payer,
        "defaultInterest": _LATE_INTEREST,
        "isOutOfSequencePaymentAllowed": True,
        "isPartialPaymentAllowed": False,
        "claimType": "NormalClaim",
    }
