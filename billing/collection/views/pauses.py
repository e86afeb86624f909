from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.collection import pauses
from billing.collection.loading import case_of, holds_in_force
from billing.collection.models import Hold, Plan
from billing.collection.views.common import UnderDebts, customer_column
from billing.payments.queries import accrued_interest
from connections.customers.models import Customer
from utility import formats
from utility.periods import add_months
from utility.web.columns import BadgeColumn, DayColumn, MoneyColumn
from utility.web.fields import DayInput
from utility.web.lists import ListPage, SearchFilter
from utility.web.pages import RecordFormPage, RecordPage, link_to
from utility.web.slots import Link


class HoldTable(tables.Table):
    customer = customer_column()
    placed_on = DayColumn()
    placed_by = tables.Column(_("Recorded by"))
    last_day = DayColumn()
    lifted_on = DayColumn()
    lifted_by = tables.Column(_("Lifted by"))

    class Meta:
        model = Hold
        fields = [
            "customer",
            "reason",
            "note",
            "placed_on",
            "placed_by",
            "last_day",
            "lifted_on",
            "lifted_by",
        ]


class HoldFilter(django_filters.FilterSet):
    q = SearchFilter("customer")
    reason = django_filters.ChoiceFilter(label=_("Reason"), choices=Hold.Reason.choices)
    state = django_filters.ChoiceFilter(
        label=_("State"), choices=[("in-force", _("In force"))], method="in_force"
    )

    def in_force(self, rows: QuerySet[Hold], name: str, state: str) -> QuerySet[Hold]:
        return rows & holds_in_force(timezone.localdate())


class HoldList(UnderDebts, ListPage):
    title = _("Collection holds")
    queryset = Hold.objects.select_related("customer", "placed_by", "lifted_by")
    table_class = HoldTable
    filterset_class = HoldFilter
    empty_hint = _("There are no holds. Place one from the customer's page.")


class HoldForm(forms.ModelForm[Hold]):
    class Meta:
        model = Hold
        fields = ["reason", "last_day", "note"]
        field_classes = {"last_day": DayInput}


class PlaceHold(RecordFormPage[Customer]):
    model = Customer
    title = submit_label = _("Hold collection")
    intro = _("No letter, fee or closing follows while the hold lasts. Late interest still runs.")
    form_class = HoldForm

    def perform(self, form: Any) -> str:
        pauses.place_hold(self.record, by=self.user, today=self.today, **form.cleaned_data)
        return self.record.get_absolute_url()


class LiftHold(RecordFormPage[Hold]):
    model = Hold
    title = submit_label = _("Lift the hold")
    intro = _("Collection goes on from where it stopped.")

    def get_parent(self) -> Link:
        return link_to(self.record.customer)

    def perform(self, form: Any) -> str:
        pauses.lift_hold(self.record, by=self.user, today=self.today)
        return self.record.customer.get_absolute_url()


class PlanTable(tables.Table):
    id = tables.Column(_("Number"), linkify=True)
    customer = customer_column()
    total = MoneyColumn()
    agreed_on = DayColumn()
    state = BadgeColumn()
    ended_on = DayColumn()

    class Meta:
        model = Plan
        fields = ["id", "customer", "total", "agreed_on", "state", "ended_on"]


class PlanFilter(django_filters.FilterSet):
    q = SearchFilter("customer")
    state = django_filters.ChoiceFilter(label=_("State"), choices=Plan.State.choices)


class PlanList(UnderDebts, ListPage):
    title = _("Payment plans")
    queryset = Plan.objects.select_related("customer")
    table_class = PlanTable
    filterset_class = PlanFilter
    empty_hint = _("There are no payment plans. Agree one from the customer's page.")


class PlanPage(RecordPage[Plan]):
    model = Plan
    slot = "plan"

    def get_parent(self) -> Link:
        return Link(_("Payment plans"), reverse("collection:plans"))


class PlanForm(forms.Form):
    count = forms.IntegerField(label=_("Monthly instalments"), min_value=1, max_value=pauses.MOST_INSTALMENTS)
    first_due = DayInput(label=_("The first falls due"))
    note = forms.CharField(label=_("Note"), max_length=300, required=False)


class AgreePlan(RecordFormPage[Customer]):
    model = Customer
    title = submit_label = _("Agree a payment plan")
    form_class = PlanForm

    def get_initial(self) -> dict[str, Any]:
        return {"count": 3, "first_due": add_months(self.today, 1)}

    def get_intro(self) -> str:
        case = case_of(self.record.pk, self.today)
        ids, unbooked = pauses.invoices_for_plan(case), accrued_interest([self.record.pk], self.today)
        total = case.left(ids) + sum(amount for pk, amount in unbooked[self.record.pk].items() if pk in ids)
        return _(
            "Collection pauses while the plan is kept. "
            "It covers all that is overdue, with interest to today: %(total)s"
        ) % {"total": formats.kronur(total)}

    def perform(self, form: Any) -> str:
        return pauses.agree_plan(
            self.record, by=self.user, today=self.today, **form.cleaned_data
        ).get_absolute_url()


class EndPlan(RecordFormPage[Plan]):
    model = Plan
    title = submit_label = _("Call off the plan")
    intro = _("Collection goes on from where it stopped.")

    def perform(self, form: Any) -> str:
        pauses.end_plan(self.record, Plan.State.ENDED, by=self.user, today=self.today)
        return self.record.get_absolute_url()
