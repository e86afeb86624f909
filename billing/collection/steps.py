"""What is due in a case. It changes nothing, so the preview and the run cannot disagree."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from billing.collection.cases import Case
from billing.collection.fees import warning_fee_lines
from billing.collection.models import Closing, Letter
from connections.installations.models import Installation
from tariffs.rating.book import PriceBook
from tariffs.rating.fees import fee_lines
from tariffs.rating.lines import Line, add_up
from utility.messages import Message, Refusal
from utility.money import ZERO


class Action(models.TextChoices):
    WARN = "warning", _("Send a warning")
    GIVE_NOTICE = "notice", _("Send a closing notice")
    ORDER = "order", _("Ask for a closing order")
    CANCEL = "cancel", _("Cancel the closing order")
    CHARGE_REOPENING = "reopening-fee", _("Invoice the reopening fee")
    COMPLETE_PLAN = "plan-paid", _("Mark the plan as paid")
    BREAK_PLAN = "plan-broken", _("Mark the plan as broken")
    # Nothing is done in these.
    STUCK = "stuck", _("Cannot be taken")
    UNSENT = "unsent", _("Letter has not gone out")
    PAUSED = "paused", _("Paused")
    WAIT = "wait", _("Not due yet")


IDLE = (Action.STUCK, Action.UNSENT, Action.PAUSED, Action.WAIT)
_TONES = {
    Action.STUCK: "danger",
    Action.UNSENT: "warning",
    Action.PAUSED: "secondary",
    Action.WAIT: "secondary",
}


@dataclass(frozen=True)
class Step:
    case: Case
    action: Action
    debt: Decimal = ZERO
    remark: Message | None = None
    invoice_ids: Collection[int] = ()
    installations: Sequence[Installation] = ()
    fee: Sequence[Line] = ()
    letter: Letter | None = None
    closing: Closing | None = None

    @property
    def fee_total(self) -> Decimal:
        return add_up(self.fee).total

    @property
    def is_idle(self) -> bool:
        return self.action in IDLE

    @property
    def tone(self) -> str:
        return _TONES.get(self.action, "info")


def steps_for(case: Case, book: PriceBook) -> list[Step]:
    """At most one step, or the reason for none. The end of a broken plan may come before it."""
    steps = []
    if plan := case.plan:
        if case.paid_on(plan) >= plan.total:
            return [Step(case, Action.COMPLETE_PLAN)]
        if (arrears := case.arrears_on(plan)) and not case.hold:
            steps.append(Step(case, Action.BREAK_PLAN, arrears))
    try:
        step = _for_closings(case, book) or _for_debt(case, book)
    except Refusal as refusal:
        step = Step(case, Action.STUCK, case.left(case.overdue_ids()), refusal.message)
    return [*steps, step] if step else steps


def order_for(case: Case, notice: Letter, book: PriceBook) -> Step | None:
    """The order that a notice leads to, if it is unmet and names an installation that can be closed."""
    ids, debt = case.pursued().get(notice, (set(), ZERO))
    named = [one for one in case.closable if one.pk in notice.installation_ids]
    if notice.kind != Letter.Kind.NOTICE or not named or not case.is_worth_pursuing(debt):
        return None
    if any(one.notice_id == notice.pk and one.closed_on for one in case.closings):
        return None
    if case.has_run_out(notice):
        # Better to learn of an unpriced fee now than with the technician at the door.
        for fee in ("closing", "reopening"):
            fee_lines(book, case.schedules[named[0].pk], fee, case.day)
    return Step(case, Action.ORDER, debt, invoice_ids=ids, installations=named, letter=notice)


def _for_closings(case: Case, book: PriceBook) -> Step | None:
    for closing in case.closings:
        if closing.state in Closing.PENDING and (reason := case.why_cancel(closing)):
            return Step(case, Action.CANCEL, closing.debt, reason, closing=closing)
        if case.is_due_reopening_fee(closing):
            fee = fee_lines(book, closing.schedule, "reopening", case.day)
            return Step(case, Action.CHARGE_REOPENING, fee=fee, closing=closing)
    return None


def _for_debt(case: Case, book: PriceBook) -> Step | None:
    overdue = case.left(case.overdue_ids())
    if pause := case.pause:
        return Step(case, Action.PAUSED, overdue, pause) if overdue else None
    waits = []
    for step in _candidates(case, book):
        if step.is_idle:
            waits.append(step)
        elif _has_had_step(case):
            waits.append(Step(case, Action.WAIT, step.debt, Message("The next step waits for another day.")))
        else:
            return step
    return min(waits, key=lambda step: IDLE.index(step.action), default=None)


def _has_had_step(case: Case) -> bool:
    days = [*(one.dated for one in case.letters), *(one.ordered_on for one in case.closings)]
    return case.day in days


def _candidates(case: Case, book: PriceBook) -> Iterator[Step]:
    """The furthest along first. While one notice or closing stands, later bills get only their warning."""
    pursued = case.pursued()
    current = [one for one in case.closings if one.notice_id and one.state in Closing.CURRENT]
    if current:
        yield Step(case, Action.WAIT, current[0].debt, _standing_of(case, current[0]))
    elif order := next(filter(None, (order_for(case, letter, book) for letter in pursued)), None):
        yield _when_due(order)
    elif notice := _notice(case, book):
        yield notice
    if warning := _warning(case, book):
        yield warning
    for letter, (_ids, debt) in pursued.items():
        if letter.kind == Letter.Kind.WARNING and not case.has_run_out(letter):
            yield _waiting_for(case, letter, debt)


def _when_due(order: Step) -> Step:
    case, notice = order.case, order.letter
    assert notice
    if not case.has_run_out(notice):
        return _waiting_for(case, notice, order.debt)
    if any(one.notice_id == notice.pk and one.state == Closing.State.DECLINED for one in case.closings):
        remark = Message("Staff called the closing off. It is asked for again only by hand.")
        return Step(case, Action.PAUSED, order.debt, remark)
    return order


def _notice(case: Case, book: PriceBook) -> Step | None:
    ripe = [found for letter, found in case.pursued().items() if not letter.days or case.has_run_out(letter)]
    debt = sum((debt for _ids, debt in ripe), ZERO)
    if not case.is_worth_pursuing(debt):
        return None
    ids = set[int]().union(*(ids for ids, _debt in ripe))
    if not (installations := case.closable_for(ids)):
        return Step(
            case, Action.PAUSED, debt, Message("They have been warned, and have no installation to close.")
        )
    fee = fee_lines(book, case.schedules[installations[0].pk], "collection", case.day)
    return Step(case, Action.GIVE_NOTICE, debt, invoice_ids=ids, installations=installations, fee=fee)


def _warning(case: Case, book: PriceBook) -> Step | None:
    days, skipped = case.rules.days_to_warning, case.demanded_ids | case.fee_ids
    if not case.is_worth_pursuing(case.left(case.overdue_ids(days) - skipped)):
        coming = case.overdue_ids() - case.overdue_ids(days) - skipped
        dues = [item.final_due for item in case.items if item.invoice_id in coming and item.final_due]
        if not case.is_worth_pursuing(case.left(coming)):
            return None
        remark = Message("A warning is due on %(day)s.", day=min(dues) + timedelta(days=days))
        return Step(case, Action.WAIT, case.left(coming), remark)
    # Every other late invoice that no letter is chasing comes along, such as an old fee.
    ids = case.overdue_ids().difference(*(ids for ids, _debt in case.pursued().values()))
    return Step(case, Action.WARN, case.left(ids), invoice_ids=ids, fee=warning_fee_lines(case, book))


def _waiting_for(case: Case, letter: Letter, debt: Decimal) -> Step:
    if not letter.deadline:
        remark = Message(
            "The letter of %(day)s has not gone out, so its days have not begun.", day=letter.dated
        )
        return Step(case, Action.UNSENT, debt, remark, letter=letter)
    if letter.kind == Letter.Kind.WARNING:
        return Step(case, Action.WAIT, debt, Message("The warning runs until %(day)s.", day=letter.deadline))
    return Step(
        case, Action.WAIT, debt, Message("The closing notice runs until %(day)s.", day=letter.deadline)
    )


def _standing_of(case: Case, closing: Closing) -> Message:
    if closing.state == Closing.State.WAITING:
        return Message("The closing order waits for a manager.")
    if closing.state == Closing.State.APPROVED:
        return Message("The closing order waits to be carried out.")
    return case.why_stay_closed(closing) or Message("The supply can be reopened.")
