import time
from collections.abc import Callable, Sequence

from django.conf import settings

from billing.delivery import mailing
from billing.delivery.mailing import Outcome
from billing.delivery.models import Delivery
from billing.delivery.queries import mail_trouble, waiting
from connections.customers.models import Channel
from utility.celery import enqueue, periodic, task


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
