from collections.abc import Callable, Collection
from datetime import date
from itertools import groupby

from django.db import transaction
from django.utils import timezone

from billing.invoices.models import Invoice
from billing.ledger.closing import refuse_closed_issue_date
from billing.runs.chunks import CHUNK_SIZE, UNDONE, add_up_again, bill_chunk, bill_items, lay_out
from billing.runs.models import Item, Run
from billing.runs.queries import cutoff_for, left_over
from connections.installations.models import Tenancy
from utility.messages import Message, Refusal
from utility.profile.queries import seller_profile
from utility.staff.models import User

# The last that a form's date may have.
_LAST_YEAR = 2200


@transaction.atomic
def open_run(
    month: date, issue_date: date, *, by: User | None, trial: bool = False, make_documents: bool = True
) -> Run:
    """Ready a month's run for work: a new one, one to resume, or a finished one to go over again."""
    if issue_date < month:
        raise Refusal(Message("A month cannot be billed before it has begun."), "issue_date")
    if issue_date.year > _LAST_YEAR:
        raise Refusal(Message("The issue date is too far ahead."), "issue_date")
    refuse_closed_issue_date(issue_date)
    now = timezone.now()
    settings = {
        "issue_date": issue_date,
        "cutoff": cutoff_for(month, seller_profile()),
        "make_documents": make_documents,
        "started_by": by,
        "started_at": now,
        "stirred_at": now,
    }
    run, _is_new = Run.objects.update_or_create(month=month, is_trial=trial, defaults=settings)
    if run.is_finished:
        run.state = Run.State.QUEUED
        run.save(update_fields=["state"])
    return run


def work_through(run: Run, after_each_chunk: Callable[[], object] = lambda: None) -> None:
    """Do what waits in a run here and now. Workers may be at it too."""
    for chunk in lay_out(run.pk):
        bill_chunk(run.pk, chunk)
        after_each_chunk()
    run.refresh_from_db()


def release_bills(item_ids: Collection[int], *, by: User, today: date) -> list[Invoice]:
    """Issue held bills, and try parked ones again. One whose total has changed is held anew."""
    chosen = list(left_over().filter(pk__in=item_ids).order_by("run_id", "id").values_list("run", "pk"))
    invoices = []
    for run_id, group in groupby(chosen, lambda pair: pair[0]):
        ids = [pk for _run, pk in group]
        for first in range(0, len(ids), CHUNK_SIZE):
            with transaction.atomic():
                items = list(
                    left_over().filter(pk__in=ids[first : first + CHUNK_SIZE]).select_for_update(of=["self"])
                )
                for item in items:
                    item.released_by = by if item.state == Item.State.HELD else None
                if items:
                    invoices += bill_items(Run.objects.get(pk=run_id), items, today, by=by)
        add_up_again(run_id)
    return invoices


def drop_left_over(undone: Tenancy) -> None:
    """Take the held bills of a tenancy whose move was undone off the list."""
    # Items are locked before installations, so this may not wait. Whoever holds one will skip it.
    free = left_over().filter(tenancy=undone).select_for_update(of=["self"], skip_locked=True)
    Item.objects.filter(pk__in=list(free.values_list("pk", flat=True))).update(
        state=Item.State.SKIPPED, reason=UNDONE.to_json(), total=None
    )
