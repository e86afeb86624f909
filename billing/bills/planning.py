"""From a tenancy's standing to the draft of its next bill. Nothing here changes the database."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import Any

from billing.bills import context, estimates
from billing.bills.standing import Standing
from billing.invoices import details
from billing.invoices.drafts import Coverage, Draft
from billing.invoices.models import Part
from connections.metering.estimates import share_of_year
from connections.metering.spans import Span
from connections.metering.supply import Supply
from tariffs.rating.eligibility import Situation, objections
from tariffs.rating.engine import rate
from tariffs.rating.inputs import Usage
from tariffs.rating.lines import Flag, Line, Rating
from tariffs.rating.metering import READING_SLACK_DAYS
from tariffs.rating.needs import needs
from utility.messages import Message, Refusal
from utility.money import plain
from utility.periods import ONE_DAY, Period


@dataclass(frozen=True)
class Bill:
    draft: Draft
    coverage: Coverage
    flags: tuple[Flag, ...]


def next_bill(standing: Standing, month: Period, cutoff: date) -> Bill | None:
    """The bill that a month's run makes, if there is anything to bill."""
    tenancy, supply = standing.tenancy, standing.supply
    if standing.last_month and standing.last_month >= month.start:
        return None
    end = min(month.end, tenancy.end or date.max)
    if main := tenancy.billed_with:
        if main.end and main.end < end:
            raise Refusal(
                Message(
                    "The customer left the main installation on %(day)s, but not this delivery point.",
                    day=main.end,
                )
            )
        return None
    read = [day for day in supply.reading_days(tenancy) if day <= cutoff]
    terms = supply.terms_on(end - ONE_DAY)
    if not (
        supply.needs_on(end - ONE_DAY) or needs(supply.book, terms.schedule, terms.tariff, end - ONE_DAY)
    ).metered:
        # With no meter there is nothing to wait for.
        read.append(end)
    if (until := max(read, default=date.min)) > tenancy.settled_until:
        bill = settlement(standing, Period(tenancy.settled_until, until), month.start)
    elif end > tenancy.billed_until:
        bill = estimate(standing, Period(tenancy.billed_until, end), month.start)
    else:
        return None
    return bill if bill.draft.lines and not _is_idle(supply, bill) else None


def _is_idle(supply: Supply, bill: Bill) -> bool:
    """Out of season, with nothing to pay. Those days wait for the next bill that has something."""
    period = bill.coverage.period
    if any(line.amount or part == Part.TAKEN_BACK for part, line in bill.draft.lines):
        return False
    return period.end != bill.coverage.tenancy.end and not supply.metered_parts(period)


def settlement(standing: Standing, period: Period, month: date | None) -> Bill:
    """Price a period from its readings, and take back the open estimates."""
    tenancy = standing.tenancy
    _refuse_without_cover(standing.supply, period)
    usage = standing.supply.usage(period)
    rating = price(standing, usage)
    rating = replace(rating, flags=(*rating.flags, *_unmatched_peaks(standing.supply, usage)))
    returned = estimates.taken_back(standing.estimate_lines, list(standing.estimate_totals))
    spans = _spans_until(standing, period.end)
    about: dict[str, Any] = {
        "readings": details.readings([span for span in spans if span.period.end > period.start]),
        "use": details.use(spans, [], period.last_day),
    }
    if standing.estimate_totals:
        about["taken_back"] = [[number, plain(total)] for number, total in standing.estimate_totals.items()]
    if period.end == tenancy.end:
        about["final"] = True
    lines = [*_as(Part.CHARGE, rating.lines), *_as(Part.TAKEN_BACK, returned)]
    coverage = Coverage(tenancy, standing.last_sequence + 1, period, False, period.end, month)
    return _bill(standing, coverage, lines, about, rating)


def estimate(standing: Standing, period: Period, month: date | None, kwh: Decimal | None = None) -> Bill:
    """Price a period that has not been read, at the expected use unless `kwh` is given."""
    tenancy, supply = standing.tenancy, standing.supply
    _refuse_without_cover(supply, period)
    is_supplied = bool(supply.metered_parts(period))
    if is_supplied and not any(
        meter.installed_on < period.end <= (meter.removed_on or date.max) for meter in supply.meters
    ):
        raise Refusal(Message("The tariff needs a meter, and the installation has none."))
    yearly = supply.yearly_use(tenancy.settled_until)
    if kwh is None:
        kwh = expected_use(supply, period, tenancy.settled_until) if is_supplied else Decimal(0)
    if kwh is None:
        raise Refusal(
            Message("There is no new reading, and no earlier use or expected yearly use to estimate from.")
        )
    earlier = []
    if period.start > tenancy.settled_until:
        so_far = sum((line.kwh for line in standing.estimate_lines), Decimal(0))
        # Estimates are billed a month at a time.
        earlier = _spread(supply, list(Period(tenancy.settled_until, period.start).by_month()), so_far)
    usage = _spread(supply, [period], kwh)
    rating = price(standing, usage, earlier)
    lines = list(rating.lines)
    if tenancy.monthly_payment is not None:
        lines += estimates.equalising(lines, period, tenancy.monthly_payment)
    spans = _spans_until(standing, tenancy.settled_until)
    about = {
        "use": details.use(spans, [*earlier, *usage], period.last_day),
        "estimate": {"kwh": plain(kwh), "yearly_kwh": str(round(yearly or 0))},
    }
    coverage = Coverage(tenancy, standing.last_sequence + 1, period, True, tenancy.settled_until, month)
    return _bill(standing, coverage, _as(Part.ESTIMATE, lines), about, rating)


