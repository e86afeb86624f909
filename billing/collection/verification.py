from collections.abc import Iterator

from django.db.models import Exists, OuterRef

from billing.collection.closings import APPROVAL
from billing.collection.models import Closing, Demand, Letter
from billing.payments.loading import COLLECTION_FEES
from utility.approvals.models import Approval
from utility.messages import Message
from utility.verification import verifies


@verifies(Message("Every closing was approved, after a notice that had run out"))
def _closings_had_ground() -> Iterator[Message]:
    approved = Approval.objects.filter(
        kind=APPROVAL, subject_id=OuterRef("pk"), state=Approval.State.APPROVED
    )
    done = Closing.objects.exclude(closed_on=None)
    for pk in done.exclude(Exists(approved)).values_list("pk", flat=True):
        yield Message("Closing order %(number)s was carried out without approval.", number=pk)
    for closing in done.select_related("notice__delivery").iterator(1000):
        notice = closing.notice
        if notice and not (notice.deadline and notice.deadline <= closing.ordered_on):
            yield Message("Closing order %(number)s came before its notice had run out.", number=closing.pk)


@verifies(Message("Every bill in a closing notice had its warning first"))
def _notices_follow_warnings() -> Iterator[Message]:
    warned = Demand.objects.filter(
        invoice=OuterRef("invoice"),
        letter__kind=Letter.Kind.WARNING,
        letter__delivery__sent_on__lt=OuterRef("letter__dated"),
    )
    unwarned = Demand.objects.filter(letter__kind=Letter.Kind.NOTICE).exclude(Exists(warned))
    bills = unwarned.exclude(invoice__lines__charge__in=COLLECTION_FEES)
    for number in bills.order_by("id").values_list("invoice__number", flat=True):
        yield Message(
            "Invoice %(number)s is in a closing notice, but no warning of it had gone out.", number=number
        )
