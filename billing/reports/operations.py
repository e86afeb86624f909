from collections.abc import Mapping
from datetime import date

from django.db import transaction

from billing.ledger.closing import close_through
from billing.ledger.models import Account, Closing
from billing.reports.jobs import UnbilledUse
from billing.reports.models import AccountNumber
from billing.runs.models import Run
from utility.jobs.models import Job
from utility.jobs.operations import start_job
from utility.messages import Message, Refusal
from utility.staff.models import User


@transaction.atomic
def set_account_numbers(numbers: Mapping[str, str], *, by: User) -> None:
    if not by.is_manager:
        raise Refusal(Message("Only a manager can change the account numbers."))
    stored = {one.account: one for one in AccountNumber.objects.select_for_update()}
    for account, number in numbers.items():
        record = stored.get(account) or AccountNumber(account=Account(account))
        if record.number != number:
            record.number = number
            record._history_user = by  # type: ignore[attr-defined]
            record.save()


@transaction.atomic
def close_period(month: date, *, by: User, today: date) -> Closing:
    """Close the books through a month, unless month end is still issuing into it."""
    closing = close_through(month, by=by, today=today)
    runs = Run.objects.filter(is_trial=False, issue_date__lte=closing.last_day)
    if run := runs.exclude(state=Run.State.FINISHED).first():
        message = Message(
            "Month end is still issuing invoices dated %(day)s. Let it finish first.", day=run.issue_date
        )
        raise Refusal(message, "month")
    return closing


def find_unbilled_use(day: date, *, by: User | None, today: date) -> Job:
    if day > today:
        raise Refusal(Message("Choose today or an earlier day."), "day")
    under_way = Job.objects.filter(kind=UnbilledUse.name, state__in=Job.UNFINISHED, parameters__day=str(day))
    return under_way.first() or start_job(UnbilledUse.name, {"day": str(day)}, by=by)
