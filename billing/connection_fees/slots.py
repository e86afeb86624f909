from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.connection_fees.models import FeeInvoice
from billing.corrections.models import Correction
from billing.invoices.models import Invoice
from billing.payments.queries import left_to_pay
from connections.applications.models import Application
from utility.web.slots import Link, Panel, actions, panel


@panel("application", 15)
def _invoices(application: Application, today: date) -> Panel | None:
    issued = list(Invoice.objects.filter(connection_fee__application=application))
    if not issued:
        return None
    numbers, customer = [invoice.number for invoice in issued], application.customer
    invoices = [*issued, *customer.invoices.filter(details__refers_to__credits__in=numbers)]
    left = left_to_pay([invoice.pk for invoice in issued])
    context = {
        "rows": [(one, left.get(one.pk)) for one in sorted(invoices, key=lambda one: one.number)],
        "waiting": Correction.objects.filter(
            customer=customer, state=Correction.State.WAITING, change__number__in=numbers
        ),
    }
    pay = reverse("payments:take", args=[customer.pk], query={"invoice": application.invoice_number or ""})
    links = [Link(_("Take a payment"), pay)] if application.invoice_number and application.is_unpaid else []
    return Panel(_("Invoices"), "billing/connection_fees/invoices.html", context, links=links)


@actions("invoice", 40)
def _application(invoice: Invoice, today: date) -> Iterator[Link]:
    if fee := FeeInvoice.objects.filter(invoice=invoice.credits_id or invoice.pk).first():
        yield Link(_("Application"), fee.application.get_absolute_url(), icon="plug")
