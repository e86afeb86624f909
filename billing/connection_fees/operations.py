from collections.abc import Collection
from dataclasses import replace
from datetime import date
from typing import Any

from django.db.models import Exists, F, OuterRef, Q
from django.utils import translation

from billing.connection_fees.models import FeeInvoice
from billing.corrections.changes import Cancellation
from billing.corrections.operations import confirm, propose
from billing.invoices.operations import issue_one_off
from billing.payments.loading import replays
from billing.payments.models import OpenItem
from connections.applications.models import Application
from connections.applications.operations import record_invoice, record_paid
from tariffs.price_lists.queries import price_book
from tariffs.rating.lines import Tax
from utility import formats
from utility.messages import Message, Refusal
from utility.staff.models import User


def issue_fee(application: Application, by: User, today: date, **kwargs: Any) -> None:
    """The prices are the quote's. VAT is not a price, and is at the rate of the day."""
    lines = [
        replace(line, tax_rate=price_book().tax_rates_on(today).standard) if line.tax is Tax.ADDED else line
        for line in application.quote.lines
    ]
    with translation.override(application.customer.language):
        note = formats.say(Message("Service connection, application %(name)s", name=str(application)))
    invoice = issue_one_off(application.customer, lines, today, by=by, note=note)
    FeeInvoice.objects.create(application=application, invoice=invoice)
    record_invoice(application, invoice.number, today)
    # Credit on the account may have paid it already.
    follow_payments([application.customer_id], today)


def credit_fee(application: Application, reason: str, by: User, today: date, **kwargs: Any) -> None:
    """Goes through a correction, so that a large credit needs a manager here as anywhere."""
    assert application.invoice_number
    try:
        correction = propose(Cancellation(number=application.invoice_number), by=by, today=today)
    except Refusal as refusal:
        message = Message("%(cause)s Credit the rest from the invoice's page first.", cause=refusal.message)
        raise Refusal(message) from refusal
    confirm(correction, by=by, today=today, note=reason)


def follow_payments(customer_ids: Collection[int], day: date, **kwargs: Any) -> None:
    """Tell these customers' applications how their invoices stand. A write-off is not a payment."""
    is_owed = Exists(OpenItem.objects.filter(invoice=OuterRef("invoice")))
    is_settled = Q(application__state=Application.State.CONNECTED, application__paid_on__isnull=False)
    fees = list(
        FeeInvoice.objects.filter(
            is_owed | ~is_settled,
            application__customer__in=customer_ids,
            application__invoice_number=F("invoice__number"),
        ).select_related("application")
    )
    accounts = replays({fee.application.customer_id for fee in fees}) if fees else {}
    for fee in fees:
        application, account = fee.application, accounts[fee.application.customer_id]
        debt = account.debts[fee.invoice_id]
        is_paid = not (debt.principal or any(debt.written_off.values()))
        if not debt.rightly_billed:
            record_invoice(application, None, None)
        elif is_paid != bool(application.paid_on):
            days = [one.day for one in account.allocations if one.target == debt.bill and one.principal]
            record_paid(application, max(days, default=day) if is_paid else None)
