"""What the bank has yet to be told: the difference between its claims and what is left to pay."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet, Sum

from billing.bank.claims import claim_number, claim_number_in
from billing.bank.models import BankRow
from billing.claims.models import Agreement, Claim, Instruction
from billing.invoices.models import Invoice
from billing.payments.loading import in_batches
from billing.payments.models import OpenItem
from utility.money import ZERO, round_to_kronur

Kind = Instruction.Kind


@dataclass(frozen=True)
class Waiting:
    # Unsaved, in the order of the invoices.
    instructions: list[Instruction]
    # The ids of invoices whose claims have been paid at the bank.
    paid: set[int]


def agreement() -> Agreement | None:
    return Agreement.objects.first()


def waiting() -> Waiting:
    # The bank works out a claim's late interest itself.
    owed = OpenItem.objects.filter(invoice__isnull=False).exclude(kind=OpenItem.Kind.INTEREST).order_by()
    left: dict[int, Decimal] = {
        pk: round_to_kronur(amount) for pk, amount in owed.values_list("invoice").annotate(Sum("amount"))
    }
    claims = Claim.objects.values_list("invoice", "amount", "is_paid")
    known = {*claims.filter(is_paid=False, amount__gt=0), *claims.filter(invoice__in=owed.values("invoice"))}
    claimed = {pk: amount for pk, amount, _is_paid in known}
    closed = {pk for pk, _amount, is_paid in known if is_paid}
    differing = {pk for pk in {*left, *claimed} - closed if left.get(pk, ZERO) != claimed.get(pk, ZERO)}
    paid = {pk for batch in in_batches(differing & claimed.keys()) for pk in _paid_at_the_bank(batch)}
    instructions = [
        Instruction(invoice_id=pk, kind=_kind(claimed.get(pk), left.get(pk, ZERO)), amount=left.get(pk, ZERO))
        for pk in sorted(differing - paid)
    ]
    return Waiting(instructions, paid)


def _kind(claimed: Decimal | None, left: Decimal) -> Kind:
    if claimed is None:
        return Kind.NEW
    if not left:
        return Kind.CANCEL
    return Kind.CHANGE if claimed else Kind.REVIVE


def _paid_at_the_bank(invoice_ids: list[int]) -> set[int]:
    """Their payment came in a list of paid claims, or in a statement row with the claim's number."""
    rows = BankRow.objects.filter(payment__invoice__in=invoice_ids, payment__reversal=None).order_by()
    return {
        pk
        for pk, number, layout, slip in rows.values_list(
            "payment__invoice", "payment__invoice__number", "layout", "slip"
        )
        if layout == BankRow.Layout.PAID_CLAIMS
        or claim_number(number) in (claim_number_in(slip), claim_number_in(slip.lstrip("0")))
    }


def instructions_on(invoice: Invoice) -> QuerySet[Instruction]:
    return invoice.claim_instructions.select_related("batch")
