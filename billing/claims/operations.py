from datetime import date

from django.db import transaction

from billing.claims.models import Batch, Claim, Instruction
from billing.claims.queries import agreement, waiting
from billing.payments.loading import in_batches
from utility.messages import Message, Refusal
from utility.records.counters import take_numbers
from utility.staff.models import User

_SERIES = "claim batch"


@transaction.atomic
def export_claims(today: date, *, by: User | None) -> list[Batch]:
    """Record what the bank has not been told: a batch of new claims and one of changes, as needed."""
    if not (agreed := agreement()):
        raise Refusal(Message("A manager must first enter the bank's template code, under Bank claims."))
    # A second export waits here, and then finds nothing left.
    take_numbers(_SERIES, 0)
    found, batches = waiting(), []
    for action in Batch.Action:
        is_new = action == Batch.Action.CREATE
        if chosen := [one for one in found.instructions if (one.kind == Instruction.Kind.NEW) == is_new]:
            batch = Batch.objects.create(
                number=take_numbers(_SERIES, 1)[0],
                action=action,
                template_code=agreed.template_code,
                count=len(chosen),
                date=today,
                made_by=by,
            )
            for one in chosen:
                one.batch = batch
            batches.append(batch)
    Instruction.objects.bulk_create(found.instructions, batch_size=2000)
    Claim.objects.bulk_create(
        [Claim(invoice_id=one.invoice_id, amount=one.amount) for one in found.instructions],
        batch_size=2000,
        update_conflicts=True,
        unique_fields=["invoice"],
        update_fields=["amount"],
    )
    for invoice_ids in in_batches(found.paid):
        Claim.objects.filter(invoice__in=invoice_ids).update(is_paid=True)
    return batches
