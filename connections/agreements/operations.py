"""The life of an agreement or a contract, from draft to end."""

from datetime import date
from typing import TypeVar

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import override

from connections.agreements import queries
from connections.agreements.kinds import kind_of, later_terms, must_end_first
from connections.agreements.models import Attachment, Printed, Undertaking
from connections.installations.operations import set_terms
from connections.installations.queries import lock, settled_until
from tariffs.price_lists.queries import price_book
from tariffs.rating.book import PriceBook
from tariffs.rating.inputs import Terms
from utility.approvals.models import Approval
from utility.approvals.operations import request_approval, withdraw_request
from utility.approvals.queries import approvals_of
from utility.messages import Message, Refusal
from utility.pdf import render_pdf
from utility.records.counters import free_numbers
from utility.staff.models import User

LARGEST_ATTACHMENT_MB = 10
_Own = TypeVar("_Own", bound=Undertaking)


@transaction.atomic
def save_draft(draft: _Own, *, by: User, today: date) -> _Own:
    """A draft may still fall short of the price list's rules. One that was waiting must be sent again."""
    if draft.pk:
        reopen(draft, by=by, today=today)
    price_book().plan_on(draft.schedule, draft.tariff, draft.start)
    draft.tenancy = queries.tenancy_on(draft.installation, draft.start)
    draft.number = draft.number or free_numbers(type(draft), draft.NUMBER_PREFIX)[0]
    draft.state = Undertaking.State.DRAFT
    draft.save()
    draft.authors.add(by)
    return draft


def reopen(undertaking: Undertaking, *, by: User, today: date) -> None:
    """Every change to what a manager would see starts here, inside its transaction."""
    stored = _locked_while_open(undertaking)
    withdraw_request(stored.NEED, stored, by=by, today=today)
    stored.authors.add(by)


@transaction.atomic
def submit(undertaking: Undertaking, *, by: User, today: date, reason: str = "") -> Approval:
    stored = _locked_while_open(undertaking)
    _refuse_objections(stored, today)
    stored.state = Undertaking.State.WAITING
    stored.save()
    return request_approval(stored.NEED, stored, by=by, reason=reason)


@transaction.atomic
def discard(undertaking: Undertaking, *, by: User, today: date) -> None:
    reopen(undertaking, by=by, today=today)
    Attachment.objects.filter(owner=undertaking.number).delete()
    undertaking.delete()


def put_in_force(undertaking: Undertaking, today: date) -> None:
    """For the manager's approval, which holds the lock. No issued bill is changed."""
    lock([undertaking.installation_id])
    _refuse_objections(undertaking, today)
    book, start = price_book(), undertaking.start
    for other in queries.approved_from(undertaking.installation, start):
        if other.NEED == undertaking.NEED and other.start < undertaking.stops:
            _stop(other, start, f"→ {undertaking.number}")
    _go_over_to(book, undertaking, queries.terms_under(book, undertaking))
    undertaking.state = Undertaking.State.APPROVED
    _note_reach(undertaking, start)
    undertaking.save()


@transaction.atomic
def end(undertaking: Undertaking, terms: Terms, reason: str) -> None:
    """It stops where `terms` begin, and the installation goes over to them."""
    lock([undertaking.installation_id])
    undertaking.refresh_from_db()
    book, installation, day = price_book(), undertaking.installation, terms.start
    if undertaking.state != Undertaking.State.APPROVED:
        raise Refusal(Message("Only what has been approved can be ended."))
    if day < undertaking.start:
        raise Refusal(Message("It does not begin until %(day)s.", day=undertaking.start), "start")
    if day > undertaking.stops:
        raise Refusal(Message("It no longer holds from %(day)s.", day=undertaking.stops), "start")
    if queries.unmet_need(book, installation, terms, without=undertaking):
        message = Message(
            "Tariff %(tariff)s needs an agreement or a contract. Choose one that does not.",
            tariff=terms.tariff,
        )
        raise Refusal(message, "tariff")
    if queries.version_of(book, undertaking) and queries.brings_its_tariff(book, undertaking):
        for other in queries.approved_from(installation, day):
            if other.NEED == undertaking.NEED and other != undertaking:
                raise Refusal(must_end_first(other))
        for later in installation.terms.filter(start__gt=day):
            if undertaking.allows(book, later.schedule, later.tariff):
                raise Refusal(later_terms(later.tariff, later.start))
    _note_reach(undertaking, day)
    _stop(undertaking, day, reason)
    _go_over_to(book, undertaking, terms)


