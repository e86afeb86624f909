"""Undoing in the register. Billing's `Undoing` calls this, and then puts the bills right."""

from collections.abc import Iterator
from datetime import date

from django.db import transaction
from django.db.models import Model, Q
from django.utils.translation import gettext_noop

from connections.agreements.kinds import later_terms
from connections.agreements.queries import approved_from
from connections.changeovers import queries
from connections.changeovers.models import Changeover
from connections.changeovers.subsidy import restore_subsidy
from connections.installations.models import Tenancy
from connections.installations.queries import lock
from connections.intervals.derivation import derive_readings
from connections.metering.meters import refuse_if_elsewhere
from connections.metering.models import Meter, Reading
from connections.metering.operations import LIVE, withdraw_reading
from connections.service.operations import refuse_if_removed
from tariffs.price_lists.queries import price_book
from utility.messages import Message, Refusal
from utility.periods import ONE_DAY
from utility.staff.models import User

_REASONS = {
    Changeover.Kind.MOVE.value: gettext_noop("The move was undone"),
    Changeover.Kind.EXCHANGE.value: gettext_noop("The exchange was undone"),
}


@transaction.atomic
def undo(changeover: Changeover, *, by: User | None, today: date) -> Changeover:
    """Nothing is deleted: a tenancy or a meter that it began is left with no days."""
    lock([changeover.installation_id])
    changeover = Changeover.objects.get(pk=changeover.pk)
    _refuse_unless_latest(changeover)
    refuse_if_removed(changeover.installation.connection)
    changeover.undoing = {"readings": []}
    remarks = _undo_move(changeover, by, today) if changeover.is_move else _undo_exchange(changeover, by)
    changeover.undoing["remarks"] = [remark.to_json() for remark in remarks]
    changeover.save()
    return changeover


def _refuse_unless_latest(changeover: Changeover) -> None:
    if changeover.undoing:
        raise Refusal(Message("This has already been undone."))
    # Two on one day share a reading, and a move after an exchange was read on the new meter.
    in_the_way = Q(kind=changeover.kind) | Q(day=changeover.day)
    if not changeover.is_move:
        in_the_way |= Q(day__gt=changeover.day)
    if later := queries.standing(changeover.installation_id).filter(in_the_way, pk__gt=changeover.pk).last():
        raise Refusal(
            Message("The move of %(day)s came after this. Undo it first.", day=later.day)
            if later.is_move
            else Message("The meter exchange of %(day)s came after this. Undo it first.", day=later.day)
        )


def _undo_move(move: Changeover, by: User | None, today: date) -> Iterator[Message]:
    if came := move.came:
        _refuse_if_tied(came)
        came.end = came.settled_until = came.billed_until = came.start
        _save(came, move, by)
        yield Message("%(customer)s has not moved in.", customer=came.customer.name)
    if left := move.left:
        left.end = None
        _save(left, move, by)
        yield Message("%(customer)s has the installation again.", customer=left.customer.name)
        yield from _restore_address(move, left, by)
    else:
        yield Message("The installation is vacant again.")
    yield from restore_subsidy(move)
    if left:
        yield from _revive_contracts(move, left)
    yield from _restore_reading(move, by)
    if move.meter and move.has_own_reading and move.meter.interval_days.exists():
        # Those after the move were counted on from its reading.
        derive_readings(move.meter, by=by, today=today, changed_from=move.day - ONE_DAY)


def _refuse_if_tied(came: Tenancy) -> None:
    if came.billed_with_id or came.delivery_points.exists():
        message = Message(
            "The move cannot be undone while %(customer)s is billed here with another delivery point.",
            customer=came.customer.name,
        )
        raise Refusal(message)
    for one in approved_from(came.installation, came.start):
        if one.tenancy == came and not one.PASSES_ON:
            message = Message(
                "%(customer)s has contract %(number)s here. It must first be ended from its first day.",
                customer=came.customer.name,
                number=one.number,
            )
            raise Refusal(message)


def _revive_contracts(move: Changeover, left: Tenancy) -> Iterator[Message]:
    """A contract lapsed only because the tenancy had ended. Its tariff must still be there."""
    for one in approved_from(move.installation, move.day):
        if one.tenancy == left and not one.PASSES_ON:
            for terms in move.installation.terms.filter(start__gte=max(move.day, one.start)):
                if terms.start < one.stops and not one.allows(price_book(), terms.schedule, terms.tariff):
                    raise Refusal(later_terms(terms.tariff, terms.start))
            yield Message("Contract %(number)s holds again.", number=one.number)


def _restore_address(move: Changeover, left: Tenancy, by: User | None) -> Iterator[Message]:
    before, forwarded = move.overwritten.get("address", (None, None))
    if before == forwarded:
        return
    customer = left.customer
    if any(getattr(customer, name) != value for name, value in forwarded.items()):
        yield Message(
            "The address of %(customer)s has been changed since the move, and stays as it is.",
            customer=customer.name,
        )
        return
    vars(customer).update(before)
    _save(customer, move, by)
    yield Message(
        "The address of %(customer)s goes back to %(address)s.",
        customer=customer.name,
        address=customer.address,
    )


def _undo_exchange(exchange: Changeover, by: User | None) -> Iterator[Message]:
    old = exchange.meter
    assert old
    if new := queries.new_meter(exchange):
        yield from _take_back_meter(exchange, new, by)
    since = Meter.objects.filter(Q(removed_on=None) | Q(removed_on__gt=exchange.day), number=old.number)
    refuse_if_elsewhere(old.number, since.first(), "meter")
    old.removed_on = None
    _save(old, exchange, by)
    yield Message("Meter %(meter)s is in place again.", meter=old.number)
    yield from _restore_reading(exchange, by)


def _take_back_meter(exchange: Changeover, new: Meter, by: User | None) -> Iterator[Message]:
    yield Message("Meter %(meter)s was never put up here.", meter=new.number)
    kept = []
    for reading in new.readings.filter(status__in=LIVE):
        withdraw_reading(reading, by=by)
        if reading.date > new.installed_on and reading.source != Reading.Source.INTERVALS:
            kept.append(reading)
            yield _rejected(reading)
    if kept:
        yield Message("If the exchange is entered again with this meter, its later readings come back.")
    if new.interval_days.exists():
        yield Message("Its interval data no longer counts, and must be imported again.")
    assert exchange.undoing
    exchange.undoing["readings"] = [reading.pk for reading in kept]
    new.removed_on = new.installed_on
    _save(new, exchange, by)


def _restore_reading(changeover: Changeover, by: User | None) -> Iterator[Message]:
    if not changeover.meter:
        return
    reading = changeover.meter.readings.get(date=changeover.day, status=Reading.Status.ACCEPTED)
    if not changeover.has_own_reading:
        yield Message(
            "The reading %(value)s of %(day)s was there before, and stays.",
            value=reading.value,
            day=reading.date,
        )
        return
    withdraw_reading(reading, by=by, back_to=changeover.displaced)
    yield _rejected(reading)
    if earlier := changeover.displaced:
        yield Message("The reading %(value)s of %(day)s counts again.", value=earlier.value, day=earlier.date)


def _rejected(reading: Reading) -> Message:
    return Message("The reading %(value)s of %(day)s is rejected.", value=reading.value, day=reading.date)


def _save(record: Model, changeover: Changeover, by: User | None) -> None:
    # For the audit trail, which would otherwise name the manager who approves.
    vars(record).update(_history_user=by, _change_reason=_REASONS[changeover.kind])
    record.save()