def expected_use(supply: Supply, period: Period, known_on: date) -> Decimal | None:
    """That of the installation and its further delivery points."""
    total = supply.expected_use(period, known_on)
    for point, days in supply.points_in(period):
        if total is not None:
            total += point.expected_use(days, max(known_on, point.terms[0].start)) or 0
    return total


def price(standing: Standing, usage: Sequence[Usage], estimated_before: Sequence[Usage] = ()) -> Rating:
    """Rate usage after what came before it that calendar year, which charges billed to date need."""
    supply, tenancy = standing.supply, standing.tenancy
    settled = (estimated_before or usage)[0].period.start
    last_billed, before = supply.terms_on(usage[0].period.start - ONE_DAY), []
    if supply.book.looks_back(last_billed.schedule, last_billed.tariff):
        before = context.usage_since(supply, tenancy, date(settled.year, 1, 1), settled)
    return rate(
        supply.book,
        context.terms_with_estimates(supply, tenancy, Period(settled, usage[-1].period.end)),
        [*before, *estimated_before, *usage],
        bill_from=usage[0].period.start,
        final=usage[-1].period.end == tenancy.end,
    )


def _refuse_without_cover(supply: Supply, period: Period) -> None:
    if reason := supply.lack_of_cover(period):
        raise Refusal(reason)


def _spread(supply: Supply, periods: Sequence[Period], kwh: Decimal) -> list[Usage]:
    """Estimated energy over adjoining periods, with none on days out of season or without a meter."""
    whole = Period(periods[0].start, periods[-1].end)
    supplied = supply.metered_parts(whole)
    parts = whole.split_at(day for one in (*periods, *supplied) for day in (one.start, one.end))
    if len(parts) == 1:
        return [Usage(whole, kwh, estimated=True)]
    weights = [
        share_of_year(supply.book, supply.terms_on(part.start), part)
        if any(part.overlap(one) for one in supplied)
        else Decimal(0)
        for part in parts
    ]
    if not any(weights):
        weights = [Decimal(part.days) for part in parts]
    total = sum(weights)
    reached = [
        kwh if so_far == total else min(round(kwh * so_far / total, 0), kwh) for so_far in accumulate(weights)
    ]
    return [
        Usage(part, after - before, estimated=True)
        for part, (before, after) in zip(parts, pairwise([Decimal(0), *reached]), strict=True)
    ]


def _spans_until(standing: Standing, day: date) -> list[Span]:
    supply, tenancy = standing.supply, standing.tenancy
    spans = supply.spans_of(tenancy)
    for point, days in supply.points_in(Period(tenancy.start, tenancy.end or date.max)):
        spans += [span for span in point.spans if span.period.overlap(days)]
    return [span for span in spans if span.period.end <= day]


def _unmatched_peaks(supply: Supply, usage: Sequence[Usage]) -> Iterator[Flag]:
    for one in usage:
        if one.kw and supply.points_in(one.period):
            message = Message(
                "From %(first)s to %(last)s, not every delivery point has complete interval data. "
                "Their own peaks are added up, to %(kw)s kW, which may be too high.",
                first=one.period.start,
                last=one.period.last_day,
                kw=round(one.kw, 3),
            )
            yield Flag(message, holds=True)


def _clashes(supply: Supply, day: date) -> Iterator[Flag]:
    """The tariff that states an exclusion gets the notice, so plain bills ask nothing."""
    terms = supply.terms_on(day)
    plan = supply.book.plan_on(terms.schedule, terms.tariff, day)
    if plan.tariff.eligibility.excludes or plan.tariff.eligibility.only_beside is not None:
        for objection in objections(plan.version, plan.code, Situation(beside=supply.tariffs_beside(day))):
            yield Flag(objection, holds=False)


def _dues(supply: Supply, coverage: Coverage) -> tuple[date, date] | None:
    """A tariff's own payment dates, counted from the month of use."""
    day = coverage.period.last_day
    terms = supply.terms_on(day)
    if not (own := supply.book.tariff_on(terms.schedule, terms.tariff, day).payment_terms):
        return None
    # A reading taken a few days into the next month does not make that the month of use.
    month = coverage.month or max(coverage.period.end - READING_SLACK_DAYS * ONE_DAY, coverage.period.start)
    return own.due.for_month(month), own.final_due.for_month(month)


def _as(part: str, lines: Sequence[Line]) -> list[tuple[str, Line]]:
    return [(part, line) for line in lines]


def _bill(
    standing: Standing,
    coverage: Coverage,
    lines: list[tuple[str, Line]],
    about: dict[str, Any],
    rating: Rating,
) -> Bill:
    about["installation"] = details.installation(standing.supply, coverage.period.last_day)
    about["price_lists"] = details.price_lists(standing.supply.book, (line for _part, line in lines))
    if flags := (*rating.flags, *_clashes(standing.supply, coverage.period.last_day)):
        about["notices"] = [flag.message.to_json() for flag in flags]
    draft = Draft(standing.tenancy.customer, lines, about, coverage, dues=_dues(standing.supply, coverage))
    return Bill(draft, coverage, flags)
