from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.collection import closings
from billing.collection.models import Closing
from billing.collection.panels import closing_panels
from billing.collection.queries import ready_to_reopen
from billing.collection.views.common import customer_column
from connections.installations.models import Installation
from utility.approvals.queries import approvals_of
from utility.staff.access import Access
from utility.web.columns import BadgeColumn, DayColumn, MessageColumn, MoneyColumn
from utility.web.lists import ListPage, SearchFilter
from utility.web.pages import RecordFormPage, RecordPage
from utility.web.slots import Link, Panel


class ClosingTable(tables.Table):
    id = tables.Column(_("Number"), linkify=True)
    customer = customer_column()
    places = tables.Column(_("Installations"), accessor="installations", orderable=False)
    debt = MoneyColumn()
    ordered_on = DayColumn()
    state = BadgeColumn()
    outcome = MessageColumn()

    class Meta:
        model = Closing
        fields = ["id", "customer", "places", "cause", "debt", "ordered_on", "state", "outcome"]

    def render_places(self, record: Closing) -> str:
        return ", ".join(str(one) for one in record.installations.all())


class ClosingFilter(django_filters.FilterSet):
    q = SearchFilter("customer")
    state = django_filters.ChoiceFilter(
        label=_("State"), choices=[*Closing.State.choices, ("ready", _("Reopenings due"))], method="by_state"
    )

    def by_state(self, rows: QuerySet[Closing], name: str, state: str) -> QuerySet[Closing]:
        if state == "ready":
            return rows.filter(pk__in=ready_to_reopen(timezone.localdate()))
        return rows.filter(state=state)


class ClosingList(ListPage):
    title = _("Closings")
    queryset = Closing.objects.select_related("customer").prefetch_related("installations")
    table_class = ClosingTable
    filterset_class = ClosingFilter
    empty_hint = _("No closing has been ordered. An order follows a closing notice that has run out.")


class ClosingPage(RecordPage[Closing]):
    model = Closing
    slot = "closing"

    def get_parent(self) -> Link:
        return Link(_("Closings"), reverse("collection:closings"))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        trail = {"approvals": approvals_of(closings.APPROVAL, self.object)}
        context["panels"] += [
            Panel(_("Approvals"), "utility/approvals/trail.html", trail, side=True),
            *closing_panels(self.object, self.today),
        ]
        return context


class _ClosingForm(RecordFormPage[Closing]):
    model = Closing
    template_name = "billing/collection/closing_form.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(closing=self.record, **kwargs)


class TechnicianForm(forms.Form):
    technician = forms.CharField(label=_("Technician"), max_length=100)


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=300)


class FindingForm(forms.Form):
    finding = forms.CharField(
        label=_("What the inspection found"),
        max_length=300,
        help_text=_("The customer reads this in the letter."),
    )


class CarryOut(_ClosingForm):
    title = submit_label = _("Carry out the closing")
    intro = _(
        "Do this while the technician is at the meter, before the supply is cut. "
        "It checks the debt again, invoices any closing fee and sends the letter."
    )
    form_class = TechnicianForm
    done_message = ""

    def perform(self, form: Any) -> str:
        closing = closings.carry_out(
            self.record, form.cleaned_data["technician"], by=self.user, today=self.today
        )
        if closing.state == Closing.State.CLOSED:
            messages.success(self.request, _("The closing is recorded, and the letter is on its way."))
        else:
            messages.error(self.request, _("Do not cut the supply. The order has lapsed."))
        return closing.get_absolute_url()


class CallOff(_ClosingForm):
    title = submit_label = _("Call off the closing")
    intro = _("The daily run will not ask for it again.")
    form_class = ReasonForm

    def perform(self, form: Any) -> str:
        reason = form.cleaned_data["reason"]
        return closings.call_off(self.record, reason, by=self.user, today=self.today).get_absolute_url()


class OrderAgain(_ClosingForm):
    title = submit_label = _("Ask for a closing order")
    intro = _("A new order, on the same closing notice, goes to a manager.")

    def perform(self, form: Any) -> str:
        return closings.order_again(self.record, by=self.user, today=self.today).get_absolute_url()


class ChargeReopening(_ClosingForm):
    title = submit_label = _("Invoice the reopening fee")
    intro = _("The supply is reopened only once this fee is paid.")

    def perform(self, form: Any) -> str:
        return closings.charge_reopening(self.record, by=self.user, today=self.today).get_absolute_url()


class Reopen(_ClosingForm):
    title = submit_label = _("Reopen")
    intro = _("This records that the supply is back on, and sends the customer a confirmation.")
    done_message = _("The reopening is recorded.")

    def perform(self, form: Any) -> str:
        reason = form.cleaned_data.get("reason", "")
        return closings.reopen(self.record, by=self.user, today=self.today, despite=reason).get_absolute_url()


class ReopenEarly(Reopen):
    access = Access.MANAGER
    title = _("Reopen all the same")
    intro = _("What is unpaid stays owing. Hold collection too, or a new closing notice follows.")
    form_class = ReasonForm


class CloseForFuses(RecordFormPage[Installation]):
    model = Installation
    title = _("Close for unlawful fuses")
    intro = _("No notice is needed, but a manager must approve it.")
    submit_label = _("Ask for a closing order")
    form_class = FindingForm

    def perform(self, form: Any) -> str:
        finding = form.cleaned_data["finding"]
        return closings.order_for_fuses(
            self.record, finding, by=self.user, today=self.today
        ).get_absolute_url()
