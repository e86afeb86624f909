from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from connections.customers.models import Channel
from connections.metering.forms import ReadingForm


class AddressForm(forms.Form):
    email = forms.EmailField(
        label=_("Your e-mail address"),
        max_length=254,
        widget=forms.EmailInput({"autocomplete": "email", "autofocus": True}),
    )


class TodaysReadingForm(ReadingForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["date"]
        self.fields["value"].label = _("What the meter shows today")


class PreferencesForm(forms.Form):
    delivery = forms.ChoiceField(
        label=_("How you get your bills"),
        choices=Channel.choices,
        widget=forms.RadioSelect,
        help_text=_("E-invoices are for firms whose accounts system takes them in."),
    )
    language = forms.ChoiceField(
        label=_("Language of bills and letters"), choices=settings.LANGUAGES, widget=forms.RadioSelect
    )
