"""What the bank has yet to be told: the difference between its claims and what is left to pay."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import F, OuterRef, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from billing.bank.claims import claim_number, claim_number_in
from billing.bank.models import BankRow
from billing.claims.models import Agreement, Claim, Instruction
from billing.invoices.models import Invoice
from billing.payments.loading import in_batches
from billing.payments.models import OpenItem
from utility.money import round_to_kronur
from utility.records.fields import MoneyField

Kind = Instruction.Kind
_ROUNDS_TO_A_KRONA = Decimal("0.50")


@dataclass(frozen=True)
class Waiting:
    # Unsaved, in the order of the invoices.
    instructions: list[Instruction]
    # The ids of invoices whose claims have been paid at the bank.
    paid: set[int]


def agreement() -> Agreement | None:
    return Agreement.objects.first()


def waiting() -> Waiting:
    changes = _changes()
    new = [_instruction(pk, None, round_to_kronur(left)) for pk, left in _unclaimed()]
    return Waiting(sorted([*new, *changes.instructions], key=lambda one: one.invoice_id), changes.paid)


def count_waiting() -> Counter[str]:
    """By kind. The database counts the new claims, and passes over those that are as they were."""
    return Counter({Kind.NEW: _unclaimed().count()}) + Counter(one.kind for one in _changes().instructions)


def _owed() -> QuerySet[OpenItem]:
    # The bank works out a claim's late interest itself.
    return OpenItem.objects.filter(invoice__isnull=False).exclude(kind=OpenItem.Kind.INTEREST).order_by()


def _unclaimed() -> QuerySet[OpenItem, Any]:
    left = _owed().filter(invoice__claim=None).values_list("invoice").annotate(left=Sum("amount"))
    return left.filter(left__gte=_ROUNDS_TO_A_KRONA)


def _changes() -> Waiting:
    owed = (
        _owed().filter(invoice=OuterRef("pk")).values("invoice").annotate(left=Sum("amount")).values("left")
    )
    claims = Claim.objects.filter(is_paid=False).annotate(
        left=Coalesce(Subquery(owed), 0, output_field=MoneyField())
    )
    live = claims.filter(amount__gt=0).exclude(left=F("amount"))
    owed_again = claims.filter(amount=0, invoice__in=_owed().values("invoice"))
    differing = {
        pk: (claimed, rounded)
        for rows in (live, owed_again)
        for pk, claimed, left in rows.values_list("invoice", "amount", "left")
        if (rounded := round_to_kronur(left)) != claimed
    }
    paid = {pk for batch in in_batches(differing.keys()) for pk in _paid_at_the_bank(batch)}
    return Waiting([_instruction(pk, *differing[pk]) for pk in differing.keys() - paid], paid)


def _instruction(invoice_id: int, claimed: Decimal | None, left: Decimal) -> Instruction:
    return Instruction(invoice_id=invoice_id, kind=_kind(claimed, left), amount=left)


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


def is_collected_by_claim(invoice: Invoice) -> bool:
    """Whether the utility had its agreement with the bank at issue. So the answer never changes."""
    return (
        invoice.total > 0 and Agreement.history.filter(history_date__lte=invoice.posting.recorded_at).exists()
    )
