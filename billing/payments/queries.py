"""What customers owe. Each function makes a fixed number of queries for each thousand customers."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet

from billing.invoices.models import Invoice
from billing.payments.loading import in_batches, items_of, replays
from billing.payments.models import OpenItem, Reckoning
from billing.payments.replay import Replay
from connections.customers.models import Customer
from utility.money import ZERO


def open_items(customer_ids: Collection[int], as_of: date | None = None) -> dict[int, list[OpenItem]]:
    """Each customer's items, oldest first, with their invoices. Credit is one negative item.

    With `as_of`, as things stood at the end of that day. Such items may be unsaved.
    """
    found: dict[int, list[OpenItem]] = {pk: [] for pk in customer_ids}
    for batch in in_batches(customer_ids):
        changed = (
            set(_changed_after(as_of).filter(pk__in=batch).values_list("pk", flat=True)) if as_of else set()
        )
        items = list(OpenItem.objects.filter(customer__in=set(batch) - changed))
        if changed:
            items += [item for pk, one in replays(changed, as_of).items() for item in items_of(pk, one)]
        invoices = Invoice.objects.defer("details").in_bulk({item.invoice_id for item in items} - {None})
        for item in items:
            item.invoice = invoices.get(item.invoice_id)
            found[item.customer_id].append(item)
    return found


def overdue_customer_ids(day: date, final_due_before: date | None = None) -> list[int]:
    """Those who, at the end of a day, owed something whose final due date was before it, or the day given."""
    limit, changed = final_due_before or day, _changed_after(day)
    stored = OpenItem.objects.filter(final_due__lt=limit).exclude(customer__in=changed).order_by()
    found = set(stored.values_list("customer", flat=True).distinct())
    for batch in in_batches(changed.values_list("pk", flat=True)):
        for pk, replay in replays(batch, day).items():
            if any(item.final_due and item.final_due < limit for item in items_of(pk, replay)):
                found.add(pk)
    return sorted(found)


def accrued_interest(customer_ids: Collection[int], day: date) -> dict[int, dict[int, Decimal]]:
    """Interest that has run up to a day and is not booked: by customer, and then by invoice id."""
    found = {}
    for batch in in_batches(customer_ids):
        for pk, replay in replays(batch, day).items():
            replay.run_until(day)
            found[pk] = {invoice: debt.unbooked for invoice, debt in replay.debts.items() if debt.unbooked}
    return found


def account_on(customer: Customer, day: date) -> Replay:
    """All that is known of an account, with its interest run up to a day."""
    replay = replays([customer.pk])[customer.pk]
    replay.run_until(day)
    return replay


def left_to_pay(invoice_ids: Collection[int]) -> dict[int, Decimal]:
    """By invoice id, with its booked interest."""
    left = dict.fromkeys(invoice_ids, ZERO)
    for pk, amount in OpenItem.objects.filter(invoice__in=invoice_ids).values_list("invoice", "amount"):
        left[pk] += amount
    return left


def is_paid(invoice: Invoice) -> bool:
    """Whether nothing is left of it. That is also so once it is credited or written off."""
    return not OpenItem.objects.filter(invoice=invoice).exists()


def unpaid(invoices: QuerySet[Invoice]) -> QuerySet[Invoice]:
    return invoices.filter(Exists(OpenItem.objects.filter(invoice=OuterRef("pk"))))


def _changed_after(day: date) -> QuerySet[Customer]:
    """Their stored items hold something later than the day."""
    moved = Reckoning.objects.filter(last_day__gt=day).values("customer")
    billed = Invoice.objects.filter(issued__gt=day).values("customer")
    return Customer.objects.filter(Q(pk__in=moved) | Q(pk__in=billed)).order_by()
