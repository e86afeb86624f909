"""Holds and payment plans. Either one cancels a closing order that has not been carried out."""

from calendar import monthrange
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.collection.cases import Case
from billing.collection.closings import cancel_outdated_orders
from billing.collection.loading import case_of
from billing.collection.models import Hold, Instalment, Plan
from billing.payments.operations import book_interest
from billing.payments.settling import lock_accounts
from connections.customers.models import Customer
from utility.messages import Message, Refusal
from utility.periods import add_months
from utility.staff.models import User

MOST_INSTALMENTS = 36
_LONGEST_WAIT_DAYS = 62


@transaction.atomic
def place_hold(
    customer: Customer,
    reason: str,
    *,
    by: User | None,
    today: date,
    note: str = "",
    last_day: date | None = None,
) -> Hold:
    if last_day and last_day < today:
        raise Refusal(Message("That day has passed."), "last_day")
    lock_accounts([customer.pk])
    hold = Hold.objects.create(
        customer=customer, reason=reason, note=note, placed_on=today, placed_by=by, last_day=last_day
    )
    cancel_outdated_orders([customer.pk], today)
    return hold


def lift_hold(hold: Hold, *, by: User | None, today: date) -> None:
    if not Hold.objects.filter(pk=hold.pk, lifted_on=None).update(lifted_on=today, lifted_by=by):
        raise Refusal(Message("This hold has already been lifted."))


def invoices_for_plan(case: Case) -> set[int]:
    """All that is overdue, and the fees that letters have demanded."""
    return case.overdue_ids() | (case.fee_ids & case.demanded_ids)


@transaction.atomic
def agree_plan(
    customer: Customer, count: int, first_due: date, *, by: User | None, today: date, note: str = ""
) -> Plan:
    """Spread the overdue debt, with its interest to today, over monthly instalments."""
    if not 0 <= (first_due - today).days <= _LONGEST_WAIT_DAYS:
        raise Refusal(Message("The first instalment falls due within two months from today."), "first_due")
    book_interest([customer.pk], today, by=by)
    case = case_of(customer.pk, today)
    if case.plan:
        raise Refusal(Message("The customer already has a payment plan."))
    ids = invoices_for_plan(case)
    if not (total := case.left(ids)):
        raise Refusal(Message("Nothing is overdue."))
    if not 1 <= count <= min(MOST_INSTALMENTS, max(int(total), 1)):
        raise Refusal(Message("The debt cannot be split into that many instalments."), "count")
    plan = Plan.objects.create(customer=customer, total=total, note=note, agreed_on=today, agreed_by=by)
    plan.invoices.set(ids)
    each = Decimal(total // count)
    amounts = [total - each * (count - 1), *[each] * (count - 1)]
    Instalment.objects.bulk_create(
        Instalment(plan=plan, due=_months_after(first_due, months), amount=amount)
        for months, amount in enumerate(amounts)
    )
    cancel_outdated_orders([customer.pk], today)
    return plan


def end_plan(plan: Plan, state: str, *, by: User | None, today: date) -> None:
    running = Plan.objects.filter(pk=plan.pk, state=Plan.State.RUNNING)
    if not running.update(state=state, ended_on=today, ended_by=by):
        raise Refusal(Message("This plan has already ended."))


def _months_after(day: date, months: int) -> date:
    first = add_months(day, months)
    return first.replace(day=min(day.day, monthrange(first.year, first.month)[1]))
