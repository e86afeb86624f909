from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.utils import dateformat

from connections.installations.models import Installation
from connections.metering import checks
from connections.metering.loading import load_supply
from connections.metering.models import Meter, Reading
from connections.metering.spans import Figures, Span
from utility.periods import Period, add_months
from utility.profile.queries import current_profile
from utility.records.search import matching
from utility.web.charts import Bar


def doubtful_readings() -> QuerySet[Reading]:
    return Reading.objects.filter(status=Reading.Status.DOUBTFUL)


def meters_matching(typed: str) -> QuerySet[Meter]:
    """By their own number, or by their installation."""
    installations = Installation.objects.filter(matching(typed))
    return Meter.with_undone.filter(Q(number__holds=[typed]) | Q(installation__in=installations))


def with_last_reading(meters: QuerySet[Meter]) -> QuerySet[Meter]:
    """Adds `last_read_on` and `last_value`."""
    latest = Reading.objects.filter(meter=OuterRef("pk"), status=Reading.Status.ACCEPTED).order_by("-date")
    return meters.annotate(
        last_read_on=Subquery(latest.values("date")[:1]), last_value=Subquery(latest.values("value")[:1])
    )


def a_year_before(today: date) -> date:
    return today.replace(year=today.year - 1, day=28 if (today.month, today.day) == (2, 29) else today.day)


def unread_for_a_year(today: date) -> QuerySet[Meter]:
    recent = Reading.objects.filter(status=Reading.Status.ACCEPTED, date__gt=a_year_before(today))
    return Meter.objects.filter(~Exists(recent.filter(meter=OuterRef("pk"))), removed_on=None)


def verdict_on(reading: Reading) -> checks.Verdict:
    """The reading's use and expected use, as things stand now."""
    supply = load_supply(reading.meter.installation_id, reading.date)
    return checks.judge(supply, reading.meter, Figures.of(reading), current_profile())


def monthly_use(spans: Iterable[Span], first_month: date, months: int) -> dict[date, Decimal]:
    """kWh by calendar month. Use between two readings is spread evenly over its days."""
    use = {add_months(first_month, index): Decimal(0) for index in range(months)}
    shown = Period(first_month, add_months(first_month, months))
    for span in spans:
        if span.period.start in use and span.period.end.day == 1 and span.period.days < 32:
            # The usual case: read on the first of one month and of the next.
            use[span.period.start] += span.kwh
        elif shared := span.period.overlap(shown):
            for part in shared.by_month():
                use[part.start.replace(day=1)] += span.kwh * part.days / span.period.days
    return use


def use_bars(spans: Sequence[Span], today: date, months: int = 13) -> list[Bar]:
    """The latest months that have been read, for a chart."""
    last = max((span.period.last_day for span in spans), default=today)
    use = monthly_use(spans, add_months(last, 1 - months), months)
    return [Bar(dateformat.format(month, "b y"), kwh) for month, kwh in use.items()]
