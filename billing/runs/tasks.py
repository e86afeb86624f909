from datetime import date, timedelta

from django.utils import timezone

from billing.documents.tasks import request_pdfs
from billing.runs import chunks
from billing.runs.models import Run
from billing.runs.operations import open_run
from billing.runs.queries import cutoff_for, month_to_bill
from utility.celery import crontab, enqueue, periodic, task
from utility.profile.queries import current_profile
from utility.staff.models import User

_QUIET = timedelta(seconds=20)


def start_run(month: date, issue_date: date, *, by: User | None, trial: bool = False) -> Run:
    """Open a month's run and hand it to the workers."""
    run = open_run(month, issue_date, by=by, trial=trial)
    enqueue(advance_run, run.pk)
    return run


@task
def advance_run(run_id: int) -> None:
    for chunk in chunks.lay_out(run_id):
        enqueue(bill_chunk, run_id, chunk)


@task
def bill_chunk(run_id: int, chunk: int) -> None:
    invoices = chunks.bill_chunk(run_id, chunk)
    if invoices and Run.objects.filter(pk=run_id, make_documents=True).exists():
        request_pdfs([invoice.number for invoice in invoices])


@periodic(seconds=10)
def wake_quiet_runs() -> None:
    """Requeue the work of a run whose messages or workers have been lost."""
    unfinished = Run.objects.exclude(state=Run.State.FINISHED)
    for run_id in unfinished.filter(stirred_at__lt=timezone.now() - _QUIET).values_list("pk", flat=True):
        enqueue(advance_run, run_id)


@periodic(crontab(minute=15))
def run_month_end_when_due() -> None:
    today, profile = timezone.localdate(), current_profile()
    if profile.automatic_month_end and (month := month_to_bill(today)) and today > cutoff_for(month, profile):
        start_run(month, today, by=None)
