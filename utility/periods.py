"""Stretches of whole days. Plain Python, so that the rating engine can use it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

ONE_DAY = timedelta(days=1)


@dataclass(frozen=True, slots=True, order=True)
class Period:
    """The days from `start`, included, to `end`, excluded."""

    start: date
    end: date

    def __post_init__(self) -> None:
        if self.end <= self.start:
            raise ValueError(f"A period must end after it starts: {self.start} to {self.end}.")

    @classmethod
    def month_of(cls, day: date) -> "Period":
        return cls(day.replace(day=1), add_months(day, 1))

    @classmethod
    def year_of(cls, day: date) -> "Period":
        return cls(date(day.year, 1, 1), date(day.year + 1, 1, 1))

    @property
    def days(self) -> int:
        return (self.end - self.start).days

    @property
    def last_day(self) -> date:
        """The last day included, which is the one that documents print."""
        return self.end - ONE_DAY

    def __contains__(self, day: date) -> bool:
        return self.start <= day < self.end

    def overlap(self, other: "Period") -> "Period | None":
        start, end = max(self.start, other.start), min(self.end, other.end)
        return Period(start, end) if start < end else None

    def split_at(self, days: Iterable[date]) -> list["Period"]:
        """Cut the period at each of these days that falls inside it."""
        cuts = sorted({day for day in days if self.start < day < self.end})
        return [Period(start, end) for start, end in pairwise([self.start, *cuts, self.end])]

    def by_month(self) -> Iterator["Period"]:
        start = self.start
        while start < self.end:
            end = min(add_months(start, 1), self.end)
            yield Period(start, end)
            start = end


def add_months(day: date, months: int) -> date:
    """The first day of the month that lies `months` after the month of `day`."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


def parse_month(text: str) -> date:
    """The first day of a month written as YYYY-MM."""
    match = re.fullmatch(r"(\d{4})-(\d{2})", text.strip())
    if not match or not 1 <= int(match[2]) <= 12 or not 1900 <= int(match[1]) <= 2999:
        raise ValueError(f"{text!r} is not a month. Write it as YYYY-MM.")
    return date(int(match[1]), int(match[2]), 1)
