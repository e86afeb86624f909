"""Signing in and out."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from billing.portal import access, signing_in
from billing.portal.access import LANGUAGE_COOKIE, VISIT_COOKIE, open_page
from billing.portal.forms import AddressForm
from billing.portal.tasks import mail_link
from connections.customers.models import Customer
from utility import formats
from utility.celery import enqueue
from utility.messages import Refusal
from utility.web.pages import RecordFormPage

_A_YEAR = 365 * 24 * 3600


@open_page
@require_safe
def home(request: HttpRequest) -> HttpResponse:
    if not (customers := access.customers_of(request)):
        return redirect("portal:sign-in")
    if len(customers) == 1:
        return redirect("portal:overview", customers[0].pk)
    return render(request, "billing/portal/choose.html", {"customers": customers})


@open_page
def sign_in(request: HttpRequest) -> HttpResponse:
    form, status = AddressForm(request.POST if request.method == "POST" else None), 200
    if form.is_valid():
        try:
            link = signing_in.ask_for_link(
                form.cleaned_data["email"],
                client=access.client_of(request),
                site=access.site_of(request),
                language=translation.get_language() or settings.LANGUAGE_CODE,
                now=timezone.now(),
            )
        except Refusal as refusal:
            form.add_error(None, formats.say(refusal.message))
            status = 429
        else:
            enqueue(mail_link, link.pk)
            return redirect("portal:sent")
    return render(request, "billing/portal/sign_in.html", {"form": form}, status=status)


@open_page
@require_safe
def sent(request: HttpRequest) -> HttpResponse:
    return render(request, "billing/portal/sent.html", {"minutes": signing_in.LINK_MINUTES})


@open_page
def link(request: HttpRequest, secret: str) -> HttpResponse:
    """Mail scanners fetch links, so opening one only shows a button. Pressing that spends it."""
    found = signing_in.live_link(secret, now := timezone.now())
    if found and request.method != "POST":
        return render(request, "billing/portal/link.html")
    if not (found and (visit := signing_in.start_visit(found, now))):
        return render(request, "billing/portal/spent.html", status=410)
    signing_in.end_visit(request.COOKIES.get(VISIT_COOKIE, ""))
    response = redirect("portal:home")
    access.set_cookie(request, response, VISIT_COOKIE, visit)
    return response


@open_page
@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    signing_in.end_visit(request.COOKIES.get(VISIT_COOKIE, ""))
    response = redirect("portal:sign-in")
    access.set_cookie(request, response, VISIT_COOKIE, "", max_age=0)
    return response


@open_page
@require_POST
def choose_language(request: HttpRequest) -> HttpResponse:
    back, home = request.POST.get("next", ""), reverse("portal:home")
    response = HttpResponse(status=302)
    response["Location"] = back if back.startswith(home) and back.isprintable() and ".." not in back else home
    if (language := request.POST.get("language", "")) in dict(settings.LANGUAGES):
        access.set_cookie(request, response, LANGUAGE_COOKIE, language, max_age=_A_YEAR)
    return response


class DemoLink(RecordFormPage[Customer]):
    """A back-office page."""

    model = Customer
    title = _("Try the customer portal")
    intro = _("The demo sends no mail. This opens the sign-in link that the customer would get.")
    submit_label = _("Open the link")
    done_message = ""

    def perform(self, form: Any) -> str:
        return signing_in.demo_link(self.record, timezone.now())
