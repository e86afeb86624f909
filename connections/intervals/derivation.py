"""The readings that follow from interval data. Bills rest on readings, whatever the meter sends."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from connections.installations.queries import lock, settled_until
from connections.intervals.series import IntervalStore
from connections.metering.loading import load_supply
from connections.metering.models import Meter, Reading
from connections.metering.spans import Figures
from connections.metering.supply import Supply
from tariffs.rating.inputs import Intervals, Usage
from tariffs.rating.metering import Metered
from utility.messages import Message, Refusal
from utility.periods import ONE_DAY, Period, add_months
from utility.staff.models import User

_DERIVED = Q(source=Reading.Source.INTERVALS)


@transaction.atomic
def derive_readings(
    meter: Meter, *, by: User | None, today: date, changed_from: date = date.max
) -> list[Reading]:
    """Bring a meter's unbilled derived readings into line with its data. Returns the new ones.

    A correction names the first day that it has changed, so that billed ones follow too.
    """
    lock([meter.installation_id])
    accepted = meter.readings.filter(status=Reading.Status.ACCEPTED)
    moves = [day for days in meter.installation.tenancies.values_list("start", "end") for day in days if day]
    billed = min(settled_until(meter.installation_id) or date.min, changed_from)
    fixed = ~_DERIVED | Q(date__lte=billed) | Q(date__in=[*moves, meter.removed_on or date.min])
    anchor = accepted.filter(fixed).latest("date")
    wanted = list(_figures_after(meter, Figures.of(anchor), today))
    stored = {reading.pk: Figures.of(reading) for reading in accepted.filter(date__gt=anchor.date)}
    Reading.objects.filter(pk__in=[pk for pk, figures in stored.items() if figures not in wanted]).update(
        status=Reading.Status.SUPERSEDED, reviewed_by=by, reviewed_at=timezone.now()
    )
    # These skip the check against expected use: nobody has misread or mistyped them.
    return Reading.objects.bulk_create(
        Reading(meter=meter, **figures._asdict(), source=Reading.Source.INTERVALS, entered_by=by)
        for figures in wanted
        if figures not in stored.values()
    )


def _figures_after(meter: Meter, previous: Figures, today: date) -> Iterator[Figures]:
    if not (days := _reading_days(meter, previous.date, today)):
        return
    supply, store = (
        load_supply(meter.installation_id, previous.date),
        IntervalStore({meter.pk: previous.date}),
    )
    rejected = meter.readings.filter(_DERIVED, status=Reading.Status.REJECTED, date__in=days)
    turned_down = set(rejected.values_list("date", "value"))
    for day in days:
        period = Period(previous.date, day)
        if not (intervals := store.covering(meter.pk, period)):
            return
        figures = _figures(supply, meter, previous, period, intervals)
        if (day, figures.value) in turned_down:
            return
        yield (previous := figures)


def _reading_days(meter: Meter, start: date, today: date) -> list[date]:
    """Each month start that the data reaches without a gap, and perhaps the day on which it stops."""
    rows = list(meter.interval_days.filter(day__gte=start).values_list("day", "missing"))
    reached = start
    for day, missing in rows:
        if day != reached or missing or day >= min(today, meter.removed_on or today):
            break
        reached += ONE_DAY
    if reached == start:
        return []
    days = [month.end for month in Period(start, reached).by_month() if month.end.day == 1]
    # While the month lasts more may come, and a reading every day would be of no use.
    has_stopped = rows[-1][0] < reached and add_months(reached, 1) <= today
    return [*days, reached] if has_stopped and reached.day != 1 else days


def _figures(
    supply: Supply, meter: Meter, previous: Figures, period: Period, intervals: Intervals
) -> Figures:
    def moved_on(value: Decimal | str | None, kwh: Decimal) -> Decimal:
        steps, dial = round(kwh / meter.multiplier, 3), 10 ** (meter.digits or 12)
        if steps >= dial:
            message = Message(
                "From %(first)s to %(last)s the intervals come to more than meter %(meter)s can count.",
                first=period.start,
                last=period.last_day,
                meter=meter.number,
            )
            raise Refusal(message, "kwh")
        return (Decimal(value or 0) + steps) % dial

    metered = Metered(Usage(period, None, intervals=intervals))
    figures = Figures(period.end, moved_on(previous.value, metered.energy(period)), previous.excess_value)
    terms, needs = supply.terms_on(period.last_day), supply.needs_on(period.last_day)
    if needs is None:
        return figures
    if "kw" in needs.registers:
        peak = max(metered.peaks("kw", needs.peak_minutes), key=lambda peak: peak.value)
        figures = figures._replace(kw=round(peak.value, 3), peak_on=peak.days.start)
    if "excess" in needs.registers:
        excess = metered.excess(period, terms.facts.set_kw) or Decimal(0)
        figures = figures._replace(excess_value=moved_on(previous.excess_value, excess))
    # Band registers can be carried on only from a known start.
    if needs.bands and (previous.bands or not previous.value):
        plan, before = (
            supply.book.plan_on(terms.schedule, terms.tariff, period.last_day),
            previous.bands or {},
        )
        used = metered.bands(period, plan)
        bands = {name: str(moved_on(before.get(name), used.get(name, Decimal(0)))) for name in needs.bands}
        figures = figures._replace(bands=bands)
    return figures
