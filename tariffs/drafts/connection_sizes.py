"""Pages that add a size to a draft's tables of connection fees, or take one out."""

from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from tariffs.drafts import operations
from tariffs.drafts.forms import VersionForm
from tariffs.drafts.views import ChangePage
from tariffs.rating.connection_fees.places import row_label
from tariffs.rating.connection_fees.schema import ConnectionKind, Size
from tariffs.rating.connection_fees.tables import with_size, without_size
from utility.messages import Message
from utility.web.fields import REDRAWS_FORM, NumberInput


def _price(label: Any, **kwargs: Any) -> NumberInput:
    return NumberInput(label=label, min_value=0, max_digits=13, decimal_places=2, **kwargs)


class AddSizeForm(VersionForm):
    def add_fields(self) -> None:
        kinds = {key: kind for key, kind in self.version.connection_fees.items() if not kind.replaces}
        self.fields["kind"] = forms.ChoiceField(
            label=_("Kind of connection"),
            choices=[(key, kind.name.pick(get_language())) for key, kind in kinds.items()],
            initial=next(iter(kinds), None),
            widget=forms.Select(REDRAWS_FORM),
        )
        if kind := kinds.get(self["kind"].value()):
            self._ask_size(kind)
            self.fields["price"] = _price(_("Fee (kr.)"))
            for name, rule, label in (
                ("metre", kind.cable, _("Overlength of cable (kr./m)")),
                ("pole", kind.poles, _("Each pole (kr.)")),
            ):
                if rule:
                    hint = _("Empty: the same as for any size.") if rule.price else ""
                    self.fields[name] = _price(label, required=not rule.price, help_text=hint)

    def _ask_size(self, kind: ConnectionKind) -> None:
        if kind.goes_by_kva:
            self.fields["kva"] = NumberInput(
                label=_("Capacity (kVA)"), min_value=1, max_digits=9, decimal_places=3
            )
            return
        whole: dict[str, Any] = {"min_value": 1, "max_value": 30_000, "decimal_places": 0}
        self.fields["amps"] = NumberInput(label=_("Main fuse (A)"), **whole)
        self.fields["phases"] = forms.ChoiceField(label=_("Phases"), choices=[(n, n) for n in (3, 1, 2)])
        self.fields["volts"] = NumberInput(
            label=_("Voltage (V)"), required=False, help_text=_("Empty: any voltage."), **whole
        )

    def given(self, *names: str) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in names if self.cleaned_data.get(name) is not None}


class RemoveSizeForm(VersionForm):
    def add_fields(self) -> None:
        language = get_language()
        groups = [
            (
                kind.name.pick(language),
                [(f"{key}/{size}", row_label(row).pick(language)) for size, row in kind.sizes.items()],
            )
            for key, kind in self.version.connection_fees.items()
            if kind.sizes
        ]
        self.fields["size"] = forms.ChoiceField(label=_("Size"), choices=[("", "—"), *groups])


class AddSizePage(ChangePage):
    title = _("Add a connection size")
    intro = _("State its prices as the price list states its others: before VAT, or with tax.")
    form_class = AddSizeForm
    template_name = "tariffs/drafts/add_size.html"

    def change(self, form: Any, **who_and_when: Any) -> object:
        kind, size = form.cleaned_data["kind"], Size(**form.given(*Size.model_fields))
        prices = form.given("price", "metre", "pole")
        summary = Message("Added the connection size %(size)s.", size=size.code)
        return operations.revise(
            self.record, lambda version: with_size(version, kind, size, prices), summary, **who_and_when
        )

    def perform(self, form: Any) -> str:
        draft_url = super().perform(form)
        return self.request.path if "another" in self.request.POST else draft_url


class RemoveSizePage(ChangePage):
    title = _("Remove a connection size")
    form_class = RemoveSizeForm
    submit_label = _("Remove")

    def change(self, form: Any, **who_and_when: Any) -> object:
        kind, key = form.cleaned_data["size"].split("/")
        summary = Message("Removed the connection size %(size)s.", size=f"{kind}/{key}")
        return operations.revise(
            self.record, lambda version: without_size(version, kind, key), summary, **who_and_when
        )
