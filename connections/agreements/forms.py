from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from connections.agreements import queries
from connections.agreements.cover import needed_by
from connections.agreements.models import Agreement, SubsidyDecision, Undertaking
from connections.agreements.operations import LARGEST_ATTACHMENT_MB
from connections.installations.forms import TermsForm
from connections.installations.models import Installation, Terms
from tariffs.price_lists import facts
from tariffs.rating.schema import Text
from utility.web.fields import DayInput, NumberInput


def conditions_field(conditions: dict[str, Text]) -> dict[str, forms.Field]:
    field = forms.MultipleChoiceField(
        label=_("Tick each one that is met"),
        choices=queries.in_words(conditions),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    return {"conditions_met": field} if conditions else {}


def note_field() -> forms.Field:
    return forms.CharField(
        label=_("Further terms"),
        help_text=_("Printed on the PDF. They do not change any bill."),
        required=False,
        max_length=Undertaking._meta.get_field("note").max_length,
        widget=forms.Textarea({"rows": 3}),
    )


class ApplicationForm(TermsForm):
    applied_on = DayInput(label=_("Written application received"))
    premises = forms.ChoiceField(label=_("Premises"), choices=[("", "—"), *Installation.Premises.choices])
    installed_kw = NumberInput(
        label=_("Installed kW"), min_value=Decimal("0.1"), max_digits=9, decimal_places=3
    )
    yearly_kwh = NumberInput(
        label=_("Expected yearly use (kWh)"), min_value=1, max_digits=12, decimal_places=3
    )
    note = note_field()

    def __init__(self, *args: Any, draft: Agreement, **kwargs: Any) -> None:
        self.draft = draft
        kwargs["initial"] = forms.model_to_dict(draft, [*self.base_fields, "conditions_met"])
        present = Terms(schedule=draft.schedule, tariff=draft.tariff, facts=draft.facts)
        super().__init__(*args, present=present, **kwargs)
        groups = [
            (name, [one for one in tariffs if Agreement.NEED in needed_by(self.book, *one[0].split(":"))])
            for name, tariffs in facts.tariff_choices(self.book)
        ]
        self.fields["tariff"].choices = [("", "—"), *(group for group in groups if group[1])]  # type: ignore[attr-defined]
        for name in queries.KEPT_FACTS:
            self.fields.pop(name, None)
        if self.version and self.version.interruptible:
            self.fields.update(conditions_field(self.version.interruptible.conditions))
        self.sections = [
            (_("Tariff"), ["tariff", "start", *facts.LABELS]),
            (_("Application"), ["applied_on", "premises", "installed_kw", "yearly_kwh"]),
            (_("Conditions"), ["conditions_met", "note"]),
        ]

    def filled_draft(self) -> Agreement:
        draft, terms, given = self.draft, self.terms(), self.cleaned_data
        draft.start, draft.schedule, draft.tariff = terms.start, terms.schedule, terms.tariff
        draft.facts, draft.conditions_met = facts.stored_form(terms.facts), given.get("conditions_met", [])
        for name in ("applied_on", "premises", "installed_kw", "yearly_kwh", "note"):
            setattr(draft, name, given[name])
        return draft


class SubmitForm(forms.Form):
    reason = forms.CharField(
        label=_("Note to the manager"), required=False, max_length=2000, widget=forms.Textarea({"rows": 3})
    )


class EndForm(TermsForm):
    reason = forms.CharField(label=_("Reason"), max_length=200)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["start"].label = _("First day without it")
        self.sections = [(_("The tariff from that day"), ["tariff", *facts.LABELS])]


class AttachmentForm(forms.Form):
    file = forms.FileField(label=_("File"), max_length=200)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["file"].help_text = _("At most %(limit)s MB.") % {"limit": LARGEST_ATTACHMENT_MB}


class GrantForm(forms.Form):
    start = DayInput(label=_("From"))
    grounds = forms.ChoiceField(
        label=_("Grounds"),
        choices=[("", "—"), *(one for one in SubsidyDecision.Grounds.choices if one[0] != "taken-over")],
    )
    reference = forms.CharField(
        label=_("Reference"), max_length=200, help_text=_("The decision of the authority that grants it.")
    )


class SubsidyEndForm(forms.Form):
    start = DayInput(label=_("First day without it"))
    reason = forms.CharField(label=_("Reason"), max_length=200)
