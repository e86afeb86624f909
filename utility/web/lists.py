"""The one list page: a queryset, a filter set and a table."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.text import capfirst, slugify
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView
from django_stubs_ext import StrOrPromise
from django_tables2.data import TableQuerysetData
from django_tables2.rows import BoundRow

from utility import formats
from utility.icelandic import fold
from utility.messages import Refusal
from utility.records.search import matching
from utility.spreadsheets.export import download
from utility.web.fields import DayInput
from utility.web.pages import Page

ROWS_PER_PAGE = 50
# Counting a million rows takes longer than showing fifty, so a list counts this far unless asked for more.
ROWS_COUNTED = 5_000


class DayFilter(django_filters.DateFilter):
    field_class = DayInput


class SearchFilter(django_filters.CharFilter):
    """Looks in the listed records, or in the named relations of theirs."""

    def __init__(self, *relations: str, **kwargs: Any) -> None:
        super().__init__(**{"label": _("Search"), **kwargs})
        self.relations = relations

    def filter(self, queryset: QuerySet[Any], value: str) -> QuerySet[Any]:
        if not value:
            return queryset
        if len(self.relations) == 1 and "__" not in (relation := self.relations[0]):
            # Searching the related records first spares a join over a long list.
            related = queryset.model._meta.get_field(relation).related_model._default_manager
            return queryset.filter(**{f"{relation}__in": related.filter(matching(value))})
        return queryset.filter(matching(value, *self.relations))


class _StableOrder(TableQuerysetData):
    data: QuerySet[Any]

    def order_by(self, aliases: Any) -> None:
        # Rows that tie would otherwise wander between pages.
        super().order_by(aliases)
        if self.data.query.order_by:
            self.data = self.data.order_by(*self.data.query.order_by, "pk")


class ListPage(Page, TemplateView):
    """Shows a count, keeps its filters in the address, and exports what is filtered."""

    template_name = "utility/web/list.html"
    queryset: QuerySet[Any]
    table_class: Any
    filterset_class: Any = None
    # What to do when the list is empty before any filter.
    empty_hint: StrOrPromise = _("There is nothing here yet.")

    def get_queryset(self) -> QuerySet[Any]:
        return self.queryset.all()

    def get_table(self, rows: QuerySet[Any]) -> tables.Table:
        return self.table_class(_StableOrder(rows))

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        rows = self.get_queryset()
        filters = self.filterset_class(request.GET, rows, request=request) if self.filterset_class else None
        table = self.get_table(filters.qs if filters else rows)
        tables.RequestConfig(request, paginate=False).configure(table)
        if (file_format := request.GET.get("export")) in ("csv", "xlsx"):
            return self._export(table, file_format)
        table.paginator = Paginator(table.rows, ROWS_PER_PAGE)
        rows, most = table.data.data.order_by().values("pk"), self._most_to_count()
        table.paginator.count = (rows[: most + 1] if most else rows).count()
        table.counted_to = most if most and table.paginator.count > most else None
        table.page = table.paginator.get_page(request.GET.get("page"))
        is_filtered = bool(filters and filters.form.has_changed())
        return self.render_to_response(
            self.get_context_data(table=table, filters=filters, is_filtered=is_filtered)
        )

    def _most_to_count(self) -> int | None:
        page = self.request.GET.get("page", "")
        reached = int(page) * ROWS_PER_PAGE if re.fullmatch(r"[0-9]{1,9}", page) else 0
        return None if "count" in self.request.GET else (reached // ROWS_COUNTED + 1) * ROWS_COUNTED

    def _export(self, table: tables.Table, file_format: str) -> HttpResponseBase:
        columns = [column for column in table.columns.iterall() if not column.column.exclude_from_export]

        def rows() -> Iterator[list[Any]]:
            for record in table.data.data.iterator(chunk_size=2000):
                row = BoundRow(record, table)
                yield [_cell(row.get_cell_value(column.name)) for column in columns]

        headers = [str(capfirst(column.header)) for column in columns]
        name = f"{slugify(fold(str(self.get_title())))}-{self.today}"
        try:
            return download(name, file_format, headers, rows())
        except Refusal as refusal:
            messages.error(self.request, formats.say(refusal.message))
            filters = self.request.GET.copy()
            del filters["export"]
            return redirect(f"{self.request.path}?{filters.urlencode()}")


def _cell(value: Any) -> Any:
    return value if value is None or isinstance(value, int | Decimal | date) else str(value)
