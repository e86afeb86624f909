"""Recording and reviewing readings."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from connections.installations.billed import refuse_if_billed
from connections.installations.queries import lock
from connections.metering import checks
from connections.metering.loading import load_supplies
from connections.metering.models import Meter, Reading
from connections.metering.spans import Figures
from utility.messages import Message, Refusal
from utility.periods import ONE_DAY
from utility.profile.queries import current_profile
from utility.records.bulk import insert_all
from utility.staff.models import User

Status = Reading.Status
LIVE = (Status.ACCEPTED, Status.DOUBTFUL)


class ReadingBatch:
    """Checks and stores many readings in a fixed number of queries. Use it inside a transaction.

    Add each meter's readings oldest first. `since` is the earliest date among them.
    """

    def __init__(
        self, installation_ids: Collection[int], since: date, *, by: User | None, today: date, source: str
    ) -> None:
        lock(installation_ids)
        self.supplies = load_supplies(installation_ids, since, customers=False)
        self._profile = current_profile()
        self._by, self._today, self._source = by, today, source
        self._unsaved: list[Reading] = []

    def add(self, meter: Meter, figures: Figures, kind: str = Reading.Kind.REGULAR) -> Reading:
        """An unsaved reading: accepted if it looks right, and doubtful if not."""
        checks.refuse_impossible(meter, figures, self._today)
        supply = self.supplies[meter.installation_id]
        verdict = checks.judge(supply, meter, figures, self._profile)
        if figures.excess_value is None and verdict.previous:
            # A register that was not read is taken to have stood still.
            figures = figures._replace(excess_value=verdict.previous.excess_value)
        if not verdict.doubt:
            supply.accept(meter, figures)
        reading = Reading(
            meter=meter,
            **figures._asdict(),
            kind=kind,
            source=self._source,
            status=Status.DOUBTFUL if verdict.doubt else Status.ACCEPTED,
            doubt=verdict.doubt,
            entered_by=self._by,
        )
        self._unsaved.append(reading)
        return reading

    def save(self) -> None:
        insert_all(self._unsaved)
        self._unsaved = []


@transaction.atomic
def record_reading(
    meter: Meter,
    figures: Figures,
    *,
    by: User | None,
    today: date,
    source: str = Reading.Source.STAFF,
    kind: str = Reading.Kind.REGULAR,
) -> Reading:
    """Store a reading, accepted or doubtful. Sending the same one again returns the first."""
    batch = ReadingBatch([meter.installation_id], figures.date, by=by, today=today, source=source)
    for stored in meter.readings.filter(date=figures.date, status__in=LIVE):
        if says_the_same(Figures.of(stored), figures):
            return stored
    meter.refresh_from_db()
    reading = batch.add(meter, figures, kind)
    batch.save()
    return reading


def says_the_same(stored: Figures, new: Figures) -> bool:
    """True if the new figures add nothing to the stored ones."""
    return all(value is None or value == kept for kept, value in zip(stored, new, strict=True))


@transaction.atomic
def accept_reading(reading: Reading, *, by: User | None, correcting: bool = False) -> Reading:
    """Vouch for a doubtful reading. It supersedes any other on the same day."""
    reading = _locked(reading)
    if reading.status == Status.ACCEPTED:
        return reading
    if reading.status != Status.DOUBTFUL:
        raise Refusal(Message("This reading has already been dealt with."))
    _refuse_if_relied_on(reading, correcting)
    _refuse_unless_in_line(reading)
    for other in reading.meter.readings.filter(date=reading.date, status=Status.ACCEPTED):
        reading.kind = other.kind
        _set_status(other, Status.SUPERSEDED, by)
    return _set_status(reading, Status.ACCEPTED, by)


@transaction.atomic
def reject_reading(reading: Reading, *, by: User | None, correcting: bool = False) -> Reading:
    reading = _locked(reading)
    if reading.status not in LIVE:
        raise Refusal(Message("This reading has already been dealt with."))
    if reading.status == Status.ACCEPTED:
        if _is_boundary(reading):
            raise Refusal(
                Message("A meter or a tenancy begins or ends with this reading. It can only be corrected.")
            )
        _refuse_if_relied_on(reading, correcting)
    return _set_status(reading, Status.REJECTED, by)


@transaction.atomic
def correct_reading(
    reading: Reading,
    figures: Figures,
    *,
    by: User | None,
    today: date,
    vouched: bool = True,
    correcting: bool = False,
) -> Reading:
    """Supersede a reading. Unless `vouched` for, the new one waits in doubt if it looks wrong."""
    reading = _locked(reading)
    if reading.status not in LIVE:
        raise Refusal(Message("This reading has already been dealt with."))
    if reading.status == Status.ACCEPTED:
        if _is_boundary(reading):
            if figures.date != reading.date:
                raise Refusal(
                    Message("A meter or a tenancy begins or ends with this reading, so its date is fixed."),
                    "date",
                )
            vouched = True
        _refuse_if_relied_on(reading, correcting)
    _set_status(reading, Status.SUPERSEDED, by)
    new = record_reading(reading.meter, figures, by=by, today=today, kind=reading.kind)
    if new.status == Status.ACCEPTED:
        if new.pk > reading.pk and new.date != reading.date:
            _refuse_if_relied_on(new, correcting)
        return new
    return accept_reading(new, by=by, correcting=correcting) if vouched else new


def withdraw_reading(reading: Reading, *, by: User | None, back_to: Reading | None = None) -> None:
    """Reject a reading of a move or an exchange that is being undone, and accept the one it superseded."""
    _set_status(reading, Status.REJECTED, by)
    if back_to:
        _refuse_unless_in_line(back_to)
        _set_status(back_to, Status.ACCEPTED, by)


def _locked(reading: Reading) -> Reading:
    lock([reading.meter.installation_id])
    return Reading.objects.select_related("meter").get(pk=reading.pk)


def _set_status(reading: Reading, status: str, by: User | None) -> Reading:
    reading.status, reading.reviewed_by, reading.reviewed_at = status, by, timezone.now()
    reading.save(update_fields=["status", "kind", "reviewed_by", "reviewed_at"])
    return reading


def _is_boundary(reading: Reading) -> bool:
    meter = reading.meter
    moves = meter.installation.tenancies.values_list("start", "end")
    return reading.date in (meter.installed_on, meter.removed_on) or any(
        reading.date in days for days in moves
    )


def _refuse_if_relied_on(reading: Reading, correcting: bool) -> None:
    # A reading decides the use of the days before it, unless it is the meter's first.
    is_first = reading.date == reading.meter.installed_on
    first_day = reading.date if is_first else reading.date - ONE_DAY
    refuse_if_billed(reading.meter.installation_id, first_day, correcting=correcting)


def _refuse_unless_in_line(reading: Reading) -> None:
    meter = reading.meter
    accepted = meter.readings.filter(status=Status.ACCEPTED)
    before, after = (
        accepted.filter(date__lt=reading.date).last(),
        accepted.filter(date__gt=reading.date).first(),
    )
    if before and not _follows(meter, before, reading):
        raise Refusal(
            Message(
                "It is lower than the reading of %(day)s, and that is no rollover. Correct one of the two.",
                day=before.date,
            ),
            "value",
        )
    if after and not _follows(meter, reading, after):
        raise Refusal(
            Message("It is higher than the reading of %(day)s. Correct one of the two.", day=after.date),
            "value",
        )


def _follows(meter: Meter, earlier: Reading, later: Reading) -> bool:
    pairs = [(earlier.value, later.value)]
    if later.excess_value is not None:
        pairs.append((earlier.excess_value or Decimal(0), later.excess_value))
    return all(checks.runs_forward(meter, first, second) for first, second in pairs)
