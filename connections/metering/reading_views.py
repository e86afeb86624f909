from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from connections.installations.billed import AlreadyBilled, CorrectingPage
from connections.metering import operations
from connections.metering.forms import ReadingForm
from connections.metering.loading import load_supply
from connections.metering.models import Meter, Reading
from connections.metering.queries import doubtful_readings, meters_matching, verdict_on
from utility import formats
from utility.staff.access import Access
from utility.web.charts import Bar, bar_chart
from utility.web.columns import BadgeColumn, DayColumn, NumberColumn
from utility.web.lists import DayFilter, ListPage
from utility.web.pages import link_to
from utility.web.slots import Link, actions_for

_READINGS = Reading.objects.select_related("meter__installation", "entered_by")


class ReadingTable(tables.Table):
    date = DayColumn(linkify=True)
    meter = tables.Column(order_by="meter__number")
    installation = tables.Column(
        _("Installation"),
        accessor="meter__installation",
        linkify=True,
        order_by="meter__installation__sort_key",
    )
    value = NumberColumn()
    status = BadgeColumn()

    class Meta:
        model = Reading
        fields = ["date", "meter", "installation", "value", "status", "doubt", "source", "entered_by"]


class QueueTable(ReadingTable):
    review = tables.Column(_("Review"), accessor="pk", orderable=False, exclude_from_export=True)

    class Meta(ReadingTable.Meta):
        exclude = ["status"]

    def render_review(self, record: Reading) -> str:
        return format_html(
            '<a class="btn btn-sm btn-light" href="{}">{}</a>', record.get_absolute_url(), _("Open")
        )


class ReadingFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Search"), method="search")
    status = django_filters.ChoiceFilter(label=_("Status"), choices=Reading.Status.choices)
    first = DayFilter("date", "gte", label=_("From"))
    last = DayFilter("date", "lte", label=_("To"))

    def search(self, readings: QuerySet[Reading], name: str, typed: str) -> QuerySet[Reading]:
        return readings.filter(meter__in=meters_matching(typed))


class ReadingList(ListPage):
    title = _("Readings")
    queryset = _READINGS.order_by("-date", "-id")
    table_class = ReadingTable
    filterset_class = ReadingFilter
    empty_hint = _("There are no readings yet. Type them on a reading sheet, or import them.")


class ReadingQueue(ListPage):
    title = _("Doubtful readings")
    intro = _("Month end does not use these until someone accepts them.")
    queryset = _READINGS.filter(status=Reading.Status.DOUBTFUL)
    table_class = QueueTable
    empty_hint = _("No reading is waiting to be checked.")


class _ReadingFormPage(CorrectingPage[Any]):
    form_class = ReadingForm

    def form_for(self, meter: Meter, day: Any, **more: Any) -> dict[str, Any]:
        needs = load_supply(meter.installation_id, day).needs_of_reading(day)
        return {**super().get_form_kwargs(), "needs": needs, **more}


class NewReading(_ReadingFormPage):
    model = Meter
    title = _("New reading")
    done_message = ""

    def get_parent(self) -> Link:
        return link_to(self.record.installation)

    def get_intro(self) -> str:
        last = self.record.readings.filter(status=Reading.Status.ACCEPTED).last()
        return _("Meter %(meter)s showed %(value)s on %(day)s.") % {
            "meter": self.record,
            "value": formats.number(last.value),
            "day": formats.day(last.date),
        }

    def get_form_kwargs(self) -> dict[str, Any]:
        return self.form_for(self.record, self.today, initial={"date": self.today})

    def record_reading(self, form: Any) -> Reading:
        return operations.record_reading(self.record, form.figures(), by=self.user, today=self.today)

    def perform(self, form: Any) -> str:
        reading = self.record_reading(form)
        if reading.status == Reading.Status.DOUBTFUL:
            messages.warning(self.request, _("The reading is saved, but it looks wrong. Please check it."))
            return reading.get_absolute_url()
        messages.success(self.request, _("Saved."))
        return str(self.record.installation.get_absolute_url())


class ReadingPage(_ReadingFormPage):
    """One reading beside the past use, to be accepted, corrected or rejected."""

    access = Access.READ
    model = Reading
    template_name = "connections/metering/reading.html"

    def get_title(self) -> str:
        return _("Reading %(reading)s") % {"reading": self.record}

    def get_parent(self) -> Link:
        return link_to(self.record.meter.installation)

    def get_links(self) -> list[Link]:
        return actions_for("reading", self.record, self.today)

    def get_form_kwargs(self) -> dict[str, Any]:
        return self.form_for(self.record.meter, self.record.date, reading=self.record)

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form()
        if self.request.POST.get("decision") in ("accept", "reject"):
            # These two take the reading as it is stored, whatever the boxes hold.
            form.is_valid()
            form.errors.clear()
        return form

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        reading, verdict = self.record, verdict_on(self.record)
        spans = load_supply(reading.meter.installation_id, reading.date).spans
        past = [span for span in spans if span.period.end < reading.date][-12:]
        bars = [Bar(f"{span.period.end:%d.%m.%y}", span.kwh / span.period.days) for span in past]
        if verdict.previous and verdict.kwh is not None:
            bars.append(
                Bar(
                    f"{reading.date:%d.%m.%y}",
                    verdict.kwh / (reading.date - verdict.previous.date).days,
                    marked=True,
                )
            )
        return super().get_context_data(
            reading=reading,
            verdict=verdict,
            chart=bar_chart(bars, _("Use per day"), _("kWh a day")) if bars else "",
            same_day=reading.meter.readings.filter(date=reading.date).select_related(
                "entered_by", "reviewed_by"
            ),
            is_live=reading.status in (Reading.Status.ACCEPTED, Reading.Status.DOUBTFUL),
            **kwargs,
        )

    def perform(self, form: Any) -> str:
        reading, decision = self.record, self.request.POST.get("decision", "")
        reviews = {"accept": operations.accept_reading, "reject": operations.reject_reading}
        try:
            if decision in reviews:
                outcome = reviews[decision](reading, by=self.user)
            else:
                outcome = operations.correct_reading(
                    reading, form.figures(), by=self.user, today=self.today, vouched=False
                )
        except AlreadyBilled:
            change = (
                {"decision": decision}
                if decision in reviews
                else {"decision": "correct", "figures": form.figures()}
            )
            return self.as_correction("reading", reading=reading.pk, **change)
        if reading.status == Reading.Status.DOUBTFUL and outcome.status != Reading.Status.DOUBTFUL:
            # The next page is another reading's, so the message names this one.
            said = (
                _("The reading at %(place)s is rejected.")
                if decision == "reject"
                else _("The reading at %(place)s is accepted.")
            )
            self.done_message = said % {"place": reading.meter.installation}
            following = doubtful_readings().first()
            return following.get_absolute_url() if following else reverse("metering:queue")
        return outcome.get_absolute_url()
