import hashlib
import json

from django.db import transaction

from tariffs.price_lists.models import PublishedVersion, TaxRate
from tariffs.rating.loading import bundled_schedule_ids, bundled_tax_rates, bundled_versions
from tariffs.rating.schema import Version
from utility.messages import Message, Refusal


def publish_version(version: Version) -> PublishedVersion:
    data = json.dumps(version.model_dump(mode="json", by_alias=True), ensure_ascii=False)
    digest = hashlib.sha256(data.encode()).hexdigest()
    return PublishedVersion.objects.create(
        schedule=version.schedule, valid_from=version.valid_from, data=data, digest=digest
    )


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
    load_tax_rates()
    taken = set(PublishedVersion.objects.filter(schedule=schedule).values_list("valid_from", flat=True))
    return len(
        [
            publish_version(version)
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
