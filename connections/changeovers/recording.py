"""What a move or an exchange does while it is entered, so that it can be undone and entered again."""

from contextlib import suppress
from datetime import date

from connections.changeovers.models import Changeover
from connections.metering.models import Meter, Reading
from connections.metering.operations import LIVE, ReadingBatch, accept_reading, record_reading
from connections.metering.spans import Figures
from utility.messages import Refusal
from utility.periods import ONE_DAY
from utility.staff.models import User


def read_meter(
    changeover: Changeover,
    meter: Meter,
    figures: Figures,
    *,
    by: User | None,
    today: date,
    correcting: bool = False,
) -> None:
    """Record and accept the day's reading, and note what stood there before."""
    known = list(meter.readings.filter(date=figures.date, status__in=LIVE))
    kind = Reading.Kind.MOVE if changeover.is_move else Reading.Kind.FINAL
    reading = record_reading(meter, figures, by=by, today=today, kind=kind)
    accept_reading(reading, by=by, correcting=correcting)
    others = (one for one in known if one.status == Reading.Status.ACCEPTED and one != reading)
    changeover.meter, changeover.displaced = meter, next(others, None)
    changeover.has_own_reading = reading not in known or changeover.displaced is not None


def note_subsidy(move: Changeover) -> None:
    """Note whether the day before the move is subsidised, and each of the terms from the move on."""
    every = list(move.installation.terms.all())
    earlier = [terms for terms in every if terms.start < move.day]
    by_day = {move.day - ONE_DAY: earlier[-1], **{terms.start: terms for terms in every[len(earlier) :]}}
    move.overwritten["subsidised"] = {
        str(day): bool(terms.facts.get("subsidised")) for day, terms in by_day.items()
    }
    # Terms that start with the move and say no more than these are there only for the subsidy.
    move.overwritten["terms"] = [earlier[-1].schedule, earlier[-1].tariff, earlier[-1].facts]


def bring_back_readings(meter: Meter, *, by: User | None) -> None:
    """Give a meter the readings that it lost when its exchange was undone. They are checked afresh."""
    undone = Meter.with_undone.filter(installation=meter.installation_id, number=meter.number)
    if not (earlier := undone.exclude(pk=meter.pk).order_by("id").last()):
        return
    changeovers = Changeover.objects.filter(installation=meter.installation_id)
    ids = [pk for one in changeovers if one.undoing for pk in one.undoing["readings"]]
    lost = list(earlier.readings.filter(pk__in=ids, date__gt=meter.installed_on))
    if not lost:
        return
    batch = ReadingBatch([meter.installation_id], meter.installed_on, by=by, today=lost[-1].date, source="")
    for reading in lost:
        # Figures that the meter cannot show, as it is now registered, stay rejected.
        with suppress(Refusal):
            copy = batch.add(meter, Figures.of(reading), reading.kind)
            copy.source, copy.entered_by_id = reading.source, reading.entered_by_id
    batch.save()
