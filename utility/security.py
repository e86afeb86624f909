"""Middleware for what the browser may load, and for who is calling."""

from collections.abc import Callable
from contextlib import suppress
from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponse

_Respond = Callable[[HttpRequest], HttpResponse]
_POLICY = "; ".join(
    [
        "default-src 'self'",
        # Bootstrap's stylesheet holds its icons.
        "img-src 'self' data:",
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'self'",
        "frame-ancestors 'none'",
    ]
)


def content_security_policy(respond: _Respond) -> _Respond:
    """Only our own files, and no inline script or style. A view may set a policy of its own."""

    def with_policy(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        # Some browsers hold their own PDF viewer to the policy, and then show an empty page.
        if response.get("Content-Type") != "application/pdf":
            response.setdefault("Content-Security-Policy", _POLICY)
        return response

    return with_policy


def client_address(respond: _Respond) -> _Respond:
    """Behind proxies, `REMOTE_ADDR` becomes the address that the outermost of them saw."""

    def from_client(request: HttpRequest) -> HttpResponse:
        if settings.PROXIES > 0:
            # Each proxy adds to the end. What stands before that is the caller's own claim.
            forwarded = request.headers.get("X-Forwarded-For", "").split(",")
            with suppress(IndexError, ValueError):
                request.META["REMOTE_ADDR"] = str(ip_address(forwarded[-settings.PROXIES].strip()))
        return respond(request)

    return from_client
