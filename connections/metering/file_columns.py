"""The columns of a file of readings, and the parts of them that other files share."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from utility.imports.exporter import trimmed
from utility.money import plain
from utility.spreadsheets.columns import Column, Kind

# The time bands that a file has columns for, each with its Icelandic name.
BANDS = {"low": "lágverð", "mid": "miðverð", "high": "háverð"}
METER_HEADERS = ("Mælir", "Mælisnúmer", "Mælanúmer", "Númer mælis", "Meter number")
_LARGEST = Decimal("999999999999.999")


def quantity(name: str, *aliases: str, **options: Any) -> Column:
    """A column for a `QuantityField`."""
    return Column(name, Kind.DECIMAL, aliases, **{"minimum": 0, "maximum": _LARGEST, "places": 3, **options})


def bands_in(record: Any, column: str) -> dict[str, str] | None:
    """A row's time-band registers, as a reading stores them. `column` has {} for the band."""
    given = ((band, record[column.format(band)]) for band in BANDS)
    return {band: plain(value) for band, value in given if value is not None} or None


def band_cells(bands: Mapping[str, str] | None, column: str) -> dict[str, Decimal | None]:
    return {column.format(band): trimmed(value) for band, value in (bands or {}).items()}


BAND_COLUMN = "{}_reading"
COLUMNS = (
    Column("meter", Kind.IDENTIFIER, METER_HEADERS, required=True, max_length=30, example="M000001"),
    Column(
        "date",
        Kind.DATE,
        ("Dagsetning", "Dags.", "Dagur", "Álestrardagur"),
        required=True,
        example=date(1991, 2, 1),
    ),
    quantity(
        "reading", "Álestur", "Staða", "Mælisstaða", "Aflestur", required=True, unit="kWh", example=59879
    ),
    quantity("kw", "Afltoppur (kW)", "Afltoppur", "Afl", unit="kW"),
    quantity("kvar", "Launafl (kVAr)", "Launafl", unit="kVAr"),
    quantity("excess_reading", "Umframálestur", "Umframnotkun", "Umframstaða", unit="kWh"),
    quantity("power_factor", "Aflstuðull", places=4, maximum=1),
    Column("peak_on", Kind.DATE, ("Dagur afltopps",)),
    *(quantity(BAND_COLUMN.format(band), f"Álestur, {word}", unit="kWh") for band, word in BANDS.items()),
)
