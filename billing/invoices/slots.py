from datetime import date
from decimal import Decimal

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.invoices.models import Invoice
from billing.invoices.queries import for_lists, with_subject
from billing.invoices.views import payment_state, standing_of, with_left
from connections.customers.models import Customer
from connections.installations.models import Installation
from utility.web.slots import Link, Panel, Section, add_to_menu, panel

add_to_menu(Section.BILLING, 30, _("Invoices"), "invoices:list", "file-invoice")


@panel("customer", 30)
def _bills_of_customer(customer: Customer, today: date) -> Panel:
    return _latest(for_lists().filter(customer=customer), customer.kennitala, today)


@panel("installation", 30)
def _bills_of_installation(installation: Installation, today: date) -> Panel:
    return _latest(for_lists().filter(tenancy__installation=installation), installation.number, today)


def _latest(invoices: QuerySet[Invoice], search: str, today: date) -> Panel:
    rows = [
        (invoice, *standing_of(invoice), *payment_state(invoice, today))
        for invoice in with_subject(with_left(invoices))[:6]
    ]
    everything = Link(_("Show all"), reverse("invoices:list", query={"q": search}))
    return Panel(_("Invoices"), "billing/invoices/latest.html", {"rows": rows}, links=[everything])


@panel("invoice", 10)
def _readings(invoice: Invoice, today: date) -> Panel | None:
    rows = [
        {
            **row,
            **{name: date.fromisoformat(row[name]) for name in ("from", "to")},
            "multiplier": Decimal(row["multiplier"]),
        }
        for row in invoice.details.get("readings", [])
    ]
    return Panel(_("Readings"), "billing/invoices/readings.html", {"rows": rows}) if rows else None


@panel("invoice", 20)
def _lines(invoice: Invoice, today: date) -> Panel:
    return Panel(
        _("Lines"), "billing/invoices/lines.html", {"totals": invoice.totals, "lines": invoice.lines.all()}
    )


@panel("invoice", 10)
def _summary(invoice: Invoice, today: date) -> Panel:
    current = with_left(for_lists()).get(pk=invoice.pk)
    context = {"invoice": invoice, "current": current, "state": payment_state(current, today)}
    return Panel(invoice.get_kind_display(), "billing/invoices/summary.html", context, side=True)
