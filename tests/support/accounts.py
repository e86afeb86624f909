"""Short ways to bill a customer an exact amount, and to pay."""

from datetime import date
from decimal import Decimal

from billing.invoices.drafts import Draft
from billing.invoices.models import Invoice, Part
from billing.invoices.operations import credit_note_for, issue, issue_one_off
from billing.ledger.queries import balance
from billing.payments.adjustments import ask_for_adjustment
from billing.payments.models import Adjustment, InterestRate
from billing.payments.operations import record_payment
from billing.payments.queries import open_items
from billing.payments.rates import save_rate
from tariffs.rating.lines import Kind, Line, Tax
from tests.support.office import day
from utility.approvals.operations import approve

TODAY = date(2026, 1, 1)


def line(amount, charge=""):
    amount = Decimal(amount)
    return Line(
        Kind.FEE,
        "Vinna",
        "Work",
        None,
        Decimal(1),
        "each",
        amount,
        amount,
        Tax.NONE,
        Decimal(0),
        charge=charge,
    )


def charge(customer, amount, on, *, fee="", against=None):
    """An invoice without tax, due that day. A negative amount is a credit note."""
    lines = [line(amount, fee and f"fees/{fee}")]
    return issue_one_off(customer, lines, day(on), by=None, against=against)


def pay(customer, amount, on, invoice=None):
    return record_payment(customer, Decimal(amount), day(on), by=None, today=TODAY, invoice=invoice)


def set_rate(percent, since):
    rate = InterestRate(valid_from=day(since), percent=Decimal(percent))
    save_rate(rate, by=None, today=TODAY)
    return rate


def owed(customer, as_of=None):
    return balance(customer, day(as_of))


def items(customer, as_of=None):
    """Each open item's invoice number, kind and amount."""
    found = open_items([customer.pk], day(as_of))[customer.pk]
    return [(item.invoice and item.invoice.number, item.kind, item.amount) for item in found]


def correct(invoice, on, new_amount=None):
    """Cancel an invoice or a credit note, and replace it if there is a new amount."""
    drafts = [credit_note_for(Invoice.objects.get(pk=invoice.pk))]
    if new_amount is not None:
        drafts.append(Draft(invoice.customer, [(Part.CHARGE, line(new_amount))], replaces=invoice))
    return issue(drafts, day(on), by=None)[-1]


def adjust(office, customer, kind, amount, on, invoice=None):
    """A refund or a write-off, asked for and approved."""
    wanted = Adjustment(
        kind=kind, customer=customer, amount=Decimal(amount), invoice=invoice, reason="Agreed"
    )
    return approve(ask_for_adjustment(wanted, by=office.clerk), by=office.manager, today=day(on))
