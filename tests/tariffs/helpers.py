"""Short ways to say terms and usage."""

from datetime import date
from decimal import Decimal

from tariffs.rating.book import PriceBook
from tariffs.rating.engine import rate
from tariffs.rating.inputs import Contract, Facts, Intervals, Terms, Usage
from tariffs.rating.loading import bundled_price_book, bundled_tax_rates, parse_version
from utility.periods import Period, add_months

BOOK = bundled_price_book()
day = date.fromisoformat
# Invented: these two price lists have no prices of their own.
DEMAND_PRICES = {"fixed": "30000", "energy_winter": "3.10", "energy_summer": "1.70", "demand": "7000"}


def terms(schedule, tariff, start, prices=None, **facts):
    contract = Contract("S-1", {name: Decimal(price) for name, price in prices.items()}) if prices else None
    return Terms(day(start), schedule, tariff, Facts(**facts), contract)


def use(start, end, kwh, *, estimated=False, peak_on=None, bands=None, intervals=None, **registers):
    return Usage(
        Period(day(start), day(end)),
        None if kwh is None else Decimal(kwh),
        estimated=estimated,
        peak_on=day(peak_on) if peak_on else None,
        bands={name: Decimal(value) for name, value in bands.items()} if bands else None,
        intervals=Intervals(intervals[0], tuple(map(Decimal, intervals[1]))) if intervals else None,
        **{name: Decimal(value) for name, value in registers.items()},
    )


def months(start, kwh, peaks, **registers):
    first = day(start)
    return [
        use(str(add_months(first, index)), str(add_months(first, index + 1)), kwh, kw=peak, **registers)
        for index, peak in enumerate(peaks)
    ]


def bill(own_terms, *usage, book=BOOK, since=None, final=False):
    listed = own_terms if isinstance(own_terms, list) else [own_terms]
    return rate(book, listed, usage, bill_from=day(since) if since else None, final=final)


def one_by_one(own_terms, usage, book=BOOK, final=False):
    """A bill for each reading, each given only the usage that overlaps its calendar year."""
    return [
        bill(
            own_terms,
            *(own for own in usage[: index + 1] if own.period.last_day.year >= last.period.start.year),
            book=book,
            since=str(last.period.start),
            final=final and last is usage[-1],
        )
        for index, last in enumerate(usage)
    ]


def amounts(rating, charge):
    return [str(line.amount) for line in rating.lines if line.charge == charge]


def working(rating, charge):
    return " ".join(str(step) for line in rating.lines if line.charge == charge for step in line.working)


def flags(rating):
    return [(flag.holds, str(flag.message)) for flag in rating.flags]


HEADER = """\
schedule: own
valid_from: 2025-01-01
name: Own
prices_are: as-paid
tariffs:
  X:
    name: X
    clause: 1
"""


def own_book(rest):
    return PriceBook([parse_version(HEADER + rest)], bundled_tax_rates())
