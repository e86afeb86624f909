from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Count, Q, QuerySet, Sum
from django.utils import timezone

from billing.runs.models import Item, Run
from connections.installations.queries import tenancies_to_bill
from utility.periods import Period, add_months
from utility.profile.models import Profile

_SUMS = {
    "bills": Count("pk"),
    "estimates": Count("pk", filter=Q(estimated=True)),
    **{f"sum_{name}": Sum(name) for name in ("kwh", "net", "tax", "total")},
}


@dataclass(frozen=True)
class Progress:
    billed: int = 0
    held: int = 0
    parked: int = 0
    skipped: int = 0
    pending: int = 0

    @property
    def done(self) -> int:
        return self.billed + self.held + self.parked + self.skipped

    @property
    def all(self) -> int:
        return self.done + self.pending


def cutoff_for(month: date, profile: Profile) -> date:
    return add_months(month, 1).replace(day=profile.cutoff_day)


def next_issue_date(run: Run, today: date) -> date:
    """For the run that follows this one. Only a trial that was given a date of its own keeps it."""
    if run.is_trial and run.issue_date != timezone.localdate(run.started_at):
        return run.issue_date
    return max(run.issue_date, today)


def progress(run: Run) -> Progress:
    return Progress(**dict(run.items.order_by().values_list("state").annotate(Count("pk"))))


def totals_by_tariff(run: Run) -> list[dict[str, Any]]:
    billed = run.items.filter(state=Item.State.BILLED)
    return [
        dict(row)
        for row in billed.order_by("schedule", "tariff").values("schedule", "tariff").annotate(**_SUMS)
    ]


def grand_total(run: Run) -> dict[str, Any]:
    return run.items.filter(state=Item.State.BILLED).aggregate(**_SUMS)


def left_over() -> QuerySet[Item]:
    """What real runs have held, or could not bill."""
    # They all have a reason, and asking for one lets the database use that small index.
    explained = Item.objects.filter(reason__isnull=False, run__is_trial=False)
    return explained.filter(state__in=[Item.State.HELD, Item.State.PARKED])


def month_to_bill(today: date) -> date | None:
    """Last month, if it has customers and no real run yet."""
    month = add_months(today, -1)
    is_run = Run.objects.filter(month__gte=month, is_trial=False).exists()
    return None if is_run or not tenancies_to_bill(Period.month_of(month)).exists() else month
