"""Pricing a year's use twice: all of it at the present prices, and all of it at the draft's."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import pairwise

from django.db import transaction
from django.db.models import Q

from billing.bills.planning import price
from billing.bills.standing import Standing
from billing.repricing.models import Impact, Outcome
from connections.installations.models import Tenancy, Terms
from connections.metering.loading import load_supplies
from tariffs.price_lists.queries import price_book
from tariffs.rating.book import PriceBook
from tariffs.rating.lines import Kind, Line, add_up
from tariffs.rating.prices import rounded_to
from tariffs.rating.repricing import starting_on
from tariffs.rating.schema import Version
from utility.jobs.progress import Progress
from utility.messages import Message, Refusal
from utility.periods import ONE_DAY, Period

logger = logging.getLogger(__name__)

CHUNK_SIZE = 100
_ALWAYS = date(1900, 1, 1)
_ByTariff = dict[str, list[Line]]


def work_out(impact: Impact, progress: Progress) -> None:
    """Safe to repeat. Only one chunk of installations is in memory at a time."""
    if impact.draft.digest != impact.digest:
        raise Refusal(Message("The draft changed before the work began."))
    book, version, year = price_book(), impact.draft.version, impact.period
    before = _throughout(book, impact.baseline.version, version.valid_from) if impact.baseline else None
    after = _throughout(book, version, version.valid_from)
    tenancies = Tenancy.objects.filter(
        Q(end=None) | Q(end__gt=year.start),
        start__lt=year.end,
        # A further delivery point is priced with its main installation.
        billed_with=None,
        installation__in=Terms.objects.filter(schedule=version.schedule).values("installation"),
    ).order_by("pk")
    impact.outcomes.all().delete()
    total, done, last = tenancies.count(), 0, 0
    progress(done, total)
    while chunk := dict(tenancies.filter(pk__gt=last).values_list("pk", "installation")[:CHUNK_SIZE]):
        outcomes = [
            outcome
            for supply in load_supplies(set(chunk.values()), year.start, after).values()
            for tenancy in supply.tenancies
            if tenancy.pk in chunk
            for outcome in _outcomes(Standing(supply, tenancy), version.schedule, year, before, after)
        ]
        _store(impact, outcomes)
        done, last = done + len(chunk), max(chunk)
        progress(done, total)


@transaction.atomic
def _store(impact: Impact, outcomes: list[Outcome]) -> None:
    if not Impact.objects.select_for_update().filter(pk=impact.pk).first():
        raise Refusal(Message("This calculation is no longer needed."))
    for outcome in outcomes:
        outcome.impact = impact
    Outcome.objects.bulk_create(outcomes)


def _throughout(book: PriceBook, version: Version, vat_day: date) -> PriceBook:
    """A book in which this version, and the VAT of one day, have always held."""
    others = [
        other
        for schedule in book.schedules
        if schedule != version.schedule
        for other in book.versions(schedule)
    ]
    rates = [replace(rates, valid_from=_ALWAYS) for rates in book.tax_rates if rates.valid_from <= vat_day]
    return PriceBook([*others, starting_on(version, _ALWAYS)], rates[-1:], book.price_steps)


def _days_to_price(standing: Standing, supplied: Period) -> Period | None:
    """Whole reading periods that end in the year, since a part of one has no peak."""
    supply, tenancy = standing.supply, standing.tenancy
    if (needs := supply.needs_on(supplied.last_day)) and not needs.metered:
        return supplied
    read = [*(span.period.start for span in supply.spans_of(tenancy)[:1]), *supply.reading_days(tenancy)]
    periods = [Period(start, end) for start, end in pairwise(read) if end - ONE_DAY in supplied]
    return Period(periods[0].start, periods[-1].end) if periods else None


def _outcomes(
    standing: Standing, schedule: str, year: Period, before: PriceBook | None, after: PriceBook
) -> Iterator[Outcome]:
    supply, tenancy = standing.supply, standing.tenancy
    supplied = Period(max(year.start, tenancy.start), min(year.end, tenancy.end or date.max))
    days = _days_to_price(standing, supplied)
    reach = days or supplied
    held = [supply.terms_on(reach.start), *(terms for terms in supply.terms if terms.start in reach)]
    if not (codes := [terms.tariff for terms in held if terms.schedule == schedule]):
        return
    if days is None:
        reason = Message("There is no reading in these twelve months.")
        yield Outcome(tenancy=tenancy, tariff=codes[-1], reason=reason.to_json())
        return
    new, why_not_new = _lines(standing, schedule, days, after)
    old, why_not_old = _lines(standing, schedule, days, before)
    why_not = why_not_new or (why_not_old and Message("Without the draft: %(reason)s", reason=why_not_old))
    for code in {**old, **new} or codes[-1:]:
        outcome = Outcome(tenancy=tenancy, tariff=code, reason=why_not and why_not.to_json())
        outcome.kwh = round(sum(line.kwh for line in (new or old).get(code, [])))
        if not why_not_old:
            outcome.revenue_before, outcome.before = _sums(old.get(code, []))
        if not why_not_new:
            outcome.revenue_after, outcome.after = _sums(new.get(code, []))
        if not why_not:
            outcome.difference = outcome.after - outcome.before
            outcome.percent = percent_of(outcome.difference, outcome.before)
        yield outcome


def _lines(
    standing: Standing, schedule: str, days: Period, book: PriceBook | None
) -> tuple[_ByTariff, Message | None]:
    if book is None:
        return {}, Message("There is no earlier version to compare with.")
    supply = replace(standing.supply, book=book)
    try:
        rating = price(Standing(supply, standing.tenancy), supply.usage(days))
    except Refusal as refusal:
        return {}, refusal.message
    except Exception:
        logger.exception("Could not price the use of %s.", supply.installation.number)
        return {}, Message("An unexpected fault. The log has the details.")
    by_tariff: _ByTariff = defaultdict(list)
    for line in rating.lines:
        if line.schedule == schedule:
            by_tariff[line.tariff].append(line)
    return by_tariff, None


def _sums(lines: list[Line]) -> tuple[Decimal, Decimal]:
    return add_up(line for line in lines if line.kind != Kind.SUBSIDY).net, add_up(lines).total


def percent_of(difference: Decimal, before: Decimal) -> Decimal | None:
    return rounded_to(difference * 100 / before, Decimal("0.1")) if before > 0 else None
