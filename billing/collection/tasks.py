from django.utils import timezone

from billing.collection.jobs import Collect
from billing.collection.models import Rules
from utility.celery import crontab, periodic
from utility.jobs.operations import start_job


# In the evening, so that a deadline's last day has been used and the day's payments are in.
@periodic(crontab(minute=0, hour=22))
def collect_debts() -> None:
    if Rules.current().is_automatic:
        start_job(Collect.name, {"day": timezone.localdate().isoformat()}, by=None)
