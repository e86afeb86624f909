"""One reading period: its energy by day and by time band, and its peaks."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from math import lcm

from tariffs.rating.figures import NOTHING, ONE, shown
from tariffs.rating.inputs import Usage
from tariffs.rating.plan import Plan
from tariffs.rating.timetable import MINUTES_A_DAY
from utility.messages import Message, Refusal
from utility.periods import ONE_DAY, Period

# A reading period up to this long is one month's, however it lies in the calendar.
_LONGEST_MONTH = 45
# A month's reading may be taken up to this day of the next month.
READING_SLACK_DAYS = 5


@dataclass(frozen=True, slots=True)
class Peak:
    value: Decimal
    # The first day of each month that it can count for.
    months: tuple[date, ...]
    # The days on which it may have fallen.
    days: Period
    from_intervals: bool = False


class Metered:
    def __init__(self, usage: Usage) -> None:
        self.usage, self.period, self.days = usage, usage.period, usage.period.days
        self.kwh = usage.kwh
        self.steps: tuple[Decimal, ...] = ()
        self.minutes = MINUTES_A_DAY
        self.scale = ONE
        self._peaks: dict[tuple[str, int], list[Peak]] = {}
        if usage.intervals and not usage.estimated:
            self._take_intervals(usage.intervals.minutes, usage.intervals.kwh)
        self._check()

    def refusal(self, cause: Message, field: str | None = None) -> Refusal:
        first, last = self.period.start, self.period.last_day
        return Refusal(
            Message(
                "The use from %(first)s to %(last)s cannot be priced. %(cause)s",
                first=first,
                last=last,
                cause=cause,
            ),
            field,
        )

    def energy(self, period: Period) -> Decimal:
        if self.kwh is None or period == self.period:
            return self.kwh or NOTHING
        if self.steps:
            return sum(self._steps_in(period), NOTHING) * self.scale
        return self.kwh * period.days / self.days

    def excess(self, period: Period, set_kw: Decimal | None) -> Decimal | None:
        """The energy above the set demand, or None where nothing tells it."""
        if self.usage.estimated:
            return NOTHING
        if self.usage.excess_kwh is not None:
            return self.usage.excess_kwh * self.energy(period) / self.kwh if self.kwh else NOTHING
        if self.steps and set_kw:
            allowed = set_kw * self.minutes / 60
            return sum((max(kwh * self.scale - allowed, NOTHING) for kwh in self._steps_in(period)), NOTHING)
        return None

    def bands(self, period: Period, plan: Plan) -> dict[str, Decimal]:
        """The period's energy by band: from intervals, from registers, or for an estimate by hours."""
        if self.steps:
            weights = self._intervals_by_band(period, plan)
        elif self.usage.estimated or not self.kwh:
            weights = defaultdict(Decimal)
            for day in _days(period):
                for start, end, (band,) in plan.timetable.on(day):
                    weights[band] += end - start
        else:
            weights = self._registers(plan)
        total, energy = sum(weights.values()), self.energy(period)
        return {band: energy * weight / total for band, weight in weights.items() if weight}

    def peaks(self, register: str, minutes: int) -> list[Peak]:
        """The peaks of "kw" or "kvar", as means over that many minutes."""
        key = (register, minutes)
        if key not in self._peaks:
            value = None if self.usage.estimated else getattr(self.usage, register)
            if register == "kw" and self.steps and (value is None or not self.too_coarse_for(minutes)):
                self._peaks[key] = list(self._daily_peaks(lcm(minutes, self.minutes)))
            else:
                self._peaks[key] = [] if value is None else [self._register_peak(value)]
        return self._peaks[key]

    def too_coarse_for(self, minutes: int) -> bool:
        return minutes % self.minutes != 0

    def _take_intervals(self, minutes: int, steps: tuple[Decimal, ...]) -> None:
        if minutes < 1 or MINUTES_A_DAY % minutes:
            raise self.refusal(
                Message("Intervals of %(minutes)s minutes do not fill a day.", minutes=minutes)
            )
        wanted = self.days * MINUTES_A_DAY // minutes
        if len(steps) != wanted:
            cause = Message(
                "It needs %(wanted)s intervals, but has %(count)s.", wanted=wanted, count=len(steps)
            )
            raise self.refusal(cause, "intervals")
        if min(steps) < 0:
            raise self.refusal(Message("Energy and peaks cannot be negative."), "intervals")
        total = sum(steps, NOTHING)
        if self.kwh is None:
            self.kwh = total
        # Intervals that are all zero say nothing about where metered energy fell.
        if total or not self.kwh:
            self.steps, self.minutes, self.scale = steps, minutes, self.kwh / total if total else ONE

    def _check(self) -> None:
        usage = self.usage
        for value in (usage.kwh, usage.excess_kwh, usage.kw, usage.kvar, *(usage.bands or {}).values()):
            if value is not None and value < 0:
                raise self.refusal(Message("Energy and peaks cannot be negative."))
        if usage.excess_kwh and usage.excess_kwh > (self.kwh or 0):
            raise self.refusal(Message("The excess energy is more than all the energy."), "excess")
        if usage.power_factor is not None and not 0 < usage.power_factor <= 1:
            raise self.refusal(Message("A power factor must be above 0 and at most 1."), "power_factor")
        if usage.peak_on and usage.peak_on not in self.period:
            raise self.refusal(
                Message("The day of the peak, %(day)s, lies outside it.", day=usage.peak_on), "peak_on"
            )

    def _steps_in(self, period: Period) -> tuple[Decimal, ...]:
        a_day = MINUTES_A_DAY // self.minutes
        first = (period.start - self.period.start).days * a_day
        return self.steps[first : first + period.days * a_day]

    def _intervals_by_band(self, period: Period, plan: Plan) -> dict[str, Decimal]:
        weights: dict[str, Decimal] = defaultdict(Decimal)
        length = self.minutes
        for day in _days(period):
            steps = self._steps_in(Period(day, day + ONE_DAY))
            for start, end, (band,) in plan.timetable.on(day):
                # An interval that straddles two bands is shared by its minutes in each.
                for index in range(start // length, -(-end // length)):
                    weights[band] += steps[index] * (
                        min(end, (index + 1) * length) - max(start, index * length)
                    )
        return weights

    def _registers(self, plan: Plan) -> dict[str, Decimal]:
        registers, kwh = dict(self.usage.bands or {}), self.kwh or NOTHING
        if registers.keys() != plan.tariff.bands.keys():
            cause = Message(
                "Tariff %(tariff)s needs interval data, or the energy in each of these bands: %(bands)s.",
                tariff=plan.code,
                bands=", ".join(sorted(plan.tariff.bands)),
            )
            raise self.refusal(cause, "bands")
        total = sum(registers.values(), NOTHING)
        # Each register drops its own fraction of a kWh, so they seldom add up exactly.
        if not total or abs(total - kwh) > max(Decimal(len(registers)), kwh / 100):
            cause = Message(
                "The time bands add up to %(total)s kWh, but the meter shows %(kwh)s kWh.",
                total=shown(total),
                kwh=shown(kwh),
            )
            raise self.refusal(cause, "bands")
        return registers

    def _daily_peaks(self, minutes: int) -> Iterator[Peak]:
        size = minutes // self.minutes
        for day in _days(self.period):
            days = Period(day, day + ONE_DAY)
            steps = self._steps_in(days)
            most = max(sum(steps[index : index + size], NOTHING) for index in range(0, len(steps), size))
            yield Peak(most * self.scale * 60 / minutes, (day.replace(day=1),), days, from_intervals=True)

    def _register_peak(self, value: Decimal) -> Peak:
        parts, day = list(self.period.by_month()), self.usage.peak_on
        if len(parts) == 2 and parts[1].days < READING_SLACK_DAYS:
            # Even the last few days of a month, as after a meter exchange, belong to the month being read.
            parts = parts[:1]
        elif self.days <= _LONGEST_MONTH:
            parts = [max(parts, key=lambda part: part.days)]
        elif day:
            parts = [part for part in parts if day in part]
        else:
            parts = [part for part in parts if part.days * 2 > Period.month_of(part.start).days]
        days = Period(day, day + ONE_DAY) if day else Period(parts[0].start, parts[-1].end)
        return Peak(value, tuple(part.start.replace(day=1) for part in parts), days)


def _days(period: Period) -> Iterator[date]:
    return (period.start + ONE_DAY * offset for offset in range(period.days))
