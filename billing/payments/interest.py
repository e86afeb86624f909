"""Late interest on one debt, as law 38/2001, articles 5 and 12, has it. Plain arithmetic."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import Enum, auto

from utility.money import ZERO, round_to_kronur

# Each rate's first day and percent, oldest first. A rate holds until the next.
Rates = Sequence[tuple[date, Decimal]]
_PERCENT_DAYS = 100 * 360


def days_between(start: date, end: date) -> int:
    """Months have 30 days, and the 31st counts as the 30th."""
    months = 12 * (end.year - start.year) + end.month - start.month
    return 30 * months + min(end.day, 30) - min(start.day, 30)


@dataclass(frozen=True)
class Step:
    """Days with one unpaid amount and one rate. `percent` is None where the table has no rate."""

    start: date
    end: date
    unpaid: Decimal
    percent: Decimal | None

    @property
    def days(self) -> int:
        return days_between(self.start, self.end)

    @property
    def interest(self) -> Decimal:
        return self.unpaid * (self.percent or 0) * self.days / _PERCENT_DAYS


class Turn(Enum):
    JOINED_PRINCIPAL = auto()
    SET_BY_BANK = auto()
    FORGIVEN = auto()


@dataclass(frozen=True)
class Remark:
    """Something other than the passing of days that bears on the interest."""

    day: date
    turn: Turn
    amount: Decimal


@dataclass
class Accrual:
    """Counts a debt's interest as the days go by. Only the running total is ever rounded."""

    start: date
    final_due: date
    rates: Rates
    is_late: bool = False
    paid: Decimal = ZERO
    working: list[Step | Remark] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._reached = self.start
        self._years = 1
        # The unpaid interest that bears interest itself.
        self._joined = ZERO
        # Krónur × percent × days. Dividing once, at the end, keeps a tie exact.
        self._sum = ZERO
        # Days before the final due date cost nothing, unless the debt outlives it.
        self._uncounted: list[tuple[date, Decimal]] = []

    @property
    def total(self) -> Decimal:
        return round_to_kronur(self._sum / _PERCENT_DAYS)

    @property
    def lacks_rate(self) -> bool:
        return any(isinstance(step, Step) and step.percent is None for step in self.working)

    def run_until(self, day: date, principal: Decimal) -> None:
        """The principal has stood at this since the last call. The day itself is not counted."""
        if not principal:
            return
        self._uncounted.append((day, principal))
        if day > self.final_due:
            self.is_late = True
            for until, unpaid in self._uncounted:
                self._count(until, unpaid)
            self._uncounted.clear()

    def pay(self, amount: Decimal) -> None:
        """Interest that has joined the principal is paid last."""
        self.paid += amount
        self._joined = min(self._joined, self.total - self.paid)

    def set_total(self, day: date, total: Decimal, turn: Turn) -> None:
        """Another figure takes the place of ours for the days so far."""
        self.working = [step for step in self.working if isinstance(step, Remark) or step.percent is not None]
        self.working.append(Remark(day, turn, total - self.total if turn is Turn.FORGIVEN else total))
        self._sum, self._reached, self.is_late = total * _PERCENT_DAYS, max(day, self._reached), True
        self._uncounted.clear()

    def _count(self, until: date, principal: Decimal) -> None:
        while self._reached < until:
            anniversary = _years_after(self.start, self._years)
            end = min(until, max(anniversary, self._reached))
            for step in _steps(self._reached, end, principal + self._joined, self.rates):
                self._sum += step.unpaid * (step.percent or 0) * step.days
                self._note(step)
            self._reached = end
            if end >= anniversary:
                self._years += 1
                self._joined = self.total - self.paid
                if self._joined:
                    self.working.append(Remark(end, Turn.JOINED_PRINCIPAL, self._joined))

    def _note(self, step: Step) -> None:
        last = self.working[-1] if self.working else None
        if isinstance(last, Step) and (last.unpaid, last.percent) == (step.unpaid, step.percent):
            self.working[-1] = Step(last.start, step.end, step.unpaid, step.percent)
        else:
            self.working.append(step)


def _steps(start: date, end: date, unpaid: Decimal, rates: Rates) -> Iterator[Step]:
    percent = None
    for first_day, next_percent in rates:
        if first_day >= end:
            break
        if first_day > start:
            yield Step(start, first_day, unpaid, percent)
            start = first_day
        percent = next_percent
    if start < end:
        yield Step(start, end, unpaid, percent)


def _years_after(day: date, years: int) -> date:
    if (day.month, day.day) == (2, 29):
        return date(day.year + years, 3, 1)
    return day.replace(year=day.year + years)
