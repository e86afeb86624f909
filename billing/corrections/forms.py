from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from billing.corrections.changes import OneOffLine
from billing.corrections.models import Correction
from connections.customers.forms import CustomerInput
from connections.customers.models import Customer
from connections.installations.models import Tenancy
from connections.installations.moves import Address, Move, Newcomer
from connections.metering.forms import ReadingForm
from utility.icelandic import fold
from utility.web.fields import DayInput, NumberInput

_LINES = range(1, 5)


def _customer_field(name: str, **changes: Any) -> Any:
    return Customer._meta.get_field(name).formfield(required=False, **changes)  # type: ignore[union-attr]


class ConfirmForm(forms.Form):
    note = Correction._meta.get_field("note").formfield()
    seen = forms.DecimalField(widget=forms.HiddenInput, required=False)


class RepricingForm(forms.Form):
    since = DayInput(label=_("From"))


class MoveForm(ReadingForm):
    address = _customer_field("address", label=_("Forwarding address"))
    postcode = _customer_field("postcode", validators=Customer._meta.get_field("postcode").validators)
    town = _customer_field("town")
    customer = CustomerInput(
        required=False,
        label=_("A customer of ours"),
        help_text=_("Leave this part empty if the place will be vacant."),
    )
    kennitala = _customer_field("kennitala", label=_("Or a new customer's kennitala"))
    name = _customer_field("name")
    email = _customer_field("email")
    keeps_subsidy = forms.BooleanField(label=_("The next customer also gets the subsidy"), required=False)

    def __init__(
        self, *args: Any, leaving: Tenancy | None, has_meter: bool, subsidised: bool, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.fields["date"].label = _("Day of the move")
        self.fields["date"].help_text = _("The first day that the next customer pays for.")
        out, moving_in = (
            ["address", "postcode", "town"],
            ["customer", "kennitala", "name", "email", "keeps_subsidy"],
        )
        registers = [name for name in self.fields if name not in ("date", *out, *moving_in)]
        unwanted = [
            *([] if has_meter else registers),
            *([] if leaving else out),
            *([] if subsidised else ["keeps_subsidy"]),
        ]
        for name in unwanted:
            del self.fields[name]
        self.sections = [
            (_("Moving out: %(name)s") % {"name": leaving.customer if leaving else ""}, out),
            (_("Moving in"), moving_in),
        ]

    def clean(self) -> None:
        given = self.cleaned_data
        for first, second in (
            ("address", "postcode"),
            ("postcode", "address"),
            ("kennitala", "name"),
            ("name", "kennitala"),
        ):
            if given.get(first) and not given.get(second) and second not in self.errors:
                self.add_error(second, self.fields[second].error_messages["required"])
        if given.get("customer") and given.get("kennitala"):
            self.add_error("kennitala", _("Choose a customer of ours or enter a new one, not both."))
        elif given.get("kennitala") and given.get("name"):
            # A slip in the kennitala would otherwise move the wrong customer in, under the typed name.
            known = Customer.objects.filter(kennitala=given["kennitala"]).first()
            if known and fold(known.name) != fold(given["name"]):
                self.add_error("kennitala", _("This is the kennitala of %(name)s.") % {"name": known.name})

    def move(self) -> Move:
        given, newcomer = self.cleaned_data, None
        if customer := given["customer"]:
            newcomer = Newcomer(customer.kennitala, customer.name)
        elif given["kennitala"]:
            newcomer = Newcomer(given["kennitala"], given["name"], given["email"])
        return Move(
            given["date"],
            self.figures() if "value" in given else None,
            Address(given["address"], given["postcode"], given["town"]) if given.get("address") else None,
            newcomer,
            given.get("keeps_subsidy", False),
        )


class OneOffForm(forms.Form):
    credit_against = forms.IntegerField(
        label=_("Credit against invoice number"),
        required=False,
        min_value=1,
        max_value=10**15,
        widget=forms.TextInput({"inputmode": "numeric"}),
        help_text=_("Fill this in to credit these lines. Leave it empty to charge them."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        taxes = [
            ("standard", _("Standard rate")),
            ("heating", _("House heating")),
            ("none", _("Outside VAT")),
        ]
        for line in _LINES:
            number: dict[str, Any] = {"required": False, "min_value": Decimal("0.01"), "decimal_places": 2}
            self.fields |= {
                f"description_{line}": forms.CharField(label=_("Item"), max_length=120, required=line == 1),
                f"quantity_{line}": NumberInput(label=_("Quantity"), initial=1, max_digits=8, **number),
                f"unit_price_{line}": NumberInput(label=_("Unit price before VAT"), max_digits=11, **number),
                f"tax_{line}": forms.ChoiceField(label=_("VAT"), choices=taxes, required=False),
            }

    def rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{name}_{line}"] for name in OneOffLine.model_fields] for line in _LINES]

    def clean(self) -> None:
        for row in self.rows():
            description, _quantity, price, _tax = row
            if description.value() or price.value():
                for field in row:
                    if not self.cleaned_data.get(field.name) and field.name not in self.errors:
                        self.add_error(field.name, field.field.error_messages["required"])

    def lines(self) -> tuple[OneOffLine, ...]:
        given = [
            {name: self.cleaned_data[f"{name}_{line}"] for name in OneOffLine.model_fields} for line in _LINES
        ]
        return tuple(OneOffLine(**line) for line in given if line["description"])
