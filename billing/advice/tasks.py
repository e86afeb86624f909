from django.utils import timezone

from billing.advice.jobs import FindMoves
from utility.celery import crontab, periodic
from utility.jobs.operations import start_job


@periodic(crontab(minute=30, hour=4, day_of_week="mon"))
def look_for_moves() -> None:
    start_job(FindMoves.name, {"day": timezone.localdate().isoformat()}, by=None)
