"""The kind of page that shows a report."""

from datetime import date
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView
from django_stubs_ext import StrOrPromise

from billing.ledger.closing import closed_through
from billing.reports.forms import PeriodForm
from billing.reports.report import Report, Row, total
from utility import formats
from utility.icelandic import fold
from utility.money import ZERO
from utility.periods import Period, add_months
from utility.spreadsheets.export import download
from utility.web.charts import Bar
from utility.web.lists import ROWS_PER_PAGE
from utility.web.pages import Page
from utility.web.slots import Link


class UnderReports(Page):
    def get_parent(self) -> Link | None:
        return Link(_("Reports"), reverse("reports:index"))


class ReportPage(UnderReports, TemplateView):
    """Totals, how they stand to the ledger, a chart, and rows that can be sorted and exported."""

    template_name = "billing/reports/report.html"
    table_class: Any
    # The figures whose totals head the page.
    headline: tuple[str, ...]
    # How to read the figures.
    note: StrOrPromise = ""
    empty_hint: StrOrPromise = _("Nothing was booked for this report in the period.")

    def get_chart(self, report: Report) -> str:
        return ""

    def show(self, report: Report, rows: list[Row], of: str, **context: Any) -> HttpResponseBase:
        """`of` names the period in an export's file name."""
        columns = self.table_class.base_columns
        absent = [name for name in columns if rows and name not in rows[0]]
        file_format = self.request.GET.get("export")
        if file_format not in ("csv", "xlsx") and len({row.get("schedule") for row in rows}) == 1:
            absent.append("schedule")
        table = self.table_class(rows, exclude=absent)
        tables.RequestConfig(self.request, paginate=False).configure(table)
        if file_format in ("csv", "xlsx"):
            cells = table.as_values()
            return download(f"{slugify(fold(str(self.title)))}-{of}", file_format, next(cells), cells)
        table.paginator = Paginator(table.rows, ROWS_PER_PAGE)
        table.page = table.paginator.get_page(self.request.GET.get("page"))
        totals = [
            (columns[name].verbose_name, _headline(total(report.facts, name), columns[name].places))
            for name in self.headline
        ]
        chart = self.get_chart(report) if rows else ""
        return self.render_to_response(
            self.get_context_data(table=table, totals=totals, checks=report.checks, chart=chart, **context)
        )


class PeriodReportPage(ReportPage):
    """A report on whole months, which the address names."""

    # By the name in the address: a label, and the keys of a row. The first is the default.
    groupings: dict[str, tuple[StrOrPromise, tuple[str, ...]]]
    months_by_default: int

    def get_report(self, period: Period) -> Report:
        raise NotImplementedError

    def get_period(self, first: date, last: date) -> Period:
        return Period(first, add_months(last, 1))

    def get_rows(self, report: Report, keys: tuple[str, ...]) -> list[Row]:
        return report.by(*keys)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        first = self.get_period(add_months(self.today, 1 - self.months_by_default), self.today).start
        asked = {"first": f"{first:%m.%Y}", "last": f"{self.today:%m.%Y}", "by": next(iter(self.groupings))}
        form = PeriodForm(
            asked | request.GET.dict(), [(name, label) for name, (label, _keys) in self.groupings.items()]
        )
        if not form.is_valid():
            return self.render_to_response(self.get_context_data(form=form, shortcuts=self._shortcuts()))
        period = self.get_period(form.cleaned_data["first"], form.cleaned_data["last"])
        closed = closed_through()
        report = self.get_report(period)
        return self.show(
            report,
            self.get_rows(report, self.groupings[form.cleaned_data["by"]][1]),
            f"{period.start:%Y-%m}-{period.last_day:%Y-%m}",
            form=form,
            shortcuts=self._shortcuts(),
            period=period,
            is_closed=bool(closed and closed >= period.last_day),
        )

    def _shortcuts(self) -> list[tuple[StrOrPromise, str, str]]:
        month, year = f"{add_months(self.today, -1):%m.%Y}", self.today.year
        return [
            (_("Last month"), month, month),
            (_("This year"), f"01.{year}", f"{self.today:%m.%Y}"),
            (_("Last year"), f"01.{year - 1}", f"12.{year - 1}"),
        ]


def monthly_bars(report: Report, figure: str) -> list[Bar]:
    """A month with nothing in it keeps its place."""
    sums = {row["month"]: row[figure] for row in report.by("month")}
    months = Period(min(sums), add_months(max(sums), 1)).by_month()
    return [Bar(f"{month.start:%m.%y}", sums.get(month.start, ZERO)) for month in months]


def _headline(figure: Decimal, places: int) -> str:
    # Of the reports' columns, only money has two places.
    return formats.number(figure, places) + ("\N{NO-BREAK SPACE}kr." if places == 2 else "")
