"""Issuing. Every invoice and credit note is made here."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.dispatch import Signal

from billing.invoices import details
from billing.invoices.drafts import Coverage, Draft, negated
from billing.invoices.models import NUMBER_SERIES, Invoice, InvoiceLine, Part
from billing.invoices.posting import amounts_to_book
from billing.ledger.closing import refuse_closed_issue_date
from billing.ledger.operations import Posting, post
from connections.customers.models import Customer
from connections.installations.models import Installation
from tariffs.price_lists.queries import price_book
from tariffs.rating.lines import Line
from utility.banking_days import on_banking_day
from utility.messages import Message, Refusal
from utility.money import ZERO, plain
from utility.profile.models import Profile
from utility.profile.queries import seller_profile
from utility.records.bulk import insert_all
from utility.records.counters import take_numbers
from utility.staff.models import User

# Sent with `invoices` and `by`, inside the issuing transaction. A receiver works in bulk.
invoices_issued = Signal()
_TOO_LARGE = Decimal(10) ** 11


def due_dates(issued: date, profile: Profile) -> tuple[date, date]:
    due = issued + timedelta(days=profile.due_days)
    return due, on_banking_day(due + timedelta(days=profile.final_due_days))


def refuse_if_too_large(draft: Draft) -> None:
    """Beyond what the books can store. Only a slip, such as a kennitala typed as a reading, gets here."""
    if any(
        max(abs(line.quantity), abs(line.kwh), abs(line.amount)) >= _TOO_LARGE for _part, line in draft.lines
    ):
        raise Refusal(Message("The bill is too large to be right. Check the figures that it rests on."))


@transaction.atomic
def issue(drafts: Sequence[Draft], issued: date, *, by: User | None) -> list[Invoice]:
    """Number, store and book the drafts, in a fixed number of queries."""
    if not drafts:
        return []
    refuse_closed_issue_date(issued)
    for draft in drafts:
        refuse_if_too_large(draft)
    profile = seller_profile()
    seller, usual_dues = details.seller(profile), due_dates(issued, profile)
    invoices = [_invoice(draft, issued, draft.dues or usual_dues, seller) for draft in drafts]
    amounts = [amounts_to_book(draft) for draft in drafts]
    # From here until the commit, everyone else who issues waits for the counter.
    for invoice, number in zip(invoices, take_numbers(NUMBER_SERIES, len(invoices)), strict=True):
        invoice.number = number
    postings = [
        Posting(issued, _description(invoice), booked, invoice.customer_id)
        for invoice, booked in zip(invoices, amounts, strict=True)
    ]
    for invoice, posting in zip(invoices, post(postings, by=by), strict=True):
        invoice.posting = posting
    insert_all(invoices)
    insert_all(
        InvoiceLine.storing(invoice.pk, part, line)
        for invoice, draft in zip(invoices, drafts, strict=True)
        for part, line in draft.lines
    )
    invoices_issued.send(Invoice, invoices=invoices, by=by)
    return invoices


@transaction.atomic
def issue_one_off(
    customer: Customer,
    lines: Sequence[Line],
    issued: date,
    *,
    by: User | None,
    installation: Installation | None = None,
    note: str = "",
    against: Invoice | None = None,
) -> Invoice:
    """An invoice for something other than supply, or a credit note for part of the one it is `against`."""
    if not lines:
        raise Refusal(Message("An invoice needs at least one line."))
    about: dict[str, Any] = {"note": note} if note else {}
    if installation:
        about["installation"] = details.place(installation)
    if any(line.schedule for line in lines):
        about["price_lists"] = details.price_lists(price_book(), lines)
    draft = Draft(customer, [(Part.CHARGE, line) for line in lines], about)
    if against:
        about["refers_to"] = {"credits": against.number}
        _refuse_beyond(against, -draft.totals.total)
    return issue([draft], issued, by=by)[0]


def _refuse_beyond(invoice: Invoice, credit: Decimal) -> None:
    """No invoice is credited for more than it came to."""
    # The counter keeps two credits apart. A lock on the customer would come before it, out of order.
    take_numbers(NUMBER_SERIES, 0)
    earlier = invoice.customer.invoices.filter(details__refers_to__credits=invoice.number)
    left = invoice.total + sum(earlier.values_list("total", flat=True))
    if credit > left:
        raise Refusal(
            Message(
                "Only %(left)s kr. of invoice %(number)s is left to credit.",
                left=max(left, ZERO),
                number=invoice.number,
            )
        )


def credit_note_for(invoice: Invoice, *, sequence: int | None = None, note: str = "") -> Draft:
    """The draft that cancels an invoice exactly. One for supply needs its tenancy's next `sequence`."""
    if invoice.credits_id or hasattr(invoice, "credited_by"):
        raise Refusal(Message("Invoice %(number)s cannot be credited again.", number=invoice.number))
    coverage = None
    if invoice.tenancy and invoice.period and invoice.settled_until:
        if sequence is None:
            raise Refusal(Message("A bill for supply is changed by correcting its readings or terms."))
        coverage = Coverage(
            invoice.tenancy, sequence, invoice.period, invoice.estimated, invoice.settled_until
        )
    elif invoice.total > 0:
        _refuse_beyond(invoice, invoice.total)
    kept = ("installation", "readings", "price_lists")
    about = {key: invoice.details[key] for key in kept if key in invoice.details}
    lines = [(line.part, negated(line.as_rated())) for line in invoice.lines.all()]
    return Draft(
        invoice.customer, lines, {**about, **({"note": note} if note else {})}, coverage, credits=invoice
    )


def _invoice(draft: Draft, issued: date, dues: tuple[date, date], seller: dict[str, str]) -> Invoice:
    totals = draft.totals
    is_credit = totals.total < 0 or (draft.credits is not None and not totals.total)
    copied = {
        **draft.details,
        "seller": seller,
        "buyer": details.buyer(draft.customer),
        "taxes": [
            [group.tax.value, plain(group.rate), str(group.net), str(group.amount)] for group in totals.groups
        ],
    }
    if earlier := draft.credits or draft.replaces:
        copied["refers_to"] = {"credits" if draft.credits else "replaces": earlier.number}
    invoice = Invoice(
        kind=Invoice.Kind.CREDIT if is_credit else Invoice.Kind.INVOICE,
        customer=draft.customer,
        issued=issued,
        due=issued if is_credit else max(issued, dues[0]),
        final_due=issued if is_credit else max(issued, dues[1]),
        net=totals.net,
        tax=totals.tax,
        rounding=totals.rounding,
        total=totals.total,
        language=draft.customer.language,
        details=copied,
        credits=draft.credits,
        replaces=draft.replaces,
    )
    if coverage := draft.coverage:
        invoice.tenancy, invoice.sequence, invoice.month = coverage.tenancy, coverage.sequence, coverage.month
        invoice.period_start, invoice.period_end = coverage.period.start, coverage.period.end
        invoice.estimated, invoice.settled_until = coverage.estimated, coverage.settled_until
    return invoice


def _description(invoice: Invoice) -> Message:
    if invoice.kind == Invoice.Kind.CREDIT:
        return Message("Credit note %(number)s", number=invoice.number)
    return Message("Invoice %(number)s", number=invoice.number)
