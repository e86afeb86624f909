"""An application's steps as its page shows them, and what can be done next."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from connections.applications.models import APPROVAL_KIND, Application, Step
from connections.applications.queries import wants_payment
from utility.approvals.queries import approvals_of
from utility.web.slots import Link

State = Application.State


@dataclass(frozen=True)
class Milestone:
    label: Any
    day: date | None
    is_next: bool


def milestones(application: Application, step: Step) -> list[Milestone]:
    connection = application.connection if application.connected_on else None
    first = connection and connection.installations.order_by("id").first()
    terms = first.terms.first() if first else None
    found: list[tuple[Any, date | None, tuple[Step, ...]]] = [
        (_("Quote"), application.quoted_on, ()),
        (_("Approval"), application.approved_on, (Step.SUBMIT, Step.APPROVAL)),
        (_("Quote accepted"), application.accepted_on, (Step.ACCEPT,)),
    ]
    if application.total:
        found.append((_("Invoice"), application.invoiced_on, (Step.INVOICE,)))
        found.append((_("Payment"), application.paid_on, (Step.PAYMENT,)))
    found.append((_("Work started"), application.started_on, (Step.WORK,)))
    found.append((_("Connected"), application.connected_on, (Step.CONNECT,)))
    if application.work != "change":
        found.append((_("Installation"), terms.start if terms else None, (Step.INSTALLATION,)))
    return [Milestone(label, day, step in steps) for label, day, steps in found]


def next_actions(application: Application, step: Step) -> Iterator[Link]:
    """The one that the application waits for is primary."""

    def link(label: Any, name: str, its_step: Step) -> Link:
        return Link(label, reverse(f"applications:{name}", args=[application.pk]), primary=step == its_step)

    if step == Step.SUBMIT:
        yield link(_("Send for approval"), "submit", Step.SUBMIT)
    if step == Step.APPROVAL and (request := approvals_of(APPROVAL_KIND, application).first()):
        yield Link(_("Open the request"), request.get_absolute_url(), primary=True)
    if step == Step.ACCEPT:
        yield link(_("The customer accepts"), "accept", Step.ACCEPT)
    if application.can_be_invoiced:
        yield link(_("Issue the invoice"), "invoice", Step.INVOICE)
    if application.state == State.ACCEPTED and not wants_payment(application, connecting=False):
        yield link(_("Start the work"), "start", Step.WORK)
    if application.state in (State.ACCEPTED, State.STARTED):
        yield link(_("Connect"), "connect", Step.CONNECT)
    if step == Step.INSTALLATION:
        yield Link(
            _("Register the installation and meter"), first_installation_url(application), primary=True
        )


def first_installation_url(application: Application) -> str:
    assert application.connection and application.connected_on
    query = {
        "customer": application.customer.kennitala,
        "connection": application.connection.number,
        "address": application.address,
        "start": f"{application.connected_on:%d.%m.%Y}",
    }
    return reverse("installations:create", query=query)
