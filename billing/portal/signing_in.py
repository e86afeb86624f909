"""One-time links, and the visits that they start."""

import logging
import secrets
from datetime import datetime, timedelta
from hashlib import sha256

from django.db import transaction
from django.db.models import F, QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from billing.portal.models import SignInLink, Visit
from billing.portal.queries import customers_with
from connections.customers.models import Customer
from utility import mail
from utility.messages import Message, Refusal
from utility.profile.queries import current_profile, is_demo

logger = logging.getLogger(__name__)

LINK_MINUTES = 30
VISIT_LIFE = timedelta(hours=2)
_LINK_LIFE = timedelta(minutes=LINK_MINUTES)
_LINKS_AN_HOUR = {"address": 5, "client": 20}
_MOST_ATTEMPTS = 10


def ask_for_link(address: str, *, client: str, site: str, language: str, now: datetime) -> SignInLink:
    """It does not look at the register, so neither its answer nor its speed tells who is a customer."""
    # Stored before it is counted, so that requests that arrive together see each other.
    link = SignInLink.objects.create(
        address=address.lower(), client=client, site=site, language=language, asked_at=now
    )
    recent = SignInLink.objects.filter(asked_at__gt=now - timedelta(hours=1))
    if any(recent.filter(**{key: getattr(link, key)}).count() > most for key, most in _LINKS_AN_HOUR.items()):
        link.delete()
        raise Refusal(
            Message("Too many links have been asked for. Use one of them, or try again in an hour.")
        )
    return link


def unsent_links(now: datetime) -> QuerySet[SignInLink]:
    return _live(now).filter(digest="", attempts__lt=_MOST_ATTEMPTS)


def mail_link(link_id: int, now: datetime) -> None:
    unsent, secret = unsent_links(now).filter(pk=link_id), secrets.token_urlsafe(32)
    if not (link := unsent.first()):
        return
    if not customers_with(link.address):
        unsent.update(is_spent=True)
        return
    if not unsent.update(digest=_digest(secret), attempts=F("attempts") + 1):
        return
    context = {"url": link.site + _path(secret), "minutes": LINK_MINUTES, "seller": current_profile()}
    with translation.override(link.language):
        body = render_to_string("billing/portal/link.txt", context)
        message = mail.compose(link.address, _("Sign in to My pages"), body)
    try:
        mail.send(message)
    except (OSError, ValueError) as error:
        logger.warning("A sign-in link is left for a sweep: %s", error)
        SignInLink.objects.filter(pk=link_id).update(digest="")


def demo_link(customer: Customer, now: datetime) -> str:
    """The path that the mail would hold. Staff of a real utility can never sign in as a customer."""
    if not is_demo():
        raise Refusal(Message("This works only in the demo."))
    if not customer.email:
        raise Refusal(Message("The customer has no e-mail address."))
    secret = secrets.token_urlsafe(32)
    SignInLink.objects.create(
        address=customer.email.lower(), language=customer.language, asked_at=now, digest=_digest(secret)
    )
    return _path(secret)


def live_link(secret: str, now: datetime) -> SignInLink | None:
    return _live(now).filter(digest=_digest(secret)).first()


@transaction.atomic
def start_visit(link: SignInLink, now: datetime) -> str | None:
    """Spend the link, and any others to the same address. Returns the visit's secret, to the first only."""
    if not _live(now).filter(pk=link.pk).update(is_spent=True):
        return None
    SignInLink.objects.filter(address=link.address).update(is_spent=True)
    secret = secrets.token_urlsafe(32)
    Visit.objects.create(address=link.address, digest=_digest(secret), expires_at=now + VISIT_LIFE)
    return secret


def visitors_customers(secret: str, now: datetime) -> list[Customer]:
    """Looked up afresh each time, so changing a customer's address shuts the old one out at once."""
    visit = Visit.objects.filter(digest=_digest(secret), expires_at__gt=now).first()
    return customers_with(visit.address) if visit else []


def end_visit(secret: str) -> None:
    Visit.objects.filter(digest=_digest(secret)).delete()


def forget_old(now: datetime) -> None:
    SignInLink.objects.filter(asked_at__lt=now - timedelta(days=1)).delete()
    Visit.objects.filter(expires_at__lt=now).delete()


def _live(now: datetime) -> QuerySet[SignInLink]:
    return SignInLink.objects.filter(is_spent=False, asked_at__gt=now - _LINK_LIFE)


def _digest(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()


def _path(secret: str) -> str:
    return reverse("portal:link", args=[secret])
