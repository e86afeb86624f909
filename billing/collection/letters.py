"""Writing a letter, and putting it on its way.

`Letter.details` copies all that it prints. Amounts are text, and dates are ISO.

    seller, buyer   as on an invoice
    demo            whether it comes from a demo database
    installations   number and address of each that it names
    debts           number, text, due, principal, interest and costs of each invoice
    other           what else was overdue
    fee             text, number, net, tax and total of the fee that came with it, if any
    cause, finding, closed_on, reopening_fee, on_plan   on the letters about a closing
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext as _

from billing.collection.cases import Case
from billing.collection.models import Closing, Demand, Letter
from billing.delivery.models import Delivery
from billing.delivery.operations import deliver
from billing.delivery.records import record_sent
from billing.invoices import details
from billing.invoices.models import Invoice
from billing.invoices.operations import issue_one_off
from billing.payments.models import OpenItem
from billing.payments.queries import open_items
from connections.customers.models import Channel
from connections.installations.models import Installation
from tariffs.rating.lines import Line
from utility import formats
from utility.messages import Message
from utility.money import ZERO
from utility.profile.queries import seller_profile
from utility.staff.models import User

_TITLES = {
    Letter.Kind.WARNING: Message("Collection warning"),
    Letter.Kind.NOTICE: Message("Closing notice"),
    Letter.Kind.CLOSED: Message("Supply closed"),
    Letter.Kind.REOPENED: Message("Supply reopened"),
}
_COLUMNS = {
    "principal": OpenItem.Kind.PRINCIPAL,
    "interest": OpenItem.Kind.INTEREST,
    "costs": OpenItem.Kind.FEE,
}
_business_day: ContextVar[date | None] = ContextVar("business_day", default=None)


def write_letter(
    case: Case,
    kind: Letter.Kind,
    *,
    by: User | None,
    invoice_ids: Collection[int] = (),
    installations: Sequence[Installation] = (),
    fee: Sequence[Line] = (),
    closing: Closing | None = None,
    **facts: Any,
) -> Letter:
    """Invoice the fee, and send the letter. The caller has locked the account and booked its interest."""
    customer, profile, ids = case.customer, seller_profile(), set(invoice_ids)
    invoice = None
    if fee:
        invoice = issue_one_off(customer, fee, case.day, by=by, installation=next(iter(installations), None))
        ids.add(invoice.pk)
    items = open_items([customer.pk])[customer.pk]
    demanded = [item for item in items if item.invoice_id in ids]
    late = [item for item in items if item.final_due and item.final_due < case.day]
    with translation.override(customer.language):
        copied = {
            "seller": details.seller(profile),
            "buyer": details.buyer(customer),
            "demo": profile.is_demo,
            "installations": [details.place(one) for one in installations],
            "debts": list(_debts(case, demanded)),
            "other": str(_sum([item for item in late if item.invoice_id not in ids])),
            "fee": invoice and _fee(invoice),
            **facts,
        }
    letter = Letter(
        customer=customer,
        sequence=len(case.letters) + 1,
        kind=kind,
        dated=case.day,
        days={Letter.Kind.WARNING: case.rules.warning_days, Letter.Kind.NOTICE: case.rules.notice_days}.get(
            kind
        ),
        amount=_sum(demanded),
        fee=invoice,
        closing=closing,
        installation_ids=[one.pk for one in installations],
        language=customer.language,
        details=copied,
    )
    letter.delivery = deliver(customer, kind.value, letter.reference, _TITLES[kind], dated=case.day)
    letter.save()
    earlier = case.demanded_ids
    Demand.objects.bulk_create(
        Demand(letter=letter, invoice_id=pk, is_first=pk not in earlier)
        for pk in sorted({item.invoice_id for item in demanded if item.invoice_id})
    )
    return letter


def _sum(items: Sequence[OpenItem]) -> Decimal:
    return sum((item.amount for item in items), ZERO)


def _debts(case: Case, items: Sequence[OpenItem]) -> Iterator[dict[str, Any]]:
    addresses = {tenancy.pk: tenancy.installation.address for tenancy in case.tenancies}
    for invoice in dict.fromkeys(item.invoice for item in items if item.invoice):
        if invoice.tenancy_id and (period := invoice.period):
            text = _("Electricity at %(address)s, %(period)s") % {
                "address": addresses.get(invoice.tenancy_id, ""),
                "period": formats.days(period.start, period.end),
            }
        else:
            text = _first_line(invoice)
        own = [item for item in items if item.invoice_id == invoice.pk]
        yield {
            "number": invoice.number,
            "text": text,
            "due": invoice.due.isoformat(),
            **{
                name: str(_sum([item for item in own if item.kind == kind]))
                for name, kind in _COLUMNS.items()
            },
        }


def _fee(invoice: Invoice) -> dict[str, Any]:
    amounts = {name: str(getattr(invoice, name)) for name in ("net", "tax", "total")}
    return {"text": _first_line(invoice), "number": invoice.number, **amounts}


def _first_line(invoice: Invoice) -> str:
    return invoice.lines.all()[0].description


def waiting_for_paper(day: date) -> QuerySet[Letter]:
    """Letters dated up to a day that are to go on paper, and are in no print batch."""
    return Letter.objects.filter(
        dated__lte=day, delivery__channel=Channel.PAPER, delivery__state=Delivery.State.WAITING
    ).order_by("delivery__postcode", "id")


@transaction.atomic
def mark_posted(letters: Sequence[Letter], day: date) -> None:
    """For letters that were printed and posted outside a print batch."""
    record_sent([letter.delivery for letter in letters], day)


@contextmanager
def mail_dated(day: date) -> Iterator[None]:
    """Letters that this thread mails meanwhile count as gone out on this day, whatever the clock says."""
    token = _business_day.set(day)
    try:
        yield
    finally:
        _business_day.reset(token)


def date_the_mail(deliveries: Sequence[Delivery], **signal: Any) -> None:
    """Receives `delivered`."""
    if day := _business_day.get():
        ids = [one.pk for one in deliveries if one.kind in Letter.Kind.values]
        Delivery.objects.filter(pk__in=ids, dated__lte=day).update(sent_on=day)
