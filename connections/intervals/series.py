"""Stored days as the unbroken series that the rating engine takes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import reduce
from math import lcm
from operator import or_

from django.db.models import Q

from connections.intervals.models import IntervalDay
from tariffs.rating.inputs import Intervals
from utility.periods import ONE_DAY, Period


class IntervalStore:
    """The complete days of some meters. They are fetched together, when the first is asked for."""

    def __init__(self, wanted_from: Mapping[int, date]) -> None:
        self._from = dict(wanted_from)
        self._days: dict[tuple[int, date], tuple[int, str]] | None = None

    def covering(self, meter_id: int, period: Period) -> Intervals | None:
        """The period's intervals, unless any is missing."""
        if meter_id not in self._from:
            return None
        if self._days is None:
            by_day = defaultdict(list)
            for meter, day in self._from.items():
                by_day[day].append(meter)
            self._days = _fetch(reduce(or_, (Q(meter__in=ids, day__gte=day) for day, ids in by_day.items())))
        if period.start < self._from[meter_id]:
            # Only advice and corrections look this far back.
            self._days |= _fetch(Q(meter=meter_id, day__lt=self._from[meter_id]))
            self._from[meter_id] = date.min
        days = []
        for offset in range(period.days):
            if not (found := self._days.get((meter_id, period.start + offset * ONE_DAY))):
                return None
            days.append(Intervals(found[0], tuple(map(Decimal, found[1].split(",")))))
        return end_to_end(days)


def _fetch(which: Q) -> dict[tuple[int, date], tuple[int, str]]:
    rows = IntervalDay.objects.filter(which, missing=0).order_by()
    return {
        (meter, day): (minutes, kwh)
        for meter, day, minutes, kwh in rows.values_list("meter", "day", "minutes", "kwh")
    }


def end_to_end(series: Sequence[Intervals]) -> Intervals:
    """One after another, in the shortest step that they all fit."""
    minutes = lcm(*(one.minutes for one in series))
    return Intervals(minutes, tuple(kwh for one in series for kwh in _in_steps_of(minutes, one)))


def added(series: Sequence[Intervals]) -> Intervals:
    """The sum, interval by interval, of series that cover the same days."""
    minutes = lcm(*(one.minutes for one in series))
    columns = zip(*(_in_steps_of(minutes, one) for one in series), strict=True)
    return Intervals(minutes, tuple(sum(column, Decimal(0)) for column in columns))


def _in_steps_of(minutes: int, series: Intervals) -> Sequence[Decimal]:
    if (size := minutes // series.minutes) == 1:
        return series.kwh
    return [sum(series.kwh[first : first + size], Decimal(0)) for first in range(0, len(series.kwh), size)]
