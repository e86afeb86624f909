from datetime import date
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView
from django_stubs_ext import StrOrPromise

from billing.ledger.closing import closed_through
from billing.reports import queries, tables, unbilled
from billing.reports.forms import DayForm
from billing.reports.jobs import UnbilledUse
from billing.reports.operations import find_unbilled_use
from billing.reports.pages import PeriodReportPage, ReportPage, UnderReports, monthly_bars
from billing.reports.report import Report, Row
from tariffs.price_lists.naming import shown_code
from utility import formats
from utility.jobs.models import Job
from utility.money import ZERO
from utility.periods import ONE_DAY, Period
from utility.web.charts import Bar, bar_chart
from utility.web.pages import FormPage, Page
from utility.web.slots import Link

_EARLIER_DAYS_OFFERED = 6

_NAMED_BARS = 8


class Sales(PeriodReportPage):
    title = _("Sales by tariff")
    intro = _("Electricity sold, in kWh and krónur, by tariff and by the month in which it was invoiced.")
    note = _(
        "Amounts are before VAT, subsidy and discounts. An estimate counts in the month that bills it, "
        "and against the month that takes it back."
    )
    table_class = tables.SalesTable
    headline = ("kwh", "net")
    months_by_default = 12
    groupings = {
        "both": (_("Month and tariff"), ("month", "schedule", "tariff")),
        "tariff": (_("Tariff"), ("schedule", "tariff")),
        "month": (_("Month"), ("month",)),
    }

    def get_report(self, period: Period) -> Report:
        return queries.sales(period)

    def get_chart(self, report: Report) -> str:
        return _chart(monthly_bars(report, "net"), _("Sales before VAT"))


class Vat(PeriodReportPage):
    title = _("VAT by period")
    intro = _("Turnover and tax as the invoices stated them, by two-month period and rate.")
    note = _(
        "Outside VAT are subsidy, special discount, equal payments on account, and prices that state no "
        "rate. VAT on purchases is not kept here."
    )
    table_class = tables.VatTable
    headline = ("taxable", "tax", "exempt")
    months_by_default = 11
    groupings = {
        "rate": (_("Period and rate"), ("period", "treatment", "rate")),
        "period": (_("VAT period"), ("period",)),
    }

    def get_period(self, first: date, last: date) -> Period:
        return Period(queries.vat_period_of(first).start, queries.vat_period_of(last).end)

    def get_report(self, period: Period) -> Report:
        return queries.vat(period)

    def get_chart(self, report: Report) -> str:
        bars = [Bar(tables.vat_period_name(row["period"], "M"), row["tax"]) for row in report.by("period")]
        return _chart(bars, _("VAT"))


class Subsidy(PeriodReportPage):
    title = _("Subsidy claim")
    intro = _("The heating subsidy that was taken off each customer's bills, and that the state owes.")
    note = _(
        "Credit notes and estimates that were taken back lower the claim. "
        "The utility's own discount is not in it."
    )
    table_class = tables.SubsidyTable
    headline = ("kwh", "amount")
    months_by_default = 12
    groupings = {
        "customer": (_("Customer"), ("customer",)),
        "month": (_("Customer and month"), ("customer", "month")),
    }

    def get_report(self, period: Period) -> Report:
        return queries.subsidy(period)

    def get_rows(self, report: Report, keys: tuple[str, ...]) -> list[Row]:
        return queries.with_customers(report.by(*keys))

    def get_chart(self, report: Report) -> str:
        return _chart(monthly_bars(report, "amount"), self.title)


class Journal(PeriodReportPage):
    title = _("Journal")
    intro = _("Debits and credits for the general ledger, under the utility's own account numbers.")
    note = _("Close a period before its journal goes to the general ledger. Then its amounts cannot change.")
    table_class = tables.JournalTable
    headline = ("debit", "credit")
    months_by_default = 2
    groupings = {
        "month": (_("Month and account"), ("month_end", "number", "account")),
        "day": (_("Day and account"), ("day", "number", "account")),
    }

    def get_report(self, period: Period) -> Report:
        return queries.journal(period)

    def get_links(self) -> list[Link]:
        return _bookkeeping_links()

    def show(self, report: Report, rows: list[Row], of: str, **context: Any) -> Any:
        return super().show(report, rows, of, lacks_numbers=not all(row["number"] for row in rows), **context)


