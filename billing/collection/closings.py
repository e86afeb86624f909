"""Ordering, carrying out and undoing a closing.

Locks are taken in one order: the invoice counter, the customer's account, the closing.
"""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone

from billing.collection.cases import Case
from billing.collection.fees import closes_for_fuses
from billing.collection.letters import write_letter
from billing.collection.loading import case_of, cases_of
from billing.collection.models import Closing, Disconnection, Letter
from billing.collection.steps import Step, order_for
from billing.invoices import details
from billing.invoices.operations import issue_one_off
from billing.payments.operations import book_interest
from billing.payments.settling import lock_accounts
from connections.installations.models import Installation
from tariffs.price_lists.queries import price_book
from tariffs.rating.fees import fee_lines
from tariffs.rating.lines import add_up
from utility.approvals.models import Approval
from utility.approvals.operations import request_approval, withdraw_request
from utility.formats import say
from utility.messages import Message, Refusal
from utility.profile.queries import seller_profile
from utility.staff.models import User

APPROVAL = "closing"
State = Closing.State


def place_order(step: Step, *, by: User | None) -> Closing:
    """The caller has locked the account."""
    return _order(
        step.case, step.installations, by, cause=Closing.Cause.DEBT, notice=step.letter, debt=step.debt
    )


@transaction.atomic
def order_again(earlier: Closing, *, by: User, today: date) -> Closing:
    """Ask once more for an order that was called off or cancelled."""
    lock_accounts([earlier.customer_id])
    case = case_of(earlier.customer_id, today)
    if pause := case.pause:
        raise Refusal(pause)
    step = order_for(case, earlier.notice, price_book()) if earlier.notice else None
    if not (step and step.letter and case.has_run_out(step.letter)):
        raise Refusal(Message("The closing notice gives no ground for a new order."))
    return place_order(step, by=by)


@transaction.atomic
def order_for_fuses(installation: Installation, finding: str, *, by: User, today: date) -> Closing:
    if not (tenancy := installation.tenancies.filter(end=None, start__lte=today).first()):
        raise Refusal(Message("The installation has no customer."))
    lock_accounts([tenancy.customer_id])
    case = case_of(tenancy.customer_id, today)
    if not closes_for_fuses(price_book(), case.schedules[installation.pk], today):
        raise Refusal(Message("This price list has no closing for unlawful fuses."))
    if installation not in case.closable:
        raise Refusal(Message("The installation is already under a closing order."))
    return _order(case, [installation], by, cause=Closing.Cause.FUSES, finding=finding)


def _order(case: Case, installations: Sequence[Installation], by: User | None, **fields: Any) -> Closing:
    closing = Closing.objects.create(
        customer=case.customer,
        last_payment_id=case.last_payment_id,
        schedule=case.schedules[installations[0].pk],
        ordered_on=case.day,
        **fields,
    )
    Disconnection.objects.bulk_create(
        Disconnection(closing=closing, installation=one) for one in installations
    )
    request_approval(APPROVAL, closing, by=by, reason=closing.finding)
    return closing


def record_approval(closing: Closing, approval: Approval, today: date) -> None:
    """The account is not locked here. A payment on its way waits for the closing, and then cancels it."""
    if reason := case_of(closing.customer_id, today).why_cancel(closing):
        end_order(closing, State.CANCELLED, reason, by=None, today=today)
        return
    profile = seller_profile()
    closing.state = State.APPROVED
    closing.work_order = {
        "seller": details.seller(profile),
        "buyer": {**details.buyer(closing.customer), "phone": closing.customer.phone},
        "demo": profile.is_demo,
        "approved_on": today.isoformat(),
        "approved_by": str(approval.decided_by),
        "installations": [_for_technician(one) for one in closing.installations.all()],
    }
    closing.save()


def _for_technician(installation: Installation) -> dict[str, str]:
    meter = installation.meters.last()
    return {
        **details.place(installation),
        "connection": installation.connection.number,
        "meter": meter.number if meter else "",
    }


@transaction.atomic
def carry_out(closing: Closing, technician: str, *, by: User | None, today: date) -> Closing:
    """Check the debt one last time, and close. The order comes back cancelled if it no longer holds."""
    closing = _locked(closing, [State.APPROVED], Message("Only an approved order can be carried out."))
    case = case_of(closing.customer_id, today)
    if reason := case.why_cancel(closing):
        return end_order(closing, State.CANCELLED, reason, by=None, today=today)
    book, is_for_debt = price_book(), closing.notice is not None
    reopening = fee_lines(book, closing.schedule, "reopening", today)
    closing.state, closing.closed_on, closing.closed_by = State.CLOSED, today, by
    closing.technician, closing.charges_reopening = technician, bool(reopening)
    closing.save()
    if is_for_debt:
        book_interest([closing.customer_id], today, by=by)
    write_letter(
        case,
        Letter.Kind.CLOSED,
        by=by,
        invoice_ids=case.pursued()[closing.notice][0] if closing.notice else (),
        installations=list(closing.installations.all()),
        fee=fee_lines(book, closing.schedule, "closing", today) if is_for_debt else (),
        closing=closing,
        cause=closing.cause,
        finding=closing.finding,
        reopening_fee=str(add_up(reopening).total),
    )
    return closing if is_for_debt or not reopening else charge_reopening(closing, by=by, today=today)


