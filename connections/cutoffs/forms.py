import re
from datetime import datetime
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from connections.cutoffs.models import Cutoff
from connections.cutoffs.roster import Selection, tariffs_with_cutoffs
from connections.installations.models import Installation
from tariffs.price_lists.facts import tariff_label
from tariffs.price_lists.queries import price_book


class _MomentInput(forms.DateTimeField):
    input_formats = ["%d.%m.%Y %H:%M", "%d.%m.%Y %H.%M", "%d%m%Y %H%M"]
    widget = forms.DateTimeInput(
        {"placeholder": _("dd.mm.yyyy hh:mm"), "autocomplete": "off"}, "%d.%m.%Y %H:%M"
    )
    default_error_messages = {"invalid": _("Enter a day and a time, such as 01.02.2025 17:30.")}

    def to_python(self, value: Any) -> datetime | None:
        moment: datetime | None = super().to_python(value)
        if moment and not 1900 <= moment.year <= 2200:
            raise forms.ValidationError(self.error_messages["invalid"])
        return moment


class CutoffForm(forms.Form):
    start = _MomentInput(label=_("Off"))
    end = _MomentInput(label=_("On again"))
    cause = forms.ChoiceField(label=_("Cause"), choices=Cutoff.Cause.choices)
    notified_at = _MomentInput(label=_("Notified"), required=False)
    tariffs = forms.MultipleChoiceField(
        label=_("Tariffs"), required=False, widget=forms.CheckboxSelectMultiple
    )
    route = forms.ChoiceField(label=_("Reading route"), required=False)
    installations = forms.CharField(
        label=_("Only these installations"),
        help_text=_("Their numbers, with a space between."),
        required=False,
        max_length=20_000,
        widget=forms.Textarea({"rows": 2}),
    )
    sections = [(_("Who was cut off"), ["tariffs", "route", "installations"])]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        book = price_book()
        routes = (
            Installation.objects.exclude(route="").order_by("route").values_list("route", "route").distinct()
        )
        self.fields["route"].choices = [("", _("All")), *routes]  # type: ignore[attr-defined]
        self.fields["tariffs"].choices = [  # type: ignore[attr-defined]
            (":".join(one), tariff_label(book, *one)) for one in tariffs_with_cutoffs(book)
        ]

    def selection(self) -> Selection:
        given = self.cleaned_data
        numbers = tuple(filter(None, re.split(r"[\s,;]+", given["installations"])))
        return Selection(tuple(tuple(one.split(":")) for one in given["tariffs"]), given["route"], numbers)


class ReviewForm(forms.Form):
    review = forms.CharField(label=_("What was done"), max_length=200)
