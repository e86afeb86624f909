"""Who may open what. A page that does not say is open to nobody."""

from collections.abc import Callable
from enum import Enum
from typing import Any, TypeVar

from django.contrib.auth import login
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from utility.staff.models import User

_View = TypeVar("_View", bound=Callable[..., Any])


class Access(Enum):
    PUBLIC = "public"
    # Anyone signed in, also to change things: a user's own password, or asking for a check.
    SELF = "self"
    # Anyone signed in may look. An auditor may not send changes.
    READ = "read"
    CLERK = "clerk"
    MANAGER = "manager"

    def allows(self, user: object, *, changing: bool = False) -> bool:
        if self is Access.PUBLIC:
            return True
        if not isinstance(user, User):
            return False
        if self is Access.MANAGER:
            return user.is_manager
        return user.can_edit or self is Access.SELF or (self is Access.READ and not changing)


def allow(access: Access) -> Callable[[_View], _View]:
    """Declare the access of a function view. A class view sets `access` instead."""

    def declare(view: _View) -> _View:
        view.access = access  # type: ignore[attr-defined]
        return view

    return declare


def access_of(view: Callable[..., Any]) -> Access | None:
    return getattr(view, "access", None) or getattr(getattr(view, "view_class", None), "access", None)


def sign_in(request: HttpRequest, user: User) -> None:
    """For a user who has shown who they are in some other way than the sign-in form."""
    login(request, user, "django.contrib.auth.backends.ModelBackend")


def signed_in(request: HttpRequest) -> User:
    """The user of a page that requires one."""
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


class AccessMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *args: Any) -> HttpResponse | None:
        access = access_of(view)
        if access and access.allows(request.user, changing=request.method not in ("GET", "HEAD")):
            return None
        if request.user.is_authenticated:
            raise PermissionDenied
        if request.headers.get("HX-Request"):
            # A redirect would put the sign-in page inside a table row. The page says what happened.
            return HttpResponse(status=401)
        return redirect_to_login(request.get_full_path())
