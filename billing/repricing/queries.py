from collections import Counter
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Count, Exists, Max, OuterRef, QuerySet, Sum

from billing.repricing.impact import percent_of
from billing.repricing.models import Impact
from connections.installations.models import Tenancy, Terms
from connections.metering.models import Reading
from tariffs.drafts.models import Draft
from tariffs.drafts.queries import baseline
from tariffs.price_lists.queries import next_start
from tariffs.rating.prices import rounded_to
from tariffs.rating.schema import Version, natural_order
from utility.periods import ONE_DAY, Period, add_months

_HARDEST_HIT = 10
_MOST_BARS = 14
_FURTHEST_BAR = Decimal(100)


def latest_year(today: date) -> Period:
    """The last twelve whole months that have been read."""
    read = Reading.objects.filter(status=Reading.Status.ACCEPTED, date__lte=today).aggregate(last=Max("date"))
    end = min(add_months((read["last"] or today) - ONE_DAY, 1), today.replace(day=1))
    return Period(add_months(end, -12), end)


def impact_of(draft: Draft) -> Impact | None:
    return Impact.objects.filter(draft=draft).select_related("job", "draft", "baseline").first()


def is_stale(impact: Impact) -> bool:
    return impact.digest != impact.draft.digest or impact.baseline != baseline(impact.draft)


def revenue_by_tariff(impact: Impact) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    """Each tariff's row, and their total. Only use that both sides could price is counted."""
    sums = {
        "count": Count("id"),
        "use": Sum("kwh"),
        "old": Sum("revenue_before"),
        "new": Sum("revenue_after"),
    }
    compared = impact.outcomes.filter(reason__isnull=True)
    rows = [_with_change(row) for row in compared.order_by().values("tariff").annotate(**sums)]
    total = {name: sum(row[name] for row in rows) for name in sums}
    return sorted(rows, key=lambda row: natural_order(row["tariff"])), _with_change(total)


def hardest_hit(impact: Impact) -> list[dict[str, Any]]:
    """The customers whose bills rise by the most krónur, over all their installations."""
    customers = impact.outcomes.filter(reason__isnull=True).values(
        "tenancy__customer", "tenancy__customer__name"
    )
    rising = customers.annotate(old=Sum("before"), new=Sum("after"), rise=Sum("difference")).filter(
        rise__gt=0
    )
    return [_with_change(row) for row in rising.order_by("-rise", "tenancy__customer_id")[:_HARDEST_HIT]]


def _with_change(row: Any) -> dict[str, Any]:
    difference = row["new"] - row["old"]
    return {**row, "difference": difference, "percent": percent_of(difference, row["old"])}


def spread(impact: Impact) -> list[tuple[Decimal, int]]:
    """How many yearly bills change by about so many per cent. The outermost bars take all beyond ±100."""
    found = impact.outcomes.exclude(percent=None).order_by().values_list("percent").annotate(Count("id"))
    counts = [(max(-_FURTHEST_BAR, min(percent, _FURTHEST_BAR)), count) for percent, count in found]
    if not counts:
        return []
    low, high = min(Decimal(0), min(counts)[0]), max(Decimal(0), max(counts)[0])
    step = next(
        step for step in map(Decimal, ("0.5", "1", "2", "5", "10", "20")) if (high - low) / step < _MOST_BARS
    )
    bars: Counter[int] = Counter({0: 0})
    for percent, count in counts:
        bars[int(rounded_to(percent, step) / step)] += count
    return [(place * step, bars[place]) for place in range(min(bars), max(bars) + 1)]


def terms_in_use(version: Version) -> QuerySet[Terms]:
    """The terms on this schedule that hold on the version's first day or later, where supply goes on."""
    day = version.valid_from
    overtaken = Terms.objects.filter(
        installation=OuterRef("installation"), start__gt=OuterRef("start"), start__lte=day
    )
    supplied = Tenancy.objects.filter(installation=OuterRef("installation")).exclude(end__lte=day)
    terms = Terms.objects.filter(~Exists(overtaken), Exists(supplied), schedule=version.schedule)
    ends = [
        version.valid_until and version.valid_until + ONE_DAY,
        next_start(version.schedule, day),
        date.max,
    ]
    return terms.filter(start__lt=min(filter(None, ends)))


def left_without_tariff(version: Version) -> QuerySet[Terms]:
    return terms_in_use(version).exclude(tariff__in=list(version.tariffs))
