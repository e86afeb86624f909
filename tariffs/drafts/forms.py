from decimal import Decimal
from itertools import groupby
from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from tariffs.price_lists.layout import following, heading_of
from tariffs.price_lists.naming import code_and_name, shown_code
from tariffs.rating.repricing import ListedPrice, list_prices
from tariffs.rating.schema import Text, Version
from utility import formats
from utility.web.fields import DayInput, NumberInput

_LARGEST_FILE = 2_000_000


def _replacing() -> forms.BooleanField:
    return forms.BooleanField(
        label=_("Replace the version that starts on the same day"),
        required=False,
        help_text=_("For entering missing prices, or putting a mistake right."),
    )


def _source() -> forms.CharField:
    return forms.CharField(
        label=_("Source"),
        required=False,
        max_length=1000,
        help_text=_("The notice or decision that the prices come from."),
    )


class CopyForm(forms.Form):
    valid_from = DayInput(label=_("First day"))
    source = _source()
    replacing = _replacing()


class UploadForm(forms.Form):
    file = forms.FileField(label=_("YAML file"), widget=forms.FileInput({"accept": ".yaml,.yml"}))
    replacing = _replacing()

    def clean_file(self) -> str:
        upload = self.cleaned_data["file"]
        if upload.size > _LARGEST_FILE:
            raise forms.ValidationError(_("The file is too large to be a price list."))
        try:
            return str(upload.read().decode("utf-8-sig"))
        except UnicodeDecodeError:
            raise forms.ValidationError(_("The file is not UTF-8 text.")) from None


