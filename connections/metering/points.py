"""The use of several delivery points, added up before it is priced."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from connections.intervals.series import added, end_to_end
from tariffs.rating.inputs import Intervals, Usage
from tariffs.rating.metering import Metered
from tariffs.rating.timetable import MINUTES_A_DAY
from utility.periods import Period


def added_up(period: Period, points: Sequence[Sequence[Usage]], peak_minutes: int) -> Usage:
    """Each point's usage lies within the period. Only intervals can show that their peaks coincide."""
    every = [usage for point in points for usage in point]
    if any(usage.kwh is None for usage in every):
        return Usage(period, None)
    series = [found for point in points if (found := _series(period, point))]
    coincident = len(series) == len(points)
    factors = [(usage.power_factor, usage.kwh) for usage in every if usage.power_factor and usage.kwh]
    return Usage(
        period,
        _total(usage.kwh for usage in every),
        excess_kwh=_total(usage.excess_kwh for usage in every),
        kw=None if coincident else _total(_highest(point, "kw", peak_minutes) for point in points),
        kvar=_total(_highest(point, "kvar", peak_minutes) for point in points),
        power_factor=(
            round(sum(factor * kwh for factor, kwh in factors) / sum(kwh for _, kwh in factors), 4)  # type: ignore[arg-type]
            if factors
            else None
        ),
        bands=_bands(every),
        intervals=added(series) if coincident else None,
    )


def _total(values: Iterable[Decimal | None]) -> Decimal | None:
    total = Decimal(0)
    for value in values:
        if value is None:
            return None
        total += value
    return total


def _highest(point: Sequence[Usage], register: str, minutes: int) -> Decimal | None:
    peaks = [peak.value for usage in point for peak in Metered(usage).peaks(register, minutes)]
    return max(peaks, default=None)


def _bands(every: Sequence[Usage]) -> dict[str, Decimal] | None:
    bands: dict[str, Decimal] = defaultdict(Decimal)
    for usage in every:
        if not usage.bands:
            return None
        for name, kwh in usage.bands.items():
            bands[name] += kwh
    return dict(bands)


def _series(period: Period, point: Sequence[Usage]) -> Intervals | None:
    """A point's intervals over the whole period. It uses nothing before it is taken on or after it ends."""
    own = [usage.intervals for usage in point if usage.intervals]
    if len(own) < len(point):
        return None
    minutes = own[0].minutes
    before, after = (
        Intervals(minutes, (Decimal(0),) * (gap.days * MINUTES_A_DAY // minutes))
        for gap in (point[0].period.start - period.start, period.end - point[-1].period.end)
    )
    return end_to_end([before, *own, after])
