"""What an existing register brings with it: agreements, contracts and subsidies, already approved."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby, pairwise
from typing import Any

from django.db import transaction
from simple_history.utils import bulk_create_with_history

from connections.agreements.cover import needed_by
from connections.agreements.models import SubsidyDecision, Undertaking
from connections.agreements.queries import undertaking_models
from connections.installations.models import Tenancy, Terms
from tariffs.price_lists.queries import price_book
from utility.periods import Period
from utility.records.counters import free_numbers
from utility.staff.models import User


def on_import(terms: Sequence[Terms], by: User | None, **kwargs: Any) -> None:
    take_over_undertakings(terms, by=by)


@transaction.atomic
def take_over_undertakings(terms: Sequence[Terms], *, by: User | None) -> None:
    """Make all that these terms need, in bulk. Each installation's come oldest first."""
    book, histories = price_book(), defaultdict(list)
    for one in terms:
        histories[one.installation_id].append(one)
    SubsidyDecision.objects.bulk_create(
        SubsidyDecision(
            installation_id=first.installation_id,
            day=first.start,
            grounds=SubsidyDecision.Grounds.TAKEN_OVER,
            recorded_by=by,
        )
        for history in histories.values()
        for is_subsidised, (first, *_rest) in groupby(history, lambda one: bool(one.facts.get("subsidised")))
        if is_subsidised
    )
    needing = {one.installation_id for one in terms if needed_by(book, one.schedule, one.tariff)}
    tenancies = defaultdict(list)
    for tenancy in Tenancy.objects.filter(installation__in=needing):
        tenancies[tenancy.installation_id].append(tenancy)
    for need, model in undertaking_models().items():
        new = [
            model.as_taken_over(
                book,
                installation_id=pk,
                tenancy=tenancy,
                schedule=first.schedule,
                tariff=first.tariff,
                facts={name: first.facts[name] for name in first.facts.keys() & {"cutoff_season"}},
                start=days.start,
                end=None if days.end == date.max else days.end,
            )
            for pk in sorted(needing)
            for first, stint in _stints(histories[pk])
            if need in needed_by(book, first.schedule, first.tariff)
            for tenancy, days in _parties(model, tenancies[pk], stint)
        ]
        for made, number in zip(new, free_numbers(model, model.NUMBER_PREFIX, len(new)), strict=True):
            made.number = number
        if new:
            bulk_create_with_history(new, model, default_user=by)


def _stints(history: list[Terms]) -> Iterator[tuple[Terms, Period]]:
    firsts = [next(group) for _, group in groupby(history, lambda one: (one.schedule, one.tariff))]
    edges = pairwise([*(one.start for one in firsts), date.max])
    return ((first, Period(*days)) for first, days in zip(firsts, edges, strict=True))


def _parties(
    model: type[Undertaking], tenancies: list[Tenancy], stint: Period
) -> list[tuple[Tenancy, Period]]:
    """An agreement goes with the installation, and a contract with each customer."""
    held = [
        (one, days) for one in tenancies if (days := stint.overlap(Period(one.start, one.end or date.max)))
    ]
    return [(held[0][0] if held else tenancies[-1], stint)] if model.PASSES_ON else held
