"""Which time band each minute of a day belongs to."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from itertools import pairwise

from tariffs.rating.schema import Tariff, Version, Window

MINUTES_A_DAY = 1440
# A public holiday is a kind of its own, whatever day of the week it falls on.
DAY_KINDS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun", "holiday")

# From a minute, up to a minute, and the bands that claim it. A sound timetable has exactly one.
Stretch = tuple[int, int, tuple[str, ...]]


def is_holiday(day: date, extra_holidays: tuple[str, ...]) -> bool:
    return day in _public_holidays(day.year) or f"{day:%m-%d}" in extra_holidays


class Timetable:
    def __init__(self, version: Version, tariff: Tariff) -> None:
        self._seasons = version.all_seasons
        self._extra_holidays = version.extra_holidays
        self._windows = [(name, window) for name, band in tariff.bands.items() for window in band.times]
        self._rest = tuple(name for name, band in tariff.bands.items() if band.otherwise)
        self._known: dict[tuple[int, ...], tuple[Stretch, ...]] = {}

    def on(self, day: date) -> tuple[Stretch, ...]:
        holiday = is_holiday(day, self._extra_holidays)
        return self.on_kind(day, "holiday" if holiday else DAY_KINDS[day.weekday()])

    def on_kind(self, day: date, kind: str) -> tuple[Stretch, ...]:
        group = "working" if kind in DAY_KINDS[:5] else "off"
        active = tuple(
            index
            for index, (_, window) in enumerate(self._windows)
            if (kind in window.days or group in window.days)
            and (window.season is None or day in self._seasons[window.season])
        )
        if active not in self._known:
            self._known[active] = tuple(self._stretches(active))
        return self._known[active]

    def _stretches(self, active: tuple[int, ...]) -> Iterator[Stretch]:
        windows = [self._windows[index] for index in active]
        spans = [(start, end, name) for name, window in windows for start, end in _spans(window)]
        edges = sorted({0, MINUTES_A_DAY, *(minute for span in spans for minute in span[:2])})
        for start, end in pairwise(edges):
            bands = sorted({name for first, last, name in spans if first <= start < last})
            yield start, end, tuple(bands) or self._rest


def _spans(window: Window) -> Iterator[tuple[int, int]]:
    for hours in window.hours:
        start, end = (int(time[:2]) * 60 + int(time[3:]) for time in hours.split("-"))
        # 21:00-09:00 is the evening and the morning of the same day.
        yield from [(start, end)] if start < end else [(start, MINUTES_A_DAY), (0, end)]


@cache
def _public_holidays(year: int) -> frozenset[date]:
    import holidays  # slow to load, and few tariffs have bands

    return frozenset(holidays.country_holidays("IS", years=year))
