"""Brings the ledger and the stored open items into line with the replay, by posting only differences."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import connection, transaction
from django.db.models import Q, Sum
from django.dispatch import Signal

from billing.invoices.models import NUMBER_SERIES, Invoice
from billing.ledger.models import Account
from billing.ledger.operations import Posting, post
from billing.payments.loading import fee_invoices, in_batches, items_of, replays
from billing.payments.models import Adjustment, InterestCharge, OpenItem, Reckoning, WriteOffReturn
from billing.payments.replay import Replay
from connections.customers.models import Customer
from utility.messages import Message
from utility.money import ZERO
from utility.records.bulk import insert_all, unsaved
from utility.records.counters import take_numbers
from utility.staff.models import User

# Sent with `customer_ids`, `day` and `by`, inside the transaction and with the accounts locked, after a
# payment, reversal, credit, refund, write-off or change of rates. A plain new invoice sends it only where
# credit may have paid it. A receiver works in bulk. It must not issue invoices or lock installations,
# because those locks come before an account's: it leaves that to `transaction.on_commit`.
debts_changed = Signal()

Difference = tuple[InterestCharge | WriteOffReturn, Posting]


def lock_accounts(customer_ids: Collection[int], *, and_more: bool = False) -> None:
    """Hold these customers' accounts until the transaction ends.

    Whoever holds several accounts holds the invoice counter first, as month end does, so no two can
    wait for each other. Say `and_more` if the transaction will go on to issue, or to lock other accounts.
    """
    if not connection.features.has_select_for_update:
        return  # SQLite has one writer at a time.
    if and_more or len(set(customer_ids)) > 1:
        take_numbers(NUMBER_SERIES, 0)
    _lock(customer_ids)


def _lock(customer_ids: Iterable[int]) -> None:
    if connection.features.has_select_for_update:
        for batch in in_batches(customer_ids):
            customers = Customer.objects.filter(pk__in=batch).order_by("pk")
            list(customers.select_for_update(no_key=True).values_list("pk"))


@transaction.atomic(savepoint=False)
def settle(since: Mapping[int, date], *, by: User | None, announce: bool = True) -> None:
    """Replay locked accounts. `since` has each customer's day of change: no correction is dated earlier."""
    for batch in in_batches(since):
        accounts = replays(batch)
        found = list(differences(accounts, since))
        for (record, _posting), booked in zip(found, post([one for _, one in found], by=by), strict=True):
            record.posting = booked
        InterestCharge.objects.bulk_create(one for one, _ in found if isinstance(one, InterestCharge))
        WriteOffReturn.objects.bulk_create(one for one, _ in found if isinstance(one, WriteOffReturn))
        OpenItem.objects.filter(customer__in=batch).delete()
        insert_all(item for pk, one in accounts.items() for item in items_of(pk, one))
        Reckoning.objects.bulk_create(
            [
                Reckoning(
                    customer_id=pk,
                    last_day=one.last_day,
                    has_credit=bool(one.credit),
                    interest_until=one.interest_until,
                    lacks_rate=one.lacks_rate,
                )
                for pk, one in accounts.items()
            ],
            update_conflicts=True,
            unique_fields=["customer"],
            update_fields=["last_day", "has_credit", "interest_until", "lacks_rate"],
        )
        if announce:
            debts_changed.send(OpenItem, customer_ids=batch, day=max(since[pk] for pk in batch), by=by)


def differences(accounts: Mapping[int, Replay], since: Mapping[int, date]) -> Iterator[Difference]:
    """What the books lack, unsaved."""
    booked: dict[int, dict[tuple[int, date], Decimal]] = defaultdict(dict)
    charges = InterestCharge.objects.filter(customer__in=accounts).order_by()
    for pk, invoice, until, amount in charges.values_list("customer", "invoice", "until").annotate(
        Sum("amount")
    ):
        booked[pk][invoice, until] = amount
    for pk, account in accounts.items():
        for invoice, until in sorted({*account.interest, *booked[pk]}):
            before = booked[pk].get((invoice, until), ZERO)
            if amount := account.interest.get((invoice, until), ZERO) - before:
                values: dict[str, Any] = {"number": account.debts[invoice].bill.number, "day": until}
                words = (
                    Message("Correction of the late interest on invoice %(number)s to %(day)s", **values)
                    if before
                    else Message("Late interest on invoice %(number)s to %(day)s", **values)
                )
                amounts: dict[str, Decimal] = {Account.RECEIVABLE: amount, Account.INTEREST: -amount}
                yield (
                    InterestCharge(customer_id=pk, invoice_id=invoice, until=until, amount=amount),
                    Posting(max(until, since.get(pk, until)), words, amounts, pk),
                )
    needed = {pk: amount for account in accounts.values() for pk, amount in account.written_off.items()}
    for one in Adjustment.objects.filter(pk__in=needed).annotate(returned=Sum("returns__amount")):
        assert one.date
        if amount := one.amount - (one.returned or 0) - needed[one.pk]:
            words = Message("Correction of the write-off of %(day)s", day=one.date)
            amounts = {Account.RECEIVABLE: amount, Account.WRITE_OFFS: -amount}
            day = max(one.date, since.get(one.customer_id, one.date))
            yield WriteOffReturn(write_off=one, amount=amount), Posting(day, words, amounts, one.customer_id)


def open_new_invoices(invoices: Sequence[Invoice], by: User | None, **kwargs: Any) -> None:
    """Most new invoices change nothing else on their account, and are opened without a replay."""
    customer_ids, issued = {invoice.customer_id for invoice in invoices}, invoices[0].issued
    # The issuer holds the counter already.
    _lock(customer_ids)
    affected = Reckoning.objects.filter(
        Q(has_credit=True) | Q(last_day__gte=issued), customer__in=customer_ids
    )
    replayed = set(affected.values_list("customer", flat=True))
    replayed.update(one.customer_id for one in invoices if one.total < 0 or one.replaces_id)
    plain = [one for one in invoices if one.total and one.customer_id not in replayed]
    fees = fee_invoices([one.pk for one in plain if not one.tenancy_id])
    insert_all(
        unsaved(
            OpenItem,
            customer_id=one.customer_id,
            invoice_id=one.pk,
            kind=OpenItem.Kind.FEE if one.pk in fees else OpenItem.Kind.PRINCIPAL,
            amount=one.total,
            due=one.due,
            final_due=max(one.final_due, issued),
        )
        for one in plain
    )
    settle(dict.fromkeys(replayed, issued), by=by)
