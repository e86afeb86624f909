from collections.abc import Iterator

from django.db.models import Sum

from billing.ledger.models import Entry
from utility.messages import Message
from utility.verification import verifies


@verifies(Message("Every ledger transaction balances"))
def _transactions_balance() -> Iterator[Message]:
    sums = Entry.objects.order_by("transaction_id").values_list("transaction").annotate(sum=Sum("amount"))
    for number, difference in sums.exclude(sum=0):
        yield Message("Transaction %(number)s is out by %(amount)s kr.", number=number, amount=difference)
