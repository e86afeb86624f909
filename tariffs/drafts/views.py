from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.generic import DetailView

from tariffs.drafts import forms, operations, queries
from tariffs.drafts.models import Draft
from tariffs.price_lists.layout import lay_out, name_of
from tariffs.price_lists.models import PublishedVersion
from tariffs.price_lists.queries import price_book, unpriced_tariffs
from tariffs.price_lists.views import overview_link, yaml_response
from tariffs.rating.faults import ScheduleError
from tariffs.rating.loading import parse_version
from utility import formats
from utility.approvals.models import Approval
from utility.messages import Message, Refusal
from utility.periods import add_months
from utility.staff.access import Access, allow
from utility.web.pages import FormPage, Page, RecordFormPage, RecordPage, link_to
from utility.web.slots import Link, panels_for


class DraftPage(RecordPage[Draft]):
    model = Draft
    slot = "draft"

    def get_parent(self) -> Link:
        return overview_link()


class Preview(Page, DetailView[Draft]):
    model = Draft
    title = _("The draft as a price list")
    intro = _("A draft is not in force, and nothing is billed from it.")
    template_name = "tariffs/drafts/preview.html"

    def get_parent(self) -> Link:
        return link_to(self.object)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        version = self.object.version
        return super().get_context_data(layout=lay_out(version, price_book(), version.valid_from))


@allow(Access.READ)
def draft_yaml(request: HttpRequest, pk: int) -> HttpResponse:
    return yaml_response(get_object_or_404(Draft, pk=pk).version, "A draft.")


class _ListsFaults(FormPage):
    """Shows a faulty schedule as a table, with each fault's place and cause."""

    access = Access.MANAGER
    template_name = "tariffs/drafts/form.html"

    def refused(self, form: Any, refusal: Refusal) -> None:
        if isinstance(refusal, ScheduleError):
            form.faults = refusal.faults
        else:
            super().refused(form, refusal)


class CopyPage(_ListsFaults, RecordFormPage[PublishedVersion]):
    model = PublishedVersion
    title = _("New version from a copy")
    intro = _("This makes a draft. Nothing is billed from it until another manager has approved it.")
    form_class = forms.CopyForm
    submit_label = _("Make the draft")
    done_message = ""

    def get_parent(self) -> Link:
        return Link(name_of(self.record.version), self.record.get_absolute_url())

    def get_initial(self) -> dict[str, Any]:
        if unpriced_tariffs(self.record.version) and "fill" in self.request.GET:
            return {"valid_from": self.record.valid_from, "replacing": True}
        return {"valid_from": add_months(max(self.today, self.record.valid_from), 1)}

    def perform(self, form: Any) -> str:
        given = form.cleaned_data
        draft = operations.copy_version(
            self.record,
            given["valid_from"],
            by=self.user,
            source=given["source"],
            replacing=given["replacing"],
        )
        return (
            reverse("drafts:prices", args=[draft.pk])
            if "fill" in self.request.GET
            else draft.get_absolute_url()
        )


class UploadPage(_ListsFaults):
    title = _("Upload a price list")
    intro = _("A YAML file becomes a draft: a new version of a price list, or a whole new one.")
    form_class = forms.UploadForm
    submit_label = _("Make the draft")
    done_message = ""

    def get_parent(self) -> Link:
        return overview_link()

    def perform(self, form: Any) -> str:
        version, replacing = parse_version(form.cleaned_data["file"]), form.cleaned_data["replacing"]
        return operations.draft_from_file(version, by=self.user, replacing=replacing).get_absolute_url()


class ChangePage(_ListsFaults, RecordFormPage[Draft]):
    model = Draft

    def change(self, form: Any, **who_and_when: Any) -> object:
        raise NotImplementedError

    def get_form_kwargs(self) -> dict[str, Any]:
        own = {"version": self.record.version} if issubclass(self.form_class, forms.VersionForm) else {}
        return super().get_form_kwargs() | own

    def get_initial(self) -> dict[str, Any]:
        return {"replacing": self.record.replaces_id is not None}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        request = queries.latest_request(self.record)
        is_waiting = request is not None and request.state == Approval.State.WAITING
        return super().get_context_data(is_waiting=is_waiting, **kwargs)

    def perform(self, form: Any) -> str:
        self.change(form, by=self.user, today=self.today)
        return self.record.get_absolute_url()


