"""Form fields that read values the way Icelanders type them."""

import re
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from utility import formats, kennitala
from utility.messages import Refusal
from utility.money import plain
from utility.spreadsheets.numbers import parse_typed_number

# Widget attributes for a choice that decides which other fields a `FormPage` has.
REDRAWS_FORM = {
    "hx-post": "",
    "hx-vals": '{"redraw": "1"}',
    "hx-target": "#fields",
    "hx-select": "#fields",
    "hx-swap": "outerHTML",
}


class NumberInput(forms.DecimalField):
    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})

    def prepare_value(self, value: Any) -> Any:
        return plain(Decimal(value)).replace(".", ",") if isinstance(value, Decimal | int) else value

    def to_python(self, value: Any) -> Any:
        if isinstance(value, Decimal | int):
            return Decimal(plain(Decimal(value)))
        if not str(value or "").strip():
            return None
        try:
            return parse_typed_number(str(value))
        except Refusal as refusal:
            raise ValidationError(formats.say(refusal.message)) from refusal


class DayInput(forms.DateField):
    """Plain text, because a browser's own date box follows its language and may put the month first."""

    widget = forms.DateInput(format="%d.%m.%Y", attrs={"placeholder": _("dd.mm.yyyy"), "autocomplete": "off"})
    default_error_messages = {"invalid": _("Enter a date, such as 01.02.2025.")}

    def to_python(self, value: Any) -> date | None:
        if isinstance(value, str):
            value = re.sub(r"^\s*(\d\d)(\d\d)(\d{4})\s*$", r"\1.\2.\3", value)
        day = super().to_python(value)
        if day and not 1900 <= day.year <= 2200:
            raise ValidationError(self.error_messages["invalid"])
        return day


class KennitalaInput(forms.CharField):
    widget = forms.TextInput(attrs={"inputmode": "numeric", "autocomplete": "off"})

    def to_python(self, value: Any) -> str:
        typed = super().to_python(value)
        try:
            return kennitala.clean(typed) if typed else ""
        except Refusal as refusal:
            raise ValidationError(formats.say(refusal.message)) from refusal


class LookupInput(forms.CharField):
    """A text box that suggests records as one types. `suggest_url` answers with `<option>` elements."""

    def __init__(self, suggest_url: Any, **kwargs: Any) -> None:
        attrs = {"data-suggest": suggest_url, "autocomplete": "off"}
        super().__init__(widget=forms.TextInput(attrs=attrs), **kwargs)
