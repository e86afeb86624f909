"""Correcting the bills that a back-dated version has reached, once a manager asks for it."""

from datetime import date

from django.db import transaction
from django.db.models import QuerySet

from billing.corrections.changes import Repricing
from billing.corrections.models import Correction
from billing.corrections.operations import confirm, propose
from billing.invoices.models import Invoice
from billing.repricing.reach import bills_reached
from connections.installations.models import Installation
from tariffs.price_lists.models import PublishedVersion
from utility.jobs.progress import Progress
from utility.messages import Refusal
from utility.staff.models import User

JOB_KIND = "correct-reached-bills"


def correctable(published: PublishedVersion) -> QuerySet[Invoice]:
    """A fee on an invoice of its own is not worked out again. A clerk credits it."""
    return bills_reached(published.version, published).filter(tenancy__isnull=False, period_end__isnull=False)


def installations_to_correct(published: PublishedVersion) -> QuerySet[Installation]:
    """Leaves out those with a correction before the managers, so that nothing is asked for twice."""
    waiting = Correction.objects.filter(state=Correction.State.WAITING, installation__isnull=False)
    reached = Installation.objects.filter(pk__in=correctable(published).values("tenancy__installation"))
    return reached.exclude(pk__in=waiting.values("installation")).order_by("id")


def propose_correction(
    published: PublishedVersion, installation_id: int, *, by: User, today: date
) -> Correction:
    change = Repricing(installation=installation_id, since=published.version.valid_from)
    return propose(change, by=by, today=today)


def correct_bills(
    published: PublishedVersion, note: str, progress: Progress, *, by: User, today: date
) -> list[int]:
    """One correction for each installation, as a clerk would make it. Returns the ids of those refused."""
    installation_ids, refused = list(installations_to_correct(published).values_list("pk", flat=True)), []
    for done, installation_id in enumerate(installation_ids):
        progress(done, len(installation_ids))
        try:
            with transaction.atomic():
                proposed = propose_correction(published, installation_id, by=by, today=today)
                correction = confirm(proposed, by=by, today=today, note=note)
                if correction.state == Correction.State.DONE and not correction.invoices.exists():
                    transaction.set_rollback(True)
        except Refusal:
            refused.append(installation_id)
    return refused
