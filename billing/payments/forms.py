import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from billing.invoices.models import Invoice
from billing.invoices.views import invoice_number_in
from billing.payments.models import InterestRate, Payment
from billing.payments.queries import unpaid
from connections.customers.forms import CustomerInput
from connections.customers.models import Customer
from utility import formats
from utility.web.fields import DayInput, NumberInput


def _amount() -> NumberInput:
    return NumberInput(label=_("Amount, kr."), max_digits=14, decimal_places=2)


class PayerInput(CustomerInput):
    """Takes an invoice's number too."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(help_text=_("Type a name, a kennitala or an invoice number."), **kwargs)

    def clean(self, value: Any) -> Any:
        number = invoice_number_in(value or "")
        if number is None or len(value.strip()) > 8:
            customer = super().clean(value)
            return customer and (customer, None)
        if not (invoice := Invoice.objects.filter(number=number).first()):
            raise ValidationError(_("There is no invoice of that number."))
        return invoice.customer, invoice if invoice.total > 0 else None


class PayerForm(forms.Form):
    payer = PayerInput()


class _UnpaidInvoice(forms.ModelChoiceField[Invoice]):
    def label_from_instance(self, invoice: Invoice) -> str:
        return f"{invoice.number} · {formats.day(invoice.issued)} · {formats.kronur(invoice.total)}"


class _OnAccountForm(forms.Form):
    amount = _amount()
    invoice = _UnpaidInvoice(
        None, label=_("Invoice"), required=False, to_field_name="number", empty_label=_("The oldest first")
    )

    def __init__(self, *args: Any, customer: Customer, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choice: Any = self.fields["invoice"]
        # One that was paid while the form was open can still be named.
        invoices = customer.invoices.filter(total__gt=0).defer("details")
        choice.queryset = invoices
        choice.widget.choices = [
            ("", choice.empty_label),
            *((invoice.number, choice.label_from_instance(invoice)) for invoice in unpaid(invoices)),
        ]


class PaymentForm(_OnAccountForm):
    date = DayInput(label=_("Paid on"), help_text=_("The true day. Interest follows it."))
    method = forms.ChoiceField(label=_("Paid by"), choices=Payment.Method.choices)
    note = forms.CharField(label=_("Note"), max_length=200, required=False)


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=200)


class WriteOffForm(_OnAccountForm):
    reason = forms.CharField(label=_("Reason"), max_length=200)


class RefundForm(forms.Form):
    amount = _amount()
    bank_account = forms.CharField(label=_("Bank account"), help_text=_("Such as 0123-26-004567."))
    reason = forms.CharField(label=_("Reason"), max_length=200)

    def clean_bank_account(self) -> str:
        typed = self.cleaned_data["bank_account"]
        parts = re.fullmatch(r"([0-9]{4})([0-9]{2})([0-9]{6})", typed) or re.fullmatch(
            r"([0-9]{1,4})[- ]([0-9]{1,2})[- ]([0-9]{1,6})", typed
        )
        if not parts:
            raise ValidationError(_("Enter a bank account, such as 0123-26-004567."))
        return f"{parts[1]:0>4}-{parts[2]:0>2}-{parts[3]:0>6}"


class RateForm(forms.ModelForm[InterestRate]):
    class Meta:
        model = InterestRate
        fields = ["valid_from", "percent", "note"]
        field_classes = {"valid_from": DayInput}
