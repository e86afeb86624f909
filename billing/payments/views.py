from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from billing.invoices.models import Invoice
from billing.payments import panels
from billing.payments.forms import PayerForm, PaymentForm, ReasonForm
from billing.payments.models import Payment, Reckoning
from billing.payments.operations import record_payment, reverse_payment
from billing.payments.queries import account_on
from billing.payments.receipts import receipt_pdf
from connections.customers.models import Customer
from utility import formats
from utility.messages import Refusal
from utility.pdf import pdf_response
from utility.staff.access import Access, allow
from utility.web.columns import DayColumn, KennitalaColumn, MoneyColumn, badge
from utility.web.lists import DayFilter, ListPage, SearchFilter
from utility.web.pages import FormPage, RecordFormPage, RecordPage, link_to
from utility.web.slots import Link, actions_for


class PaymentTable(tables.Table):
    id = tables.Column(_("Number"), linkify=True)
    date = DayColumn()
    customer = tables.Column(linkify=True, order_by="customer__sort_key")
    kennitala = KennitalaColumn(accessor="customer__kennitala")
    invoice = tables.Column(_("Invoice"), accessor="invoice__number")
    method = tables.Column()
    amount = MoneyColumn()

    def render_method(self, value: str, record: Payment) -> str:
        return badge(_("Reversed"), "danger") if hasattr(record, "reversal") else value

    def value_method(self, value: str, record: Payment) -> str:
        return str(_("Reversed")) if hasattr(record, "reversal") else value


class PaymentFilter(django_filters.FilterSet):
    q = SearchFilter("customer", label=_("Customer"))
    method = django_filters.ChoiceFilter(
        label=_("Paid by"), method="choose", choices=[*Payment.Method.choices, ("reversed", _("Reversed"))]
    )
    first = DayFilter("date", "gte", label=_("From"))
    last = DayFilter("date", "lte", label=_("To"))

    def choose(self, payments: QuerySet[Payment], name: str, choice: str) -> QuerySet[Payment]:
        if choice == "reversed":
            return payments.filter(reversal__isnull=False)
        return payments.filter(method=choice, reversal=None)


class PaymentList(ListPage):
    title = _("Payments")
    queryset = panels.payments_for_lists()
    table_class = PaymentTable
    filterset_class = PaymentFilter
    empty_hint = _("No payment has come in yet. Take one at the desk, or import a file from the bank.")

    def get_links(self) -> list[Link]:
        return [
            Link(_("Take a payment"), reverse("payments:find"), primary=True, icon="coins"),
            *actions_for("payments", None, self.today),
            Link(_("Refunds and write-offs"), reverse("payments:adjustments")),
            Link(_("Late interest rates"), reverse("payments:rates")),
        ]


class PaymentPage(RecordPage[Payment]):
    model = Payment
    slot = "payment"

    def get_parent(self) -> Link:
        return link_to(self.object.customer)


class FindPayer(FormPage):
    title = _("Take a payment")
    form_class = PayerForm
    submit_label = _("Continue")
    done_message = ""
    back_url = reverse_lazy("payments:list")

    def perform(self, form: Any) -> str:
        customer, invoice = form.cleaned_data["payer"]
        return reverse(
            "payments:take", args=[customer.pk], query={"invoice": invoice.number} if invoice else None
        )


class OnAccountPage(RecordFormPage[Customer]):
    """A form under the list of what the customer has not paid."""

    model = Customer
    template_name = "billing/payments/on_account.html"

    @cached_property
    def debts(self) -> dict[str, Any]:
        return panels.open_debts(account_on(self.record, self.today), self.today)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "customer": self.record}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**self.debts, **kwargs)


class TakePayment(OnAccountPage):
    title = _("Take a payment")
    form_class = PaymentForm
    submit_label = _("Record the payment")
    done_message = _("The payment is recorded.")

    def get_initial(self) -> dict[str, Any]:
        named = next(
            (row for row in self.debts["rows"] if str(row["number"]) == self.request.GET.get("invoice")), None
        )
        amount = named["total"] if named else self.debts["to_pay"]
        return {
            "date": self.today,
            "amount": amount if amount > 0 else None,
            "invoice": named and named["number"],
        }

    def perform(self, form: Any) -> str:
        given = form.cleaned_data
        invoice: Invoice | None = given["invoice"]
        payment = record_payment(
            self.record,
            given["amount"],
            given["date"],
            by=self.user,
            today=self.today,
            invoice=invoice,
            method=given["method"],
            note=given["note"],
        )
        if Reckoning.objects.filter(customer=self.record, lacks_rate=True).exists():
            messages.warning(
                self.request,
                _("Some late days have no interest rate. Their interest is booked once it is entered."),
            )
        return payment.get_absolute_url()


class ReversePayment(RecordFormPage[Payment]):
    model = Payment
    title = _("Reverse the payment")
    intro = _(
        "For a payment that bounced or was entered by mistake. What it paid is owed again, with interest, "
        "as if it had never been made."
    )
    form_class = ReasonForm
    submit_label = _("Reverse")
    done_message = _("The payment is reversed.")

    def perform(self, form: Any) -> str:
        reverse_payment(self.record, form.cleaned_data["reason"], by=self.user, today=self.today)
        return self.record.get_absolute_url()


@allow(Access.READ)
def receipt(request: HttpRequest, pk: int) -> HttpResponse:
    payment = get_object_or_404(Payment, pk=pk)
    try:
        return pdf_response(receipt_pdf(payment), f"kvittun-{pk}.pdf")
    except Refusal as refusal:
        messages.error(request, formats.say(refusal.message))
        return redirect(payment)