class Unbilled(ReportPage):
    title = UnbilledUse.label
    intro = _("Use that had been read but not billed at the end of a day, and the use estimated since.")
    note = _(
        "The ledger holds none of this total, because a sale is booked when it is invoiced. It is the amount "
        "to accrue in the general ledger, before VAT, subsidy and discounts. What can be checked is below."
    )
    template_name = "billing/reports/unbilled.html"
    table_class = tables.UnbilledTable
    headline = ("kwh", "net")
    empty_hint = _("All use up to this day had been billed.")

    def get_links(self) -> list[Link]:
        query = {"day": self.request.GET["day"]} if "day" in self.request.GET else None
        return [Link(_("Work it out for a day"), reverse("reports:find-unbilled", query=query), primary=True)]

    def get_chart(self, report: Report) -> str:
        bars = [Bar(shown_code(row["tariff"]), row["net"]) for row in report.by("schedule", "tariff")]
        return _chart(_largest(bars), self.title)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        done = Job.objects.filter(kind=UnbilledUse.name, state=Job.State.DONE)
        days = list(
            dict.fromkeys(date.fromisoformat(one["day"]) for one in done.values_list("parameters", flat=True))
        )
        form = DayForm({"day": request.GET.get("day", formats.day(days[0] if days else self.today))})
        context = {"form": form, "days": days[:_EARLIER_DAYS_OFFERED]}
        job = done.filter(parameters__day=str(form.cleaned_data["day"])).first() if form.is_valid() else None
        if not job:
            return self.render_to_response(self.get_context_data(**context))
        report = unbilled.as_report(job.result or {})
        return self.show(report, report.by("schedule", "tariff"), job.parameters["day"], job=job, **context)


class FindUnbilled(UnderReports, FormPage):
    title = UnbilledUse.label
    intro = _("Every installation is priced up to the end of the day. Nothing is billed or booked.")
    form_class = DayForm
    submit_label = _("Work it out")
    done_message = ""

    def get_initial(self) -> dict[str, Any]:
        return {"day": self.request.GET.get("day") or self.today.replace(day=1) - ONE_DAY}

    def perform(self, form: Any) -> str:
        return find_unbilled_use(form.cleaned_data["day"], by=self.user, today=self.today).get_absolute_url()


class Index(Page, TemplateView):
    title = _("Reports")
    template_name = "billing/reports/index.html"

    def get_links(self) -> list[Link]:
        return _bookkeeping_links()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        pages = {"sales": Sales, "vat": Vat, "subsidy": Subsidy, "unbilled": Unbilled, "journal": Journal}
        reports = [(reverse(f"reports:{name}"), page.title, page.intro) for name, page in pages.items()]
        return super().get_context_data(reports=reports, closed=closed_through(), **kwargs)


def _largest(bars: list[Bar]) -> list[Bar]:
    """With too many bars the chart would skip their labels."""
    bars = sorted(bars, key=lambda bar: -abs(bar.value))
    if len(bars) <= _NAMED_BARS:
        return bars
    named, rest = bars[: _NAMED_BARS - 1], bars[_NAMED_BARS - 1 :]
    return [*named, Bar(str(_("The rest")), sum((bar.value for bar in rest), ZERO), faint=True)]


def _chart(bars: list[Bar], title: StrOrPromise) -> str:
    return bar_chart(bars, title, _("kr."), width=520, height=230)


def _bookkeeping_links() -> list[Link]:
    return [
        Link(_("Account numbers"), reverse("reports:accounts")),
        Link(_("Closed periods"), reverse("reports:closings")),
    ]
