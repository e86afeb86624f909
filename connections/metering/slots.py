from collections.abc import Iterator, Sequence
from datetime import date

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from connections.customers.models import Customer
from connections.installations.models import Installation
from connections.metering.loading import load_supplies, load_supply
from connections.metering.models import Meter, Reading
from connections.metering.queries import a_year_before, doubtful_readings, unread_for_a_year, use_bars
from connections.metering.spans import Span
from utility.staff.models import User
from utility.web.charts import bar_chart
from utility.web.slots import Link, Panel, Section, Work, actions, add_to_menu, panel, todays_work

add_to_menu(Section.REGISTER, 40, _("Meters"), "metering:meters", "gauge")
add_to_menu(Section.READINGS, 10, _("Reading sheets"), "metering:sheets", "keyboard")
add_to_menu(Section.READINGS, 20, _("Doubtful readings"), "metering:queue", "circle-question")
add_to_menu(Section.READINGS, 30, _("All readings"), "metering:readings", "list")


@todays_work(20)
def _readings_to_check(user: User, today: date) -> Iterator[Work]:
    if count := doubtful_readings().count():
        yield Work(
            _("Readings to check"), reverse("metering:queue"), count, icon="circle-question", urgent=True
        )
    if count := unread_for_a_year(today).count():
        yield Work(
            _("Meters not read for a year"), reverse("metering:meters") + "?show=unread", count, icon="gauge"
        )


@actions("installation", 10)
def _read_or_install(installation: Installation, today: date) -> Iterator[Link]:
    if meter := installation.meters.filter(removed_on=None).first():
        yield Link(_("New reading"), reverse("metering:new-reading", args=[meter.pk]), primary=True)


@actions("meter", 10)
def _meter_actions(meter: Meter, today: date) -> Iterator[Link]:
    if not meter.removed_on:
        yield Link(_("New reading"), reverse("metering:new-reading", args=[meter.pk]), primary=True)
        yield Link(_("Exchange"), reverse("metering:exchange", args=[meter.pk]))
    if not meter.is_undone:
        yield Link(_("Edit"), reverse("metering:edit-meter", args=[meter.pk]), icon="pen")
    yield Link(_("History"), reverse("metering:meter-history", args=[meter.pk]))


@panel("customer", 20)
def _use_of_customer(customer: Customer, today: date) -> Panel | None:
    supplies = load_supplies(list(customer.tenancies.values_list("installation", flat=True)), today)
    own = [
        span
        for supply in supplies.values()
        for tenancy in supply.tenancies
        if tenancy.customer_id == customer.pk
        for span in supply.spans_of(tenancy)
    ]
    return _use_panel(own, today)


@panel("installation", 10)
def _use_of_installation(installation: Installation, today: date) -> Panel | None:
    return _use_panel(load_supply(installation.pk, today).spans, today)


def _use_panel(spans: Sequence[Span], today: date) -> Panel | None:
    if not spans:
        return None
    chart = bar_chart(use_bars(spans, today), _("Use by month"), "kWh")
    return Panel(_("Use by month"), "utility/web/chart_panel.html", {"chart": chart})


@panel("installation", 30)
def _meters(installation: Installation, today: date) -> Panel:
    meters = list(installation.meters.reverse())
    if meters and not meters[0].removed_on:
        link = Link(_("Exchange"), reverse("metering:exchange", args=[meters[0].pk]))
    else:
        link = Link(_("Install a meter"), reverse("metering:install", args=[installation.pk]))
    return Panel(_("Meter"), "connections/metering/meters.html", {"meters": meters}, side=True, links=[link])


@panel("meter", 10)
def _meter_details(meter: Meter, today: date) -> Panel:
    return Panel(_("Meter"), "connections/metering/meters.html", {"meters": [meter]}, side=True)


@panel("installation", 20)
def _readings_of_installation(installation: Installation, today: date) -> Panel:
    readings = Reading.objects.filter(meter__installation=installation)
    return _readings_panel(installation, readings, 6, installation.number, today)


@panel("meter", 20)
def _readings_of_meter(meter: Meter, today: date) -> Panel:
    return _readings_panel(meter.installation, meter.readings.all(), 24, meter.number, today)


def _readings_panel(
    installation: Installation, readings: QuerySet[Reading], most: int, search: str, today: date
) -> Panel:
    latest = list(readings.select_related("meter").reverse()[:most])
    spans = load_supply(installation.pk, latest[-1].date if latest else a_year_before(today)).spans
    use = {(span.meter.pk, span.period.end): span.kwh for span in spans}
    rows = [
        (one, use.get((one.meter_id, one.date)) if one.status == Reading.Status.ACCEPTED else None)
        for one in latest
    ]
    everything = Link(_("Show all"), reverse("metering:readings", query={"q": search}))
    return Panel(_("Readings"), "connections/metering/readings.html", {"rows": rows}, links=[everything])
