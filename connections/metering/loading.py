"""Supplies from the database, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta
from typing import Any

from django.db.models import Exists, OuterRef, Q

from connections.agreements.cover import Agreements
from connections.contracts.models import Contract
from connections.contracts.overlay import with_contracts
from connections.installations import models as register
from connections.installations.neighbours import Neighbours
from connections.intervals.models import IntervalDay
from connections.intervals.series import IntervalStore
from connections.metering.models import Meter, Reading
from connections.metering.spans import Figures
from connections.metering.supply import Supply, pays_on_last_year
from tariffs.price_lists.queries import price_book
from tariffs.rating.book import PriceBook
from tariffs.rating.inputs import Facts, Terms
from utility.periods import Period

# Enough for an estimate, a year's chart, and the charges that run by calendar year.
_LOOK_BACK = timedelta(days=400)


def load_supplies(
    installation_ids: Collection[int], since: date, book: PriceBook | None = None, *, customers: bool = True
) -> dict[int, Supply]:
    """Load these installations, with the readings needed to work on days from `since`.

    It takes five queries, and a fixed few more if any has contracts, delivery points, intervals
    or last year's peak. Whoever only checks readings can do without the `customers`.
    """
    book = book or price_book()
    installations = register.Installation.objects.filter(pk__in=installation_ids).order_by()
    supplies = {installation.pk: Supply(book, installation) for installation in installations}
    tenancies = register.Tenancy.objects.filter(installation__in=installation_ids)
    has_points = Exists(register.Tenancy.objects.filter(billed_with=OuterRef("pk")))
    has_contracts = Exists(Contract.objects.filter(tenancy=OuterRef("pk"), state=Contract.State.APPROVED))
    tenancies = tenancies.annotate(has_points=has_points, has_contracts=has_contracts)
    mains, contracting = {}, {}
    for tenancy in tenancies.select_related("billed_with", *(["customer"] if customers else [])):
        tenancy.installation = supplies[tenancy.installation_id].installation
        supplies[tenancy.installation_id].tenancies.append(tenancy)
        if tenancy.has_points:
            mains[tenancy.pk] = tenancy
        if tenancy.has_contracts:
            contracting[tenancy.pk] = tenancy
    stored_terms = register.Terms.objects.filter(installation__in=installation_ids)
    for owner, start, schedule, tariff, facts in stored_terms.values_list(
        "installation", "start", "schedule", "tariff", "facts"
    ):
        supplies[owner].terms.append(Terms(start, schedule, tariff, Facts(**facts)))
    for contract in Contract.objects.filter(tenancy__in=contracting, state=Contract.State.APPROVED):
        contract.tenancy = contracting[contract.tenancy_id]
        supplies[contract.installation_id].contracts.append(contract)
    _load_meters(supplies, since)
    agreements = Agreements(list(supplies))
    neighbours = Neighbours({supply.installation.connection_id for supply in supplies.values()})
    for supply in supplies.values():
        supply.neighbours, supply.agreements = neighbours, agreements
        supply.terms = with_contracts(supply.terms, supply.contracts)
    if mains:
        points = list(register.Tenancy.objects.filter(billed_with__in=mains))
        loaded = load_supplies({point.installation_id for point in points} - supplies.keys(), since, book)
        for point in points:
            main = mains[point.billed_with_id or 0]
            if (end := min(point.end or date.max, main.end or date.max)) > point.start:
                own = loaded.get(point.installation_id) or supplies[point.installation_id]
                supplies[main.installation_id].points.append((own, Period(point.start, end)))
    return supplies


def load_supply(installation_id: int, since: date, book: PriceBook | None = None) -> Supply:
    return load_supplies([installation_id], since, book)[installation_id]


def _load_meters(supplies: dict[int, Supply], since: date) -> None:
    has_intervals = Exists(IntervalDay.objects.filter(meter=OuterRef("pk")))
    meters = list(Meter.objects.filter(installation__in=supplies).annotate(has_intervals=has_intervals))
    owners = {meter.pk: supplies[meter.installation_id] for meter in meters}
    by_reach = defaultdict(list)
    for meter in meters:
        supply = owners[meter.pk]
        supply.meters.append(meter)
        supply.readings[meter.pk] = []
        two_years = any(pays_on_last_year(supply.book, own.schedule, own.tariff) for own in supply.terms)
        by_reach[_LOOK_BACK * (2 if two_years else 1)].append(meter.pk)
    for reach, ids in by_reach.items():
        for meter_id, source, *figures in _recent_readings(ids, since - reach):
            owners[meter_id].readings[meter_id].append(Figures(*figures))
            if source == Reading.Source.INTERVALS:
                owners[meter_id].derived.add((meter_id, figures[0]))
    wanted_from = {meter.pk: _first_day_priced(owners[meter.pk]) for meter in meters if meter.has_intervals}
    store = IntervalStore(wanted_from)
    for meter_id in wanted_from:
        owners[meter_id].intervals = store


def _first_day_priced(supply: Supply) -> date:
    """How far back the next bill looks."""
    unfinished = [one.billed_with or one for one in supply.tenancies if one.settled_until != one.end]
    day = min((one.settled_until for one in unfinished), default=supply.terms[-1].start)
    book, terms = supply.book, [own for own in supply.terms if own.schedule in supply.book.schedules]
    if any(book.looks_back(own.schedule, own.tariff) for own in terms):
        years_back = any(pays_on_last_year(book, own.schedule, own.tariff) for own in terms)
        day = date(day.year - years_back, 1, 1)
    return next((span.period.start for span in supply.spans if day in span.period), day)


def _recent_readings(meter_ids: list[int], since: date) -> list[tuple[Any, ...]]:
    """Those after a day, and the last one before them, which opens the first span."""
    accepted = Reading.objects.filter(status=Reading.Status.ACCEPTED)
    overtaken = accepted.filter(meter=OuterRef("meter"), date__gt=OuterRef("date"), date__lte=since)
    wanted = accepted.filter(Q(date__gte=since) | ~Exists(overtaken), meter__in=meter_ids)
    return list(wanted.order_by("meter_id", "date").values_list("meter", "source", *Figures._fields))
