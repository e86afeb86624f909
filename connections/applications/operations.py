"""An application's steps. Each locks the application, so a step is taken once and in its turn."""

from dataclasses import dataclass
from datetime import date

from django.db import transaction

from connections.applications.models import APPROVAL_KIND, NUMBER_PREFIX, Application
from connections.applications.queries import wants_payment
from connections.applications.quotes import Quote, work_out
from connections.applications.signals import fee_called_off, fee_falls_due
from connections.customers.models import Customer
from connections.service.models import ServiceConnection
from connections.service.operations import register_connection
from tariffs.rating.connection_fees.request import Request
from utility.approvals.models import Approval
from utility.approvals.operations import request_approval, withdraw_request
from utility.messages import Message, Refusal
from utility.records.counters import free_numbers
from utility.staff.models import User

State = Application.State
_STANDING = {
    State.QUOTED: Message("The quote has not been sent for approval."),
    State.SUBMITTED: Message("The quote waits for a manager."),
    State.APPROVED: Message("The quote is approved, and waits for the customer's answer."),
    State.ACCEPTED: Message("The customer has accepted the quote."),
    State.STARTED: Message("The work has started."),
    State.CONNECTED: Message("The line has been connected."),
    State.REJECTED: Message("The application was rejected."),
    State.CANCELLED: Message("The application was called off."),
}


@dataclass(frozen=True)
class Wish:
    """Who wants what, and where. A change names its `connection`, and a new line its `address`."""

    customer: Customer
    request: Request
    address: str = ""
    postcode: str = ""
    connection: ServiceConnection | None = None
    note: str = ""


@transaction.atomic
def take_application(wish: Wish, *, by: User, today: date) -> Application:
    application = Application()
    _fill(application, wish, today)
    application.number = free_numbers(Application, NUMBER_PREFIX)[0]
    application.save()
    application.authors.add(by)
    return application


@transaction.atomic
def revise_application(application: Application, wish: Wish, *, by: User, today: date) -> Application:
    """Quote afresh. Any change takes back a request for approval, or the approval itself."""
    application = _locked(application, State.QUOTED, State.SUBMITTED, State.APPROVED)
    before = what_is_approved(application)
    _fill(application, wish, today)
    if what_is_approved(application) != before:
        withdraw_request(APPROVAL_KIND, application, by=by, today=today)
        application.state, application.approved_on = State.QUOTED, None
        application.authors.add(by)
        application.save()
    return application


def what_is_approved(application: Application) -> list[object]:
    names = ("customer_id", "address", "postcode", "connection_id", "note", "stored_quote")
    return [getattr(application, name) for name in names]


def _fill(application: Application, wish: Wish, today: date) -> None:
    if wish.request.date > today:
        raise Refusal(Message("A quote cannot be dated in the future."), "date")
    quote = work_out(wish.request)
    application.keep(quote)
    application.customer, application.note = wish.customer, wish.note
    if quote.kind.work == "change":
        connection = application.connection = _changeable(wish.connection, quote, application)
        application.address, application.postcode = connection.address, connection.postcode
    elif wish.address.strip():
        application.connection, application.address, application.postcode = None, wish.address, wish.postcode
    else:
        raise Refusal(Message("Give the address that is to be connected."), "address")


def _changeable(
    connection: ServiceConnection | None, quote: Quote, application: Application
) -> ServiceConnection:
    if connection is None or connection.is_temporary or connection.removed_on:
        raise Refusal(Message("A change needs a main connection that is in use."), "connection")
    if quote.kind.to_cable and connection.line == ServiceConnection.Line.CABLE:
        raise Refusal(Message("This connection is a cable already."), "connection")
    for other in connection.applications.all():
        if other.is_open and other != application:
            message = Message(
                "Application %(number)s for this connection is still open.", number=other.number
            )
            raise Refusal(message, "connection")
    return connection


@transaction.atomic
def submit(application: Application, *, by: User, reason: str = "") -> Approval:
    application = _locked(application, State.QUOTED, State.SUBMITTED)
    if application.state == State.QUOTED:
        application.state = State.SUBMITTED
        application.save()
    return request_approval(APPROVAL_KIND, application, by=by, reason=reason)


def record_decision(application: Application, approval: Approval, today: date) -> None:
    """Runs in the transaction that decides, which holds the lock."""
    if approval.state == Approval.State.APPROVED:
        application.state, application.approved_on = State.APPROVED, today
    elif approval.state == Approval.State.REJECTED:
        application.state, application.closed_on = State.REJECTED, today
        application.closed_because = approval.comment
    else:
        application.state = State.QUOTED
    application.save()


