"""The bills that month end held, and those it could not work out."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.views.generic import DetailView

from billing.bills.planning import next_bill
from billing.bills.standing import load_standings
from billing.invoices.models import InvoiceLine
from billing.runs.models import Item
from billing.runs.operations import release_bills
from billing.runs.queries import left_over
from billing.runs.views import ItemFilter, ItemTable
from connections.metering.queries import use_bars
from utility import formats
from utility.messages import Refusal
from utility.web.charts import bar_chart
from utility.web.lists import ListPage
from utility.web.pages import Page, link_to
from utility.web.slots import Link


class LeftOverTable(ItemTable):
    chosen = tables.Column(_("Choose"), accessor="pk", orderable=False, exclude_from_export=True)
    month = tables.Column(_("Month"), accessor="run__month")
    installation = tables.Column(
        _("Installation"),
        accessor="tenancy__installation",
        orderable=False,
        linkify=("runs:item", [tables.A("pk")]),
    )

    class Meta:
        sequence = ["chosen", "installation", "customer", "month", "..."]
        exclude = ["estimated", "invoice"]

    def render_chosen(self, record: Item) -> str:
        box = (
            '<input class="form-check-input" type="checkbox" name="item" form="release" '
            'value="{}" aria-label="{}">'
        )
        return format_html(box, record.pk, record.tenancy.installation)

    def render_month(self, record: Item) -> str:
        return formats.month(record.run.month)


class LeftOverFilter(ItemFilter):
    state = django_filters.ChoiceFilter(
        label=_("State"),
        choices=[(state.value, state.label) for state in (Item.State.HELD, Item.State.PARKED)],
    )


class LeftOverList(ListPage):
    title = _("Held bills")
    intro = _(
        "Release a held bill if it is right. Otherwise put its reading or terms right, and release it then."
    )
    template_name = "billing/runs/left_over.html"
    queryset = left_over().select_related("run", "tenancy__installation", "tenancy__customer")
    table_class = LeftOverTable
    filterset_class = LeftOverFilter
    empty_hint = _("No bill is held.")

    def post(self, request: HttpRequest) -> HttpResponse:
        chosen = [
            int(pk) for pk in request.POST.getlist("item") if pk.isascii() and pk.isdigit() and len(pk) < 16
        ]
        if not chosen:
            messages.warning(request, _("Choose at least one bill."))
            return redirect("runs:left-over")
        try:
            issued = release_bills(chosen, by=self.user, today=self.today)
        except Refusal as refusal:
            messages.error(request, formats.say(refusal.message))
            return redirect("runs:left-over")
        if issued:
            messages.success(request, _("Invoices issued: %(count)s.") % {"count": len(issued)})
        if still := left_over().filter(pk__in=chosen).count():
            messages.warning(request, _("Still waiting, each with its reason: %(count)s.") % {"count": still})
        return redirect("runs:left-over")


class ItemPage(Page, DetailView[Item]):
    """The bill as it would be issued now, beside the past use."""

    model = Item
    template_name = "billing/runs/item.html"

    def get_title(self) -> str:
        return str(self.object.tenancy.installation)

    def get_intro(self) -> str:
        return f"{self.object.tenancy.customer} · {self.object.run}"

    def get_parent(self) -> Link:
        return (
            link_to(self.object.run)
            if self.object.run.is_trial
            else Link(_("Held bills"), reverse("runs:left-over"))
        )

    def get_links(self) -> list[Link]:
        return [Link(_("Open the installation"), self.object.tenancy.get_absolute_url())]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        item = self.object
        if not (standing := load_standings([item.tenancy_id], locking=False).get(item.tenancy_id)):
            return super().get_context_data(**kwargs)
        try:
            bill = next_bill(standing, item.run.period, item.run.cutoff)
        except Refusal:
            bill = None
        if bill:
            kwargs["totals"] = bill.draft.totals
            kwargs["lines"] = [InvoiceLine.storing(0, part, line) for part, line in bill.draft.lines]
        if spans := standing.supply.spans_of(standing.tenancy):
            kwargs["chart"] = bar_chart(use_bars(spans, self.today), _("Use by month"), "kWh")
        return super().get_context_data(is_left_over=left_over().filter(pk=item.pk).exists(), **kwargs)
