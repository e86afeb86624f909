"""An invoice's claim number at the bank.

The banks' claims standard (TS 315) keys a claim by the claimant's kennitala, an account of twelve digits
and the due date. The account is the branch, the ledger 66 and a claim number of six digits. So a number
may come round again, as long as it does not do so on one due date.
"""

import re
from collections import defaultdict
from collections.abc import Collection

from django.db.models import Max

from billing.invoices.models import Invoice

CLAIMS_LEDGER = "66"
_CYCLE = 999_999
# The number alone; or after its branch and ledger; or the whole key, with kennitala and due date.
_CLAIM = re.compile(r"([0-9]{1,6})|(?:[0-9]{10})?[0-9]{3,4}66([0-9]{6})(?:/?\+?[0-9]{6,8})?")


def claim_number(invoice_number: int) -> str:
    """The invoice's own number up to 999999, and then from 000001 again."""
    return f"{(invoice_number - 1) % _CYCLE + 1:06}"


def claim_account(invoice_number: int, bank_account: str) -> str:
    """The twelve digits of a claim, at the branch that holds the utility's account."""
    return re.sub(r"\D", "", bank_account)[:4] + CLAIMS_LEDGER + claim_number(invoice_number)


def claim_number_in(text: str) -> str | None:
    found = _CLAIM.fullmatch(re.sub(r"[\s-]", "", text))
    return (found[1] or found[2]).zfill(6) if found else None


def invoices_with_claim_numbers(claim_numbers: Collection[str]) -> dict[str, list[Invoice]]:
    """The invoices that each may stand for, newest first. Their dates and customers tell them apart."""
    last = Invoice.objects.aggregate(last=Max("number"))["last"] or 0
    numbers = [
        number for claim in claim_numbers if int(claim) for number in range(int(claim), last + 1, _CYCLE)
    ]
    invoices = Invoice.objects.filter(total__gt=0).defer("details").in_bulk(numbers, field_name="number")
    found = defaultdict(list)
    for number in sorted(invoices, reverse=True):
        found[claim_number(number)].append(invoices[number])
    return dict(found)
