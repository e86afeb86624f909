"""The days on which Icelandic banks are open."""

from datetime import date
from functools import cache

import holidays

from utility.periods import ONE_DAY

_CLOSED_ON_NEW_YEARS_EVE_FROM = 2025


@cache
def _public_holidays(year: int) -> frozenset[date]:
    return frozenset(holidays.country_holidays("IS", years=year))


def is_banking_day(day: date) -> bool:
    if day.year >= _CLOSED_ON_NEW_YEARS_EVE_FROM and (day.month, day.day) == (12, 31):
        return False
    return day.weekday() < 5 and day not in _public_holidays(day.year)


def on_banking_day(day: date) -> date:
    """That day, or else the next banking day."""
    while not is_banking_day(day):
        day += ONE_DAY
    return day
