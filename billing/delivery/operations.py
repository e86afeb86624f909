"""Putting documents on their way."""

import uuid
from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone

from billing.delivery.models import Delivery
from billing.delivery.queries import failures, runs_left_for_later
from billing.delivery.records import note
from billing.delivery.tasks import request_mail
from billing.documents.models import INVOICE
from billing.invoices.models import Invoice
from connections.customers.models import Channel, Customer
from utility.messages import Message, Refusal
from utility.records.bulk import insert_all, unsaved
from utility.staff.models import User

State = Delivery.State
_BY = {
    Channel.EMAIL.value: Message("by e-mail"),
    Channel.PAPER.value: Message("on paper"),
    Channel.EINVOICE.value: Message("as an e-invoice"),
}


def deliver(customer: Customer, kind: str, subject: str | int, title: Message, *, dated: date) -> Delivery:
    """Queue a letter: the document stored under `kind` and `subject`, or one that `kinds` can make.

    Asking again returns the same delivery, and sends nothing more. Its `sent_on` is the day that it
    really went out, and None until then. The customer reads `title` in the mail and in the portal.
    """
    delivery, is_new = Delivery.objects.get_or_create(
        kind=kind,
        subject=str(subject),
        defaults={
            "customer": customer,
            "title": title.to_json(),
            "dated": dated,
            "postcode": customer.postcode,
            "channel": customer.letter_channel,
        },
    )
    if is_new:
        request_mail([delivery])
    return delivery


def deliver_invoices(invoices: Sequence[Invoice], **signal: Any) -> None:
    """Receives `invoices_issued`. Month end pays one insert for it, and leaves the sending to the sweep."""
    deliveries = insert_all(
        unsaved(
            Delivery,
            customer_id=invoice.customer_id,
            kind=INVOICE,
            subject=str(invoice.number),
            title=invoice.posting.description,
            dated=invoice.issued,
            postcode=invoice.customer.postcode,
            month=None if invoice.replaces_id or invoice.credits_id else invoice.month,
            channel=invoice.customer.invoice_channel,
        )
        for invoice in invoices
    )
    request_mail([delivery for delivery in deliveries if not delivery.month])


@transaction.atomic
def withdraw(delivery: Delivery, *, by: User | None = None) -> bool:
    """Stop a document that still waits. False if it is too late: it is in a batch, or on its way."""
    stopped = Delivery.objects.filter(pk=delivery.pk, state=State.WAITING, sent_on=None).update(
        state=State.WITHDRAWN, needs_attention=False
    )
    if stopped:
        note(delivery, Message("Withdrawn before it went out."), by)
    return bool(stopped)


@transaction.atomic
def resend(delivery: Delivery, channel: str, *, by: User) -> None:
    """Send it again, or another way than it was waiting to go."""
    delivery = Delivery.objects.select_for_update(no_key=True).get(pk=delivery.pk)
    if delivery.state == State.BATCHED:
        raise Refusal(Message("It is in a batch that has not gone out. Send that batch off first."))
    if delivery.state == State.SENDING:
        raise Refusal(Message("It is being sent right now."))
    if delivery.state == State.WITHDRAWN:
        raise Refusal(Message("It has been withdrawn."))
    if channel == Channel.EMAIL and not delivery.customer.email:
        raise Refusal(Message("The customer has no e-mail address."), "channel")
    if channel == Channel.EINVOICE and not delivery.is_invoice:
        raise Refusal(Message("A letter cannot go as an e-invoice."), "channel")
    if delivery.state == State.SENT:
        text = Message(
            "It had gone out %(before)s. Queued again, to go %(now)s.",
            before=_BY[delivery.channel],
            now=_BY[channel],
        )
    else:
        text = Message("Queued to go %(now)s.", now=_BY[channel])
    note(delivery, text, by)
    delivery.channel, delivery.state, delivery.batch, delivery.month = channel, State.WAITING, None, None
    delivery.attempts, delivery.due_at, delivery.message_id = 0, timezone.now(), uuid.uuid4()
    delivery.problem, delivery.needs_attention, delivery.address, delivery.is_filed = None, False, "", False
    delivery.save()
    request_mail([delivery])


@transaction.atomic
def dismiss_failures(ids: Collection[int], *, by: User) -> None:
    """Take them off the work list. They still go on paper."""
    for delivery in failures().filter(pk__in=ids):
        note(delivery, Message("Taken off the list of failures."), by)
    failures().filter(pk__in=ids).update(needs_attention=False)


def release_month(month: date) -> None:
    """Let go of the documents that a month end left for later."""
    runs_left_for_later().filter(month=month).update(make_documents=True)
