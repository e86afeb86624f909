"""The list that agreements and contracts share."""

from datetime import date
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from connections.agreements.models import Undertaking
from tariffs.price_lists.listing import TariffColumn
from utility import formats
from utility.periods import ONE_DAY
from utility.records.search import matching
from utility.web.columns import DayColumn, badge
from utility.web.lists import ListPage


class UndertakingTable(tables.Table):
    number = tables.Column(linkify=True)
    installation = tables.Column(linkify=True, order_by="installation__sort_key")
    customer = tables.Column(
        _("Customer"), accessor="tenancy__customer", order_by="tenancy__customer__sort_key", linkify=True
    )
    tariff = TariffColumn()
    start = DayColumn()
    end = tables.Column()
    state = tables.Column()

    def render_end(self, value: date) -> str:
        return formats.day(value - ONE_DAY)

    def value_end(self, value: date) -> date:
        return value - ONE_DAY

    def render_state(self, record: Undertaking) -> str:
        return badge(*record.standing_on(timezone.localdate()))

    def value_state(self, record: Undertaking) -> object:
        return record.standing_on(timezone.localdate())[0]


class UndertakingFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Search"), method="search")
    state = django_filters.ChoiceFilter(label=_("State"), choices=Undertaking.State.choices)
    only = django_filters.ChoiceFilter(
        label=_("Only"), method="narrow", choices=[("rework", _("Reaching into billed time"))]
    )

    def search(self, rows: QuerySet[Any], name: str, typed: str) -> QuerySet[Any]:
        exact = Q(number__icontains=typed) | Q(tariff__iexact=typed)
        return rows.filter(exact | matching(typed, "installation", "tenancy__customer"))

    def narrow(self, rows: QuerySet[Any], name: str, chosen: str) -> QuerySet[Any]:
        return rows.exclude(rework_from=None)


class UndertakingList(ListPage):
    model: type[Undertaking]
    table_class: Any = UndertakingTable
    filterset_class: Any = UndertakingFilter

    def get_queryset(self) -> QuerySet[Any]:
        return self.model.objects.select_related("installation", "tenancy__customer")
