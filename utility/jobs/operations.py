import logging
from collections.abc import Mapping
from typing import Any

from django.db import InterfaceError, OperationalError
from django.utils import timezone

from utility.celery import enqueue, task
from utility.jobs.kinds import all_kinds
from utility.jobs.models import Job
from utility.jobs.progress import Progress, claim
from utility.logs import events
from utility.messages import Message, Refusal
from utility.staff.models import User

logger = logging.getLogger(__name__)

# A job that kills its worker, by running out of memory for instance, must not do so for ever.
_MOST_ATTEMPTS = 3


def start_job(kind: str, parameters: Mapping[str, Any], *, by: User | None) -> Job:
    """Ask for the work once the current transaction has committed. `parameters` is JSON data."""
    job = Job.objects.create(kind=all_kinds()[kind].name, parameters=dict(parameters), started_by=by)
    enqueue(run_job, job.pk)
    return job


@task
def run_job(job_id: int) -> None:
    """Does nothing if the job is finished, or if another process is working on it."""
    with claim(job_id) as progress:
        if progress and (job := Job.objects.filter(pk=job_id, state__in=Job.UNFINISHED).first()):
            try:
                _finish(job, Job.State.DONE, result=_attempt(job, progress))
            except Refusal as refusal:
                _finish(job, Job.State.FAILED, refusal=refusal.message.to_json())
            except (OperationalError, InterfaceError):
                # The database went away, and the claim with it. That is no fault of the job's.
                logger.exception("Job %s lost the database, and is left for a sweep.", job)
            except Exception:
                logger.exception("Job %s failed.", job)
                fault = Message("An unexpected fault stopped the work. The server's log has the details.")
                _finish(job, Job.State.FAILED, refusal=fault.to_json())


def _attempt(job: Job, progress: Progress) -> Any:
    if job.attempts >= _MOST_ATTEMPTS:
        raise Refusal(Message("The work was cut short %(count)s times, and is given up.", count=job.attempts))
    job.state, job.attempts = Job.State.RUNNING, job.attempts + 1
    job.save(update_fields=["state", "attempts"])
    return all_kinds()[job.kind].run(job, progress)


def _finish(job: Job, state: Job.State, **outcome: Any) -> None:
    Job.objects.filter(pk=job.pk).update(state=state, finished_at=timezone.now(), **outcome)
    events.info("Job %s is finished: %s.", job, state.value)
