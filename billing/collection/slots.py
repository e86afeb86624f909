from collections.abc import Iterator
from datetime import date, timedelta

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.collection import panels
from billing.collection.closings import APPROVAL
from billing.collection.fees import closes_for_fuses
from billing.collection.loading import case_of
from billing.collection.models import Closing, Plan, Snag
from billing.collection.queries import needless_fees, ready_to_reopen
from connections.customers.models import Customer
from connections.installations.models import Installation
from connections.installations.queries import terms_on
from tariffs.price_lists.queries import price_book
from utility.approvals.queries import approvals_of
from utility.staff.models import User
from utility.web.slots import Link, Panel, Section, Work, actions, add_to_menu, panel, todays_work

State = Closing.State

add_to_menu(Section.COLLECTION, 30, _("Debts"), "collection:debts", "hourglass-end")
add_to_menu(Section.COLLECTION, 40, _("Closings"), "collection:closings", "plug-circle-xmark")


@todays_work(50)
def _collection_work(user: User, today: date) -> Iterator[Work]:
    def closings(state: str) -> str:
        return reverse("collection:closings", query={"state": state})

    if count := len(ready_to_reopen(today)):
        yield Work(_("Reopenings due"), closings("ready"), count, icon="plug-circle-check", urgent=True)
    if count := Closing.objects.filter(state=State.APPROVED).count():
        yield Work(_("Closings due"), closings(State.APPROVED), count, icon="plug-circle-xmark")
    # A technician may be holding the work order of one of these.
    stopped = Closing.objects.filter(work_order__isnull=False, state=State.CANCELLED)
    if count := stopped.filter(ended_at__date__gte=today - timedelta(days=3)).count():
        label = _("Approved closings that have just lapsed")
        yield Work(label, closings(State.CANCELLED), count, _("Tell the technician."), "ban", urgent=True)
    if count := len(needless_fees()):
        url = reverse("collection:letters", query={"needless": "1"})
        hint = _("The payment was entered after the letter. Consider crediting the fee.")
        yield Work(_("Fees on bills that had been paid"), url, count, hint, "rotate-left")
    if count := Snag.objects.count():
        url = reverse("collection:day")
        yield Work(_("Collection steps that could not be taken"), url, count, icon="triangle-exclamation")


panel("customer", 22)(panels.customer_panel)


@actions("customer", 70)
def _hold(customer: Customer, today: date) -> Iterator[Link]:
    yield Link(_("Hold collection"), reverse("collection:place-hold", args=[customer.pk]), icon="pause")


@panel("installation", 0)
def _closed(installation: Installation, today: date) -> Panel | None:
    if not (closing := installation.closings.filter(state__in=Closing.CURRENT).first()):
        return None
    title = _("The supply is closed") if closing.state == State.CLOSED else _("A closing has been ordered")
    return Panel(title, "billing/collection/of_installation.html", {"closing": closing})


@actions("installation", 70)
def _close_for_fuses(installation: Installation, today: date) -> Iterator[Link]:
    terms = terms_on(installation, today)
    is_free = not installation.disconnections.filter(is_current=True).exists()
    if terms and is_free and closes_for_fuses(price_book(), terms.schedule, today):
        yield Link(_("Close for unlawful fuses"), reverse("collection:fuses", args=[installation.pk]))


@actions("closing", 10)
def _closing_actions(closing: Closing, today: date) -> Iterator[Link]:
    def to(name: str) -> str:
        return reverse(f"collection:{name}", args=[closing.pk])

    if closing.state == State.WAITING and (approval := approvals_of(APPROVAL, closing).first()):
        yield Link(_("Decision"), approval.get_absolute_url(), primary=True, icon="stamp")
    if closing.state == State.APPROVED:
        yield Link(_("Carry out the closing"), to("carry-out"), primary=True, icon="plug-circle-xmark")
    if closing.state == State.CLOSED:
        if case_of(closing.customer_id, today).why_stay_closed(closing):
            yield Link(_("Reopen all the same"), to("reopen-early"))
        else:
            yield Link(_("Reopen"), to("reopen"), primary=True, icon="plug-circle-check")
        if closing.charges_reopening and not closing.reopening_fee_id:
            yield Link(_("Invoice the reopening fee"), to("reopening-fee"))
    if closing.state in (State.APPROVED, State.CLOSED, State.REOPENED):
        yield Link(_("Work order"), to("work-order"), icon="file-pdf")
    if closing.state in Closing.PENDING:
        yield Link(_("Call off"), to("call-off"))
    if closing.state in (State.DECLINED, State.CANCELLED) and closing.notice_id:
        case = case_of(closing.customer_id, today)
        if closing == case.closings[0] and closing.notice in case.pursued():
            yield Link(_("Ask again"), to("order-again"))


@panel("plan", 10)
def _plan(plan: Plan, today: date) -> Panel:
    return Panel(_("Payment plan"), "billing/collection/plan.html", {"plan": plan}, side=True)


panel("plan", 20)(panels.instalments_panel)


@actions("plan", 10)
def _end_plan(plan: Plan, today: date) -> Iterator[Link]:
    if plan.state == Plan.State.RUNNING:
        yield Link(_("Call off"), reverse("collection:end-plan", args=[plan.pk]))
