from typing import Any

from django import forms
from django.contrib import messages
from django.utils.translation import gettext_lazy as _

from billing.bills import budget
from billing.bills.extra_readings import extra_reading_fee, record_extra_reading
from connections.installations.models import Tenancy
from connections.metering.models import Reading
from connections.metering.reading_views import NewReading
from tariffs.rating.lines import add_up
from utility import formats
from utility.messages import Refusal
from utility.web.fields import NumberInput
from utility.web.pages import RecordFormPage


class EstimateForm(forms.Form):
    yearly_kwh = NumberInput(
        label=_("Adjusted yearly use (kWh)"),
        required=False,
        min_value=0,
        max_digits=12,
        decimal_places=3,
        help_text=_("It holds until the next reading. Leave it empty to go by past use."),
    )
    monthly_payment = NumberInput(
        label=_("Equal monthly payment (kr.)"),
        required=False,
        min_value=1,
        max_digits=10,
        decimal_places=0,
        help_text=_("Each estimated bill comes to this. The next reading settles the difference."),
    )


class EstimatePage(RecordFormPage[Tenancy]):
    model = Tenancy
    form_class = EstimateForm
    title = _("Estimate and equal payments")

    def get_intro(self) -> str:
        if not (year := budget.coming_year(self.record, self.today)):
            return ""
        shown = {"kwh": formats.number(year[0]), "payment": formats.kronur(year[1])}
        return _("The next twelve months are estimated at %(kwh)s kWh, which is %(payment)s a month.") % shown

    def get_initial(self) -> dict[str, Any]:
        return {
            "yearly_kwh": budget.adjustment_in_force(self.record),
            "monthly_payment": self.record.monthly_payment,
        }

    def perform(self, form: Any) -> str:
        budget.set_estimate(self.record, today=self.today, **form.cleaned_data)
        return self.record.get_absolute_url()


class ExtraReading(NewReading):
    title = _("Extra reading on request")

    def get_intro(self) -> str:
        try:
            lines = extra_reading_fee(self.record, self.today)
        except Refusal as refusal:
            return formats.say(refusal.message)
        fee = _("The customer is invoiced %(fee)s for it.") % {"fee": formats.kronur(add_up(lines).total)}
        return f"{super().get_intro()} {fee if lines else _('The price list has no fee for it.')}"

    def record_reading(self, form: Any) -> Reading:
        reading, invoice = record_extra_reading(self.record, form.figures(), by=self.user, today=self.today)
        if invoice:
            messages.info(self.request, f"{invoice}: {formats.kronur(invoice.total)}")
        return reading
