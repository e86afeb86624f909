from datetime import UTC, date, datetime, timedelta
from typing import Annotated, Any

from django.http import HttpRequest
from django.utils import timezone
from ninja import Router
from pydantic import BaseModel, BeforeValidator, Field, StrictInt

from billing.api.guard import needs
from billing.api.models import Scope
from billing.api.schemas import Figure
from billing.api.submissions import place_until, places_of, submit_readings
from connections.intervals.operations import record_intervals
from connections.metering.spans import Figures
from tariffs.rating.timetable import MINUTES_A_DAY
from tariffs.rating.values import Day, Key, Model
from utility.money import plain
from utility.periods import ONE_DAY

router = Router()


def _moment(value: object) -> datetime:
    try:
        moment = datetime.fromisoformat(value) if isinstance(value, str) else None
    except ValueError:
        moment = None
    if moment is None or not 1900 <= moment.year <= 2999:
        raise ValueError("Write a time such as 2025-01-01T00:00:00Z.")
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


_MeterNumber = Annotated[str, Field(max_length=30, pattern=r"^[^\x00-\x1f]+$", examples=["410001"])]
_Register = Annotated[Figure, Field(decimal_places=3)]


class NewReading(Model):
    meter: _MeterNumber
    date: Day = Field(description="The reading is the meter at the start of this day.")
    reading: _Register
    excess_reading: _Register | None = None
    bands: dict[Key, _Register] | None = Field(default=None, max_length=20, description="By time band.")
    kw: _Register | None = Field(default=None, description="The peak since the reading before.")
    kvar: _Register | None = None
    peak_on: Day | None = None
    power_factor: Annotated[Figure, Field(decimal_places=4)] | None = None

    def figures(self) -> Figures:
        bands = {name: plain(value) for name, value in (self.bands or {}).items()} or None
        peaks = self.kw, self.kvar, self.peak_on, self.power_factor
        return Figures(self.date, self.reading, self.excess_reading, bands, *peaks)


class NewReadings(Model):
    readings: list[NewReading] = Field(
        min_length=1,
        max_length=1000,
        examples=[[{"meter": "410001", "date": "2025-02-01", "reading": "1412"}]],
    )


class StoredReading(BaseModel):
    id: int
    meter: str
    date: date
    new: bool = Field(description="False if it had been sent before.")
    status: str = Field(description="accepted or doubtful; if sent before, also rejected or superseded")
    doubt: str | None = Field(description="low, high, no-use, backwards, repeat or out-of-order")


class StoredReadings(BaseModel):
    readings: list[StoredReading]


class NewIntervals(Model):
    meter: _MeterNumber
    start: Annotated[datetime, BeforeValidator(_moment)] = Field(examples=["2025-01-01T00:00:00Z"])
    minutes: StrictInt = Field(ge=1, le=MINUTES_A_DAY, examples=[60])
    kwh: list[Figure | None] = Field(
        min_length=1, max_length=40_000, description="One after another. Null leaves an interval as it is."
    )


class StoredIntervals(BaseModel):
    added: int
    skipped: int = Field(description="Stored already, with the same value.")
    replaced: int
    readings: list[date] = Field(description="The days of the readings that this data completed.")


@router.post("readings", url_name="readings", **needs(Scope.READINGS, StoredReadings))
def send_readings(request: HttpRequest, body: NewReadings) -> dict[str, Any]:
    """All are stored or none, and a repeat changes nothing. One that looks wrong waits for a clerk."""
    stored = submit_readings([(one.meter, one.figures()) for one in body.readings], timezone.localdate())
    return {
        "readings": [
            StoredReading(
                id=one.pk,
                meter=sent.meter,
                date=one.date,
                new=is_new,
                status=one.status,
                doubt=one.doubt or None,
            )
            for sent, (one, is_new) in zip(body.readings, stored, strict=True)
        ]
    }


@router.post("intervals", url_name="intervals", **needs(Scope.INTERVALS, StoredIntervals))
def send_intervals(request: HttpRequest, body: NewIntervals) -> dict[str, Any]:
    """One meter's true kWh. A repeat changes nothing. A new value replaces an old one until it is billed."""
    meter = place_until(places_of([body.meter]), body.meter, body.start.date() + ONE_DAY)
    step = timedelta(minutes=body.minutes)
    kwh = {body.start + index * step: value for index, value in enumerate(body.kwh) if value is not None}
    recorded = record_intervals(meter, body.minutes, kwh, by=None, today=timezone.localdate())
    return {**vars(recorded), "readings": [reading.date for reading in recorded.readings]}
