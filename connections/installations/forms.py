from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from connections.customers.forms import CustomerInput
from connections.installations.models import Installation, Terms
from connections.installations.queries import terms_on
from connections.metering.forms import NewMeterFields
from connections.service.forms import ConnectionInput
from tariffs.price_lists import facts
from tariffs.price_lists.queries import needs_if_known, price_book
from tariffs.rating import inputs
from tariffs.rating.needs import Needs
from tariffs.rating.schema import Version
from utility.staff.models import User
from utility.web.fields import REDRAWS_FORM, DayInput


def keep_unseen_facts(form: forms.Form) -> None:
    """When a choice redraws the form, facts that it did not show before start from what they are."""
    if "redraw" not in form.data:
        return
    data: Any = form.data.copy()  # type: ignore[attr-defined]
    # An unticked box is not sent, so only a form that showed no facts at all says that it was unseen.
    showed_none = not facts.LABELS.keys() & data.keys()
    for name in facts.LABELS.keys() & form.fields.keys() - data.keys():
        field = form.fields[name]
        if isinstance(field, forms.MultipleChoiceField | forms.BooleanField):
            if showed_none and field.initial:
                data.setlist(name, ["on"] if field.initial is True else list(field.initial))
        elif field.initial is not None:
            data[name] = field.prepare_value(field.initial)
    form.data = data


class TermsForm(forms.Form):
    """A tariff from a day, and the facts that the chosen tariff asks for."""

    start = DayInput(label=_("From"))
    tariff = forms.ChoiceField(label=_("Tariff"), widget=forms.Select(REDRAWS_FORM))

    def __init__(
        self, *args: Any, user: User, present: Terms | None = None, chosen: str = "", **kwargs: Any
    ) -> None:
        """`chosen`, as `schedule:code`, is a tariff that the user has picked on another page."""
        super().__init__(*args, **kwargs)
        self.book = price_book()
        self.fields["tariff"].choices = [("", "—"), *facts.tariff_choices(self.book)]  # type: ignore[attr-defined]
        if present:
            self.initial["tariff"] = f"{present.schedule}:{present.tariff}"
        if chosen:
            self.initial["tariff"], self.fields["tariff"].disabled = chosen, True
        self.version: Version | None = None
        self.needs = self._needs_of_chosen_tariff()
        if self.needs:
            self.fields.update(
                facts.fact_fields(self.needs, inputs.Facts(**(present.facts if present else {})))
            )
        keep_unseen_facts(self)
        if "charge_reactive" in self.fields and not user.is_manager:
            self.fields["charge_reactive"].disabled = True
            self.fields["charge_reactive"].help_text = _("Only a manager can change this.")
        self._installation = present.installation if present and present.installation_id else None
        if "subsidised" in self.fields and self._installation:
            self.fields["subsidised"].disabled = True
            self.fields["subsidised"].help_text = _(
                "Record or end it under Subsidy on the installation's page."
            )

    def _needs_of_chosen_tariff(self) -> Needs | None:
        schedule, _colon, code = (self["tariff"].value() or "").partition(":")
        if schedule not in self.book.schedules:
            return None
        try:
            chosen: list[date] = [self.fields["start"].clean(self["start"].value())]
        except forms.ValidationError:
            chosen = []
        days = [*chosen, *(version.valid_from for version in reversed(self.book.versions(schedule)))]
        for day in days:
            if found := needs_if_known(self.book, schedule, code, day):
                self.version = self.book.version_on(schedule, day)
                return found
        return None

    def terms(self) -> inputs.Terms:
        schedule, _colon, code = self.cleaned_data["tariff"].partition(":")
        given = dict(self.cleaned_data)
        if (
            "subsidised" in given
            and self._installation
            and (then := terms_on(self._installation, given["start"]))
        ):
            given["subsidised"] = then.facts.get("subsidised")
        return inputs.Terms(given["start"], schedule, code, facts.facts_from(given))


class NewInstallationForm(NewMeterFields, TermsForm):
    customer = CustomerInput()
    address = forms.CharField(label=_("Address"), max_length=100)
    connection = ConnectionInput(
        required=False, help_text=_("Leave it empty if the installation has a line of its own.")
    )
    route = Installation._meta.get_field("route").formfield()
    premises = Installation._meta.get_field("premises").formfield()
    annual_kwh = Installation._meta.get_field("annual_kwh").formfield()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.sections = [
            (_("Installation"), ["customer", "address", "connection", "route", "premises", "annual_kwh"]),
            (_("Tariff"), ["tariff", "start", *facts.LABELS]),
            (_("Meter"), self.ask_for_meter(self.needs)),
        ]

    def installation(self) -> Installation:
        names = ("address", "connection", "route", "premises", "annual_kwh")
        return Installation(
            **{name: self.cleaned_data[name] for name in names if self.cleaned_data[name] is not None}
        )


class InstallationForm(forms.ModelForm[Installation]):
    connection = ConnectionInput()

    class Meta:
        model = Installation
        fields = ["address", "connection", "route", "premises", "annual_kwh"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["connection"] = self.instance.connection.number


class MainPointForm(forms.Form):
    main = forms.ModelChoiceField(
        Installation.objects.none(), label=_("Billed with"), required=False, empty_label=_("Billed by itself")
    )

    def __init__(self, *args: Any, point: Installation, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if tenancy := point.tenancies.filter(end=None).first():
            others = tenancy.customer.tenancies.filter(end=None, billed_with=None).exclude(pk=tenancy.pk)
            self.fields["main"].queryset = Installation.objects.filter(tenancies__in=others)  # type: ignore[attr-defined]
            self.initial["main"] = tenancy.billed_with and tenancy.billed_with.installation_id
