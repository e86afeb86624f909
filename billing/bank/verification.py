from collections.abc import Iterator

from django.db.models import Sum

from billing.bank.queries import unmatched
from billing.ledger.models import Account
from billing.ledger.queries import account_balance
from utility.messages import Message
from utility.money import ZERO
from utility.verification import verifies


@verifies(Message("The queue of unmatched payments equals its account"))
def _queue_equals_its_account() -> Iterator[Message]:
    waiting = unmatched().aggregate(sum=Sum("amount"))["sum"] or ZERO
    if waiting != (booked := -account_balance(Account.UNMATCHED)):
        yield Message(
            "The queue holds %(queue)s kr., and the ledger %(booked)s kr.", queue=waiting, booked=booked
        )