@transaction.atomic
def charge_reopening(closing: Closing, *, by: User | None, today: date) -> Closing:
    """Invoice the fee of a price list that charges for the reopening itself."""
    closing = _locked(closing, [State.CLOSED], Message("The supply is not closed."))
    if closing.reopening_fee_id or not closing.charges_reopening:
        raise Refusal(Message("There is no reopening fee left to invoice."))
    if lines := fee_lines(price_book(), closing.schedule, "reopening", today):
        place = closing.installations.first()
        closing.reopening_fee = issue_one_off(closing.customer, lines, today, by=by, installation=place)
    closing.charges_reopening = bool(lines)
    closing.save()
    return closing


@transaction.atomic
def reopen(closing: Closing, *, by: User | None, today: date, despite: str = "") -> Closing:
    """`despite` is a manager's reason for reopening before the conditions are met."""
    closing = _locked(closing, [State.CLOSED], Message("The supply is not closed."))
    case = case_of(closing.customer_id, today)
    obstacle = case.why_stay_closed(closing)
    if obstacle and not (despite.strip() and by and by.is_manager):
        raise Refusal(obstacle)
    if obstacle:
        outcome = Message("A manager had it reopened: %(reason)s", reason=despite)
    elif case.has_newcomer(closing):
        outcome = Message("A new customer has moved in.")
    elif closing.cause == Closing.Cause.FUSES:
        outcome = Message("The reopening fee was paid.")
    else:
        outcome = Message("A payment plan is in force.") if case.keeps_plan else Message("The debt was paid.")
    _end(closing, State.REOPENED, outcome, by, today)
    # Someone who has moved out is not told about another's home.
    if theirs := [one for one in closing.installations.all() if one in case.supplied]:
        write_letter(
            case,
            Letter.Kind.REOPENED,
            by=by,
            installations=theirs,
            closing=closing,
            closed_on=str(closing.closed_on),
            on_plan=case.keeps_plan,
        )
    return closing


@transaction.atomic
def call_off(closing: Closing, reason: str, *, by: User, today: date) -> Closing:
    closing = _locked(closing, Closing.PENDING, Message("This order is no longer open."))
    return end_order(closing, State.DECLINED, Message("%(reason)s", reason=reason), by=by, today=today)


@transaction.atomic
def end_order(closing: Closing, state: str, reason: Message, *, by: User | None, today: date) -> Closing:
    """Stop an order that has not been carried out, and take it out of the managers' inbox."""
    closing = Closing.objects.select_for_update(no_key=True).get(pk=closing.pk)
    if closing.state in Closing.PENDING:
        _end(closing, state, reason, by, today)
        withdraw_request(APPROVAL, closing, by=by, today=today, comment=say(reason))
    return closing


def cancel_outdated_orders(customer_ids: Collection[int], day: date, **signal: Any) -> None:
    """Receives `debts_changed`. The accounts are locked."""
    pending = Closing.objects.filter(customer__in=customer_ids, state__in=Closing.PENDING)
    if not (orders := list(pending.order_by("pk"))):
        return
    # A payment may be dated before the order that it cancels.
    day = max(day, *(order.ordered_on for order in orders))
    cases = cases_of({order.customer_id for order in orders}, day)
    for order in orders:
        if reason := cases[order.customer_id].why_cancel(order):
            end_order(order, State.CANCELLED, reason, by=None, today=day)


def _locked(closing: Closing, states: Collection[str], otherwise: Message) -> Closing:
    lock_accounts([closing.customer_id], and_more=True)
    closing = Closing.objects.select_for_update(no_key=True).get(pk=closing.pk)
    if closing.state == State.CANCELLED and closing.outcome:
        raise Refusal(Message("The order has lapsed. %(reason)s", reason=Message.from_json(closing.outcome)))
    if closing.state not in states:
        raise Refusal(otherwise)
    return closing


def _end(closing: Closing, state: str, outcome: Message, by: User | None, today: date) -> None:
    closing.state, closing.outcome, closing.ended_by, closing.ended_on = state, outcome.to_json(), by, today
    closing.ended_at = timezone.now()
    closing.save()
    closing.disconnections.update(is_current=False)