class VersionForm(forms.Form):
    """A form whose fields depend on the draft."""

    def __init__(self, *args: Any, version: Version, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.version = version
        self.add_fields()

    def add_fields(self) -> None:
        raise NotImplementedError


class DetailsForm(VersionForm):
    valid_from = DayInput(label=_("First day"))
    valid_until = DayInput(label=_("Last day"), required=False, help_text=_("Empty: until the next version."))
    name_is = forms.CharField(label=_("Name in Icelandic"), max_length=1000)
    name_en = forms.CharField(label=_("Name in English"), max_length=1000)
    source = _source()
    replacing = _replacing()
    note = forms.CharField(
        label=_("New remark"), required=False, max_length=1000, widget=forms.Textarea({"rows": 2})
    )

    def add_fields(self) -> None:
        version, language = self.version, get_language()
        self.initial = {
            **self.initial,
            "valid_from": version.valid_from,
            "valid_until": version.valid_until,
            "name_is": version.name.is_,
            "name_en": version.name.en,
            "source": version.source.pick(language) if version.source else "",
        }
        if choices := [(str(index), note.pick(language)) for index, note in enumerate(version.notes)]:
            self.fields["dropped"] = forms.MultipleChoiceField(
                label=_("Remove remarks"),
                choices=choices,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )

    def details(self) -> dict[str, Any]:
        given, version = self.cleaned_data, self.version
        kept = [
            note for index, note in enumerate(version.notes) if str(index) not in given.get("dropped", ())
        ]
        return {
            "valid_from": given["valid_from"],
            "valid_until": given["valid_until"],
            "date_assumed": version.date_assumed and given["valid_from"] == version.valid_from,
            "name": {"is": given["name_is"], "en": given["name_en"]},
            "source": (given["source"] or None) if "source" in self.changed_data else version.source,
            "notes": [*kept, *filter(None, [given["note"]])],
        }


class PricesForm(VersionForm):
    """Only what the manager changes is saved, so a colleague's edits in the meantime are kept."""

    def add_fields(self) -> None:
        self.prices = {price.path: price for price in list_prices(self.version)}
        for path, price in self.prices.items():
            amount = "" if price.amount is None else formats.price(price.amount)
            is_stated = price.amount is not None and not price.follows
            hint = _("By contract") if price.by_contract else amount or _("No price")
            self._add(f"price:{path}", price, amount if is_stated else "", hint)
            if price.points is not None:
                self._add(f"points:{path}", price, formats.number(price.points), "")

    def _add(self, name: str, price: ListedPrice, initial: str, hint: Any) -> None:
        label = f"{shown_code(price.tariff)} {price.label.pick(get_language())}".strip()
        if name.startswith("points:"):
            label = f"{label}: {_('Points')}"
        field = self.fields[name] = NumberInput(
            required=bool(initial),
            initial=initial,
            show_hidden_initial=True,
            min_value=0,
            max_digits=16,
            decimal_places=6,
        )
        field.widget.attrs |= {"class": "form-control", "placeholder": hint, "aria-label": label}

    def groups(self) -> list[tuple[str, list[dict[str, Any]]]]:
        by_heading = groupby(self.prices.values(), lambda price: heading_of(self.version, price))
        return [(heading, [self._row(price) for price in prices]) for heading, prices in by_heading]

    def _row(self, price: ListedPrice) -> dict[str, Any]:
        return {
            "price": price,
            "follows": following(price, self.prices) if price.follows else "",
            "amount": self[f"price:{price.path}"],
            "points": self[f"points:{price.path}"] if price.points is not None else None,
        }

    def changed(self, kind: str) -> dict[str, Decimal]:
        """The new figures by path, of the kind "price" or "points"."""
        return {
            name.removeprefix(f"{kind}:"): self.cleaned_data[name]
            for name in self.changed_data
            if name.startswith(f"{kind}:") and self.cleaned_data[name] is not None
        }


class RaiseForm(forms.Form):
    percent = NumberInput(
        label=_("Change in per cent"), decimal_places=4, help_text=_("A minus sign lowers them.")
    )


class PointValueForm(VersionForm):
    value = NumberInput(label=_("Point value (kr.)"), required=False, decimal_places=6)

    def add_fields(self) -> None:
        points = self.version.points
        self.costs = []
        for index, item in enumerate(points.cost_items if points else ()):
            self.costs.append(f"cost{index}")
            self.fields[f"cost{index}"] = NumberInput(
                label=item.name.pick(get_language()),
                help_text=_("Now %(amount)s kr. of the point.") % {"amount": formats.price(item.amount)},
                required=False,
                min_value=-100,
                max_value=10_000,
                decimal_places=4,
            )
        self.sections = [(_("Or the change in each cost item, in per cent"), self.costs)]

    def clean(self) -> None:
        has_costs = any(self.cleaned_data.get(name) is not None for name in self.costs)
        if not self.errors and has_costs == (self.cleaned_data["value"] is not None):
            raise forms.ValidationError(_("Give either a point value or changes in cost."))

    def percents(self) -> list[Decimal]:
        return [self.cleaned_data[name] or Decimal(0) for name in self.costs]


def tariff_options(*versions: Version) -> list[tuple[str, str]]:
    tariffs = {code: tariff for version in versions for code, tariff in version.tariffs.items()}
    return [
        ("", "—"),
        *((code, code_and_name(code, tariff.name.pick(get_language()))) for code, tariff in tariffs.items()),
    ]


class AddTariffForm(forms.Form):
    like = forms.ChoiceField(label=_("A copy of"))
    code = forms.RegexField(
        r"^\w[\w.-]{0,39}$",
        label=_("Code"),
        strip=True,
        error_messages={
            "invalid": _("Use only letters, digits, dots, hyphens and underscores, and at most 40.")
        },
    )
    name_is = forms.CharField(label=_("Name in Icelandic"), max_length=200)
    name_en = forms.CharField(label=_("Name in English"), max_length=200, required=False)
    clause = forms.CharField(label=_("Clause"), max_length=100, help_text=_("Bills print it on each line."))

    def name(self) -> Text:
        given = self.cleaned_data
        return Text.of(given["name_is"], given["name_en"] or given["name_is"])


class RetireForm(forms.Form):
    tariff = forms.ChoiceField(label=_("Tariff"))


class SubmitForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"), required=False, max_length=2000, widget=forms.Textarea({"rows": 3})
    )
