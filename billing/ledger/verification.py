from collections.abc import Iterator

from django.db import connection
from django.db.models import Sum

from billing.ledger import guards
from billing.ledger.models import Entry
from utility.messages import Message
from utility.verification import verifies


@verifies(Message("Every ledger transaction balances"))
def _transactions_balance() -> Iterator[Message]:
    sums = Entry.objects.order_by("transaction_id").values_list("transaction").annotate(sum=Sum("amount"))
    for number, difference in sums.exclude(sum=0):
        yield Message("Transaction %(number)s is out by %(amount)s kr.", number=number, amount=difference)


@verifies(Message("The database refuses postings in a closed period"))
def _periods_are_guarded() -> Iterator[Message]:
    for name in guards.missing(connection):
        yield Message("The guard %(name)s is missing. `setup` puts it back.", name=name)
