from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.dates import MONTHS
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from connections.agreements.forms import EndForm, conditions_field, note_field
from connections.agreements.queries import KEPT_FACTS, stored_terms
from connections.contracts.models import Contract
from connections.contracts.queries import ConsentRow, PriceRow, price_rows
from connections.installations.forms import keep_unseen_facts
from tariffs.price_lists import facts
from tariffs.price_lists.naming import shown_code
from tariffs.price_lists.queries import price_book
from tariffs.rating.inputs import Facts
from tariffs.rating.needs import needs
from tariffs.rating.schema import Version
from tariffs.rating.undertakings import ContractKind, kinds_for
from utility import formats
from utility.messages import Refusal
from utility.money import plain
from utility.periods import ONE_DAY
from utility.staff.models import User
from utility.web.fields import REDRAWS_FORM, DayInput, NumberInput

_PRICE = "rate_"


class ContractForm(forms.Form):
    """The kinds that the installation can have on the first day, and the fields of the chosen one."""

    offer = forms.ChoiceField(label=_("Kind of contract"), widget=forms.Select(REDRAWS_FORM))
    start = DayInput(label=_("First day"))
    last_day = DayInput(
        label=_("Last day"), required=False, help_text=_("Leave it empty if it runs until it is ended.")
    )
    note = note_field()

    def __init__(self, *args: Any, draft: Contract, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.draft, self.book = draft, price_book()
        self.initial = {
            **forms.model_to_dict(draft),
            **{_PRICE + name: Decimal(price) for name, price in draft.prices.items()},
            "last_day": draft.agreed_end and draft.agreed_end - ONE_DAY,
            "discount_on": "energy" if draft.discount_energy_only or not draft.discount_percent else "all",
        }
        try:
            day = self.fields["start"].clean(self["start"].value())
        except forms.ValidationError:
            day = draft.start
        self.offers = self._offers(day) or self._offers(draft.start)
        self.fields["offer"].choices = [  # type: ignore[attr-defined]
            ("", "—"),
            *(
                (key, f"{rules.name.pick(get_language())} ({shown_code(code)})")
                for key, (_v, code, rules) in self.offers.items()
            ),
        ]
        place = f"{draft.schedule}:{draft.tariff}:"
        fitting = [
            key
            for key in self.offers
            if key == place + draft.kind or (not draft.kind and key.startswith(place))
        ]
        self.initial["offer"] = fitting[0] if len(fitting) == 1 else ""
        if chosen := self.offers.get(self["offer"].value()):
            self._ask_about(*chosen)
        keep_unseen_facts(self)
        self.sections = [
            (_("Prices"), [name for name in self.fields if name.startswith((_PRICE, "discount_"))]),
            (_("Peak rule"), ["peaks", "peak_months"]),
            (_("Installation"), list(facts.LABELS)),
            (_("Conditions"), ["conditions_met", "note"]),
        ]

    def _offers(self, day: date) -> dict[str, tuple[Version, str, ContractKind]]:
        """On the installation's own tariff, and on each that is had only by contract."""
        present, found = stored_terms(self.draft.installation, day), {}
        for schedule in sorted(self.book.schedules, key=lambda one: one != present.schedule):
            try:
                version = self.book.version_on(schedule, day)
            except Refusal:
                continue
            for code, tariff in sorted(version.tariffs.items(), key=lambda one: one[0] != present.tariff):
                if (schedule, code) == (
                    present.schedule,
                    present.tariff,
                ) or tariff.eligibility.needs == Contract.NEED:
                    for key, rules in kinds_for(version, code).items():
                        found[f"{schedule}:{code}:{key}"] = (version, code, rules)
        return found

    def _ask_about(self, version: Version, code: str, rules: ContractKind) -> None:
        stated = Facts(**self.draft.facts)
        if version.tariffs[code].eligibility.needs == Contract.NEED:
            asked = facts.fact_fields(needs(self.book, version.schedule, code, version.valid_from), stated)
            self.fields.update({name: field for name, field in asked.items() if name not in KEPT_FACTS})
        if "voltage" in rules.sets:
            self.fields["voltage_kv"] = NumberInput(
                label=facts.LABELS["voltage_kv"],
                initial=stated.voltage_kv,
                min_value=1,
                max_digits=6,
                decimal_places=3,
            )
        for row in price_rows(Contract(tariff=code), version):
            is_negotiable = "prices" in rules.sets and not (row.is_reactive or row.charge.type == "surcharge")
            if is_negotiable or row.listed.by_contract:
                self.fields[_PRICE + row.name] = _price_field(row)
        if "discount" in rules.sets:
            self.fields["discount_percent"] = NumberInput(
                label=_("Discount (%)"),
                help_text=_("Off the list price, where no price is agreed."),
                required=False,
                min_value=Decimal("0.01"),
                max_value=100,
                decimal_places=2,
            )
            if not rules.discount_season:
                choices = [("energy", _("Energy charges")), ("all", _("All the tariff's charges"))]
                self.fields["discount_on"] = forms.ChoiceField(
                    label=_("Discount on"), choices=choices, required=False
                )
        if "peak-rule" in rules.sets:
            self.fields["peaks"] = forms.IntegerField(
                label=_("Monthly peaks in the mean"),
                help_text=_("Leave it empty to keep the price list's rule."),
                required=False,
                min_value=1,
                max_value=12,
            )
            self.fields["peak_months"] = forms.TypedMultipleChoiceField(
                label=_("Only these months count"),
                choices=list(MONTHS.items()),
                coerce=int,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )
        if rules.longest_months:
            self.fields["last_day"].help_text = _("The price list allows at most %(months)s months.") % {
                "months": rules.longest_months
            }
        self.fields.update(conditions_field(rules.conditions))

    def filled_draft(self) -> Contract:
        draft, given = self.draft, self.cleaned_data
        draft.schedule, draft.tariff, draft.kind = given["offer"].split(":")
        draft.start, draft.agreed_end = given["start"], given["last_day"] and given["last_day"] + ONE_DAY
        draft.facts, draft.note = facts.stored_form(facts.facts_from(given)), given["note"]
        draft.prices = {
            name.removeprefix(_PRICE): plain(price)
            for name, price in given.items()
            if name.startswith(_PRICE) and price is not None
        }
        draft.discount_percent = given.get("discount_percent")
        draft.discount_energy_only = bool(draft.discount_percent) and given.get("discount_on") != "all"
        draft.peaks, draft.peak_months = given.get("peaks"), sorted(given.get("peak_months", []))
        draft.conditions_met = given.get("conditions_met", [])
        return draft


def _price_field(row: PriceRow) -> forms.Field:
    hints = []
    if row.listed.amount is not None:
        hints.append(_("The list price is %(price)s.") % {"price": formats.price(row.listed.amount)})
    if row.floor is not None:
        hints.append(_("It cannot be lower than %(price)s.") % {"price": formats.price(row.floor)})
    return NumberInput(
        label=f"{row.listed.label.pick(get_language())} ({formats.say(row.listed.unit)})",
        help_text=" ".join(hints),
        required=False,
        min_value=0,
        max_digits=14,
        decimal_places=4,
    )


class ConsentForm(forms.Form):
    body = forms.ChoiceField(label=_("Consent"))
    given_on = DayInput(label=_("Date"))
    reference = forms.CharField(
        label=_("Reference"), max_length=200, help_text=_("Such as the minutes of the meeting.")
    )

    def __init__(self, *args: Any, rows: list[ConsentRow], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["body"].choices = [(row.body, row.name.pick(get_language())) for row in rows]  # type: ignore[attr-defined]


class ContractEndForm(EndForm):
    notice_on = DayInput(label=_("Notice given"), required=False)

    def __init__(self, *args: Any, takes_notice: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not takes_notice:
            del self.fields["notice_on"]
