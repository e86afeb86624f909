from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from connections.customers.models import Customer, Note
from utility.records.search import matching
from utility.web.fields import LookupInput


class CustomerForm(forms.ModelForm[Customer]):
    class Meta:
        model = Customer
        fields = [
            "kennitala",
            "name",
            "address",
            "postcode",
            "town",
            "email",
            "phone",
            "language",
            "delivery",
        ]


class NoteForm(forms.ModelForm[Note]):
    class Meta:
        model = Note
        fields = ["text"]
        widgets = {"text": forms.Textarea({"rows": 4})}


class CustomerInput(LookupInput):
    """Takes a kennitala, or enough of a name to leave one customer."""

    def __init__(self, **kwargs: Any) -> None:
        defaults = {"label": _("Customer"), "help_text": _("Type a name or a kennitala.")}
        super().__init__(reverse_lazy("customers:suggest"), **{**defaults, **kwargs})

    def clean(self, value: Any) -> Customer | None:
        if not (typed := super().clean(value)):
            return None
        found = list(Customer.objects.filter(matching(typed))[:2])
        if not found:
            raise ValidationError(_("No customer matches. Register the customer first."))
        if len(found) > 1:
            raise ValidationError(
                _("Several customers match. Choose one from the list, or type the kennitala.")
            )
        return found[0]
