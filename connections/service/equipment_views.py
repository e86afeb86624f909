"""Pages that put equipment up or take it down: rentals, and the removal of a temporary line."""

from typing import Any

from django import forms
from django.http import Http404
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from connections.installations.billed import AlreadyBilled, CorrectingPage
from connections.installations.models import Installation
from connections.installations.queries import terms_on
from connections.service import removal, rentals
from connections.service.models import ServiceConnection
from tariffs.price_lists import facts
from tariffs.price_lists.queries import price_book
from tariffs.rating.inputs import Facts
from utility.web.fields import DayInput, NumberInput
from utility.web.pages import RecordFormPage


class _DayForm(forms.Form):
    date = DayInput(label=_("Date"))


class RemoveConnection(RecordFormPage[ServiceConnection]):
    model = ServiceConnection
    form_class = _DayForm
    template_name = "connections/service/remove.html"
    title = submit_label = _("Remove the temporary line")
    intro = _("Its meters are taken down with it.")

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.initial["date"] = self.today
        for meter in removal.meters_on(self.record):
            form.fields[f"meter_{meter.pk}"] = NumberInput(
                label=_("Last reading of meter %(meter)s") % {"meter": meter.number},
                initial=removal.last_figures(meter).value,
                min_value=0,
                max_digits=15,
                decimal_places=3,
            )
        return form

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(tenancies=removal.tenancies_on(self.record, self.today), **kwargs)

    def perform(self, form: Any) -> str:
        given = dict(form.cleaned_data)
        day = given.pop("date")
        readings = {int(name.removeprefix("meter_")): value for name, value in given.items()}
        removal.remove_connection(self.record, day, readings, by=self.user, today=self.today)
        return self.record.get_absolute_url()


class ChangeRentals(CorrectingPage[Installation]):
    model = Installation
    form_class = _DayForm
    title = _("Start or end a rental")
    intro = _("Say what is rented from that day on. The rent goes on the installation's bills, by the day.")

    def get_form(self, form_class: Any = None) -> Any:
        form, terms = super().get_form(form_class), terms_on(self.record, self.today)
        if not (terms and (version := rentals.version_renting(price_book(), terms, self.today))):
            raise Http404
        present = Facts(**terms.facts)
        form.initial["date"] = max(self.today, terms.start)
        if version.rentals:
            form.fields["rentals"] = forms.MultipleChoiceField(
                label=facts.LABELS["rentals"],
                choices=[(key, rental.name.pick(get_language())) for key, rental in version.rentals.items()],
                initial=present.rentals,
                widget=forms.CheckboxSelectMultiple,
                required=False,
            )
        if version.rent_by_value:
            form.fields["rented_value"] = NumberInput(
                label=facts.LABELS["rented_value"],
                initial=present.rented_value,
                required=False,
                min_value=0,
                max_digits=12,
                decimal_places=2,
            )
        return form

    def perform(self, form: Any) -> str:
        given = form.cleaned_data
        change = (self.record, given["date"], given.get("rentals", ()), given.get("rented_value") or None)
        try:
            rentals.set_rentals(*change)
        except AlreadyBilled:
            first, *later = rentals.terms_with_rentals(*change)
            if later:
                raise  # A correction changes one set of terms.
            return self.as_correction("terms", installation=self.record.pk, terms=first)
        return self.record.get_absolute_url()
