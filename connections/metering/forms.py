from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from connections.metering.meters import NewMeter
from connections.metering.models import Meter, Reading
from connections.metering.spans import Figures
from tariffs.rating.needs import Needs
from utility.money import plain
from utility.web.fields import DayInput, NumberInput

# The engine's name for each register, and ours.
_REGISTERS = {
    "excess": "excess_value",
    "kw": "kw",
    "kvar": "kvar",
    "peak_on": "peak_on",
    "power_factor": "power_factor",
}
NEW_METER_FIELDS = ["meter", "start_reading", "digits", "multiplier", "start_excess"]


def _field_of(model: Any, name: str, **changes: Any) -> Any:
    return model._meta.get_field(name).formfield(**changes)


def _band_fields(needs: Needs | None, prefix: str) -> dict[str, forms.Field]:
    return {
        f"{prefix}{name}": NumberInput(
            label=text.pick(get_language()), min_value=0, max_digits=15, decimal_places=3
        )
        for name, text in (needs.bands if needs else {}).items()
    }


def _bands_from(cleaned_data: Mapping[str, Any], prefix: str) -> dict[str, str] | None:
    given = {
        name: value for name, value in cleaned_data.items() if name.startswith(prefix) and value is not None
    }
    return {name.removeprefix(prefix): plain(value) for name, value in given.items()} or None


class ReadingForm(forms.Form):
    """A reading, with the registers that the installation's tariff needs."""

    date = DayInput(label=_("Date"))
    value = _field_of(Reading, "value")

    def __init__(
        self, *args: Any, needs: Needs | None, reading: Reading | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        for register, name in _REGISTERS.items():
            if (needs and register in needs.registers) or getattr(reading, name, None) is not None:
                kind = {"form_class": DayInput} if name == "peak_on" else {}
                required = bool(needs and register in needs.required_registers)
                self.fields[name] = _field_of(Reading, name, required=required, **kind)
        self.fields.update(_band_fields(needs, "band_"))
        if reading:
            bands = {f"band_{name}": Decimal(value) for name, value in (reading.bands or {}).items()}
            self.initial = {**Figures.of(reading)._asdict(), **bands, **self.initial}

    def figures(self) -> Figures:
        given = {name: self.cleaned_data.get(name) for name in Figures._fields}
        return Figures(**{**given, "bands": _bands_from(self.cleaned_data, "band_")})  # type: ignore[arg-type]


class NewMeterFields(forms.Form):
    meter = _field_of(Meter, "number")
    start_reading = _field_of(Reading, "value", label=_("Start reading"))
    digits = _field_of(Meter, "digits", min_value=3, max_value=12)
    multiplier = _field_of(Meter, "multiplier", min_value=Decimal("0.001"), show_hidden_initial=False)

    def ask_for_meter(self, needs: Needs | None) -> list[str]:
        """Fit the fields to a tariff, and return their names."""
        if needs and not needs.metered:
            for name in NEW_METER_FIELDS:
                self.fields.pop(name, None)
            return []
        if needs and "excess" in needs.registers:
            self.fields["start_excess"] = _field_of(Reading, "excess_value", initial=0)
        bands = _band_fields(needs, "start_band_")
        self.fields.update(bands)
        return [*NEW_METER_FIELDS, *bands]

    def new_meter(self) -> NewMeter | None:
        if "meter" not in (given := self.cleaned_data):
            return None
        bands = _bands_from(given, "start_band_")
        return NewMeter(
            given["meter"],
            given["start_reading"],
            given["digits"],
            given["multiplier"],
            given.get("start_excess"),
            bands,
        )


class InstallMeterForm(NewMeterFields):
    date = DayInput(label=_("Date"))
    field_order = ["date"]


class ExchangeForm(NewMeterFields, ReadingForm):
    def __init__(self, *args: Any, needs: Needs | None, **kwargs: Any) -> None:
        super().__init__(*args, needs=needs, **kwargs)
        new = self.ask_for_meter(needs)
        self.sections = [
            (_("The old meter"), [name for name in self.fields if name not in new]),
            (_("The new meter"), new),
        ]


class MeterForm(forms.Form):
    number = _field_of(Meter, "number")
    digits = NewMeterFields.base_fields["digits"]
    multiplier = NewMeterFields.base_fields["multiplier"]
