"""The state's subsidy of house heating. Recording it here sets the `subsidised` fact that bills go by."""

from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby

from django.db import transaction

from connections.agreements.models import SubsidyDecision
from connections.agreements.queries import stored_terms, tenancy_on
from connections.installations.models import Installation
from connections.installations.operations import set_terms
from connections.installations.queries import lock
from tariffs.price_lists.queries import needs_if_known, price_book
from tariffs.rating.inputs import Terms
from utility.messages import Message, Refusal
from utility.staff.models import User


@dataclass(frozen=True)
class Subsidy:
    """One unbroken stretch of subsidised days."""

    start: date
    end: date | None
    granted: list[SubsidyDecision]
    ended: SubsidyDecision | None
    ended_by_move: bool


def subsidies_of(installation: Installation) -> list[Subsidy]:
    """Newest first. They are read from the terms, so they cannot differ from what is billed."""
    runs = groupby(installation.terms.all(), lambda terms: bool(terms.facts.get("subsidised")))
    turns = [(next(group).start, is_subsidised) for is_subsidised, group in runs]
    if not any(is_subsidised for _day, is_subsidised in turns):
        return []
    decisions = list(installation.subsidy_decisions.select_related("recorded_by"))
    moves = set(installation.tenancies.values_list("start", flat=True))
    endings = {one.day: one for one in decisions if not one.grounds}
    grants = {one.day: one for one in decisions if one.grounds}.values()
    return [
        Subsidy(
            start,
            end,
            [one for one in grants if start <= one.day < (end or date.max)],
            endings.get(end or date.max),
            end in moves,
        )
        for (start, is_subsidised), end in zip(turns, [*(day for day, _ in turns[1:]), None], strict=True)
        if is_subsidised
    ][::-1]


def can_be_subsidised(terms: Terms) -> bool:
    needs = needs_if_known(price_book(), terms.schedule, terms.tariff, terms.start)
    return bool(needs and "subsidised" in needs.facts)


@transaction.atomic
def grant_subsidy(installation: Installation, day: date, grounds: str, reference: str, *, by: User) -> bool:
    """Returns whether any day's terms changed. Issued bills stay as they are until they are reworked."""
    lock([installation.pk])
    if not can_be_subsidised(terms := stored_terms(installation, day)):
        raise Refusal(Message("Tariff %(tariff)s has no subsidy.", tariff=terms.tariff), "start")
    installation.subsidy_decisions.create(day=day, grounds=grounds, reference=reference, recorded_by=by)
    return _mark(installation, day, True)


@transaction.atomic
def end_subsidy(installation: Installation, day: date, reason: str, *, by: User) -> None:
    """`day` is the first without it."""
    lock([installation.pk])
    if not _mark(installation, day, False):
        raise Refusal(Message("There is no subsidy to end on %(day)s.", day=day), "start")
    installation.subsidy_decisions.create(day=day, reference=reason, recorded_by=by)


def _mark(installation: Installation, day: date, subsidised: bool) -> bool:
    """From that day, and for as long as its customer stays."""
    leaves = tenancy_on(installation, day).end
    later = installation.terms.filter(start__gt=day, start__lt=leaves or date.max)
    afterwards = stored_terms(installation, leaves) if leaves else None
    changed = False
    for start in [day, *later.values_list("start", flat=True)]:
        terms = stored_terms(installation, start)
        if terms.facts.subsidised != subsidised and (not subsidised or can_be_subsidised(terms)):
            facts = terms.facts.model_copy(update={"subsidised": subsidised})
            set_terms(installation, replace(terms, facts=facts), correcting=True)
            changed = True
    if afterwards and afterwards != stored_terms(installation, afterwards.start):
        set_terms(installation, afterwards, correcting=True)
    return changed
