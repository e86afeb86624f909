"""Readings and intervals that name their meter by its number, handed to the operations that pages use."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from django.db import transaction

from billing.api.schemas import Faulty
from connections.metering.models import Meter, Reading
from connections.metering.operations import ReadingBatch, says_the_same
from connections.metering.spans import Figures
from tariffs.rating.faults import Fault
from utility.messages import Message, Refusal

# The figures that have another name in the API.
_KEY_OF = {"value": "reading", "excess_value": "excess_reading"}


def places_of(numbers: Iterable[str]) -> dict[str, list[Meter]]:
    """Where each meter has been, oldest first."""
    places = defaultdict(list)
    for meter in Meter.objects.filter(number__in=set(numbers)):
        places[meter.number].append(meter)
    return places


def place_until(places: dict[str, list[Meter]], number: str, end: date) -> Meter:
    """Where the meter was in the time up to `end`. If nowhere, a place whose own check then says so."""
    if not (meters := places.get(number)):
        raise Refusal(Message("There is no meter %(meter)s.", meter=number), "meter")
    return next((meter for meter in meters if end <= (meter.removed_on or date.max)), meters[-1])


@transaction.atomic
def submit_readings(sent: Sequence[tuple[str, Figures]], today: date) -> list[tuple[Reading, bool]]:
    """Each reading as stored, and whether it is new. All are stored or none.

    One that was sent before is found whatever became of it, so a repeat does not undo a clerk's rejection.
    """
    places, days = places_of(number for number, _figures in sent), [figures.date for _number, figures in sent]
    meters = [meter for found in places.values() for meter in found]
    installations = {meter.installation_id for meter in meters}
    batch = ReadingBatch(installations, min(days), by=None, today=today, source=Reading.Source.API)
    # As they stand now that their installations are locked.
    locked = {meter.pk: meter for supply in batch.supplies.values() for meter in supply.meters}
    known = defaultdict(list)
    for stored in Reading.objects.filter(meter__in=meters, date__in=set(days)).reverse():
        known[stored.meter_id, stored.date].append(stored)
    outcomes, faults = {}, []
    for index in sorted(range(len(sent)), key=days.__getitem__):
        number, figures = sent[index]
        try:
            meter = place_until(places, number, figures.date)
            same_day = known[meter.pk, figures.date]
            if repeated := [one for one in same_day if says_the_same(Figures.of(one), figures)]:
                outcomes[index] = repeated[0], False
            else:
                # One that is missing has just had its exchange undone. The check then says so.
                meter = locked.get(meter.pk) or Meter.with_undone.get(pk=meter.pk)
                same_day.append(batch.add(meter, figures))
                outcomes[index] = same_day[-1], True
        except Refusal as refusal:
            key = refusal.field or "reading"
            faults.append(Fault(("readings", index, _KEY_OF.get(key, key)), refusal.message))
    if faults:
        raise Faulty(sorted(faults, key=lambda fault: fault.location))
    batch.save()
    return [outcomes[index] for index in range(len(sent))]
