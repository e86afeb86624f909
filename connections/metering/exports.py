from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext_lazy as _

from connections.metering.file_columns import BAND_COLUMN, COLUMNS, band_cells
from connections.metering.models import Reading
from utility.imports.exporter import Exporter, trimmed
from utility.spreadsheets.columns import Column, Kind

_QUANTITIES = {
    "reading": "value",
    "kw": "kw",
    "kvar": "kvar",
    "excess_reading": "excess_value",
    "power_factor": "power_factor",
}


class ReadingExporter(Exporter):
    name = "readings"
    label = _("Readings")
    description = _("Accepted and doubtful readings, start readings among them.")
    order = 30
    columns = (*COLUMNS, Column("status", Kind.TEXT, ("Afgreiðsla",)))

    def records(self) -> Iterator[dict[str, Any]]:
        # Rejected and superseded readings would come back to life in an import.
        live = Reading.objects.filter(status__in=[Reading.Status.ACCEPTED, Reading.Status.DOUBTFUL])
        fields = ("meter__number", "date", "peak_on", "bands", "status", *_QUANTITIES.values())
        for reading in live.order_by("meter_id", "date", "status", "pk").values(*fields).iterator():
            yield {
                **reading,
                "meter": reading["meter__number"],
                **{column: trimmed(reading[field]) for column, field in _QUANTITIES.items()},
                **band_cells(reading["bands"], BAND_COLUMN),
            }
