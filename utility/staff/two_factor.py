"""A second step at sign-in: a code from an authenticator app, or a recovery code."""

import re
import secrets

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils import timezone
from django.utils.translation import gettext_noop
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from utility.logs import events
from utility.messages import Message, Refusal
from utility.staff.models import User

_RECOVERY_CODES = 10
# None that can be read as another, since these get written down.
_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"


def turned_on() -> Exists:
    """For a query on users."""
    return Exists(TOTPDevice.objects.filter(user=OuterRef("pk"), confirmed=True))


def is_on(user: User) -> bool:
    return User.objects.filter(turned_on(), pk=user.pk).exists()


def recovery_codes_left(user: User) -> int:
    return int(StaticToken.objects.filter(device__user=user).count())


@transaction.atomic
def turn_on(user: User, key: str, code: str) -> list[str]:
    """The code shows that the user's app holds the key. Returns the recovery codes."""
    User.objects.select_for_update().get(pk=user.pk)
    if is_on(user):
        raise Refusal(Message("Two-factor sign-in is already on."))
    if not TOTPDevice.objects.create(user=user, name="app", key=key).verify_token(_tidy(code)):
        raise Refusal(Message("That is not the code that the app shows now."), "code")
    _record(user, gettext_noop("Two-factor sign-in turned on"))
    events.info("%s turned two-factor sign-in on.", user.username)
    return renew_recovery_codes(user)


@transaction.atomic
def turn_off(user: User, *, by: User | None) -> None:
    StaticDevice.objects.filter(user=user).delete()
    if TOTPDevice.objects.filter(user=user).delete()[0]:
        _record(user, gettext_noop("Two-factor sign-in turned off"))
        who = by.username if by else "a command"
        events.warning("Two-factor sign-in of %s is turned off by %s.", user.username, who)


@transaction.atomic
def renew_recovery_codes(user: User) -> list[str]:
    User.objects.select_for_update().get(pk=user.pk)
    StaticDevice.objects.filter(user=user).delete()
    device = StaticDevice.objects.create(user=user, name="recovery")
    codes = ["".join(secrets.choice(_LETTERS) for _ in range(10)) for _ in range(_RECOVERY_CODES)]
    StaticToken.objects.bulk_create(StaticToken(device=device, token=code) for code in codes)
    return [f"{code[:5]}-{code[5:]}" for code in codes]


@transaction.atomic
def use_code(user: User, typed: str) -> bool:
    """A code works once. Each wrong one doubles the wait before the next is looked at."""
    code = _tidy(typed)
    kind = TOTPDevice if re.fullmatch(r"[0-9]{6}", code) else StaticDevice
    device = kind.objects.select_for_update().filter(user=user, confirmed=True).first()
    return bool(device and device.verify_token(code))


def end_other_sessions(user: User, kept: str | None) -> None:
    """They were opened with the password alone."""
    live = Session.objects.filter(expire_date__gt=timezone.now()).exclude(pk=kept)
    theirs = [one.pk for one in live.iterator() if one.get_decoded().get(SESSION_KEY) == str(user.pk)]
    Session.objects.filter(pk__in=theirs).delete()


def _tidy(code: str) -> str:
    return re.sub(r"[\s-]", "", code).lower()


def _record(user: User, reason: str) -> None:
    stored = User.objects.select_for_update().get(pk=user.pk)
    stored._change_reason = reason  # type: ignore[attr-defined]
    stored.save()
