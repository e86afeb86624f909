"""How `bill` sees a run's PDFs through."""

import time
from collections.abc import Callable

from django.conf import settings

from billing.documents.operations import make_pdfs
from billing.documents.queries import numbers_without_pdf
from billing.documents.tasks import batches, request_pdfs
from billing.runs.models import Run
from utility.messages import Refusal

# With no progress for this long, it stops waiting for workers and does the work itself.
_PATIENCE_SECONDS = 4
_REPORT_SECONDS = 5


def finish_pdfs(run: Run, note: Callable[[str], object]) -> None:
    """Returns when the PDFs are made or cannot be. The invoices stand either way, so it only warns."""
    missing, reported_at = numbers_without_pdf(run), time.monotonic()

    def report() -> None:
        nonlocal reported_at
        if time.monotonic() - reported_at > _REPORT_SECONDS:
            reported_at = time.monotonic()
            note(f"{missing.count()} PDFs to go")

    if settings.REDIS_URL:
        request_pdfs(list(missing.all()))
        left, since = missing.count(), time.monotonic()
        while left and time.monotonic() - since < _PATIENCE_SECONDS:
            time.sleep(0.5)
            if (now_left := missing.count()) != left:
                left, since = now_left, time.monotonic()
                report()
    try:
        # From the last one back, so as not to make the same ones as a worker that wakes up.
        for batch in batches(list(missing.reverse())):
            make_pdfs(batch)
            report()
    except Refusal as refusal:
        note(str(refusal.message))
    if left := missing.count():
        note(f"PDFs not made: {left}. The invoices are issued. Run `bill` again to make them.")
