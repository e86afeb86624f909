import logging
from collections.abc import Iterator, Sequence

from billing.documents.operations import make_pdfs
from billing.documents.queries import numbers_without_pdf
from billing.runs.models import Run
from utility.celery import enqueue, periodic, task
from utility.messages import Refusal

logger = logging.getLogger(__name__)

_BATCH_SIZE = 20
_RUNS_SWEPT = 3
_MOST_IN_A_SWEEP = 2000


def request_pdfs(numbers: Sequence[int]) -> None:
    """Have workers make these invoices' PDFs, once the current transaction has committed."""
    for batch in batches(numbers):
        enqueue(make_pdf_batch, batch)


def batches(numbers: Sequence[int]) -> Iterator[list[int]]:
    for first in range(0, len(numbers), _BATCH_SIZE):
        yield list(numbers[first : first + _BATCH_SIZE])


@task(queue="documents")
def make_pdf_batch(numbers: list[int]) -> None:
    try:
        make_pdfs(numbers)
    except Refusal as refusal:
        logger.warning("PDFs are left for a sweep. %s", refusal.message)


# It waits in the same queue as the batches, so it does not ask again for those that are merely slow.
@periodic(seconds=60, queue="documents")
def request_missing_pdfs() -> None:
    """Finds PDFs whose task was lost or failed, and those of bills that were released from hold."""
    runs = Run.objects.filter(is_trial=False, make_documents=True, state=Run.State.FINISHED)
    for run in runs.order_by("-started_at", "-id")[:_RUNS_SWEPT]:
        request_pdfs(list(numbers_without_pdf(run)[:_MOST_IN_A_SWEEP]))
