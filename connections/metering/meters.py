"""Putting meters up and taking them down."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise

from django.db import transaction
from django.db.models import Q

from connections.changeovers.models import Changeover
from connections.changeovers.recording import bring_back_readings, read_meter
from connections.installations.billed import refuse_if_billed
from connections.installations.models import Installation
from connections.installations.queries import lock
from connections.metering import checks
from connections.metering.models import Meter, Reading
from connections.metering.operations import LIVE
from connections.metering.spans import Figures
from utility.messages import Message, Refusal
from utility.staff.models import User


@dataclass(frozen=True)
class NewMeter:
    number: str
    start_reading: Decimal
    digits: int | None = None
    multiplier: Decimal = Decimal(1)
    start_excess: Decimal | None = None
    start_bands: Mapping[str, str] | None = None


@transaction.atomic
def install_meter(installation: Installation, new: NewMeter, day: date, *, by: User | None) -> Meter:
    lock([installation.pk])
    in_place = Meter.objects.filter(Q(removed_on=None) | Q(removed_on__gt=day))
    if in_place.filter(installation=installation).exists():
        raise Refusal(Message("The installation still has a meter on that day."), "meter")
    refuse_if_elsewhere(new.number, in_place.filter(number=new.number).first(), "meter")
    meter = Meter(
        installation=installation,
        number=new.number,
        digits=new.digits,
        multiplier=new.multiplier,
        installed_on=day,
    )
    figures = Figures(day, new.start_reading, new.start_excess, new.start_bands)
    try:
        checks.refuse_unshowable(meter, figures)
    except Refusal as refusal:
        raise Refusal(refusal.message, "start_reading") from refusal
    meter.save()
    Reading.objects.create(meter=meter, **figures._asdict(), kind=Reading.Kind.START, entered_by=by)
    bring_back_readings(meter, by=by)
    return meter


@transaction.atomic
def remove_meter(meter: Meter, last: Figures, *, by: User | None, today: date) -> None:
    """Take a meter down with its last reading, which the caller vouches for."""
    lock([meter.installation_id])
    meter.refresh_from_db()
    if meter.removed_on:
        raise Refusal(Message("The meter was removed on %(day)s.", day=meter.removed_on))
    if last.date == meter.installed_on:
        raise Refusal(Message("The meter was installed on that day. Edit it instead."), "date")
    if later := meter.readings.filter(status__in=LIVE, date__gt=last.date).last():
        raise Refusal(Message("The meter has a later reading, from %(day)s.", day=later.date), "date")
    exchange = Changeover(installation=meter.installation, kind=Changeover.Kind.EXCHANGE, day=last.date)
    read_meter(exchange, meter, last, by=by, today=today)
    exchange.save()
    meter.removed_on = last.date
    meter.save()


@transaction.atomic
def exchange_meter(old: Meter, last: Figures, new: NewMeter, *, by: User | None, today: date) -> Meter:
    remove_meter(old, last, by=by, today=today)
    return install_meter(old.installation, new, last.date, by=by)


@transaction.atomic
def change_meter(
    meter: Meter, *, number: str, digits: int | None, multiplier: Decimal, correcting: bool = False
) -> Meter:
    """Put right what was registered about a meter. The change holds for all its time."""
    lock([meter.installation_id])
    meter = Meter.with_undone.get(pk=meter.pk)
    checks.refuse_if_undone(meter)
    overlapping = Meter.objects.filter(
        Q(removed_on=None) | Q(removed_on__gt=meter.installed_on), number=number
    )
    other = overlapping.filter(installed_on__lt=meter.removed_on or date.max).exclude(pk=meter.pk).first()
    refuse_if_elsewhere(number, other, "number")
    values = list(meter.readings.filter(status=Reading.Status.ACCEPTED).values_list("value", flat=True))
    use_before = [meter.advance(*pair) for pair in pairwise(values)]
    meter.number, meter.digits, meter.multiplier = number, digits, multiplier
    if (digits and max(values) >= 10**digits) or not all(
        checks.runs_forward(meter, *pair) for pair in pairwise(values)
    ):
        raise Refusal(Message("The meter's readings do not fit that number of digits."), "digits")
    if [meter.advance(*pair) for pair in pairwise(values)] != use_before:
        refuse_if_billed(meter.installation_id, meter.installed_on, correcting=correcting)
    meter.save()
    return meter


def refuse_if_elsewhere(number: str, other: Meter | None, field: str) -> None:
    if other:
        raise Refusal(
            Message("Meter %(meter)s is in use at %(place)s.", meter=number, place=str(other.installation)),
            field,
        )
