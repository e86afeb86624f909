import json
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import lru_cache

from tariffs.price_lists.models import PublishedVersion, TaxRate
from tariffs.rating.book import PriceBook, TaxRates
from tariffs.rating.loading import version_from_data
from tariffs.rating.needs import Needs, needs
from tariffs.rating.schema import Tariff, Version
from utility.messages import Refusal

_parsed: dict[str, Version] = {}


def price_book() -> PriceBook:
    """Everything in force, for the rating engine. Ask once per page or chunk, and pass it on."""
    rows = PublishedVersion.objects.values_list("schedule", "valid_from", "digest")
    digests = tuple({(schedule, valid_from): digest for schedule, valid_from, digest in rows}.values())
    _parse(digests)
    return _book(digests, tuple(TaxRate.objects.values_list("valid_from", "standard", "heating")))


def _parse(digests: Iterable[str]) -> None:
    if unread := [digest for digest in digests if digest not in _parsed]:
        for digest, data in PublishedVersion.objects.filter(digest__in=unread).values_list("digest", "data"):
            _parsed[digest] = version_from_data(json.loads(data))


@lru_cache(maxsize=4)
def _book(digests: tuple[str, ...], taxes: tuple[tuple[date, Decimal, Decimal | None], ...]) -> PriceBook:
    return PriceBook([_parsed[digest] for digest in digests], [TaxRates(*row) for row in taxes])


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
