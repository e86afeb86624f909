"""Paper and e-invoices, which staff send off themselves, a batch at a time."""

import logging
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from io import BytesIO
from typing import Any, TypeVar
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import transaction

from billing.delivery.kinds import pdf_of
from billing.delivery.models import Batch, Delivery
from billing.delivery.queries import waiting
from billing.delivery.records import fall_back_to_paper, note, record_sent
from billing.documents import store
from billing.einvoice.ubl import ubl_of
from billing.invoices.models import Invoice
from utility.messages import Message, Refusal
from utility.staff.models import User

logger = logging.getLogger(__name__)

BATCH_SIZE = 500
_POSTAL_ORDER = ("postcode", "customer_id", "id")
_Part = TypeVar("_Part")
_LeftOut = list[tuple[Delivery, Message]]


@transaction.atomic
def gather(channel: str, today: date) -> list[Batch]:
    """Put all that waits to go this way into batches. Their files are made by `make_file`."""
    rows = waiting(channel).order_by(*_POSTAL_ORDER).select_for_update(no_key=True)
    if not (ids := list(rows.values_list("pk", flat=True))):
        raise Refusal(Message("Nothing is waiting to go that way."))
    batches = []
    for first in range(0, len(ids), BATCH_SIZE):
        some = ids[first : first + BATCH_SIZE]
        batches.append(Batch.objects.create(channel=channel, size=len(some), made_on=today))
        Delivery.objects.filter(pk__in=some).update(state=Delivery.State.BATCHED, batch=batches[-1])
    return batches


def make_file(batch_id: int) -> None:
    """A document that cannot be had is left out and listed as a failure, so it is never taken for posted."""
    unmade = Batch.objects.filter(pk=batch_id, file=None)
    if not (batch := unmade.first()):
        return
    members, left_out = list(batch.deliveries.order_by(*_POSTAL_ORDER)), _LeftOut()
    data, pages = _merged(members, left_out) if batch.is_paper else (_zipped(members, left_out), None)
    try:
        with transaction.atomic():
            # Whoever comes first decides both the file and who is in it.
            if not unmade.select_for_update(no_key=True).first():
                return
            for delivery, problem in left_out:
                fall_back_to_paper(delivery, problem)
            if size := len(members) - len(left_out):
                file = store.keep("batch", batch.pk, lambda: data, suffix=batch.suffix)
                unmade.update(file=file, size=size, pages=pages, problem=None)
            else:
                unmade.delete()
    except Refusal as refusal:
        unmade.update(problem=refusal.message.to_json())


@transaction.atomic
def mark_sent(batch: Batch, day: date, *, by: User, today: date) -> None:
    """It was posted or handed over on that day, from which its letters' deadlines count."""
    batch = _unsent(batch)
    if not batch.file_id:
        raise Refusal(Message("The batch is still being made."))
    if not batch.made_on <= day <= today:
        raise Refusal(
            Message("Give a day from %(first)s, when the batch was made, to today.", first=batch.made_on),
            "day",
        )
    batch.sent_on, batch.sent_by = day, by
    batch.save()
    record_sent(batch.deliveries.all(), day)


@transaction.atomic
def dissolve(batch: Batch, *, by: User) -> None:
    """Its documents go back to waiting."""
    batch = _unsent(batch)
    for delivery in batch.deliveries.all():
        note(delivery, Message("Batch %(number)s was dissolved before it went out.", number=batch.pk), by)
    batch.deliveries.update(state=Delivery.State.WAITING, batch=None)
    batch.delete()


def _unsent(batch: Batch) -> Batch:
    locked = Batch.objects.select_for_update().filter(pk=batch.pk, sent_on=None).first()
    if not locked:
        raise Refusal(Message("This batch has already been dealt with."))
    return locked


def _merged(members: list[Delivery], left_out: _LeftOut) -> tuple[bytes, int]:
    # It is slow to load, and few processes need it.
    from pypdf import PdfReader, PdfWriter

    def pages_of(delivery: Delivery) -> list[Any]:
        return list(PdfReader(BytesIO(pdf_of(delivery))).pages)

    writer, data = PdfWriter(), BytesIO()
    for _delivery, pages in _parts(members, pages_of, left_out):
        for page in pages:
            writer.add_page(page)
    writer.write(data)
    return data.getvalue(), len(writer.pages)


def _zipped(members: list[Delivery], left_out: _LeftOut) -> bytes:
    data = BytesIO()
    with ZipFile(data, "w", ZIP_DEFLATED) as archive:
        for delivery, xml in _parts(
            members, lambda one: ubl_of(Invoice.objects.get(number=one.subject)), left_out
        ):
            archive.writestr(f"{delivery.subject}.xml", xml)
    return data.getvalue()


def _parts(
    members: Iterable[Delivery], make: Callable[[Delivery], _Part], left_out: _LeftOut
) -> Iterator[tuple[Delivery, _Part]]:
    for delivery in members:
        try:
            yield delivery, make(delivery)
        except Refusal as refusal:
            left_out.append((delivery, refusal.message))
        except Exception:
            logger.exception("Could not put delivery %s in its batch.", delivery.pk)
            left_out.append((delivery, Message("An unexpected fault. The log has the details.")))
