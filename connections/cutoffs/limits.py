"""Holding one installation's time without supply against its tariff's cut-off times."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

from connections.agreements.wording import windows_of
from connections.cutoffs.models import Cutoff
from tariffs.rating.undertakings import Cutoffs
from utility.messages import Message

_MINUTE, _DAY = timedelta(minutes=1), timedelta(days=1)


class Spell(NamedTuple):
    start: datetime
    end: datetime

    @property
    def minutes(self) -> int:
        return (self.end - self.start) // _MINUTE

    def by_day(self) -> Iterator["Spell"]:
        start = self.start
        while start < self.end:
            end = min(midnight(start.date()) + _DAY, self.end)
            yield Spell(start, end)
            start = end


def midnight(day: date) -> datetime:
    return datetime.combine(day, time(), UTC)


def spells_of(cutoffs: Iterable[Cutoff]) -> list[Spell]:
    """Cut-offs that overlap or meet are one spell to the customer."""
    found: list[Spell] = []
    for start, end in sorted((one.start, one.end) for one in cutoffs):
        if found and start <= found[-1].end:
            found[-1] = Spell(found[-1].start, max(end, found[-1].end))
        else:
            found.append(Spell(start, end))
    return found


def breaches(rules: Cutoffs, season: str | None, cutoff: Cutoff, spells: Sequence[Spell]) -> list[Message]:
    """A day's limit is breached by the cut-off that passes it, and by those after it."""
    own = Spell(cutoff.start, cutoff.end)
    found = list(_short_notice(rules, cutoff))
    began = next(one.start for one in spells if one.start <= own.start < one.end)
    if rules.hours_each and (lasted := Spell(began, own.end).minutes) > rules.hours_each * 60:
        message = Message(
            "Supply was off for %(minutes)s minutes at a stretch. The limit is %(hours)s hours.",
            minutes=lasted,
            hours=rules.hours_each,
        )
        found.append(message)
    for part in own.by_day():
        found += _over_the_days_limits(rules, part, spells)
        if rules.within and not _is_within(rules.within, part):
            found.append(Message("It falls outside %(hours)s.", hours=windows_of(rules)))
        if (seasons := rules.seasons_for(season)) and not any(part.start.date() in one for one in seasons):
            # Kept in figures, since a stored message cannot translate the names of months later.
            days = ", ".join(f"{_figures(one.first)}–{_figures(one.last)}" for one in seasons)
            found.append(Message("It falls outside the cut-off season, %(season)s", season=days))
    return list(dict.fromkeys(found))


def _figures(day: str) -> str:
    return f"{day[3:]}.{day[:2]}."


def _over_the_days_limits(rules: Cutoffs, part: Spell, spells: Sequence[Spell]) -> Iterator[Message]:
    day = part.start.date()
    since = midnight(day)
    so_far = [
        Spell(max(one.start, since), min(one.end, part.end))
        for one in spells
        if one.end > since and one.start < part.end
    ]
    if rules.times_a_day and len(so_far) > rules.times_a_day:
        yield Message(
            "It is cut-off number %(count)s on %(day)s. The limit is %(limit)s.",
            count=len(so_far),
            day=day,
            limit=rules.times_a_day,
        )
    if rules.hours_a_day and (minutes := sum(one.minutes for one in so_far)) > rules.hours_a_day * 60:
        yield Message(
            "It brings %(day)s to %(minutes)s minutes without supply. The limit is %(hours)s hours.",
            day=day,
            minutes=minutes,
            hours=rules.hours_a_day,
        )


def _is_within(windows: Sequence[str], part: Spell) -> bool:
    allowed: set[int] = set()
    for window in windows:
        first, last = (int(clock[:2]) * 60 + int(clock[3:]) for clock in window.split("-"))
        allowed.update(range(first, last) if first < last else [*range(first, 24 * 60), *range(last)])
    start = part.start.hour * 60 + part.start.minute
    return allowed.issuperset(range(start, start + part.minutes))


def _short_notice(rules: Cutoffs, cutoff: Cutoff) -> Iterator[Message]:
    if not rules.notice_minutes or cutoff.cause in rules.no_notice_for:
        return
    if not cutoff.notified_at:
        yield Message("No notice was given. It takes %(least)s minutes.", least=rules.notice_minutes)
    elif (given := Spell(cutoff.notified_at, cutoff.start).minutes) < rules.notice_minutes:
        yield Message(
            "The notice was %(minutes)s minutes. It takes %(least)s.",
            minutes=given,
            least=rules.notice_minutes,
        )
