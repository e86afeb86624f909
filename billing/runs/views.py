from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.views.generic import DetailView

from billing.runs import queries
from billing.runs.models import Item, Run
from billing.runs.tasks import start_run
from connections.metering.queries import doubtful_readings
from tariffs.price_lists.facts import tariff_label
from tariffs.price_lists.listing import TariffColumn, TariffFilter
from tariffs.price_lists.naming import schedule_name
from tariffs.price_lists.queries import price_book
from utility import formats
from utility.messages import Message, Refusal
from utility.periods import add_months
from utility.staff.access import Access
from utility.web.columns import (
    BadgeColumn,
    DayColumn,
    MessageColumn,
    MomentColumn,
    MoneyColumn,
    NumberColumn,
    YesNoColumn,
)
from utility.web.fields import DayInput
from utility.web.lists import ListPage, SearchFilter
from utility.web.pages import FormPage, Page, RecordFormPage, link_to
from utility.web.slots import Link

_PROBLEMS_SHOWN = 20


class RunTable(tables.Table):
    month = DayColumn(linkify=True)
    is_trial = YesNoColumn()
    state = BadgeColumn()
    issue_date = DayColumn()
    bills = NumberColumn()
    left = NumberColumn(verbose_name=_("Left over"))
    total = MoneyColumn()
    started_at = MomentColumn()
    started_by = tables.Column(default=_("The system"))

    def render_month(self, record: Run) -> str:
        return str(capfirst(formats.month(record.month)))

    def value_month(self, record: Run) -> str:
        return f"{record.month:%Y-%m}"


class RunList(ListPage):
    title = _("Month end")
    table_class = RunTable
    empty_hint = _("No month has been billed yet. Start with a trial run.")

    def get_queryset(self) -> QuerySet[Run]:
        left = (
            queries.left_over()
            .filter(run=OuterRef("pk"))
            .order_by()
            .values("run")
            .annotate(count=Count("pk"))
        )
        return Run.objects.select_related("started_by").annotate(left=Subquery(left.values("count")))

    def get_links(self) -> list[Link]:
        return [Link(_("Bill a month"), reverse("runs:create"), primary=True)]


class TrialForm(forms.Form):
    month = forms.DateField(
        label=_("Month"),
        input_formats=["%m.%Y", "%m/%Y", "%Y-%m"],
        widget=forms.DateInput(format="%m.%Y"),
        help_text=_("Month and year, such as 01.2025."),
        error_messages={"invalid": _("Month and year, such as 01.2025.")},
    )
    issue_date = DayInput(label=_("Issue date"))


class NewTrial(FormPage):
    title = _("Bill a month")
    intro = _("A trial run comes first. It works out every bill and issues none.")
    form_class = TrialForm
    submit_label = _("Start the trial run")
    done_message = ""

    def get_parent(self) -> Link:
        return Link(_("Month end"), reverse("runs:list"))

    def get_initial(self) -> dict[str, Any]:
        return {"month": add_months(self.today, -1), "issue_date": self.today}

    def perform(self, form: Any) -> str:
        if form.cleaned_data["issue_date"] > add_months(self.today, 2):
            raise Refusal(Message("The issue date is too far ahead."), "issue_date")
        return start_run(**form.cleaned_data, by=self.user, trial=True).get_absolute_url()


class RunPage(Page, DetailView[Run]):
    model = Run
    template_name = "billing/runs/run.html"

    def get_title(self) -> str:
        return str(self.object)

    def get_intro(self) -> str:
        run = self.object
        issued = queries.next_issue_date(run, self.today) if run.is_trial else run.issue_date
        return _("Issue date %(issued)s. Readings dated up to %(cutoff)s are used.") % {
            "issued": formats.day(issued),
            "cutoff": formats.day(run.cutoff),
        }

    def get_parent(self) -> Link:
        return Link(_("Month end"), reverse("runs:list"))

    def get_links(self) -> list[Link]:
        return [Link(_("Every installation"), reverse("runs:items", args=[self.object.pk]))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        run = self.object
        if run.is_finished:
            book = price_book()
            problems = run.items.filter(state__in=[Item.State.HELD, Item.State.PARKED]).order_by(
                "state", "id"
            )
            kwargs["problems"] = problems.select_related("tenancy__installation", "tenancy__customer")[
                :_PROBLEMS_SHOWN
            ]
            kwargs["total"] = queries.grand_total(run)
            kwargs["tariffs"] = [
                (
                    tariff_label(book, row["schedule"], row["tariff"]),
                    schedule_name(book, row["schedule"]),
                    row,
                )
                for row in queries.totals_by_tariff(run)
            ]
            kwargs["several_schedules"] = len(book.schedules) > 1
            kwargs["doubtful"] = doubtful_readings().filter(date__lte=run.cutoff).count()
            kwargs["real_run"] = Run.objects.filter(
                month=run.month, is_trial=False, started_at__gt=run.started_at
            ).first()
        return super().get_context_data(progress=queries.progress(run), **kwargs)

    def render_to_response(self, context: dict[str, Any], **kwargs: Any) -> HttpResponse:
        if self.request.headers.get("HX-Request") and self.object.is_finished:
            return HttpResponse(headers={"HX-Refresh": "true"})
        return super().render_to_response(context, **kwargs)


class StartRun(RecordFormPage[Run]):
    """From a trial to the real run, or either of them once more."""

    access = Access.CLERK
    model = Run
    done_message = ""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect(self.record)

    def perform(self, form: Any) -> str:
        run = self.record
        trial = run.is_trial and "issue" not in self.request.POST
        issue_date = queries.next_issue_date(run, self.today)
        return start_run(run.month, issue_date, by=self.user, trial=trial).get_absolute_url()


class ItemTable(tables.Table):
    installation = tables.Column(
        _("Installation"),
        accessor="tenancy__installation",
        linkify=True,
        order_by="tenancy__installation__sort_key",
    )
    customer = tables.Column(
        accessor="tenancy__customer", linkify=True, order_by="tenancy__customer__sort_key"
    )
    tariff = TariffColumn()
    state = BadgeColumn()
    reason = MessageColumn()
    estimated = YesNoColumn()
    kwh = NumberColumn(0, verbose_name=_("Use (kWh)"))
    total = MoneyColumn()
    invoice = tables.Column(
        _("Invoice"), accessor="invoice__number", linkify=("invoices:detail", [tables.A("invoice__number")])
    )


class ItemFilter(django_filters.FilterSet):
    q = SearchFilter("tenancy__installation", "tenancy__customer")
    state = django_filters.ChoiceFilter(label=_("State"), choices=Item.State.choices)
    tariff = TariffFilter()


class ItemList(ListPage):
    title = _("Every installation")
    table_class = ItemTable
    filterset_class = ItemFilter

    def get_parent(self) -> Link:
        return link_to(get_object_or_404(Run, pk=self.kwargs["pk"]))

    def get_queryset(self) -> QuerySet[Item]:
        items = Item.objects.filter(run=self.kwargs["pk"])
        return items.select_related("tenancy__installation", "tenancy__customer", "invoice").defer(
            "invoice__details"
        )
