"""What the rating engine must be told of the time before a bill."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from connections.installations.models import Tenancy
from connections.metering.supply import Supply, pays_on_last_year
from tariffs.rating.inputs import Terms, Usage
from tariffs.rating.metering import Metered
from utility.periods import Period


def usage_since(supply: Supply, tenancy: Tenancy, day: date, until: date) -> list[Usage]:
    """The customer's use as it was billed, from the reading period that holds `day`."""
    day, spans = max(day, tenancy.start), supply.spans_of(tenancy)
    read = [*(span.period.start for span in spans[:1]), *supply.reading_days(tenancy)]
    since = max((one for one in read if one <= day), default=day)
    return supply.usage(Period(since, until)) if since < until else []


def terms_with_estimates(supply: Supply, tenancy: Tenancy, period: Period) -> list[Terms]:
    """The terms, with last year's peak as the estimate where the tariff is paid on one and none is agreed."""

    def lacks_estimate(terms: Terms) -> bool:
        return not terms.facts.agreed_kw and pays_on_last_year(supply.book, terms.schedule, terms.tariff)

    if not any(map(lacks_estimate, supply.terms)):
        return supply.terms
    years = range(period.start.year, period.last_day.year + 1)
    new_years = [day for year in years if (day := date(year, 1, 1)) > supply.terms[0].start]
    found = []
    for start in sorted({*new_years, *(terms.start for terms in supply.terms)}):
        terms = replace(supply.terms_on(start), start=start)
        if start.year in years and lacks_estimate(terms):
            peak = _peak_of_year_before(supply, tenancy, start)
            terms = replace(terms, facts=terms.facts.model_copy(update={"agreed_kw": peak}))
        found.append(terms)
    return found


def _peak_of_year_before(supply: Supply, tenancy: Tenancy, day: date) -> Decimal | None:
    year, needs = Period.year_of(date(day.year - 1, 1, 1)), supply.needs_on(day)
    read = supply.reading_days(tenancy)
    if not (needs and read):
        return None
    # The reading that closes the year is the last to count, so every bill of the new year finds the same.
    until = min((one for one in read if one >= year.end), default=read[-1])
    peaks = [
        peak.value
        for usage in usage_since(supply, tenancy, year.start, until)
        for peak in Metered(usage).peaks("kw", needs.peak_minutes)
        if any(month in year for month in peak.months)
    ]
    return max(peaks, default=None) or None
