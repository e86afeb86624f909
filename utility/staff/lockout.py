"""Lock-out after failed sign-ins. django-axes does the counting, by user and address."""

from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.db import transaction
from django.db.models import Exists, OuterRef, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django_otp import devices_for_user

from utility.logs import events
from utility.staff.models import User


def user_named(typed: str) -> User | None:
    return User.objects.filter(username__iexact=typed).first()


def counted_name(request: HttpRequest, credentials: dict[str, str] | None) -> str:
    """Every spelling that signs a user in counts against the same name."""
    typed = (credentials or {}).get("username") or ""
    user = user_named(typed)
    return user.username if user else typed.lower()


def locked_out_page(request: HttpRequest, *args: Any) -> HttpResponse:
    minutes = int(settings.AXES_COOLOFF_TIME.total_seconds() // 60)
    return render(request, "utility/staff/locked_out.html", {"minutes": minutes}, status=429)


def locked() -> Exists:
    """For a query on users: whether the user is locked out at some address."""
    recent = AccessAttempt.objects.filter(
        username=OuterRef("username"), attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME
    )
    by_address = recent.values("ip_address").annotate(failures=Sum("failures_since_start"))
    return Exists(by_address.filter(failures__gte=settings.AXES_FAILURE_LIMIT))


def is_held_back(user: User) -> bool:
    """Locked out, or made to wait after wrong codes."""
    waiting = any(not device.verify_is_allowed()[0] for device in devices_for_user(user))
    return waiting or User.objects.filter(locked(), pk=user.pk).exists()


def forget_failures(user: User) -> None:
    AccessAttempt.objects.filter(username=user.username).delete()


@transaction.atomic
def unlock(user: User, *, by: User | None) -> None:
    forget_failures(user)
    for device in devices_for_user(user, for_verify=True):
        device.throttle_reset()
    events.info("%s is unlocked by %s.", user.username, by.username if by else "a command")
