import logging
from datetime import timedelta

from django.utils import timezone

from connections.intervals.derivation import derive_readings
from connections.intervals.models import IntervalDay
from connections.metering.models import Meter
from utility.celery import crontab, enqueue, periodic, task
from utility.messages import Refusal

logger = logging.getLogger(__name__)

_RECENT = timedelta(days=70)
_AT_A_TIME = 100


@periodic(crontab(minute=0, hour=0))
def catch_up_on_readings() -> None:
    """A month that ends, or a reading typed in after a gap, calls for readings although no data has come."""
    recent = IntervalDay.objects.filter(day__gte=timezone.localdate() - _RECENT, meter__removed_on=None)
    ids = list(recent.order_by("meter_id").values_list("meter", flat=True).distinct())
    for first in range(0, len(ids), _AT_A_TIME):
        enqueue(derive_for_meters, ids[first : first + _AT_A_TIME])


@task
def derive_for_meters(meter_ids: list[int]) -> None:
    for meter in Meter.objects.filter(pk__in=meter_ids).select_related("installation"):
        try:
            derive_readings(meter, by=None, today=timezone.localdate())
        except Refusal as refusal:
            logger.warning("No reading was derived for meter %s: %s", meter, refusal.message)
