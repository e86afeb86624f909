from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

from connections.intervals.models import IntervalDay
from connections.metering.models import Meter
from utility.periods import ONE_DAY, Period


@dataclass(frozen=True)
class Gap:
    start: datetime
    end: datetime


def midnight(day: date) -> datetime:
    return datetime.combine(day, time(), UTC)


def start_of(row: IntervalDay, index: int) -> datetime:
    return midnight(row.day) + timedelta(minutes=row.minutes * index)


def kwh_of(row: IntervalDay) -> Decimal:
    return sum(filter(None, row.values), Decimal(0))


def days_of(meter: Meter, period: Period) -> list[IntervalDay]:
    return list(meter.interval_days.filter(day__gte=period.start, day__lt=period.end))


def gaps_in(rows: Iterable[IntervalDay], period: Period) -> list[Gap]:
    """What these days, oldest first, leave out of the period."""
    gaps: list[Gap] = []
    for start, end in _missing(rows, period):
        joins = gaps and gaps[-1].end == start
        gaps.append(Gap(gaps.pop().start if joins else start, end))
    return gaps


def _missing(rows: Iterable[IntervalDay], period: Period) -> Iterator[tuple[datetime, datetime]]:
    reached = period.start
    for row in rows:
        if row.day > reached:
            yield midnight(reached), midnight(row.day)
        for index, text in enumerate(row.kwh.split(",") if row.missing else ()):
            if not text:
                yield start_of(row, index), start_of(row, index + 1)
        reached = row.day + ONE_DAY
    if reached < period.end:
        yield midnight(reached), midnight(period.end)
