from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import lru_cache

from tariffs.price_lists import storing
from tariffs.price_lists.models import BuildingIndex, PriceStep, PublishedVersion, TaxRate
from tariffs.rating.book import PriceBook, TaxRates
from tariffs.rating.book import PriceStep as DatedStep
from tariffs.rating.needs import Needs, needs
from tariffs.rating.repricing import list_prices
from tariffs.rating.schema import Tariff, Version
from utility.messages import Refusal
from utility.periods import ONE_DAY

_parsed: dict[str, Version] = {}


def price_book() -> PriceBook:
    """Everything in force, for the rating engine. Ask once per page or chunk, and pass it on."""
    rows = PublishedVersion.objects.values_list("schedule", "valid_from", "digest")
    digests = tuple({(schedule, valid_from): digest for schedule, valid_from, digest in rows}.values())
    _parse(digests)
    taxes = TaxRate.objects.values_list("valid_from", "standard", "heating")
    steps = PriceStep.objects.values_list("schedule", "valid_from", "step")
    return _book(digests, tuple(TaxRates(*row) for row in taxes), tuple(DatedStep(*row) for row in steps))


def _parse(digests: Iterable[str]) -> None:
    if unread := [digest for digest in digests if digest not in _parsed]:
        for digest, data in PublishedVersion.objects.filter(digest__in=unread).values_list("digest", "data"):
            _parsed[digest] = storing.parsed(data)


@lru_cache(maxsize=4)
def _book(digests: tuple[str, ...], taxes: tuple[TaxRates, ...], steps: tuple[DatedStep, ...]) -> PriceBook:
    return PriceBook([_parsed[digest] for digest in digests], taxes, steps)


def book_with(book: PriceBook, version: Version) -> PriceBook:
    """The book as it would be with this version published. Refuses one that overlaps another."""
    others = [
        other
        for schedule in book.schedules
        for other in book.versions(schedule)
        if (schedule, other.valid_from) != (version.schedule, version.valid_from)
    ]
    return PriceBook([*others, version], book.tax_rates, book.price_steps)


@lru_cache(maxsize=4096)
def needs_if_known(book: PriceBook, schedule: str, tariff: str, day: date) -> Needs | None:
    """For pages and checks that should carry on where billing would refuse."""
    try:
        return needs(book, schedule, tariff, day)
    except Refusal:
        return None


def known_tariffs(book: PriceBook, schedule: str) -> dict[str, Tariff]:
    """Each tariff that any version of the schedule has had, as it last stood."""
    versions = book.versions(schedule) if schedule in book.schedules else []
    known: dict[str, Tariff] = {}
    for version in reversed(versions):
        known |= {code: tariff for code, tariff in version.tariffs.items() if code not in known}
    return known


def published_on(
    schedule: str, day: date, *, before: PublishedVersion | None = None
) -> PublishedVersion | None:
    """The last version to start by that day. With `before`, as it was until that one was published."""
    rows = PublishedVersion.objects.filter(schedule=schedule, valid_from__lte=day)
    return (rows.filter(pk__lt=before.pk) if before else rows).last()


def replacement_of(published: PublishedVersion) -> PublishedVersion | None:
    latest = published_on(published.schedule, published.valid_from)
    return None if latest == published else latest


def next_start(schedule: str, day: date) -> date | None:
    later = PublishedVersion.objects.filter(schedule=schedule, valid_from__gt=day)
    return later.values_list("valid_from", flat=True).first()


def last_day_of(version: Version) -> date | None:
    """None where it holds without end."""
    following = next_start(version.schedule, version.valid_from)
    return version.valid_until or (following - ONE_DAY if following else None)


def building_index(base: Decimal, day: date) -> Decimal | None:
    """The index on 1 January of that day's year, in the series of a price list that prints this base."""
    return BuildingIndex.objects.filter(base=base, year=day.year).values_list("value", flat=True).first()


def unpriced_tariffs(version: Version) -> set[str]:
    return {
        price.tariff
        for price in list_prices(version)
        if price.tariff and price.amount is None and not price.by_contract
    }


def steps_in(version: Version) -> int:
    """How many price steps the version has."""
    prices = (charge.price for tariff in version.tariffs.values() for charge in tariff.charges)
    return max((len(price.options or ()) for price in prices if price.by == "price_step"), default=0)
