"""An installation with its tenancies, terms and meters, as the rows of a file describe it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import F

from connections.installations.file_columns import START_BAND_COLUMN
from connections.installations.models import Installation, Tenancy, Terms
from connections.metering.file_columns import band_cells
from connections.metering.models import Meter, Reading
from tariffs.rating.inputs import Facts


@dataclass
class Dossier:
    """Each list is oldest first. The records may be stored, or about to be."""

    installation: Installation
    tenancies: list[Tenancy] = field(default_factory=list)
    terms: list[Terms] = field(default_factory=list)
    # Each meter, as its start reading.
    starts: list[Reading] = field(default_factory=list)

    def days(self) -> list[date]:
        """Those on which a tenancy, terms or a meter began. A file has a row for each."""
        return sorted(
            {one.start for one in self.tenancies}
            | {one.start for one in self.terms}
            | {one.date for one in self.starts}
        )

    def tenancy_on(self, day: date) -> Tenancy | None:
        return next((one for one in self.tenancies if one.start <= day < (one.end or date.max)), None)

    def start_on(self, day: date) -> Reading | None:
        """The start reading of the meter that is in place on that day."""
        return next(
            (one for one in self.starts if one.date <= day < (one.meter.removed_on or date.max)), None
        )

    def row_on(self, day: date) -> dict[str, Any]:
        """How things stood on that day, by column. What there was none of is left out."""
        installation = self.installation
        terms = next((one for one in reversed(self.terms) if one.start <= day), self.terms[0])
        row = {
            "installation": installation.number,
            "address": installation.address,
            "route": installation.route,
            "premises": installation.premises,
            "annual_kwh": installation.annual_kwh,
            "connection": installation.connection.number,
            "from": day,
            "schedule": terms.schedule,
            "tariff": terms.tariff,
            **dict(Facts(**terms.facts)),
        }
        if tenancy := self.tenancy_on(day):
            row |= {"kennitala": tenancy.customer.kennitala, "moved_out": tenancy.end}
        if start := self.start_on(day):
            row |= {
                "meter": start.meter.number,
                "digits": start.meter.digits,
                "multiplier": start.meter.multiplier,
                "meter_removed": start.meter.removed_on,
                "start_reading": start.value,
                "start_excess": start.excess_value,
                **band_cells(start.bands, START_BAND_COLUMN),
            }
        return row


def load_dossiers(numbers: Sequence[str]) -> dict[str, Dossier]:
    """Those of these installations that are stored, in four queries."""
    installations = Installation.objects.filter(number__in=numbers).select_related("connection")
    dossiers = {installation.pk: Dossier(installation) for installation in installations.order_by("number")}
    ids = list(dossiers)
    for tenancy in Tenancy.objects.filter(installation__in=ids).select_related("customer"):
        dossiers[tenancy.installation_id].tenancies.append(tenancy)
    for terms in Terms.objects.filter(installation__in=ids):
        dossiers[terms.installation_id].terms.append(terms)
    starts = Reading.objects.filter(
        meter__in=Meter.objects.filter(installation__in=ids),
        date=F("meter__installed_on"),
        status=Reading.Status.ACCEPTED,
    )
    for start in starts.select_related("meter"):
        dossiers[start.meter.installation_id].starts.append(start)
    return {dossier.installation.number: dossier for dossier in dossiers.values()}