@transaction.atomic
def take_up_rework(undertaking: Undertaking) -> date:
    """The day from which a correction is to work its bills out again. The reminder then goes."""
    lock([undertaking.installation_id])
    undertaking.refresh_from_db()
    since, undertaking.rework_from = undertaking.rework_from or undertaking.start, None
    undertaking.save(update_fields=["rework_from"])
    return since


@transaction.atomic
def attach(undertaking: Undertaking, name: str, data: bytes, *, by: User, today: date) -> Attachment:
    """A file can also be added after the decision, such as the signed copy."""
    if len(data) > LARGEST_ATTACHMENT_MB * 2**20:
        raise Refusal(Message("The file is larger than %(limit)s MB.", limit=LARGEST_ATTACHMENT_MB), "file")
    if _locked(undertaking).is_open:
        reopen(undertaking, by=by, today=today)
    name = "".join(letter if letter.isprintable() and letter not in "/\\" else "-" for letter in name)
    return Attachment.objects.create(
        owner=undertaking.number, name=name[-200:], size=len(data), data=data, added_by=by
    )


@transaction.atomic
def detach(undertaking: Undertaking, attachment_id: int, *, by: User, today: date) -> None:
    reopen(undertaking, by=by, today=today)
    Attachment.objects.filter(owner=undertaking.number, pk=attachment_id).delete()


def pdf_of(undertaking: Undertaking) -> bytes:
    """Once approved, it is made when first asked for and then never changes. Until then it is a draft."""
    if stored := Printed.objects.filter(owner=undertaking.number).first():
        return bytes(stored.data)
    kind, customer = kind_of(undertaking), undertaking.tenancy.customer
    is_approved = undertaking.state == Undertaking.State.APPROVED
    with override(customer.language):
        context = {
            **kind.particulars(undertaking),
            "title": _("Contract"),
            "subtitle": undertaking.number,
            "recipient": customer,
            "approval": approvals_of(undertaking.NEED, undertaking).filter(state="approved").first(),
        }
        data = render_pdf(kind.pdf_template, context, language=customer.language)
    if not is_approved:
        return data
    return bytes(Printed.objects.get_or_create(owner=undertaking.number, defaults={"data": data})[0].data)


def _locked(undertaking: Undertaking) -> Undertaking:
    if stored := type(undertaking).objects.select_for_update().filter(pk=undertaking.pk).first():
        return stored
    raise Refusal(Message("This draft has been thrown away."))


def _locked_while_open(undertaking: Undertaking) -> Undertaking:
    if not (stored := _locked(undertaking)).is_open:
        raise Refusal(Message("This has been decided, and can no longer be changed."))
    return stored


def _refuse_objections(undertaking: Undertaking, today: date) -> None:
    if objections := kind_of(undertaking).objections(undertaking, today):
        raise Refusal(objections[0])


def _go_over_to(book: PriceBook, cause: Undertaking, terms: Terms) -> None:
    installation = cause.installation
    for other in queries.displaced_by(book, installation, terms):
        if not other.GIVES_WAY:
            raise Refusal(must_end_first(other))
        _stop(other, terms.start, f"→ {terms.tariff}")
    if terms != queries.stored_terms(installation, terms.start):
        set_terms(installation, terms, correcting=True)


def _stop(undertaking: Undertaking, day: date, reason: str) -> None:
    undertaking.end, undertaking.end_reason = max(day, undertaking.start), reason
    undertaking.save()


def _note_reach(undertaking: Undertaking, day: date) -> None:
    if (settled := settled_until(undertaking.installation_id)) and day < settled:
        undertaking.rework_from = min(day, undertaking.rework_from or day)
