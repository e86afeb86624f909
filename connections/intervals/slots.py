from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from connections.installations.models import Installation
from connections.intervals.models import IntervalDay
from connections.metering.models import Meter
from utility.web.slots import Link, actions


@actions("installation", 30)
def _of_installation(installation: Installation, today: date) -> Iterator[Link]:
    days = IntervalDay.objects.filter(meter__in=installation.meters.all())
    if meter_id := days.values_list("meter", flat=True).last():
        yield _link(meter_id)


@actions("meter", 5)
def _of_meter(meter: Meter, today: date) -> Iterator[Link]:
    if not meter.is_undone and meter.interval_days.exists():
        yield _link(meter.pk)


def _link(meter_id: int) -> Link:
    return Link(_("Interval data"), reverse("intervals:meter", args=[meter_id]), icon="chart-column")
