"""Closed periods."""

from datetime import date

from django.db import connection, transaction

from billing.ledger.guards import LOCK
from billing.ledger.models import Closing
from utility.messages import Message, Refusal
from utility.periods import ONE_DAY, Period
from utility.staff.models import User


def closed_through() -> date | None:
    return Closing.objects.values_list("last_day", flat=True).first()


def first_open_day() -> date:
    """It stays open until the caller's transaction ends."""
    _lock("pg_advisory_xact_lock_shared")
    last_day = closed_through()
    return last_day + ONE_DAY if last_day else date.min


def refuse_closed_issue_date(day: date) -> None:
    """An invoice is booked on the day that it bears, because that day decides its VAT period."""
    if day < (first := first_open_day()):
        message = Message(
            "The books are closed through %(closed)s, so nothing can be issued on %(day)s. "
            "The first open day is %(first)s.",
            closed=first - ONE_DAY,
            day=day,
            first=first,
        )
        raise Refusal(message, "issue_date")


@transaction.atomic
def close_through(month: date, *, by: User, today: date) -> Closing:
    """Close a month, and all before it, for good. Today always stays open."""
    last_day = Period.month_of(month).last_day
    if not by.is_manager:
        raise Refusal(Message("Only a manager can close a period."))
    if last_day >= today:
        raise Refusal(Message("A month cannot be closed before it has ended."), "month")
    _lock("pg_advisory_xact_lock")
    if (closed := closed_through()) and closed >= last_day:
        raise Refusal(Message("The books are already closed through %(day)s.", day=closed), "month")
    return Closing.objects.create(last_day=last_day, closed_by=by)


def _lock(function: str) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {function}({LOCK})")
