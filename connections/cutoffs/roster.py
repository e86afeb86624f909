"""Who a cut-off hits, and on what terms."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from django.db.models import Q, QuerySet

from connections.installations.models import Installation, Terms
from tariffs.price_lists.queries import known_tariffs
from tariffs.rating.book import PriceBook
from utility.icelandic import fold
from utility.messages import Message, Refusal


class Held(NamedTuple):
    start: date
    schedule: str
    tariff: str
    season: str | None


@dataclass(frozen=True)
class Selection:
    """The installations that fit all that is given. Tariffs are pairs of schedule and code."""

    tariffs: tuple[tuple[str, str], ...] = ()
    route: str = ""
    numbers: tuple[str, ...] = ()

    def __str__(self) -> str:
        parts = (", ".join(code for _schedule, code in self.tariffs), self.route, ", ".join(self.numbers))
        label = " · ".join(filter(None, parts))
        return label if len(label) <= 200 else f"{label[:199]}…"


def tariffs_with_cutoffs(book: PriceBook) -> list[tuple[str, str]]:
    return [
        (schedule, code)
        for schedule in book.schedules
        for code, tariff in known_tariffs(book, schedule).items()
        if tariff.cutoffs or tariff.eligibility.needs == "interruptible-agreement"
    ]


def histories_of(installations: QuerySet[Installation]) -> dict[int, tuple[Held, ...]]:
    found = defaultdict(list)
    rows = Terms.objects.filter(installation__in=installations)
    for pk, start, schedule, tariff, facts in rows.values_list(
        "installation", "start", "schedule", "tariff", "facts"
    ):
        found[pk].append(Held(start, schedule, tariff, facts.get("cutoff_season")))
    return {pk: tuple(history) for pk, history in found.items()}


def held_on(history: tuple[Held, ...], day: date) -> Held | None:
    index = bisect_right(history, day, key=lambda held: held.start)
    return history[index - 1] if index else None


class Roster:
    """Every installation that has had a tariff with cut-offs, loaded once for any number of cut-offs."""

    def __init__(self, book: PriceBook) -> None:
        self.tariffs = tariffs_with_cutoffs(book)
        on_them = Q(pk=None)
        for schedule, code in self.tariffs:
            on_them |= Q(schedule=schedule, tariff=code)
        self._installations = Installation.objects.filter(
            pk__in=Terms.objects.filter(on_them).values("installation")
        )
        self._found: dict[tuple[Selection, date], frozenset[int]] = {}

    @cached_property
    def _histories(self) -> dict[int, tuple[Held, ...]]:
        return histories_of(self._installations)

    @cached_property
    def _places(self) -> dict[str, tuple[int, str]]:
        rows = self._installations.values_list("number", "pk", "route")
        return {number: (pk, fold(route)) for number, pk, route in rows}

    def members(self, selection: Selection, day: date) -> frozenset[int]:
        if (selection, day) not in self._found:
            self._found[selection, day] = self._members(selection, day)
        return self._found[selection, day]

    def _members(self, selection: Selection, day: date) -> frozenset[int]:
        if selection == Selection():
            raise Refusal(Message("Name a tariff, a route or some installations."), "tariffs")
        tariffs, route, found = set(selection.tariffs or self.tariffs), fold(selection.route), set()
        for number in selection.numbers or self._places:
            pk, its_route = self._places.get(number) or self._places.get(number.upper()) or (0, "")
            held = held_on(self._histories.get(pk, ()), day)
            if held and (held.schedule, held.tariff) in tariffs and route in ("", its_route):
                found.add(pk)
            elif selection.numbers:
                message = Message(
                    "%(number)s is not an installation of this group with cut-offs on %(day)s.",
                    number=number,
                    day=day,
                )
                raise Refusal(message, "installations")
        if not found:
            raise Refusal(Message("No installation with cut-offs fits this on %(day)s.", day=day), "tariffs")
        return frozenset(found)
