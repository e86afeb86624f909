"""How much an installation can be expected to use."""

from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from connections.metering.spans import Span
from tariffs.price_lists.queries import needs_if_known
from tariffs.rating.book import PriceBook
from tariffs.rating.inputs import Terms
from utility.periods import ONE_DAY, Period

# Each month's part of a year's heating, per mille. Icelandic summers are cool, so the curve is shallow.
HEATING_CURVE = (109, 98, 102, 88, 75, 60, 56, 58, 68, 85, 95, 106)
# A shorter history says more about the weather than about the customer.
_LEAST_DAYS_OF_HISTORY = 20


def yearly_use(
    book: PriceBook, terms: Terms, history: Sequence[Span], stated: Decimal | None
) -> Decimal | None:
    """A year's kWh, scaled up from the last year of `history`, or else as `stated` in the register."""
    days, kwh, share = 0, Decimal(0), Decimal(0)
    for span in reversed(history):
        days, kwh, share = (
            days + span.period.days,
            kwh + span.kwh,
            share + share_of_year(book, terms, span.period),
        )
        if days >= 365:
            break
    if not share or (days < _LEAST_DAYS_OF_HISTORY and stated is not None):
        return stated
    return kwh / share


def share_of_year(book: PriceBook, terms: Terms, period: Period) -> Decimal:
    """The part of a year's use that falls in this period."""
    return _share_of_year(book, terms.schedule, terms.tariff, terms.facts.heating_share, period)


@lru_cache(maxsize=8192)
def _share_of_year(
    book: PriceBook, schedule: str, tariff: str, heating_share: Decimal, period: Period
) -> Decimal:
    needs = needs_if_known(book, schedule, tariff, period.last_day)
    heating = Decimal(1) if needs and needs.heating else heating_share

    def weight(days: Period) -> Decimal:
        total = Decimal(0)
        for part in days.by_month():
            supplied = sum(
                1 for n in range(part.days) if not needs or needs.supplies_on(part.start + n * ONE_DAY)
            )
            warmth = Decimal(HEATING_CURVE[part.start.month - 1]) / 1000 / Period.month_of(part.start).days
            total += supplied * (heating * warmth + (1 - heating) / Period.year_of(part.start).days)
        return total

    # A tariff with a season gets its whole year's use within that season.
    return weight(period) / weight(Period.year_of(period.start))
