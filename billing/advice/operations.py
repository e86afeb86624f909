from collections.abc import Collection
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef

from billing.advice.last_year import last_year
from billing.advice.models import Move
from billing.advice.queries import waiting_moves
from connections.installations.models import Tenancy, Terms
from connections.installations.operations import set_terms
from connections.installations.queries import lock
from connections.metering.loading import load_supplies
from connections.metering.supply import Supply
from tariffs.price_lists.queries import known_tariffs, price_book
from tariffs.rating import inputs
from tariffs.rating.eligibility import proposed_move
from utility.jobs.progress import Progress, no_progress
from utility.messages import Message, Refusal
from utility.staff.models import User

_AT_A_TIME = 200
_DISMISSAL_HOLDS = timedelta(days=365)
# So that a meter that is read once a year still shows a year before its last reading.
_READING_AGE = timedelta(days=365)
_FINDINGS = ["schedule", "from_tariff", "to_tariff", "required", "reason", "clause", "yearly_kwh", "saving"]


def find_moves(today: date, progress: Progress = no_progress) -> int:
    """Bring the work list up to date. Safe to repeat. Returns how many moves wait."""
    book = price_book()
    ids = set(waiting_moves().values_list("tenancy__installation", flat=True))
    for schedule in book.schedules:
        codes = [code for code, tariff in known_tariffs(book, schedule).items() if tariff.moves]
        on_them = Terms.objects.filter(
            installation=OuterRef("installation"), schedule=schedule, tariff__in=codes
        )
        ids.update(Tenancy.objects.filter(Exists(on_them), end=None).values_list("installation", flat=True))
    ordered = sorted(ids)
    for first in range(0, len(ordered), _AT_A_TIME):
        progress(first, len(ordered))
        _review(ordered[first : first + _AT_A_TIME], today)
    return waiting_moves().count()


@transaction.atomic
def _review(installation_ids: Collection[int], today: date) -> None:
    lock(installation_ids)
    own = Move.objects.filter(tenancy__installation__in=installation_ids)
    waiting = dict(own.filter(state=Move.State.WAITING).values_list("tenancy", "pk"))
    dismissals = own.filter(state=Move.State.DISMISSED, decided_on__gt=today - _DISMISSAL_HOLDS)
    dismissed = set(dismissals.values_list("tenancy", "to_tariff", "required"))
    found = [
        move
        for supply in load_supplies(installation_ids, today - _READING_AGE).values()
        if (move := _called_for(supply, today))
        and (move.tenancy_id, move.to_tariff, move.required) not in dismissed
    ]
    for move in found:
        move.pk = waiting.pop(move.tenancy_id, None)
    Move.objects.filter(pk__in=waiting.values()).update(state=Move.State.LAPSED, decided_on=today)
    Move.objects.bulk_update([move for move in found if move.pk], _FINDINGS)
    Move.objects.bulk_create([move for move in found if not move.pk])


def _called_for(supply: Supply, today: date) -> Move | None:
    if not (tenancy := next((one for one in supply.tenancies if not one.end), None)):
        return None
    try:
        year = last_year(supply, tenancy, today)
    except Refusal:
        return None
    if not (proposed := proposed_move(year.version, year.terms.tariff, year.kwh, year.cost_if_known)):
        return None
    before, after = year.cost_if_known(year.terms.tariff), year.cost_if_known(proposed.to)
    return Move(
        tenancy=tenancy,
        schedule=year.terms.schedule,
        from_tariff=year.terms.tariff,
        to_tariff=proposed.to,
        required=proposed.required,
        reason=proposed.reason.to_json(),
        clause=proposed.clause,
        yearly_kwh=year.kwh,
        saving=None if before is None or after is None else before - after,
        found_on=today,
    )


@transaction.atomic
def confirm_move(move: Move, terms: inputs.Terms, *, by: User, today: date) -> None:
    """Put the installation on the proposed tariff, from the day and with the facts that `terms` give."""
    move = _still_waiting(move)
    latest = move.tenancy.installation.terms.latest("start")
    is_same = (latest.schedule, latest.tariff, terms.tariff) == (
        move.schedule,
        move.from_tariff,
        move.to_tariff,
    )
    if move.tenancy.end or not is_same:
        raise Refusal(Message("The customer or the tariff has changed since this move was proposed."))
    if terms.start < latest.start:
        raise Refusal(Message("The present terms start on %(day)s.", day=latest.start), "start")
    set_terms(move.tenancy.installation, terms)
    _decide(move, Move.State.CONFIRMED, by, today)


@transaction.atomic
def dismiss_move(move: Move, note: str, *, by: User, today: date) -> None:
    """The same move is not proposed again for a year."""
    move = _still_waiting(move)
    move.note = note
    _decide(move, Move.State.DISMISSED, by, today)


def _still_waiting(move: Move) -> Move:
    lock([move.tenancy.installation_id])
    if not (found := waiting_moves().filter(pk=move.pk).first()):
        raise Refusal(Message("This move has already been dealt with."))
    return found


def _decide(move: Move, state: str, by: User, today: date) -> None:
    move.state, move.decided_by, move.decided_on = state, by, today
    move.save()
