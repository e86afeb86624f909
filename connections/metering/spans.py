"""From readings to use."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from connections.metering.models import Meter, Reading
from tariffs.rating.inputs import Intervals, Usage
from utility.periods import Period

# Most meters are read on the same few days.
_period = lru_cache(maxsize=4096)(Period)


class Figures(NamedTuple):
    """What a meter showed on a day. A tuple, because month end handles millions of them."""

    date: datetime.date
    value: Decimal
    excess_value: Decimal | None = None
    bands: Mapping[str, str] | None = None
    kw: Decimal | None = None
    kvar: Decimal | None = None
    peak_on: datetime.date | None = None
    power_factor: Decimal | None = None

    @classmethod
    def of(cls, reading: Reading) -> "Figures":
        return cls(*(getattr(reading, name) for name in cls._fields))


@dataclass(frozen=True, slots=True)
class Span:
    """The time between two accepted readings of one meter."""

    meter: Meter
    opening: Figures
    closing: Figures
    period: Period
    kwh: Decimal

    @classmethod
    def between(cls, meter: Meter, opening: Figures, closing: Figures) -> "Span":
        return cls(
            meter,
            opening,
            closing,
            _period(opening.date, closing.date),
            meter.advance(opening.value, closing.value),
        )

    def kwh_in(self, period: Period) -> Decimal:
        """The part of the use that falls in a period, going by days."""
        shared = self.period.overlap(period)
        return self.kwh * shared.days / self.period.days if shared else Decimal(0)

    def usage(self) -> Usage:
        opening, closing = self.opening, self.closing
        excess = Decimal(0)
        if closing.excess_value is not None:
            excess = self.meter.advance(opening.excess_value or Decimal(0), closing.excess_value)
        return Usage(
            self.period,
            self.kwh,
            excess_kwh=excess,
            kw=closing.kw,
            kvar=closing.kvar,
            peak_on=closing.peak_on,
            power_factor=closing.power_factor,
            bands=self._bands(),
        )

    def usage_with(self, intervals: Intervals, derived: bool) -> Usage:
        """`derived` says that the closing reading came from the intervals, which are then more exact."""
        usage = replace(self.usage(), intervals=intervals)
        if not derived:
            return replace(usage, excess_kwh=None) if self.closing.excess_value is None else usage
        total = sum(intervals.kwh, Decimal(0))
        # A reading has three decimals, and the multiplier magnifies what they lose.
        agrees = abs(total - self.kwh) <= self.meter.multiplier / 1000
        return Usage(self.period, total if agrees else self.kwh, intervals=intervals)

    def _bands(self) -> dict[str, Decimal] | None:
        before = self.opening.bands
        if not self.closing.bands or (not before and self.opening.value):
            return None
        return {
            name: self.meter.advance(Decimal((before or {}).get(name, 0)), Decimal(value))
            for name, value in self.closing.bands.items()
        }
