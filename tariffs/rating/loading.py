"""Reading and writing versions, and the price lists that come with Rafveita."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from tariffs.rating import yaml_text as yaml_io
from tariffs.rating.book import PriceBook, TaxRates
from tariffs.rating.faults import ScheduleError, faults_of
from tariffs.rating.schema import Version
from utility.messages import Message, Refusal

_BUNDLED = Path(__file__).parent.parent / "schedules"


def parse_version(yaml_text: str) -> Version:
    return _version_in(yaml_io.Document(yaml_text))


def version_from_data(data: Any) -> Version:
    try:
        return Version.model_validate(data)
    except ValidationError as error:
        raise ScheduleError(faults_of(error)) from None


def dump_version(version: Version) -> str:
    return yaml_io.write(version.model_dump(mode="json", by_alias=True, exclude_defaults=True))


def _version_in(document: yaml_io.Document) -> Version:
    faults = list(document.faults)
    try:
        version = version_from_data(document.data)
    except ScheduleError as error:
        faults += [replace(fault, line=document.line_of(fault.location)) for fault in error.faults]
    if faults:
        raise ScheduleError(sorted(faults, key=lambda fault: fault.line or 0))
    return version


def bundled_schedule_ids() -> list[str]:
    return sorted({path.parent.name for path in _BUNDLED.glob("*/*.yaml")})


def bundled_versions(schedule: str) -> list[Version]:
    if schedule not in (known := bundled_schedule_ids()):
        raise Refusal(
            Message(
                "No price list called %(schedule)s is bundled. These are: %(known)s.",
                schedule=schedule,
                known=", ".join(known),
            ),
            "schedule",
        )
    return [_bundled_version(path) for path in sorted((_BUNDLED / schedule).glob("*.yaml"))]


@cache
def _bundled_version(path: Path) -> Version:
    return _version_in(yaml_io.Document(path.read_text("utf-8"), trusted=True))


def bundled_tax_rates() -> list[TaxRates]:
    rows = yaml_io.Document((_BUNDLED / "vat.yaml").read_text("utf-8"), trusted=True).data
    return [
        TaxRates(
            date.fromisoformat(row["valid_from"]),
            Decimal(row["standard"]),
            None if row["heating"] == "exempt" else Decimal(row["heating"]),
        )
        for row in rows or ()
    ]


@cache
def bundled_price_book() -> PriceBook:
    versions = [version for schedule in bundled_schedule_ids() for version in bundled_versions(schedule)]
    return PriceBook(versions, bundled_tax_rates())
