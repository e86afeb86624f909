from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from connections.service.forms import ConnectionForm
from connections.service.models import ServiceConnection
from connections.service.operations import register_connection
from utility.records.search import matching
from utility.staff.access import Access, allow
from utility.web.columns import DayColumn, NumberColumn, YesNoColumn
from utility.web.lists import ListPage, SearchFilter
from utility.web.pages import EditPage, HistoryPage, RecordPage
from utility.web.slots import Link


class ConnectionTable(tables.Table):
    number = tables.Column(linkify=True)
    address = tables.Column(order_by="sort_key")
    amps = NumberColumn()
    is_temporary = YesNoColumn()
    connected_on = DayColumn()
    removed_on = DayColumn()

    class Meta:
        model = ServiceConnection
        fields = ["number", "address", "postcode", "line", "amps", "phases", "is_temporary"]


class ConnectionFilter(django_filters.FilterSet):
    q = SearchFilter()
    line = django_filters.ChoiceFilter(label=_("Line"), choices=ServiceConnection.Line.choices)
    show = django_filters.ChoiceFilter(
        label=_("Show"), choices=[("temporary", _("Temporary lines that still stand"))], method="standing"
    )

    def standing(self, connections: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return connections.filter(is_temporary=True, removed_on=None)


class ConnectionList(ListPage):
    title = _("Service connections")
    queryset = ServiceConnection.objects.all()
    table_class = ConnectionTable
    filterset_class = ConnectionFilter
    empty_hint = _(
        "There are no service connections yet. Each new installation gets one, unless it shares another's."
    )

    def get_links(self) -> list[Link]:
        return [
            Link(_("New application"), reverse("applications:create"), primary=True),
            Link(_("Register a service connection"), reverse("service:create")),
        ]


class ConnectionPage(RecordPage[ServiceConnection]):
    model = ServiceConnection
    slot = "connection"

    def get_parent(self) -> Link:
        return Link(_("Service connections"), reverse("service:list"))


class ConnectionEdit(EditPage[ServiceConnection]):
    model = ServiceConnection
    form_class = ConnectionForm
    new_title = _("Register a service connection")
    back_url = reverse_lazy("service:list")

    def perform(self, form: Any) -> str:
        return register_connection(form.instance).get_absolute_url()


class ConnectionHistory(HistoryPage[ServiceConnection]):
    model = ServiceConnection


@allow(Access.READ)
def suggest(request: HttpRequest) -> HttpResponse:
    found = ServiceConnection.objects.filter(matching(request.GET.get("q", "")), removed_on=None)[:10]
    return render(request, "utility/web/options.html", {"options": found.values_list("number", "address")})
