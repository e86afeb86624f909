from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Max, Min
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.generic import DetailView

from connections.intervals import queries
from connections.intervals.models import IntervalDay
from connections.intervals.operations import discard_intervals
from connections.metering.models import Meter
from utility import formats
from utility.periods import ONE_DAY, Period, add_months
from utility.web.charts import Bar, bar_chart
from utility.web.fields import DayInput
from utility.web.pages import Page, RecordFormPage, link_to
from utility.web.slots import Link

_MOST_GAPS = 50


class IntervalPage(Page, DetailView[Meter]):
    """A month by day, and one of its days by interval. `?day=` chooses both."""

    model = Meter
    template_name = "connections/intervals/intervals.html"

    def get_title(self) -> str:
        return _("Interval data of meter %(meter)s") % {"meter": self.object}

    def get_parent(self) -> Link:
        return link_to(self.object.installation)

    def get_links(self) -> list[Link]:
        return [Link(_("Discard wrong data"), reverse("intervals:discard", args=[self.object.pk]))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        first, last = self.object.interval_days.aggregate(Min("day"), Max("day")).values()
        if first is None:
            return super().get_context_data(**kwargs)
        day = min(max(self._chosen_day() or last, first), last)
        month = Period.month_of(day)
        rows = queries.days_of(self.object, month)
        gaps = queries.gaps_in(rows, Period(max(month.start, first), min(month.end, last + ONE_DAY)))
        peak = max(
            (
                (kwh * 60 / row.minutes, queries.start_of(row, index), row.minutes)
                for row in rows
                for index, kwh in enumerate(row.values)
                if kwh is not None
            ),
            default=None,
        )
        row = next((row for row in rows if row.day == day), None)
        return super().get_context_data(
            day=day,
            days=[one.day for one in rows],
            earlier=month.start - ONE_DAY if first < month.start else None,
            later=add_months(day, 1) if last >= month.end else None,
            kwh=sum(map(queries.kwh_of, rows), Decimal(0)),
            peak=peak,
            gaps=gaps[:_MOST_GAPS],
            gap_count=len(gaps),
            month_chart=bar_chart(_day_bars(rows, month), _("Use by day"), "kWh", width=1000),
            day_chart=row and bar_chart(_interval_bars(row), formats.day(day), "kW", width=1000),
            **kwargs,
        )

    def _chosen_day(self) -> date | None:
        try:
            return date.fromisoformat(self.request.GET.get("day", ""))
        except ValueError:
            return None


class DiscardForm(forms.Form):
    first_day = DayInput(label=_("From"))


class DiscardIntervals(RecordFormPage[Meter]):
    model = Meter
    form_class = DiscardForm
    title = submit_label = _("Discard wrong data")
    intro = _("All of the meter's intervals from this day on are deleted, so that they can be imported anew.")

    def perform(self, form: Any) -> str:
        discard_intervals(self.record, form.cleaned_data["first_day"], by=self.user, today=self.today)
        return reverse("intervals:meter", args=[self.record.pk])


def _day_bars(rows: list[IntervalDay], month: Period) -> list[Bar]:
    stored = {
        row.day.day: Bar(str(row.day.day), queries.kwh_of(row), marked=bool(row.missing)) for row in rows
    }
    return [stored.get(number) or Bar(str(number), Decimal(0)) for number in range(1, month.days + 1)]


def _interval_bars(row: IntervalDay) -> list[Bar]:
    # The padding makes the chart leave room between the times that it writes.
    return [
        Bar(f"{queries.start_of(row, index):%H:%M}".center(12), (kwh or Decimal(0)) * 60 / row.minutes)
        for index, kwh in enumerate(row.values)
    ]
