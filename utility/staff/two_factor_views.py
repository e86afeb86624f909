"""A user's own pages for two-factor sign-in."""

from base64 import b32encode
from functools import cached_property
from textwrap import wrap
from typing import Any

import segno
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.generic import TemplateView
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from utility.messages import Message, Refusal
from utility.staff import two_factor
from utility.staff.access import Access
from utility.staff.forms import OwnPasswordForm, TurnOnForm
from utility.web.pages import FormPage, Page
from utility.web.slots import Link

_NEW_KEY, _NEW_CODES = "two_factor_key", "recovery_codes"


@method_decorator(never_cache, name="dispatch")
class Overview(Page, TemplateView):
    access = Access.SELF
    template_name = "utility/staff/two_factor.html"
    title = _("Two-factor sign-in")
    intro = _("With a code from an app on your phone, a stolen password is not enough to sign in as you.")

    def get_links(self) -> list[Link]:
        if not two_factor.is_on(self.user):
            return [Link(TurnOn.submit_label, reverse("staff:two-factor-on"), primary=True)]
        return [
            Link(RenewCodes.title, reverse("staff:renew-codes")),
            Link(TurnOff.submit_label, reverse("staff:two-factor-off")),
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            is_on=two_factor.is_on(self.user),
            codes=self.request.session.pop(_NEW_CODES, []),
            left=two_factor.recovery_codes_left(self.user),
        )


class _Change(FormPage):
    """Each change asks for the password, so an unattended screen is not enough."""

    access = Access.SELF
    form_class = OwnPasswordForm

    def get_parent(self) -> Link:
        return Link(Overview.title, reverse("staff:two-factor"))

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.user}


@method_decorator(never_cache, name="dispatch")
class TurnOn(_Change):
    template_name = "utility/staff/two_factor_on.html"
    form_class = TurnOnForm
    title = _("Turn on two-factor sign-in")
    submit_label = _("Turn on")
    done_message = _("Two-factor sign-in is on.")

    @cached_property
    def key(self) -> str:
        return str(self.request.session.setdefault(_NEW_KEY, default_key()))

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect("staff:two-factor") if two_factor.is_on(self.user) else super().get(request)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        device = TOTPDevice(user=self.user, key=self.key)
        return super().get_context_data(
            picture=segno.make(device.config_url).svg_data_uri(scale=4, light="white"),
            key=" ".join(wrap(b32encode(device.bin_key).decode(), 4)),
            **kwargs,
        )

    def perform(self, form: Any) -> str:
        session = self.request.session
        session[_NEW_CODES] = two_factor.turn_on(self.user, self.key, form.cleaned_data["code"])
        del session[_NEW_KEY]
        two_factor.end_other_sessions(self.user, kept=session.session_key)
        return reverse("staff:two-factor")


class TurnOff(_Change):
    title = _("Turn off two-factor sign-in")
    submit_label = _("Turn off")
    done_message = _("Two-factor sign-in is off.")

    def perform(self, form: Any) -> str:
        two_factor.turn_off(self.user, by=self.user)
        return reverse("staff:two-factor")


class RenewCodes(_Change):
    title = submit_label = _("New recovery codes")
    intro = _("The old ones stop working.")
    done_message = ""

    def perform(self, form: Any) -> str:
        if not two_factor.is_on(self.user):
            raise Refusal(Message("Two-factor sign-in is off."))
        self.request.session[_NEW_CODES] = two_factor.renew_recovery_codes(self.user)
        return reverse("staff:two-factor")
