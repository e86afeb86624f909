"""From a tenancy's standing to the draft of its next bill. Nothing here touches the database."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from billing.bills import estimates
from billing.bills.standing import Standing
from billing.invoices import details
from billing.invoices.drafts import Coverage, Draft
from billing.invoices.models import Part
from tariffs.rating.engine import rate
from tariffs.rating.inputs import Usage
from tariffs.rating.lines import Flag, Line, Rating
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
    read = [span.period.end for span in supply.spans_of(tenancy) if span.period.end <= cutoff]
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
    return bill if bill.draft.lines else None


def settlement(standing: Standing, period: Period, month: date | None) -> Bill:
    """Price a period from its readings, and take back the open estimates."""
    tenancy = standing.tenancy
    rating = price(standing, standing.supply.usage(period))
    returned = estimates.taken_back(standing.estimate_lines, list(standing.estimate_totals))
    spans = [span for span in standing.supply.spans_of(tenancy) if span.period.end <= period.end]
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
    if not any(meter.installed_on < period.end <= (meter.removed_on or date.max) for meter in supply.meters):
        raise Refusal(Message("The tariff needs a meter, and the installation has none."))
    yearly = supply.yearly_use(tenancy.settled_until)
    if kwh is None and (kwh := supply.expected_use(period, known_on=tenancy.settled_until)) is None:
        raise Refusal(
            Message("There is no new reading, and no earlier use or expected yearly use to estimate from.")
        )
    earlier = []
    if period.start > tenancy.settled_until:
        so_far = sum((line.kwh for line in standing.estimate_lines), Decimal(0))
        earlier = [Usage(Period(tenancy.settled_until, period.start), so_far, estimated=True)]
    usage = Usage(period, kwh, estimated=True)
    rating = price(standing, [usage], earlier)
    lines = list(rating.lines)
    if tenancy.monthly_payment is not None:
        lines += estimates.equalising(lines, period, tenancy.monthly_payment)
    spans = [span for span in supply.spans_of(tenancy) if span.period.end <= tenancy.settled_until]
    about = {
        "use": details.use(spans, [*earlier, usage], period.last_day),
        "estimate": {"kwh": plain(kwh), "yearly_kwh": str(round(yearly or 0))},
    }
    coverage = Coverage(tenancy, standing.last_sequence + 1, period, True, tenancy.settled_until, month)
    return _bill(standing, coverage, _as(Part.ESTIMATE, lines), about, rating)


def price(standing: Standing, usage: Sequence[Usage], estimated_before: Sequence[Usage] = ()) -> Rating:
    """Rate usage after what came before it that calendar year, which charges billed to date need."""
    supply, tenancy = standing.supply, standing.tenancy
    settled = (estimated_before or usage)[0].period.start
    new_year = max(tenancy.start, date(settled.year, 1, 1))
    since = next(
        (span.period.start for span in supply.spans_of(tenancy) if new_year in span.period), new_year
    )
    before = supply.usage(Period(since, settled)) if since < settled else []
    return rate(
        supply.book,
        supply.terms,
        [*before, *estimated_before, *usage],
        bill_from=usage[0].period.start,
        final=usage[-1].period.end == tenancy.end,
    )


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
    if rating.flags:
        about["notices"] = [flag.message.to_json() for flag in rating.flags]
    return Bill(Draft(standing.tenancy.customer, lines, about, coverage), coverage, rating.flags)
