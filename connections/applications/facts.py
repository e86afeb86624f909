"""Form fields and wording for the facts that a quote depends on."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from connections.applications.quotes import Quote
from connections.service.models import ServiceConnection
from tariffs.rating.connection_fees.schema import ConnectionKind
from utility import formats
from utility.web.fields import NumberInput

LABELS = {
    "amps": _("Main fuse (A)"),
    "phases": _("Phases"),
    "volts": _("Voltage (V)"),
    "kva": _("Capacity (kVA)"),
    "previous_amps": _("Present main fuse (A)"),
    "previous_phases": _("Present phases"),
    "previous_kva": _("Present capacity (kVA)"),
    "metres": _("Length (m)"),
    "metres_on_plot": _("Of which on the plot (m)"),
    "metres_reused": _("Of which becomes the main line (m)"),
    "poles": _("Poles"),
    "pole_box": _("Fuse box on a pole"),
    "users": _("Users on the line"),
    "houses": _("Cottages on each substation"),
    "feeder_metres": _("High-voltage line for each plot (m)"),
    "plots": _("Plots on the estate"),
    "prepaid_plots": _("Plots that pay in advance"),
    "connect_at": _("To be connected at"),
    "disconnect_at": _("To be disconnected at"),
    "cost": _("Cost of the work (kr.)"),
    "housing_cost": _("Customer's cost of substation housing (kr.)"),
    "building_index": _("Building index"),
}
DECIDED = {
    "oversize": _("Beyond the price list (kr.)"),
    "unplanned": _("Fee in an unplanned area (kr.)"),
    "frost": _("Extra for frozen ground (kr.)"),
    "waiver": _("Waived (kr.)"),
}
_FROM_THE_REGISTER = _("Empty: as the connection is registered.")
_HELP = {
    "previous_amps": _FROM_THE_REGISTER,
    "previous_kva": _FROM_THE_REGISTER,
    "users": _("Empty: one."),
    "prepaid_plots": _("Only where the estate will be built up slowly. Count this plot too."),
}
_SIZE = ("amps", "phases", "volts", "kva", "previous_amps", "previous_phases", "previous_kva")
_MOMENT = "%d.%m.%Y %H:%M"


def amount_field(label: Any, **kwargs: Any) -> NumberInput:
    return NumberInput(label=label, required=False, min_value=0, max_digits=12, decimal_places=2, **kwargs)


def fact_field(name: str, kind: ConnectionKind, line: str) -> forms.Field:
    common: dict[str, Any] = {"label": LABELS[name], "help_text": _help(name, kind, line), "required": False}
    if name == "pole_box":
        return forms.BooleanField(**common)
    if name.endswith("phases"):
        choices = [("", "—"), *((count, count) for count in (1, 2, 3))]
        return forms.TypedChoiceField(choices=choices, coerce=int, empty_value=None, **common)
    if name.endswith("kva"):
        return NumberInput(min_value=Decimal("0.001"), max_value=1_000_000, decimal_places=3, **common)
    if name.endswith("cost"):
        is_the_rest = name == "cost" and kind.covers and kind.covers.beyond == "cost"
        label = _("Cost of what the fee does not cover (kr.)") if is_the_rest else LABELS[name]
        return amount_field(label, help_text=common["help_text"])
    if name.endswith("_at"):
        return forms.DateTimeField(
            input_formats=[_MOMENT],
            widget=forms.DateTimeInput({"placeholder": _("dd.mm.yyyy hh:mm")}, _MOMENT),
            error_messages={"invalid": _("Enter a date and a time, such as 01.02.2025 09:30.")},
            **{**common, "required": True},
        )
    # A condition is never taken as met in an application.
    common["required"] = name in ("houses", "feeder_metres")
    least = 1 if name in (*_SIZE, "users", "plots") else 0
    return NumberInput(min_value=least, max_value=30_000, decimal_places=0, **common)


def _help(name: str, kind: ConnectionKind, line: str) -> Any:
    length = kind.overhead if line == "overhead" else kind.cable
    rule = {"metres": length or kind.covers, "poles": kind.poles}.get(name)
    if rule and rule.counted:
        return rule.counted.pick(get_language())
    for condition in kind.conditions.values():
        if {"houses": condition.least_houses, "feeder_metres": condition.most_feeder_metres}.get(name):
            return f"{condition.text.pick(get_language())} ({condition.clause})"
    if name == "cost" and (kind.excess_cost or kind.cost_instead) and not kind.at_cost:
        return _("Before VAT. Give it only if the work will be dear.")
    return _("Before VAT.") if name.endswith("cost") else _HELP.get(name, "")


def describe(quote: Quote) -> Iterator[tuple[Any, str]]:
    """What was asked for, as labels with their values."""
    request, language = quote.request, get_language()
    if request.amps or request.kva:
        yield _("Size"), request.size.label.pick(language)
    if previous := request.previous_size:
        yield _("Size before"), previous.label.pick(language)
    if quote.kind.work in ("permanent", "temporary"):
        yield _("Line"), str(ServiceConnection.Line(request.line).label)
    given = request.model_dump(exclude_defaults=True)
    for name, label in LABELS.items():
        if name in given and name not in _SIZE:
            yield label, _shown(given[name])


def _shown(value: Any) -> str:
    if isinstance(value, datetime):
        return f"{value:{_MOMENT}}"
    return str(_("Yes")) if value is True else formats.number(value)
