from django.db import transaction

from tariffs.price_lists import storing
from tariffs.price_lists.models import PublishedVersion, TaxRate
from tariffs.price_lists.queries import book_with, price_book, unpriced_tariffs
from tariffs.rating.loading import bundled_schedule_ids, bundled_tax_rates, bundled_versions
from tariffs.rating.schema import Version
from utility.messages import Message, Refusal
from utility.records.counters import take_numbers


def lock_price_lists() -> None:
    """Whoever publishes takes this first, so that two versions cannot slip past each other's checks."""
    take_numbers("price-lists", 1)


@transaction.atomic
def publish_version(
    version: Version,
    *,
    origin: str = PublishedVersion.Origin.FILE,
    entered_by: str = "",
    approved_by: str = "",
) -> PublishedVersion:
    """It takes the place of a version with the same first day. Any other overlap is refused."""
    lock_price_lists()
    book_with(price_book(), version)
    data, digest = storing.text_and_digest(version)
    return PublishedVersion.objects.create(
        schedule=version.schedule,
        valid_from=version.valid_from,
        data=data,
        digest=digest,
        origin=origin,
        entered_by=entered_by,
        approved_by=approved_by,
    )


@transaction.atomic
def load_version(version: Version) -> int:
    """Publish a version from a file, unless that has been done. Returns how many were published."""
    lock_price_lists()
    same_day = PublishedVersion.objects.filter(schedule=version.schedule, valid_from=version.valid_from)
    earlier = [published.version for published in same_day]
    if version in earlier:
        return 0
    # A version with no prices is only waiting for them, so that one may give way.
    if earlier and unpriced_tariffs(earlier[-1]) != earlier[-1].tariffs.keys():
        raise Refusal(
            Message(
                "%(schedule)s already has a different version from %(day)s. "
                "To replace it, upload the file in the browser and have it approved.",
                schedule=version.schedule,
                day=version.valid_from,
            )
        )
    publish_version(version)
    return 1


@transaction.atomic
def load_bundled_schedule(schedule: str) -> int:
    """Publish the bundled versions whose dates are still free. Returns how many those were."""
    if schedule not in bundled_schedule_ids():
        known = ", ".join(bundled_schedule_ids())
        raise Refusal(
            Message(
                "No price list named %(name)s is bundled. These are: %(known)s.", name=schedule, known=known
            )
        )
    lock_price_lists()
    load_tax_rates()
    taken = set(PublishedVersion.objects.filter(schedule=schedule).values_list("valid_from", flat=True))
    return len(
        [
            publish_version(version, origin=PublishedVersion.Origin.BUNDLED)
            for version in bundled_versions(schedule)
            if version.valid_from not in taken
        ]
    )


def load_tax_rates() -> None:
    """Fill the VAT table once. After that it is the utility's to keep."""
    if not TaxRate.objects.exists():
        for rates in bundled_tax_rates():
            TaxRate.objects.create(
                valid_from=rates.valid_from, standard=rates.standard, heating=rates.heating
            )