@transaction.atomic
def accept_quote(application: Application, day: date, *, by: User, today: date) -> Application:
    """The customer says yes. A fee that is due on application or approval is invoiced at once."""
    application = _locked(application, State.APPROVED)
    _check_day(day, application.quoted_on, today)
    application.state, application.accepted_on = State.ACCEPTED, day
    application.save()
    if application.can_be_invoiced and application.due in ("application", "approval"):
        return invoice_fee(application, by=by, today=today)
    return application


@transaction.atomic
def invoice_fee(application: Application, *, by: User, today: date) -> Application:
    application = _locked(application, State.ACCEPTED, State.STARTED, State.CONNECTED)
    if number := application.invoice_number:
        raise Refusal(Message("The fee is already on invoice %(number)s.", number=str(number)))
    if not application.total:
        raise Refusal(Message("There is nothing to pay."))
    fee_falls_due.send(Application, application=application, by=by, today=today)
    return Application.objects.get(pk=application.pk)


@transaction.atomic
def record_invoice(application: Application, number: int | None, day: date | None) -> None:
    """Billing says which invoice holds the fee, or that none does any longer."""
    application = _locked(application)
    application.invoice_number, application.invoiced_on, application.paid_on = number, day, None
    application.save()


@transaction.atomic
def record_paid(application: Application, day: date | None) -> None:
    """Billing says that the fee is paid, or with no day that it is unpaid again."""
    application = _locked(application)
    if bool(application.paid_on) != bool(day):
        application.paid_on = day
        application.save()


@transaction.atomic
def start_work(application: Application, day: date, *, today: date) -> Application:
    application = _locked(application, State.ACCEPTED)
    if reason := wants_payment(application, connecting=False):
        raise Refusal(reason)
    _check_day(day, application.accepted_on, today)
    application.state, application.started_on = State.STARTED, day
    application.save()
    return application


@transaction.atomic
def connect(application: Application, day: date, *, today: date) -> Application:
    """Register the new connection, or change the existing one."""
    application = _locked(application, State.ACCEPTED, State.STARTED)
    if reason := wants_payment(application, connecting=True):
        raise Refusal(reason)
    _check_day(day, application.started_on or application.accepted_on, today)
    kind, request = application.quote.kind, application.quote.request
    connection = application.connection or ServiceConnection(
        address=application.address,
        postcode=application.postcode,
        is_temporary=kind.work != "permanent",
        line="" if kind.work == "hook-up" else request.line,
        connected_on=day,
    )
    if request.amps or request.kva:
        connection.amps, connection.phases, connection.kva = request.amps, request.phases, request.kva
    if kind.to_cable:
        connection.line = ServiceConnection.Line.CABLE
    application.connection = register_connection(connection)
    application.state, application.connected_on = State.CONNECTED, day
    application.started_on = application.started_on or day
    application.save()
    return application


@transaction.atomic
def call_off(application: Application, reason: str, *, by: User, today: date) -> Application:
    if not reason.strip():
        raise Refusal(Message("Say why it is called off."), "reason")
    # A payment locks the account and then the application, so the credit must come before our lock.
    seen = Application.objects.get(pk=application.pk)
    if seen.is_open and seen.invoice_number:
        fee_called_off.send(Application, application=seen, reason=reason, by=by, today=today)
    application = _locked(seen, State.QUOTED, State.SUBMITTED, State.APPROVED, State.ACCEPTED, State.STARTED)
    if application.invoice_number not in (None, seen.invoice_number):
        raise Refusal(Message("The fee has just been invoiced. Look at the application again."))
    withdraw_request(APPROVAL_KIND, application, by=by, today=today)
    application.state, application.closed_on, application.closed_because = State.CANCELLED, today, reason
    application.save()
    return application


def _locked(application: Application, *states: str) -> Application:
    locked = Application.objects.select_for_update(no_key=True).get(pk=application.pk)
    if states and locked.state not in states:
        raise Refusal(Message("That cannot be done now. %(cause)s", cause=_STANDING[State(locked.state)]))
    return locked


def _check_day(day: date, earliest: date | None, today: date) -> None:
    if day > today:
        raise Refusal(Message("Enter this once it has happened."), "date")
    if earliest and day < earliest:
        raise Refusal(Message("The step before this one was on %(day)s.", day=earliest), "date")
