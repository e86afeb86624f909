from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView

from tariffs.price_lists import tables
from tariffs.price_lists.models import BuildingIndex, PriceStep, TaxRate
from tariffs.price_lists.queries import price_book, steps_in
from utility.messages import Refusal
from utility.records import history
from utility.staff.access import Access
from utility.web.fields import DayInput
from utility.web.pages import EditPage, Page
from utility.web.slots import Link


class Rates(Page, TemplateView):
    title = _("Rates and indexes")
    intro = _("These change on their own dates, apart from the price lists.")
    template_name = "tariffs/price_lists/rates.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        trails = [model.history.all() for model in (TaxRate, PriceStep, BuildingIndex)]
        return super().get_context_data(
            rates=TaxRate.objects.reverse(),
            steps=PriceStep.objects.reverse(),
            indexes=BuildingIndex.objects.reverse(),
            changes=history.changes(trails),
        )


class _EntryForm(forms.ModelForm[Any]):
    knowingly = forms.BooleanField(label=_("Make the change all the same"), required=False)


class TaxRateForm(_EntryForm):
    class Meta:
        model = TaxRate
        fields = ["valid_from", "standard", "heating"]
        field_classes = {"valid_from": DayInput}


def _schedules_with_steps() -> list[tuple[str, str]]:
    book = price_book()
    return [
        (schedule, book.versions(schedule)[-1].name.pick(get_language()))
        for schedule in book.schedules
        if any(map(steps_in, book.versions(schedule)))
    ]


class PriceStepForm(_EntryForm):
    schedule = forms.ChoiceField(label=_("Price list"), choices=_schedules_with_steps)

    class Meta:
        model = PriceStep
        fields = ["schedule", "valid_from", "step"]
        field_classes = {"valid_from": DayInput}


class BuildingIndexForm(_EntryForm):
    class Meta:
        model = BuildingIndex
        fields = ["base", "year", "value"]


class _EntryPage(EditPage[Any]):
    access = Access.MANAGER
    template_name = "tariffs/price_lists/entry.html"

    def get_parent(self) -> Link:
        return Link(Rates.title, reverse("price_lists:rates"))

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        if not form.data.get("knowingly"):
            # It is offered only once the warning has been shown.
            form.fields["knowingly"].widget = forms.HiddenInput()
        return form

    def perform(self, form: Any) -> str:
        knowingly = form.cleaned_data["knowingly"]
        if self.record and "remove" in self.request.POST:
            tables.remove_entry(self.model.objects.get(pk=self.record.pk), knowingly=knowingly)
        else:
            tables.save_entry(form.instance, knowingly=knowingly)
        return reverse("price_lists:rates")

    def refused(self, form: Any, refusal: Refusal) -> None:
        super().refused(form, refusal)
        if isinstance(refusal, tables.ReachesBilledTime):
            form.fields["knowingly"].widget = forms.CheckboxInput()


class TaxRatePage(_EntryPage):
    model, form_class = TaxRate, TaxRateForm
    new_title = _("New VAT rate")


class PriceStepPage(_EntryPage):
    model, form_class = PriceStep, PriceStepForm
    new_title = _("New price step")
    intro = _("Non-firm energy is billed at this step from that day, until the next one is entered.")


class BuildingIndexPage(_EntryPage):
    model, form_class = BuildingIndex, BuildingIndexForm
    new_title = _("New building index")
    intro = _("Fees that follow the index use it for the whole calendar year.")
