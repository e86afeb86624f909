import time
from collections.abc import Callable, Sequence
from datetime import date, timedelta

from django.conf import settings
from django.utils import timezone

from billing.delivery import batches, mailing
from billing.delivery.mailing import Outcome
from billing.delivery.models import Batch, Delivery
from billing.delivery.queries import mail_trouble, waiting
from connections.customers.models import Channel
from utility.celery import enqueue, periodic, task

_BATCH_OVERDUE = timedelta(minutes=5)


def request_mail(deliveries: Sequence[Delivery]) -> None:
    """Have those of them that go by e-mail sent, once the current transaction has committed."""
    ids = [delivery.pk for delivery in deliveries if delivery.channel == Channel.EMAIL]
    for first in range(0, len(ids), mailing.ROUND_SIZE):
        enqueue(send_mail, ids[first : first + mailing.ROUND_SIZE])


@task(queue="mail")
def send_mail(ids: list[int] | None = None) -> None:
    outcome = mailing.send_round(ids)
    if outcome is Outcome.RATE_LIMIT and not settings.REDIS_URL:
        # No sweep will come for the rest.
        time.sleep(1)
    elif outcome is not Outcome.MORE_TO_SEND:
        return
    enqueue(send_mail, ids)


@periodic(seconds=10, queue="mail")
def send_waiting_mail() -> None:
    """Finds month end's mail, retries that are due, and whatever lost its task or its sender."""
    mailing.reclaim_abandoned()
    send_mail()


def see_mail_off(note: Callable[[str], object]) -> None:
    """For commands. With a broker the workers send. Trouble is only reported: the mail keeps."""
    mailing.reclaim_abandoned()
    mailing.try_now()
    if (count := waiting(Channel.EMAIL).count()) > mailing.ROUND_SIZE:
        note(f"{count} mails to send")
    enqueue(send_mail)
    if not settings.REDIS_URL and (left := waiting(Channel.EMAIL).count()):
        if trouble := mail_trouble():
            note(str(trouble))
        note(f"Mails not sent: {left}. Run `send_mail` to try again.")


def start_batches(channel: str, today: date) -> list[Batch]:
    """Gather what waits to go this way, and have workers make the files."""
    gathered = batches.gather(channel, today)
    for batch in gathered:
        enqueue(make_batch_file, batch.pk)
    return gathered


@task(queue="documents")
def make_batch_file(batch_id: int) -> None:
    batches.make_file(batch_id)


@periodic(seconds=60, queue="documents")
def request_missing_batch_files() -> None:
    now = timezone.now()
    for batch in Batch.objects.filter(file=None, requested_at__lt=now - _BATCH_OVERDUE):
        Batch.objects.filter(pk=batch.pk).update(requested_at=now)
        enqueue(make_batch_file, batch.pk)
