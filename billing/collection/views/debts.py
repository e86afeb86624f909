"""Aged debt, the day's steps, and the settings."""

from collections import Counter
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.core.paginator import Paginator
from django.db.models import F, OuterRef, QuerySet, Subquery
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView

from billing.collection.daily import preview_day
from billing.collection.jobs import Collect
from billing.collection.loading import holds_in_force
from billing.collection.models import Closing, Demand, Letter, Plan, Rules, Snag
from billing.collection.queries import AGES, aged_debtors, aged_totals, unsent_letters
from billing.collection.steps import IDLE, Action
from billing.collection.views.common import UnderDebts
from connections.customers.models import Customer
from utility.jobs.models import Job
from utility.jobs.operations import start_job
from utility.staff.access import Access
from utility.web.charts import Bar, bar_chart
from utility.web.columns import KennitalaColumn, MoneyColumn
from utility.web.fields import DayInput
from utility.web.lists import ROWS_PER_PAGE, ListPage, SearchFilter
from utility.web.pages import FormPage, HistoryPage
from utility.web.slots import Link


class _AgeColumn(MoneyColumn):
    def __init__(self, age: str) -> None:
        super().__init__(verbose_name=AGES[age][0], initial_sort_descending=True)
        self._age = age

    def order(self, rows: QuerySet[Customer], is_descending: bool) -> tuple[QuerySet[Customer], bool]:
        amount = F(self._age)
        return rows.order_by(
            amount.desc(nulls_last=True) if is_descending else amount.asc(nulls_first=True)
        ), True


class DebtorTable(tables.Table):
    name = tables.Column(_("Customer"), order_by="sort_key", linkify=True)
    kennitala = KennitalaColumn(verbose_name=_("Kennitala"))
    not_late = _AgeColumn("not_late")
    to_30 = _AgeColumn("to_30")
    to_60 = _AgeColumn("to_60")
    to_90 = _AgeColumn("to_90")
    older = _AgeColumn("older")
    owed = MoneyColumn(verbose_name=_("Total"))
    letter = tables.Column(_("Latest letter"))

    def render_letter(self, value: str) -> str:
        return str(Letter.Kind(value).label)


class DebtorFilter(django_filters.FilterSet):
    q = SearchFilter()
    age = django_filters.ChoiceFilter(
        label=_("Past the final due date"),
        choices=[(name, label) for name, (label, *_days) in AGES.items()],
        method=lambda rows, _name, age: rows.filter(**{f"{age}__gt": 0}),
    )


