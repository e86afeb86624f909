import re
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from tariffs.price_lists import facts
from tariffs.rating.book import PriceBook
from tariffs.rating.inputs import Facts
from tariffs.rating.needs import needs
from tariffs.rating.repricing import list_prices
from utility import formats
from utility.periods import ONE_DAY, Period
from utility.web.fields import DayInput, NumberInput

_MOST_DAYS = 3 * 366
_REGISTERS = {
    "kw": _("Peak (kW)"),
    "kvar": _("Reactive peak (kVAr)"),
    "excess": _("Of that, above the set demand (kWh)"),
    "power_factor": _("Power factor"),
    "peak_on": _("Day of the peak"),
}


class QuestionForm(forms.Form):
    """The tariff and the days, which decide what else is asked for."""

    tariff = forms.ChoiceField(label=_("Tariff"))
    first_day = DayInput(label=_("First day"))
    last_day = DayInput(label=_("Last day"))
    monthly = forms.BooleanField(label=_("Enter the use month by month"), required=False)

    def __init__(self, *args: Any, book: PriceBook, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["tariff"].choices = [("", "—"), *facts.tariff_choices(book)]  # type: ignore[attr-defined]

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first_day"), self.cleaned_data.get("last_day")
        if first and last and not 0 <= (last - first).days < _MOST_DAYS:
            self.add_error("last_day", _("The period must be from one day to three years long."))


class FiguresForm(forms.Form):
    """Only what the tariff needs. Raises `Refusal` where the tariff does not exist on the first day."""

    def __init__(self, data: Any, book: PriceBook, question: dict[str, Any]) -> None:
        super().__init__(data)
        self.schedule, self.code = question["tariff"].split(":", 1)
        self.period = period = Period(question["first_day"], question["last_day"] + ONE_DAY)
        self.needs = wanted = needs(book, self.schedule, self.code, period.start)
        self.fields |= facts.fact_fields(wanted, Facts())
        self.other_names = [*self.fields, *self._add_missing_prices(book)]
        # Each month has a peak and a power factor of its own.
        self.is_monthly = wanted.metered and (question["monthly"] or bool(set(wanted.registers) - {"excess"}))
        self.columns = self._columns()
        months = [part.start.replace(day=1) for part in period.by_month()]
        self.months: list[date | None] = [*months] if self.is_monthly else [None]
        for month in self.months:
            for key, label in self.columns.items():
                self.fields[_name(key, month)] = self._field(key, label, month)
        for name, field in self.fields.items():
            # What is typed during a redraw must not be lost. htmx uses the id as a CSS selector.
            if isinstance(field.widget, forms.TextInput):
                field.widget.attrs |= {"hx-preserve": "true", "id": "id_" + re.sub(r"\W", "-", name)}

    def _add_missing_prices(self, book: PriceBook) -> list[str]:
        names = []
        for price in list_prices(book.version_on(self.schedule, self.period.start)):
            follows_own = any(path.startswith(f"{self.code}/") for path in price.follows)
            if price.tariff == self.code and price.amount is None and not follows_own:
                names.append(f"price:{price.path.removeprefix(f'{self.code}/')}")
                self.fields[names[-1]] = NumberInput(
                    label=f"{price.label.pick(get_language())} ({formats.say(price.unit)})",
                    help_text=_("The price list gives no price. Enter one to try."),
                    required=False,
                    min_value=0,
                    max_digits=12,
                )
        return names

    def _columns(self) -> dict[str, Any]:
        if not self.needs.metered:
            return {}
        bands = {f"band:{key}": f"kWh, {name.pick(get_language())}" for key, name in self.needs.bands.items()}
        return {
            **(bands or {"kwh": _("Use (kWh)")}),
            **{key: _REGISTERS[key] for key in self.needs.registers},
        }

    def _field(self, key: str, label: Any, month: date | None) -> forms.Field:
        # An empty month of a seasonal tariff is a month with no use.
        required = key not in _REGISTERS or key in set(self.needs.required_registers) - {"excess"}
        common = {"label": label, "required": required and not (month and self.needs.season)}
        most = 1 if key == "power_factor" else None
        field = (
            DayInput(**common)
            if key == "peak_on"
            else NumberInput(min_value=0, max_value=most, max_digits=12, **common)
        )
        if month:
            field.widget.attrs |= {"class": "form-control", "aria-label": f"{formats.month(month)}: {label}"}
        return field

    def grid(self) -> list[tuple[date, list[forms.BoundField]]]:
        return [(month, [self[_name(key, month)] for key in self.columns]) for month in self.months if month]

    def plain_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in [*([] if self.is_monthly else self.columns), *self.other_names]]

    def case(self) -> dict[str, Any]:
        """What was entered, as `tariffs.rating.cases` reads it."""
        given = self.cleaned_data
        case = {
            "schedule": self.schedule,
            "tariff": self.code,
            "from": self.period.start,
            "to": self.period.end,
            "prices": {
                name.removeprefix("price:"): price
                for name, price in given.items()
                if name.startswith("price:") and price is not None
            },
            **facts.stored_form(facts.facts_from(given)),
        }
        if self.is_monthly:
            return case | {
                "months": [{"month": f"{month:%Y-%m}", **self._use(month)} for month in self.months]
            }
        return case | (self._use(None) if self.columns else {})

    def _use(self, month: date | None) -> dict[str, Any]:
        given = {key: self.cleaned_data[_name(key, month)] for key in self.columns}
        use = {key: value for key, value in given.items() if key in _REGISTERS and value is not None}
        use = dict.fromkeys(self.needs.required_registers, Decimal(0)) | use
        if "excess" in use:
            use["excess_kwh"] = use.pop("excess")
        if bands := {key: given[f"band:{key}"] or Decimal(0) for key in self.needs.bands}:
            return use | {"bands": bands, "kwh": sum(bands.values())}
        return use | {"kwh": given["kwh"] or Decimal(0)}


def _name(key: str, month: date | None) -> str:
    return f"{month:%Y-%m}:{key}" if month else key
