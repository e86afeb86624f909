"""Customers' events from the database, and their replays. The number of queries is fixed."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date
from typing import Any

from django.db.models import QuerySet

from billing.invoices.models import Invoice, InvoiceLine
from billing.payments.events import Billed, Credited, Event, Notified, Paid, Refunded, WrittenOff
from billing.payments.interest import Rates
from billing.payments.models import Adjustment, InterestDay, InterestRate, OpenItem, Payment
from billing.payments.replay import Replay

# An invoice with a line whose `charge` is one of these is paid before all others.
COLLECTION_FEES = ("fees/warning", "fees/collection", "fees/closing", "fees/reopening")
_CUSTOMERS_AT_A_TIME = 1000


def in_batches(customer_ids: Iterable[int]) -> Iterator[list[int]]:
    ordered = sorted(set(customer_ids))
    for start in range(0, len(ordered), _CUSTOMERS_AT_A_TIME):
        yield ordered[start : start + _CUSTOMERS_AT_A_TIME]


def rate_table() -> Rates:
    return list(InterestRate.objects.values_list("valid_from", "percent"))


def fee_invoices(invoice_ids: Collection[int]) -> set[int]:
    lines = InvoiceLine.objects.filter(invoice__in=invoice_ids, charge__in=COLLECTION_FEES)
    return set(lines.values_list("invoice", flat=True))


def replays(customer_ids: Collection[int], as_of: date | None = None) -> dict[int, Replay]:
    """With `as_of`, from the events dated up to that day. A reversed payment never counts."""
    rates = rate_table()
    return {pk: Replay(events, rates) for pk, events in events_of(customer_ids, as_of).items()}


def events_of(customer_ids: Collection[int], as_of: date | None = None) -> dict[int, list[Event]]:
    events: dict[int, list[Event]] = {pk: [] for pk in customer_ids}
    theirs = {"customer__in": customer_ids, "date__lte": as_of or date.max}
    for customer, event in _documents(
        Invoice.objects.filter(customer__in=customer_ids, issued__lte=as_of or date.max).order_by()
    ):
        events[customer].append(event)
    payments: Any = Payment.objects.filter(**theirs, reversal=None).order_by()
    for customer, *paid in payments.values_list(
        "customer", "pk", "date", "amount", "invoice", "bank_interest"
    ):
        events[customer].append(Paid(*paid))
    for customer, pk, day in InterestDay.objects.filter(**theirs).values_list("customer", "pk", "date"):
        events[customer].append(Notified(pk, day))
    for one in Adjustment.objects.filter(**theirs):
        assert one.date
        events[one.customer_id].append(
            Refunded(one.pk, one.date, one.amount)
            if one.kind == Adjustment.Kind.REFUND
            else WrittenOff(one.pk, one.date, one.amount, one.invoice_id)
        )
    return events


def _documents(invoices: QuerySet[Invoice]) -> Iterator[tuple[int, Event]]:
    rows: list[Any] = list(
        invoices.values_list(
            "customer",
            "pk",
            "issued",
            "total",
            "number",
            "due",
            "final_due",
            "credits",
            "replaces",
            named=True,
        )
    )
    one_offs = invoices.filter(tenancy=None)
    named = dict(one_offs.values_list("pk", "details__refers_to__credits"))
    fees = fee_invoices(named)
    by_number = {row.number: row.pk for row in rows}
    cancelled_by = {row.credits: row.pk for row in rows if row.credits}
    for row in rows:
        if row.total >= 0:
            is_fee = row.pk in fees
            yield (
                row.customer,
                Billed(
                    row.pk, row.issued, row.total, row.number, row.due, row.final_due, is_fee, row.replaces
                ),
            )
        else:
            # Cancelling a credit makes a new debt. The credit that replaces it goes to that debt.
            invoice = row.credits or by_number.get(named.get(row.pk)) or cancelled_by.get(row.replaces)
            yield row.customer, Credited(row.pk, row.issued, -row.total, row.number, invoice)


def items_of(customer_id: int, replay: Replay) -> list[OpenItem]:
    """Unsaved, oldest first."""
    items = []
    for debt in replay.debts.values():
        if debt.principal or debt.interest_left:
            bill = debt.bill
            for kind, amount in (
                (OpenItem.Kind.INTEREST, debt.interest_left),
                (OpenItem.Kind.FEE if bill.is_fee else OpenItem.Kind.PRINCIPAL, debt.principal),
            ):
                if amount:
                    items.append((bill.id, kind, amount, bill.due, debt.accrual.final_due))
    rows: list[tuple[Any, ...]] = [
        *items,
        *(
            (None, OpenItem.Kind.PRINCIPAL, short, one.day, one.day)
            for one, short in replay.overdrawn.items()
        ),
    ]
    rows.sort(key=lambda row: row[3])
    if replay.credit:
        rows.append((None, OpenItem.Kind.CREDIT, -replay.credit, None, None))
    return [
        OpenItem(
            customer_id=customer_id, invoice_id=pk, kind=kind, amount=amount, due=due, final_due=final_due
        )
        for pk, kind, amount, due, final_due in rows
    ]
