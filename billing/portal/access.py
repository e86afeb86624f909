"""The portal's own door. Its cookie means nothing to the back office, and a staff session nothing here."""

from collections.abc import Callable
from functools import wraps
from ipaddress import IPv6Address, ip_address, ip_network
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.cache import add_never_cache_headers

from billing.portal.signing_in import visitors_customers
from connections.customers.models import Customer
from utility.staff.access import Access, allow

VISIT_COOKIE = "portal_visit"
LANGUAGE_COOKIE = "portal_language"
_View = Callable[..., HttpResponse]


def open_page(view: _View) -> _View:
    """A portal page that anyone may open."""

    @wraps(view)
    def page(request: HttpRequest, **arguments: Any) -> HttpResponse:
        with translation.override(_chosen_language(request) or settings.LANGUAGE_CODE):
            try:
                response = view(request, **arguments)
            except Http404:
                response = render(request, "billing/portal/not_found.html", status=404)
        add_never_cache_headers(response)
        return response

    return allow(Access.PUBLIC)(page)


def customer_page(view: _View) -> _View:
    """A page about the customer in its address. The view is given that customer, if it is the visitor's."""

    @wraps(view)
    def page(request: HttpRequest, customer: int, **arguments: Any) -> HttpResponse:
        if not (own := customers_of(request)):
            return redirect("portal:sign-in")
        if not (found := next((one for one in own if one.pk == customer), None)):
            raise Http404
        vars(request)["has_several_customers"] = len(own) > 1
        with translation.override(_chosen_language(request) or found.language):
            return view(request, found, **arguments)

    return open_page(page)


def customers_of(request: HttpRequest) -> list[Customer]:
    secret = request.COOKIES.get(VISIT_COOKIE)
    return visitors_customers(secret, timezone.now()) if secret else []


def set_cookie(request: HttpRequest, response: HttpResponse, name: str, value: str, **options: Any) -> None:
    is_secure = request.is_secure() or settings.PUBLIC_URL.startswith("https:")
    path = reverse("portal:home")
    response.set_cookie(name, value, path=path, secure=is_secure, httponly=True, samesite="Lax", **options)


def site_of(request: HttpRequest) -> str:
    """What links start with. With no public address set, they lead to this machine and nowhere else."""
    port = str(request.META.get("SERVER_PORT", ""))
    return settings.PUBLIC_URL or f"http://127.0.0.1:{port if port.isdecimal() and len(port) < 6 else 8000}"


def client_of(request: HttpRequest) -> str:
    """Only as many forwarded addresses are believed as there are proxies of our own."""
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")
    hops = [*filter(None, map(str.strip, forwarded)), request.META.get("REMOTE_ADDR", "")]
    try:
        address = ip_address(hops[max(len(hops) - 1 - settings.PROXIES, 0)])
    except ValueError:
        return "unknown"
    if isinstance(address, IPv6Address):
        # One household has a whole network of these.
        return str(address.ipv4_mapped or ip_network((int(address), 64), strict=False))
    return str(address)


def _chosen_language(request: HttpRequest) -> str | None:
    chosen = request.COOKIES.get(LANGUAGE_COOKIE)
    return chosen if chosen in dict(settings.LANGUAGES) else None
