"""Setting a forgotten password through a link in the mail."""

import logging
from datetime import datetime, timedelta

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.db.models import Q
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from utility import mail
from utility.celery import enqueue, task
from utility.logs import events
from utility.messages import Message, Refusal
from utility.records.counters import take_numbers
from utility.staff.models import ResetRequest, User

logger = logging.getLogger(__name__)

_HOURLY_FROM_AN_ADDRESS = 10
_HOURLY_TO_A_USER = 3


def site_address() -> str:
    """Never taken from a request, whose Host header is the sender's to choose."""
    return str(settings.PUBLIC_URL or settings.SERVED_AT)


@transaction.atomic
def request_reset(name_or_email: str, address: str, now: datetime) -> None:
    """Whoever asks is not told whether there is such a user."""
    if not site_address():
        raise Refusal(Message("Links cannot be sent from here. Ask a manager to set a new password."))
    # Requests take turns, so that a burst of them cannot slip past the limits.
    take_numbers("password-resets", 1)
    ResetRequest.objects.filter(asked_at__lt=now - timedelta(hours=1)).delete()
    if ResetRequest.objects.filter(address=address).count() >= _HOURLY_FROM_AN_ADDRESS:
        events.warning("Too many requests for a new password from %s.", address)
        raise Refusal(Message("Too many links have been asked for. Try again in an hour."))
    request = ResetRequest.objects.create(address=address, asked_at=now)
    named = Q(username__iexact=name_or_email) | Q(email__iexact=name_or_email)
    for user in User.objects.filter(named, is_active=True).exclude(email=""):
        if ResetRequest.objects.filter(users=user).count() < _HOURLY_TO_A_USER:
            request.users.add(user)
            events.info("A new password for %s is asked for from %s.", user.username, address)
            enqueue(send_reset_link, user.pk, site_address())


@task(queue="mail")
def send_reset_link(user_id: int, site: str) -> None:
    """The link is made here, so it never passes through the broker. If it is lost, the user asks again."""
    user = User.objects.get(pk=user_id)
    secret = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    context = {"user": user, "link": site + reverse("staff:new-password", args=secret)}
    with translation.override(user.language or settings.LANGUAGE_CODE):
        body = render_to_string("utility/staff/reset_mail.txt", context)
        message = mail.compose(user.email, _("New password"), body)
    try:
        mail.send(message)
    except OSError as error:
        logger.error("The link for a new password could not be sent to %s: %s", user.username, error)
