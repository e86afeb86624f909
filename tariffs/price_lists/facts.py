"""Form fields and wording for the facts that a tariff's price depends on."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from tariffs.price_lists.naming import code_and_name, schedule_name
from tariffs.price_lists.queries import known_tariffs
from tariffs.rating.book import PriceBook
from tariffs.rating.inputs import Facts
from tariffs.rating.needs import Needs
from utility import formats
from utility.web.fields import NumberInput

LABELS = {
    "heating_share": _("Heating share"),
    "subsidised": _("Subsidised home"),
    "fishmeal": _("Fishmeal plant"),
    "charge_reactive": _("Reactive power is charged"),
    "maintained": _("Maintained by the utility"),
    "fee_waived": _("Fixed fee waived"),
    "set_kw": _("Set or installed kW"),
    "contracted_kw": _("Contracted kW"),
    "agreed_kw": _("Agreed estimate, kW"),
    "agreed_kwh": _("Agreed estimate, kWh a year"),
    "voltage_kv": _("Voltage (kV)"),
    "price_step": _("Price step"),
    "cutoff_season": _("Cut-off season"),
    "rooms_m2": _("Area of each room (m²)"),
    "floor_m2": _("Area lit (m²)"),
    "half_rate_m2": _("Further area at half rate (m²)"),
    "machine_kw": _("Machines (kW)"),
    "rentals": _("Rented equipment"),
    "rented_value": _("Value of other rented equipment (kr.)"),
}
_HELP = {
    "heating_share": _("From 0 to 1: the part of the use that heats a house."),
    "rooms_m2": _("With a space between rooms: 12 9,5 31"),
}


class _NumberListInput(NumberInput):
    def prepare_value(self, value: Any) -> Any:
        return (
            " ".join(NumberInput().prepare_value(item) for item in value)
            if isinstance(value, tuple)
            else value
        )

    def clean(self, value: Any) -> Any:
        typed = [part for part in re.split(r"[\s;]+|,\s", value or "") if part] or [""]
        return tuple(number for part in typed if (number := NumberInput.clean(self, part)) is not None)


def tariff_choices(book: PriceBook) -> list[tuple[str, list[tuple[str, str]]]]:
    """For a select box. Each value is `schedule:code`."""
    language = get_language()
    return [
        (
            schedule_name(book, schedule),
            [
                (f"{schedule}:{code}", code_and_name(code, tariff.name.pick(language)))
                for code, tariff in known_tariffs(book, schedule).items()
            ],
        )
        for schedule in book.schedules
    ]


def tariff_label(book: PriceBook, schedule: str, code: str, language: str | None = None) -> str:
    tariff = known_tariffs(book, schedule).get(code)
    return code_and_name(code, tariff.name.pick(language or get_language()) if tariff else "")


def fact_fields(needs: Needs, initial: Facts) -> dict[str, forms.Field]:
    """A field for each fact that matters on this tariff."""
    return {name: _field(name, needs, getattr(initial, name)) for name in LABELS if name in needs.facts}


def facts_from(cleaned_data: Mapping[str, Any]) -> Facts:
    return Facts(**{name: cleaned_data[name] for name in LABELS if cleaned_data.get(name) not in (None, "")})


def stored_form(facts: Facts) -> dict[str, Any]:
    return facts.model_dump(mode="json", exclude_defaults=True)


def describe(facts: Facts) -> list[str]:
    """The facts that are set, in words."""
    given = facts.model_dump(exclude_defaults=True)
    return [
        str(LABELS[name]) if value is True else f"{LABELS[name]}: {_shown(value)}"
        for name, value in given.items()
    ]


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return "; ".join(map(_shown, value))
    return formats.number(value) if isinstance(value, Decimal) else str(value)


def _field(name: str, needs: Needs, initial: Any) -> forms.Field:
    common: dict[str, Any] = {
        "label": LABELS[name],
        "help_text": _HELP.get(name, ""),
        "required": name in needs.required_facts,
        "initial": initial,
    }
    choices = [(value, text.pick(get_language())) for value, text in needs.choices.get(name, {}).items()]
    if isinstance(initial, bool):
        return forms.BooleanField(**{**common, "required": False})
    if name == "rentals":
        return forms.MultipleChoiceField(choices=choices, widget=forms.CheckboxSelectMultiple, **common)
    if name == "cutoff_season":
        return forms.ChoiceField(choices=[("", "—"), *choices], **common)
    if name == "price_step":
        return forms.IntegerField(min_value=1, max_value=99, **common)
    if name == "heating_share":
        return NumberInput(min_value=0, max_value=1, decimal_places=4, **common)
    least = Decimal(0) if name in ("floor_m2", "half_rate_m2", "machine_kw") else Decimal("0.001")
    field_class = _NumberListInput if name == "rooms_m2" else NumberInput
    return field_class(min_value=least, max_digits=13, decimal_places=3, **common)
