from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.ledger.closing import first_open_day
from billing.ledger.models import Account, Entry, Transaction
from utility.messages import Message
from utility.records.bulk import insert_all, unsaved
from utility.staff.models import User


@dataclass(frozen=True)
class Posting:
    """What to book. The amount on `Account.RECEIVABLE` is the customer's."""

    date: date
    description: Message
    amounts: Mapping[str, Decimal]
    customer_id: int | None = None


@transaction.atomic(savepoint=False)
def post(postings: Sequence[Posting], *, by: User | None) -> list[Transaction]:
    """The only way into the ledger. What is dated in a closed period is booked on the first open day."""
    if not postings:
        return []
    first = first_open_day()
    postings = [posting if posting.date >= first else _moved(posting, first) for posting in postings]
    for posting in postings:
        if sum(posting.amounts.values()):
            raise ValueError(f"{posting.description} does not balance: {posting.amounts}")
    transactions = insert_all(
        Transaction(date=posting.date, description=posting.description.to_json(), recorded_by=by)
        for posting in postings
    )
    insert_all(
        unsaved(
            Entry,
            transaction_id=booked.pk,
            account=account,
            amount=amount,
            customer_id=posting.customer_id if account == Account.RECEIVABLE else None,
        )
        for posting, booked in zip(postings, transactions, strict=True)
        for account, amount in posting.amounts.items()
        if amount
    )
    return transactions


def _moved(posting: Posting, day: date) -> Posting:
    words = Message(
        "%(what)s (dated %(day)s, in a closed period)", what=posting.description, day=posting.date
    )
    return replace(posting, date=day, description=words)
