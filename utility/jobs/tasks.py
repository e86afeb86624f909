from datetime import timedelta

from django.utils import timezone

from utility.celery import enqueue, periodic
from utility.jobs.models import Job
from utility.jobs.operations import run_job
from utility.jobs.progress import is_claimed

_QUIET = timedelta(seconds=10)


@periodic(seconds=15)
def wake_abandoned_jobs() -> None:
    """Requeue jobs whose message or worker has been lost."""
    unfinished = Job.objects.filter(state__in=Job.UNFINISHED, started_at__lt=timezone.now() - _QUIET)
    for job_id in unfinished.order_by("pk").values_list("pk", flat=True):
        if not is_claimed(job_id):
            enqueue(run_job, job_id)
