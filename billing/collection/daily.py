"""A day's run, a chunk of customers at a time. Any number of runs may go at once."""

import logging
from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date

from django.db import transaction

from billing.collection import closings
from billing.collection.letters import write_letter
from billing.collection.loading import cases_of
from billing.collection.models import Closing, Letter, Plan, Snag
from billing.collection.pauses import end_plan
from billing.collection.pdfs import make_letter_pdfs
from billing.collection.steps import Action, Step, steps_for
from billing.payments.models import OpenItem
from billing.payments.operations import book_interest
from billing.payments.settling import lock_accounts
from tariffs.price_lists.queries import price_book
from utility.celery import enqueue
from utility.jobs.progress import Progress, no_progress
from utility.messages import Message, Refusal
from utility.staff.models import User

logger = logging.getLogger(__name__)

_CHUNK_SIZE = 100
_LETTERS = {Action.WARN: Letter.Kind.WARNING, Action.GIVE_NOTICE: Letter.Kind.NOTICE}
_PLAN_ENDS = {Action.COMPLETE_PLAN: Plan.State.COMPLETED, Action.BREAK_PLAN: Plan.State.BROKEN}


def preview_day(day: date) -> Iterator[Step]:
    """What `run_day` would do, and who would wait."""
    for chunk in _chunks(day):
        yield from _steps(chunk, day)


def run_day(day: date, *, by: User | None, progress: Progress = no_progress) -> Iterator[Step]:
    """Takes the steps as it is iterated, and yields each once it is committed."""
    chunks = _chunks(day)
    for done, chunk in enumerate(chunks):
        progress(done, len(chunks))
        steps = take_steps(chunk, day, by=by)
        if written := [step.letter.pk for step in steps if step.letter and step.action in _LETTERS]:
            enqueue(make_letter_pdfs, written)
        yield from steps


def take_steps(customer_ids: Collection[int], day: date, *, by: User | None) -> list[Step]:
    """One transaction. A step that fails comes back as stuck, and the others stand."""
    steps = _steps(customer_ids, day)
    due = {step.case.customer.pk for step in steps if not step.is_idle}
    steps = [step for step in steps if step.case.customer.pk not in due]
    with transaction.atomic():
        if due:
            lock_accounts(due, and_more=True)
            # A payment or another run may have come first, so only what is read under the lock counts.
            fresh = _steps(due, day)
            book_interest({step.case.customer.pk for step in fresh if step.action in _LETTERS}, day, by=by)
            steps += [step if step.is_idle else _attempt(step, by) for step in fresh]
        Snag.objects.filter(customer__in=customer_ids).delete()
        Snag.objects.bulk_create(
            [
                Snag(customer=step.case.customer, reason=step.remark.to_json())
                for step in steps
                if step.action == Action.STUCK and step.remark
            ],
            ignore_conflicts=True,
        )
    return steps


def _chunks(day: date) -> list[list[int]]:
    concerned = (
        OpenItem.objects.filter(final_due__lt=day),
        Plan.objects.filter(state=Plan.State.RUNNING),
        Closing.objects.filter(state__in=Closing.CURRENT),
        Snag.objects.all(),
    )
    ids = sorted(
        {pk for rows in concerned for pk in rows.order_by().values_list("customer", flat=True).distinct()}
    )
    return [ids[first : first + _CHUNK_SIZE] for first in range(0, len(ids), _CHUNK_SIZE)]


def _steps(customer_ids: Collection[int], day: date) -> list[Step]:
    book = price_book()
    return [step for case in cases_of(customer_ids, day).values() for step in steps_for(case, book)]


def _attempt(step: Step, by: User | None) -> Step:
    try:
        with transaction.atomic():
            return _take(step, by)
    except Refusal as refusal:
        reason = refusal.message
    except Exception:
        logger.exception("Could not take the step %s for customer %s.", step.action, step.case.customer.pk)
        reason = Message("An unexpected fault. The log has the details.")
    return Step(step.case, Action.STUCK, step.debt, reason)


def _take(step: Step, by: User | None) -> Step:
    case = step.case
    if kind := _LETTERS.get(step.action):
        letter = write_letter(
            case, kind, by=by, invoice_ids=step.invoice_ids, installations=step.installations, fee=step.fee
        )
        return replace(step, letter=letter)
    if step.action == Action.ORDER:
        # The rules ask for it, not whoever started the run, so any manager may decide.
        closings.place_order(step, by=None)
    elif step.action in _PLAN_ENDS and case.plan:
        end_plan(case.plan, _PLAN_ENDS[step.action], by=None, today=case.day)
    elif step.action == Action.CANCEL and step.closing and step.remark:
        closings.end_order(step.closing, Closing.State.CANCELLED, step.remark, by=None, today=case.day)
    elif step.action == Action.CHARGE_REOPENING and step.closing:
        closings.charge_reopening(step.closing, by=by, today=case.day)
    return step
