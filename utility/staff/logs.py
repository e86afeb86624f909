"""Who signed in or failed to, and from where."""

from typing import Any

from axes.signals import user_locked_out
from django.contrib.auth.signals import user_logged_in, user_logged_out, user_login_failed
from django.dispatch import receiver
from django.http import HttpRequest

from utility.logs import events
from utility.staff.lockout import user_named
from utility.staff.models import User


@receiver(user_logged_in)
def _signed_in(request: HttpRequest, user: User, **kwargs: Any) -> None:
    events.info("%s signed in from %s.", user.username, request.META.get("REMOTE_ADDR"))


@receiver(user_logged_out)
def _signed_out(user: User | None, **kwargs: Any) -> None:
    if user:
        events.info("%s signed out.", user.username)


@receiver(user_login_failed)
def _failed(credentials: dict[str, str], request: HttpRequest | None = None, **kwargs: Any) -> None:
    address = request and request.META.get("REMOTE_ADDR")
    events.warning("Failed sign-in as %s from %s.", _known(credentials.get("username", "")), address)


@receiver(user_locked_out)
def _locked_out(username: str, ip_address: str, **kwargs: Any) -> None:
    events.warning("Locked out: %s at %s.", _known(username), ip_address)


def _known(typed: str) -> str:
    # A name that is nobody's may be a password in the wrong field.
    user = user_named(typed)
    return user.username if user else "an unknown user"
