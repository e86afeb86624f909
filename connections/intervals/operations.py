from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction

from connections.installations.billed import refuse_if_billed
from connections.installations.queries import lock
from connections.intervals.derivation import derive_readings
from connections.intervals.models import IntervalDay
from connections.metering.models import Meter, Reading
from tariffs.rating.timetable import MINUTES_A_DAY
from utility import formats
from utility.messages import Message, Refusal
from utility.staff.models import User

_MOST_KWH = 10**9


@dataclass
class Recorded:
    """How many intervals were new, stored already, and stored with another value."""

    added: int = 0
    skipped: int = 0
    replaced: int = 0
    readings: list[Reading] = field(default_factory=list)


@transaction.atomic
def record_intervals(
    meter: Meter,
    minutes: int,
    kwh: Mapping[datetime, Decimal],
    *,
    by: User | None,
    today: date,
    correcting: bool = False,
) -> Recorded:
    """Store true kWh by the start of each interval, and derive readings. Safe to repeat.

    Times are Icelandic, which is UTC. A new value replaces a stored one, until that time is billed.
    """
    check_step(minutes)
    _lock(meter)
    meter.refresh_from_db()
    by_day: dict[date, dict[int, Decimal]] = defaultdict(dict)
    for start, value in kwh.items():
        check_interval(meter, minutes, start, value, today)
        by_day[start.date()][(start.hour * 60 + start.minute) // minutes] = value
    recorded = Recorded()
    stored = meter.interval_days.filter(day__range=(min(by_day, default=today), max(by_day, default=today)))
    rows = {row.day: row for row in stored}
    changed = [
        row
        for day, values in sorted(by_day.items())
        if (row := _merged(meter, day, minutes, values, rows.get(day), recorded))
    ]
    if changed:
        refuse_if_billed(meter.installation_id, changed[0].day, correcting=correcting)
    IntervalDay.objects.bulk_create(
        changed,
        batch_size=500,
        update_conflicts=True,
        unique_fields=["meter", "day"],
        update_fields=["minutes", "kwh", "missing"],
    )
    recorded.readings = derive_readings(
        meter, by=by, today=today, changed_from=changed[0].day if changed else date.max
    )
    return recorded


@transaction.atomic
def discard_intervals(meter: Meter, first_day: date, *, by: User | None, today: date) -> None:
    """Drop unbilled data from a day on, with the readings derived from it, so that it can be sent anew."""
    _lock(meter)
    refuse_if_billed(meter.installation_id, first_day)
    meter.interval_days.filter(day__gte=first_day).delete()
    derive_readings(meter, by=by, today=today)


def _lock(meter: Meter) -> None:
    # A delivery point is billed under the lock of its main installation.
    mains = meter.installation.tenancies.exclude(billed_with=None)
    lock([meter.installation_id, *mains.values_list("billed_with__installation", flat=True)])


def check_step(minutes: int) -> None:
    if not 0 < minutes <= MINUTES_A_DAY or MINUTES_A_DAY % minutes:
        raise Refusal(
            Message("Intervals of %(minutes)s minutes do not fill a day.", minutes=minutes), "start"
        )


def check_interval(meter: Meter, minutes: int, start: datetime, kwh: Decimal, today: date) -> None:
    """Refuse an interval that cannot be right. The refusal names "start" or "kwh"."""
    day = start.date()
    if start.utcoffset():
        raise Refusal(Message("Give the time in Icelandic time, which is UTC."), "start")
    if (start.hour * 60 + start.minute) % minutes or start.second or start.microsecond:
        message = Message(
            "An interval of %(minutes)s minutes cannot start at %(time)s.",
            minutes=minutes,
            time=f"{start:%H:%M:%S}",
        )
        raise Refusal(message, "start")
    if day > today:
        raise Refusal(Message("An interval cannot start in the future."), "start")
    if day < meter.installed_on:
        raise Refusal(Message("The meter was not installed until %(day)s.", day=meter.installed_on), "start")
    if meter.removed_on and day >= meter.removed_on:
        raise Refusal(Message("The meter was removed on %(day)s.", day=meter.removed_on), "start")
    if not kwh.is_finite() or not 0 <= kwh < _MOST_KWH:
        message = Message("An interval holds from 0 to %(most)s kWh.", most=formats.number(_MOST_KWH - 1))
        raise Refusal(message, "kwh")


def _merged(
    meter: Meter,
    day: date,
    minutes: int,
    new: Mapping[int, Decimal],
    stored: IntervalDay | None,
    recorded: Recorded,
) -> IntervalDay | None:
    """The day with the new values in it, or None if they change nothing."""
    count = MINUTES_A_DAY // minutes
    values: list[Decimal | None] = [None] * count
    if stored and stored.minutes == minutes:
        values = stored.values
    elif stored and len(new) < count:
        message = Message(
            "%(day)s is stored in steps of %(stored)s minutes. Another step must cover the whole day.",
            day=day,
            stored=stored.minutes,
        )
        raise Refusal(message, "start")
    same = sum(values[index] == value for index, value in new.items())
    added = sum(values[index] is None for index in new) if not stored or stored.minutes == minutes else 0
    recorded.skipped += same
    recorded.added += added
    recorded.replaced += len(new) - same - added
    if same == len(new):
        return None
    row = IntervalDay(meter=meter, day=day, minutes=minutes)
    row.values = [new.get(index, value) for index, value in enumerate(values)]
    return row
