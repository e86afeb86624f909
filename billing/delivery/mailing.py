"""Sending the mail that is due. No transaction is open while the server is spoken to."""

import logging
import smtplib
from collections.abc import Collection
from datetime import timedelta
from enum import Enum, auto

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.message import sanitize_address
from django.db import transaction
from django.db.models import F
from django.template.loader import render_to_string
from django.utils import timezone, translation

from billing.delivery.kinds import filename_of, pdf_of
from billing.delivery.models import Delivery, Pace
from billing.delivery.queries import mail_due, waiting
from billing.delivery.records import fall_back_to_paper, note, record_sent
from billing.invoices.models import Invoice
from connections.customers.models import Channel
from utility import mail
from utility.messages import Message, Refusal
from utility.profile.queries import current_profile

logger = logging.getLogger(__name__)
State = Delivery.State

ROUND_SIZE = 20
# The wait after each failed attempt. When they are used up, after about a day, it goes on paper.
_BACK_OFF = [timedelta(minutes=minutes) for minutes in (1, 5, 15, 60, 240, 360, 720)]
_MINUTE = timedelta(minutes=1)
_PRESUMED_DEAD = timedelta(minutes=10)


class Outcome(Enum):
    """Why a round ended."""

    NOTHING_DUE = auto()
    MORE_TO_SEND = auto()
    RATE_LIMIT = auto()
    SERVER_DOWN = auto()


def send_round(ids: Collection[int] | None = None) -> Outcome:
    """Send a few of the mails that are due, or of those among `ids`. Many may do this at once."""
    for _ in range(ROUND_SIZE):
        claimed = _claim(ids)
        if isinstance(claimed, Outcome):
            return claimed
        _attempt(claimed)
    return Outcome.MORE_TO_SEND


def try_now() -> None:
    """Someone has asked, so nothing waits out its back-off."""
    now = timezone.now()
    waiting(Channel.EMAIL).filter(due_at__gt=now).update(due_at=now)
    Pace.objects.update(paused_until=None)


def reclaim_abandoned() -> None:
    """A sender that died may or may not have got its mail off. A second copy is better than none."""
    for delivery in Delivery.objects.filter(state=State.SENDING, due_at__lt=timezone.now()):
        _retry_later(delivery, Message("The sending was cut short."))


def _claim(ids: Collection[int] | None) -> Delivery | Outcome:
    due = mail_due(timezone.now())
    due = due if ids is None else due.filter(pk__in=ids)
    # An idle sweep takes no write lock.
    if not due.exists():
        return Outcome.NOTHING_DUE
    with transaction.atomic():
        pace, _is_new = Pace.objects.select_for_update().get_or_create(id=1)
        now = timezone.now()
        if pace.paused_until and now < pace.paused_until:
            return Outcome.SERVER_DOWN
        if not pace.minute_began_at <= now < pace.minute_began_at + _MINUTE:
            pace.minute_began_at, pace.used = now, 0
        if pace.used >= settings.MAIL_PER_MINUTE and not mail.goes_to_files():
            return Outcome.RATE_LIMIT
        # A letter or a correction does not wait behind a whole month end.
        due = due.select_for_update(no_key=True, skip_locked=True)
        if not (delivery := due.filter(month=None).first() or due.first()):
            return Outcome.NOTHING_DUE
        pace.used += 1
        pace.save()
        Delivery.objects.filter(pk=delivery.pk).update(
            state=State.SENDING, attempts=F("attempts") + 1, due_at=now + _PRESUMED_DEAD
        )
        delivery.attempts += 1
    return delivery


def _attempt(delivery: Delivery) -> None:
    if not (address := delivery.customer.email):
        fall_back_to_paper(delivery, Message("The customer has no e-mail address."))
        return
    try:
        sanitize_address(address, "utf-8")
    except ValueError:
        fall_back_to_paper(delivery, Message("Mail cannot be addressed to %(address)s.", address=address))
        return
    try:
        message = _compose(delivery, address)
    except Refusal as refusal:
        _retry_later(delivery, refusal.message)
        return
    except Exception:
        logger.exception("Could not make the mail of delivery %s.", delivery.pk)
        _retry_later(delivery, Message("An unexpected fault. The log has the details."))
        return
    try:
        mail.send(message)
    except (OSError, ValueError) as error:
        _failed(delivery, address, error)
        return
    with transaction.atomic():
        Pace.objects.filter(problem__isnull=False).update(problem=None)
        Delivery.objects.filter(pk=delivery.pk).update(
            address=address, is_filed=mail.goes_to_files(), problem=None
        )
        record_sent([delivery], timezone.localdate())


def _compose(delivery: Delivery, address: str) -> EmailMessage:
    """The customer's name is in no header, so nothing in it can become one."""
    invoice = Invoice.objects.get(number=delivery.subject) if delivery.is_invoice else None
    context = {
        "delivery": delivery,
        "name": mail.one_line(delivery.customer.name),
        "invoice": invoice,
        "seller": current_profile(),
        "site": settings.PUBLIC_URL,
    }
    with translation.override(delivery.customer.language):
        message = mail.compose(address, str(delivery), render_to_string("billing/delivery/mail.txt", context))
        message.attach(filename_of(delivery), pdf_of(delivery), "application/pdf")
    domain = message.extra_headers["Message-ID"].rpartition("@")[2]
    message.extra_headers["Message-ID"] = f"<{delivery.message_id.hex}@{domain}"
    return message


def _failed(delivery: Delivery, address: str, error: Exception) -> None:
    """Only a refused address goes on paper at once. A quota or a wrong password would hit a whole town."""
    code, answer = _answer(error)
    refused = Message(
        "The mail server refused the mail to %(address)s (%(answer)s).", address=address, answer=answer
    )
    is_shut_out = code in (421, 530) or "5.7." in answer or "relay" in answer.lower()
    if isinstance(error, smtplib.SMTPRecipientsRefused) and not is_shut_out:
        (fall_back_to_paper if code >= 500 else _retry_later)(delivery, refused)
    elif isinstance(error, smtplib.SMTPDataError) and not is_shut_out:
        _retry_later(delivery, refused)
    else:
        problem = Message("The mail server takes no mail (%(answer)s).", answer=answer)
        logger.warning("%s", problem)
        Pace.objects.update(paused_until=timezone.now() + _MINUTE, problem=problem.to_json())
        _retry_later(delivery, problem)


def _answer(error: Exception) -> tuple[int, str]:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        code, text = next(iter(error.recipients.values()))
    elif isinstance(error, smtplib.SMTPResponseException):
        code, text = error.smtp_code, error.smtp_error  # type: ignore[assignment]
    else:
        return 0, mail.one_line(str(error) or type(error).__name__)[:200]
    said = text.decode(errors="replace") if isinstance(text, bytes) else text
    return code, mail.one_line(f"{code} {said}")[:200]


@transaction.atomic
def _retry_later(delivery: Delivery, problem: Message) -> None:
    if delivery.attempts > len(_BACK_OFF):
        fall_back_to_paper(delivery, problem)
    elif Delivery.objects.filter(pk=delivery.pk, state=State.SENDING, attempts=delivery.attempts).update(
        state=State.WAITING,
        due_at=timezone.now() + _BACK_OFF[delivery.attempts - 1],
        problem=problem.to_json(),
    ):
        note(delivery, problem)
