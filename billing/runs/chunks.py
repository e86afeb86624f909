"""The work of a run, a chunk at a time. A trial takes the same path, and stops short of issuing."""

import logging
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import partial

from django.conf import settings
from django.db import transaction
from django.db.models import BigIntegerField, Count, Exists, OuterRef, Subquery, Sum
from django.db.models.functions import Coalesce
from django.utils import timezone

from billing.bills.operations import issue_bills
from billing.bills.planning import Bill, next_bill
from billing.bills.review import reason_to_hold
from billing.bills.standing import Standing, load_standings
from billing.invoices.models import Invoice
from billing.invoices.operations import refuse_if_too_large
from billing.ledger.closing import refuse_closed_issue_date
from billing.runs.models import Item, Run
from billing.runs.queries import left_over
from connections.installations.queries import tenancies_to_bill
from utility.logs import events
from utility.messages import Message, Refusal
from utility.profile.models import Profile
from utility.profile.queries import current_profile
from utility.records.bulk import insert_all, no_garbage_collection, unsaved
from utility.staff.models import User

logger = logging.getLogger(__name__)

CHUNK_SIZE: int = settings.CHUNK_SIZE
UNDONE = Message("The move was undone")
_OUTCOME = [
    "state",
    "reason",
    "invoice",
    "released_by",
    "schedule",
    "tariff",
    "estimated",
    "kwh",
    "net",
    "tax",
    "total",
]


@transaction.atomic
def lay_out(run_id: int) -> list[int]:
    """Give a queued run an item for each tenancy that it has not billed. Returns the chunks that wait."""
    run = Run.objects.select_for_update(no_key=True).filter(pk=run_id).first()
    if run is None:
        return []
    if run.state == Run.State.QUEUED:
        run.items.filter(invoice=None).delete()
        tenancies = tenancies_to_bill(run.period).exclude(pk__in=run.items.values("tenancy"))
        ids = list(tenancies.order_by("installation__number", "id").values_list("pk", flat=True))
        for first in range(0, len(ids), CHUNK_SIZE):
            chunk = first // CHUNK_SIZE
            some = ids[first : first + CHUNK_SIZE]
            insert_all(unsaved(Item, run_id=run.pk, tenancy_id=pk, chunk=chunk) for pk in some)
        Run.objects.filter(pk=run_id).update(state=Run.State.RUNNING)
    _note_progress(run_id)
    pending = run.items.filter(state=Item.State.PENDING)
    return list(pending.order_by("chunk").values_list("chunk", flat=True).distinct())


def bill_chunk(run_id: int, chunk: int) -> list[Invoice]:
    """Bill what still waits in a chunk, all in one transaction. No lock outlives the process."""
    with no_garbage_collection(), transaction.atomic():
        waiting = Item.objects.filter(run=run_id, chunk=chunk, state=Item.State.PENDING)
        items = list(waiting.select_for_update(skip_locked=True))
        if not items:
            return []
        run = Run.objects.get(pk=run_id)
        try:
            refuse_closed_issue_date(run.issue_date)
        except Refusal as refusal:
            # The period was closed under the run. Left waiting, these would be tried for ever.
            parked = Item.objects.filter(pk__in=[item.pk for item in items])
            parked.update(state=Item.State.PARKED, reason=refusal.message.to_json())
            invoices = []
        else:
            invoices = bill_items(run, items, run.issue_date, by=run.started_by)
    _note_progress(run_id)
    return invoices


def bill_items(run: Run, items: Sequence[Item], issued: date, *, by: User | None) -> list[Invoice]:
    """Plan, issue and record locked items of a run, inside the caller's transaction."""
    standings = load_standings([item.tenancy_id for item in items], locking=not run.is_trial)
    profile = current_profile()
    planned = [(item, _plan(item, standings.get(item.tenancy_id), run, profile)) for item in items]
    ready = [(item, bill) for item, bill in planned if bill]
    invoices = []
    if not run.is_trial:
        invoices = issue_bills([bill for _item, bill in ready], issued, by=by)
        for (item, _bill), invoice in zip(ready, invoices, strict=True):
            item.invoice = invoice
        # This month's outcome covers whatever an earlier one left over.
        left_over().filter(tenancy__in=list(standings), run__month__lt=run.month).update(
            state=Item.State.SKIPPED, reason=Message("A later month end has taken this over.").to_json()
        )
    insert_all(items, updating=_OUTCOME)
    return invoices


def _plan(item: Item, standing: Standing | None, run: Run, profile: Profile) -> Bill | None:
    """Fill in the item. Returns its bill if that is to go out."""
    if standing is None:
        item.state, item.reason, item.total = Item.State.SKIPPED, UNDONE.to_json(), None
        return None
    reviewed_total = item.total
    terms = standing.supply.terms_on(run.period.last_day)
    item.schedule, item.tariff, item.reason = terms.schedule, terms.tariff, None
    item.kwh = item.net = item.tax = item.total = None
    try:
        bill = next_bill(standing, run.period, run.cutoff)
        if bill:
            refuse_if_too_large(bill.draft)
        reason = bill and reason_to_hold(standing, bill, profile)
    except Refusal as refusal:
        item.state, item.reason = Item.State.PARKED, refusal.message.to_json()
        return None
    except Exception:
        # One installation's fault must not stop the town's bills.
        logger.exception("Could not work out the bill of %s.", standing.supply.installation.number)
        item.state, item.reason = (
            Item.State.PARKED,
            Message("An unexpected fault. The log has the details.").to_json(),
        )
        return None
    if bill is None:
        item.state = Item.State.SKIPPED
        return None
    totals = bill.draft.totals
    item.estimated, item.net, item.tax, item.total = (
        bill.coverage.estimated,
        totals.net,
        totals.tax,
        totals.total,
    )
    item.kwh = sum((line.kwh for _part, line in bill.draft.lines), Decimal(0))
    # A release is for the total that the clerk saw.
    if reason and not (item.released_by_id and item.total == reviewed_total):
        item.state, item.reason, item.released_by = Item.State.HELD, reason.to_json(), None
        return None
    item.state = Item.State.BILLED
    return bill


def _note_progress(run_id: int) -> None:
    running = Run.objects.filter(pk=run_id, state=Run.State.RUNNING)
    running.update(stirred_at=timezone.now())
    pending = Item.objects.filter(run=OuterRef("pk"), state=Item.State.PENDING)
    if running.exclude(Exists(pending)).update(state=Run.State.FINISHED, **_sums()):
        transaction.on_commit(partial(events.info, "Run %s is finished.", run_id))


def add_up_again(run_id: int) -> None:
    """After bills of a finished run have been released."""
    Run.objects.filter(pk=run_id).update(**_sums())


def _sums() -> dict[str, Coalesce]:
    billed = Item.objects.filter(run=OuterRef("pk"), state=Item.State.BILLED).order_by().values("run")
    return {
        name: Coalesce(
            Subquery(billed.annotate(sum=aggregate).values("sum")), 0, output_field=BigIntegerField()
        )
        for name, aggregate in (("bills", Count("pk")), ("total", Sum("total")))
    }
