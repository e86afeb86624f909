from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.invoices.models import Invoice
from billing.payments import panels
from billing.payments.events import Credited, Paid
from billing.payments.models import Payment, Reckoning
from billing.payments.queries import account_on, is_paid
from connections.customers.models import Customer
from utility.staff.models import User
from utility.web.slots import Link, Panel, Section, Work, actions, add_to_menu, panel, todays_work

add_to_menu(Section.COLLECTION, 10, _("Payments"), "payments:list", "coins")


@todays_work(55)
def _missing_rates(user: User, today: date) -> Iterator[Work]:
    if user.can_edit and (count := Reckoning.objects.filter(lacks_rate=True).count()):
        yield Work(
            _("Customers whose interest waits for a rate"), reverse("payments:rates"), count, icon="percent"
        )


@actions("customer", 5)
def _take_from_customer(customer: Customer, today: date) -> Iterator[Link]:
    yield Link(_("Take a payment"), reverse("payments:take", args=[customer.pk]), primary=True, icon="coins")


panel("customer", 25)(panels.open_items_panel)


@panel("customer", 35)
def _payments(customer: Customer, today: date) -> Panel:
    return panels.payments_panel(customer)


@actions("invoice", 25)
def _take_for_invoice(invoice: Invoice, today: date) -> Iterator[Link]:
    if not is_paid(invoice):
        url = reverse("payments:take", args=[invoice.customer_id], query={"invoice": invoice.number})
        yield Link(_("Take a payment"), url, icon="coins")


@panel("invoice", 25)
def _settlement(invoice: Invoice, today: date) -> Panel | None:
    account = account_on(invoice.customer, today)
    if not (debt := account.debts.get(invoice.pk)):
        context = panels.went_to(account, Credited, invoice.pk, -invoice.total)
        return Panel(_("What it went to"), "billing/payments/went_to.html", context)
    context = {"debt": debt, "rows": panels.paid_by(account, debt), "working": panels.working(debt)}
    if not context["rows"] and not context["working"]:
        return None
    return Panel(_("Payments and interest"), "billing/payments/of_invoice.html", context)


@actions("payment", 10)
def _receipt_and_reversal(payment: Payment, today: date) -> Iterator[Link]:
    if not hasattr(payment, "reversal"):
        yield Link(
            _("Receipt"), reverse("payments:receipt", args=[payment.pk]), primary=True, icon="file-pdf"
        )
        yield Link(_("Reverse"), reverse("payments:reverse", args=[payment.pk]), icon="rotate-left")


@panel("payment", 10)
def _details(payment: Payment, today: date) -> Panel:
    return Panel(_("Payment"), "billing/payments/details.html", {"payment": payment}, side=True)


@panel("payment", 10)
def _allocation(payment: Payment, today: date) -> Panel:
    if reversal := getattr(payment, "reversal", None):
        return Panel(_("Reversed"), "billing/payments/reversal.html", {"reversal": reversal})
    context = panels.went_to(account_on(payment.customer, today), Paid, payment.pk, payment.amount)
    return Panel(_("What it went to"), "billing/payments/went_to.html", context)


@panel("payment", 20)
def _still_unpaid(payment: Payment, today: date) -> Panel | None:
    return panels.open_items_panel(payment.customer, today)
