"""Dates and times as people and spreadsheets write them. Iceland keeps UTC all year, so times are UTC."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone
from decimal import Decimal
from functools import lru_cache

from utility.icelandic import fold
from utility.messages import Message, Refusal
from utility.spreadsheets.results import excerpt
from utility.spreadsheets.sources import Number

_MONTH_NAMES = (
    "januar februar mars april mai juni juli agust september oktober november desember",
    "january february march april may june july august september october november december",
)
_MONTHS = {
    name[:length]: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for length in (3, 4, len(name))
}
_DASHES = str.maketrans(dict.fromkeys("−‐‑‒–—", "-"))
_TIME = re.compile(
    r"(?:T|,? (?:kl\.? ?)?)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r" ?(?P<half>[ap]m)? ?(?:Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<hours>\d\d):?(?P<minutes>[0-5]\d)?)?$",
    re.IGNORECASE | re.ASCII,
)
_YEAR_FIRST = re.compile(r"(\d{4})([-./]?)(\d\d)\2(\d\d)|(\d{4})([-./])(\d\d?)\6(\d\d?)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-./]) ?(\d\d?)(?:\2 ?| )(\d{4}|\d\d)\.?", re.ASCII)
_DAY_THEN_NAME = re.compile(r"(?P<day>\d\d?)[-./ ]*(?P<name>[a-z]+)[-./, ]+(?P<year>\d{4}|\d\d)", re.ASCII)
_NAME_THEN_DAY = re.compile(r"(?P<name>[a-z]+)[. ]+(?P<day>\d\d?)[, ]+(?P<year>\d{4})", re.ASCII)
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?", re.ASCII)
# 1950 to 2099. Other numbers are more likely a year or a reading in the wrong column.
_SERIALS = range(18264, 73051)
_SERIAL_ZERO = datetime(1899, 12, 30, tzinfo=UTC)
_DAYS_FROM_1900_TO_1904 = 1462
_YEARS = range(1900, 2200)


def moments(cell: str | Number | datetime) -> tuple[datetime | None, datetime | None]:
    """The cell read with the day first and with the month first. At least one of them is not None."""
    day_first, month_first = (
        moment if moment and moment.year in _YEARS else None for moment in _moments(cell)
    )
    if day_first is None and month_first is None:
        raise Refusal(Message("“%(value)s” is not a date. Write it like 31.01.1991.", value=excerpt(cell)))
    return day_first, month_first


def _moments(cell: str | Number | datetime) -> tuple[datetime | None, datetime | None]:
    if isinstance(cell, datetime):
        # A workbook stores a fraction of a day, so 00:15 can come back as 00:14:59.999.
        whole = cell.replace(microsecond=0, tzinfo=UTC)
        moment = whole + timedelta(seconds=cell.microsecond >= 500_000 and cell.year in _YEARS)
        return moment, moment
    text = " ".join(str(cell).split())
    text = text if text.isascii() else text.translate(_DASHES)
    if _SERIAL.fullmatch(text):
        shift = _DAYS_FROM_1900_TO_1904 if isinstance(cell, Number) and cell.counts_from_1904 else 0
        days = Decimal(text.replace(",", ".")) + shift
        serial = _SERIAL_ZERO + timedelta(seconds=round(days * 86400)) if int(days) in _SERIALS else None
        return serial, serial
    clock = _TIME.search(text)
    day_first, month_first = _days(text[: clock.start()] if clock else text)
    return _at(day_first, clock), _at(month_first, clock)


@lru_cache(maxsize=1024)
def _days(text: str) -> tuple[date | None, date | None]:
    if match := _YEAR_FIRST.fullmatch(text):
        year, _, month, day = match.groups()[:4] if match[1] else match.groups()[4:]
        return (_day(year, month, day),) * 2
    if match := _YEAR_LAST.fullmatch(text):
        first, _, second, year = match.groups()
        return _day(year, second, first), _day(year, first, second)
    match = _DAY_THEN_NAME.fullmatch(fold(text)) or _NAME_THEN_DAY.fullmatch(fold(text))
    if match and match["name"] in _MONTHS:
        return (_day(match["year"], _MONTHS[match["name"]], match["day"]),) * 2
    return None, None


def _day(year: str, month: str | int, day: str) -> date | None:
    if len(year) == 2:
        # Neither the century nor which part is the year can be known.
        raise Refusal(Message("Write the year with four digits."))
    try:
        return date(int(year), int(month), int(day))
    except ValueError:
        return None


def _at(day: date | None, clock: re.Match[str] | None) -> datetime | None:
    if day is None:
        return None
    if clock is None:
        return datetime.combine(day, time(), UTC)
    hour, minute, second = int(clock["hour"]), int(clock["minute"]), int(clock["second"] or 0)
    if clock["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if clock["half"].lower() == "pm" else 0)
    offset = timedelta(hours=int(clock["hours"] or 0), minutes=int(clock["minutes"] or 0))
    try:
        zone = timezone(-offset if clock["sign"] == "-" else offset)
        if (hour, minute, second) == (24, 0, 0):
            return datetime.combine(day + timedelta(days=1), time(), zone)
        return datetime.combine(day, time(hour, minute, second), zone)
    except (ValueError, OverflowError):
        return None
