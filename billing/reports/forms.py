from collections.abc import Sequence
from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from billing.ledger.models import Account
from utility.web.fields import DayInput


class MonthInput(forms.DateField):
    widget = forms.DateInput(format="%m.%Y", attrs={"placeholder": _("mm.yyyy"), "autocomplete": "off"})
    input_formats = ["%m.%Y", "%m/%Y", "%Y-%m"]
    default_error_messages = {"invalid": _("Month and year, such as 01.2025.")}

    def to_python(self, value: Any) -> date | None:
        month = super().to_python(value)
        if month and not 1900 <= month.year <= 2200:
            raise ValidationError(self.error_messages["invalid"])
        return month


class PeriodForm(forms.Form):
    first = MonthInput(label=_("From month"))
    last = MonthInput(label=_("To month"))

    def __init__(self, data: dict[str, Any], groupings: Sequence[tuple[str, StrOrPromise]]) -> None:
        super().__init__(data)
        self.fields["by"] = forms.ChoiceField(label=_("One row for each"), choices=groupings)

    def clean(self) -> None:
        if self.cleaned_data.get("first", date.min) > self.cleaned_data.get("last", date.max):
            self.add_error("last", _("The last month cannot come before the first."))


class DayForm(forms.Form):
    day = DayInput(label=_("At the end of"))


class ClosingForm(forms.Form):
    month = MonthInput(label=_("Last month to close"), help_text=_("Every earlier month is closed with it."))
    understood = forms.BooleanField(label=_("I understand that a closed period cannot be opened again."))


class AccountNumbersForm(forms.Form):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for account in Account:
            self.fields[account.value] = forms.CharField(label=account.label, max_length=30, required=False)