class PricesPage(ChangePage):
    title = _("Edit prices")
    form_class = forms.PricesForm
    template_name = "tariffs/drafts/prices.html"

    def get_intro(self) -> str:
        basis = {
            "before-vat": _("Prices are before VAT."),
            "with-tax": _("Prices include tax."),
            "as-paid": _("Prices are what is paid."),
        }[self.record.version.prices_are]
        return f"{basis} {_('A price that follows others stops doing so if you type one for it.')}"

    def change(self, form: Any, **who_and_when: Any) -> object:
        return operations.set_prices(
            self.record, form.changed("price"), form.changed("points"), **who_and_when
        )


class RaisePage(ChangePage):
    title = _("Raise all prices")
    intro = _(
        "Subsidies, discounts and percentages stay as they are. On a list in points, the point value rises."
    )
    form_class = forms.RaiseForm

    def change(self, form: Any, **who_and_when: Any) -> object:
        return operations.raise_prices(self.record, form.cleaned_data["percent"], **who_and_when)


class PointValuePage(ChangePage):
    title = _("New point value")
    form_class = forms.PointValueForm

    def get_intro(self) -> str:
        if not (points := self.record.version.points):
            raise Http404
        return formats.say(
            Message(
                "A point is now worth %(value)s kr. A new value is rounded to %(step)s kr., "
                "and every price in points is worked out afresh.",
                value=points.value,
                step=points.value_round_to,
            )
        )

    def change(self, form: Any, **who_and_when: Any) -> object:
        if form.cleaned_data["value"] is None:
            return operations.set_costs(self.record, form.percents(), **who_and_when)
        return operations.set_point_value(self.record, form.cleaned_data["value"], **who_and_when)


class AddTariffPage(ChangePage):
    title = _("Add a tariff")
    intro = _("It gets the charges and conditions of the one that you copy. Edit its prices afterwards.")
    form_class = forms.AddTariffForm

    def get_form(self, form_class: Any = None) -> Any:
        form, displaced = super().get_form(form_class), queries.baseline(self.record)
        earlier = [displaced.version] if displaced else []
        form.fields["like"].choices = forms.tariff_options(*earlier, self.record.version)
        return form

    def change(self, form: Any, **who_and_when: Any) -> object:
        given = form.cleaned_data
        return operations.add_tariff(
            self.record, given["code"], given["like"], form.name(), given["clause"], **who_and_when
        )


class RetirePage(ChangePage):
    title = _("Retire a tariff")
    intro = _(
        "Installations on it cannot be billed from the draft's first day until they are moved to another."
    )
    form_class = forms.RetireForm
    submit_label = _("Retire the tariff")

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.fields["tariff"].choices = forms.tariff_options(self.record.version)
        return form

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(panels=panels_for("retiring", self.record, self.today), **kwargs)

    def change(self, form: Any, **who_and_when: Any) -> object:
        return operations.retire_tariff(self.record, form.cleaned_data["tariff"], **who_and_when)


class DetailsPage(ChangePage):
    title = _("Dates and wording")
    form_class = forms.DetailsForm

    def change(self, form: Any, **who_and_when: Any) -> object:
        replacing = form.cleaned_data["replacing"]
        return operations.set_details(self.record, form.details(), replacing=replacing, **who_and_when)


class ReplaceContentPage(ChangePage):
    title = _("Upload YAML")
    intro = _("The file takes the place of everything in the draft.")
    form_class = forms.UploadForm

    def change(self, form: Any, **who_and_when: Any) -> object:
        version, replacing = parse_version(form.cleaned_data["file"]), form.cleaned_data["replacing"]
        return operations.replace_content(self.record, version, replacing=replacing, **who_and_when)


class SubmitPage(_ListsFaults, RecordFormPage[Draft]):
    model = Draft
    title = _("Send for approval")
    intro = _("A manager who has not worked on the draft decides. Once approved, it is published and frozen.")
    form_class = forms.SubmitForm
    submit_label = _("Send for approval")
    done_message = _("Sent for approval.")

    def perform(self, form: Any) -> str:
        operations.submit(self.record, by=self.user, today=self.today, reason=form.cleaned_data["reason"])
        return self.record.get_absolute_url()


class DiscardPage(_ListsFaults, RecordFormPage[Draft]):
    model = Draft
    title = _("Discard the draft")
    submit_label = _("Discard the draft")
    done_message = _("The draft has been discarded.")
    template_name = "tariffs/drafts/discard.html"

    def perform(self, form: Any) -> str:
        operations.discard(self.record, by=self.user, today=self.today)
        return reverse("price_lists:list")