class AgedDebt(ListPage):
    title = _("Debts")
    intro = _("What customers owe, with booked interest, by days past the final due date.")
    template_name = "billing/collection/debts.html"
    table_class = DebtorTable
    filterset_class = DebtorFilter
    empty_hint = _("Nobody owes anything.")

    def get_queryset(self) -> QuerySet[Customer]:
        letters = Demand.objects.filter(letter__customer=OuterRef("pk"), invoice__open_items__isnull=False)
        latest = Subquery(letters.order_by("-id").values("letter__kind")[:1])
        return aged_debtors(self.today).annotate(letter=latest).order_by(F("owed").desc(), "pk")

    def get_links(self) -> list[Link]:
        return [
            Link(_("The day's steps"), reverse("collection:day"), primary=True, icon="list-check"),
            Link(_("Letters"), reverse("collection:letters"), icon="envelope"),
            Link(_("Settings"), reverse("collection:rules"), icon="gear"),
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        totals = aged_totals(self.today)
        ages = [(name, label, totals[name]) for name, (label, *_days) in AGES.items()]
        bars = [Bar(str(label), amount, faint=name == "not_late") for name, label, amount in ages]
        counts = [
            (_("Letters that have not gone out"), "letters", {"unsent": "1"}, unsent_letters()),
            (_("Closed off"), "closings", {"state": "closed"}, Closing.objects.filter(state="closed")),
            (_("Collection holds"), "holds", {"state": "in-force"}, holds_in_force(self.today)),
            (_("Payment plans"), "plans", {"state": "running"}, Plan.objects.filter(state="running")),
        ]
        return super().get_context_data(
            chart=bar_chart(bars, _("Debt by age"), _("kr."), height=250),
            ages=ages,
            credit=totals["credit"],
            balance=sum(totals.values()),
            tiles=[
                (label, reverse(f"collection:{name}", query=query), rows.count())
                for label, name, query, rows in counts
            ],
            **kwargs,
        )


class DayForm(forms.Form):
    day = DayInput(label=_("Date"), required=False)
    action = forms.ChoiceField(label=_("Step"), required=False, choices=[("", _("All")), *Action.choices])
    run = forms.IntegerField(required=False, min_value=1, max_value=2**63 - 1, widget=forms.HiddenInput)


class DaySteps(UnderDebts, TemplateView):
    title = _("The day's steps")
    intro = _("What a run would do if nothing more were paid. Looking at it changes nothing.")
    template_name = "billing/collection/day.html"

    def get_links(self) -> list[Link]:
        return [Link(_("Take today's steps"), reverse("collection:take"), primary=True, icon="play")]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = DayForm({"day": self.today, **self.request.GET.dict()})
        form.is_valid()
        chosen, counts, rows = form.cleaned_data, Counter[Action](), []
        for step in preview_day(chosen.get("day") or self.today):
            counts[step.action] += 1
            if chosen.get("action") in (None, "", step.action):
                # Only what is shown is kept, because there may be a row for every customer.
                customer = step.case.customer
                rows.append(
                    (
                        step.action,
                        step.tone,
                        customer.pk,
                        customer.name,
                        step.debt,
                        step.fee_total,
                        step.remark,
                    )
                )
        rows.sort(key=lambda row: Action.values.index(row[0]))
        run = Job.objects.filter(kind=Collect.name, state=Job.State.DONE, pk=chosen.get("run") or 0).first()
        taken = run.result or {} if run else {}
        return super().get_context_data(
            form=form,
            counts=[(action, counts[action]) for action in Action if counts[action]],
            page=Paginator(rows, ROWS_PER_PAGE).get_page(self.request.GET.get("page")),
            run=run,
            taken=[
                (action.label, taken[action]) for action in Action if action in taken and action not in IDLE
            ],
            snags=Snag.objects.select_related("customer").order_by("pk")[:10],
            **kwargs,
        )


class TakeSteps(FormPage):
    title = _("Take today's steps")
    intro = _(
        "This sends the letters and invoices the fees that are due. Nobody is closed without a manager."
    )
    submit_label = _("Take the steps")
    done_message = ""

    def get_parent(self) -> Link:
        return Link(_("The day's steps"), reverse("collection:day"))

    def perform(self, form: Any) -> str:
        return start_job(Collect.name, {"day": self.today.isoformat()}, by=self.user).get_absolute_url()


class RulesForm(forms.ModelForm[Rules]):
    class Meta:
        model = Rules
        fields = [
            *("days_to_warning", "warning_days", "notice_days", "margin_days", "instalment_days"),
            *("least_debt", "warning_fee", "is_automatic"),
        ]


class RulesEdit(UnderDebts, FormPage):
    access = Access.MANAGER
    title = _("Collection settings")
    intro = _("A letter that has been written keeps the days that it gave.")
    form_class = RulesForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": Rules.current()}

    def get_links(self) -> list[Link]:
        return [Link(_("History"), reverse("collection:rules-history"))]

    def perform(self, form: Any) -> str:
        form.save()
        return reverse("collection:rules")


class RulesHistory(UnderDebts, HistoryPage[Rules]):
    def get_object(self, queryset: QuerySet[Rules] | None = None) -> Rules:
        return Rules.current()

    def get_trails(self) -> list[QuerySet[Any]]:
        return [Rules.history.all()]
