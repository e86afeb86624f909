from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Sum

from billing.ledger.models import Entry
from billing.payments.loading import in_batches, items_of, replays
from billing.payments.models import OpenItem, Payment, Reversal
from billing.payments.settling import differences
from connections.customers.models import Customer
from utility.messages import Message
from utility.money import ZERO
from utility.verification import verifies


@verifies(Message("Each customer's balance equals their open items"))
def _balances_equal_open_items() -> Iterator[Message]:
    entries = Entry.objects.filter(customer__isnull=False)
    booked = dict(entries.order_by().values_list("customer").annotate(Sum("amount")))
    left = dict(OpenItem.objects.order_by().values_list("customer").annotate(Sum("amount")))
    for pk in sorted({*booked, *left}):
        owed, items = booked.get(pk, ZERO), left.get(pk, ZERO)
        if owed != items:
            yield Message(
                "%(kennitala)s owes %(balance)s kr. in the ledger, but the open items come to %(items)s kr.",
                kennitala=_kennitala(pk),
                balance=owed,
                items=items,
            )


@verifies(Message("Open items and interest follow from the invoices and payments"))
def _accounts_equal_their_replay() -> Iterator[Message]:
    for batch in in_batches(Customer.objects.values_list("pk", flat=True)):
        accounts = replays(batch)
        stored = Counter(map(_essence, OpenItem.objects.filter(customer__in=batch)))
        wanted = Counter(_essence(item) for pk, one in accounts.items() for item in items_of(pk, one))
        wrong = {item[0] for item in (stored - wanted) + (wanted - stored)}
        wrong.update(one.customer_id for _record, one in differences(accounts, {}) if one.customer_id)
        for pk in sorted(wrong):
            yield Message(
                "The account of %(kennitala)s comes out differently when it is worked out afresh.",
                kennitala=_kennitala(pk),
            )


@verifies(Message("Each payment and reversal is booked at its amount"))
def _payments_are_booked() -> Iterator[Message]:
    for model, prefix, sign in ((Payment, "", -1), (Reversal, "payment__", 1)):
        rows = model.objects.filter(posting__entries__customer__isnull=False).order_by()
        if missing := model.objects.count() - rows.count():
            yield Message(
                "Payments or reversals that are on no customer's account: %(count)s.", count=missing
            )
        for number, customer, amount, *entry in rows.values_list(
            *(prefix + name for name in ("id", "customer", "amount")),
            "posting__entries__customer",
            "posting__entries__amount",
        ).iterator(5000):
            if entry != [customer, sign * amount]:
                yield Message("The ledger does not agree with payment %(number)s.", number=number)


def _essence(item: OpenItem) -> tuple[int, int | None, str, Decimal]:
    return item.customer_id, item.invoice_id, str(item.kind), item.amount


def _kennitala(pk: int) -> str:
    return Customer.objects.get(pk=pk).kennitala
