"""The pages for someone who is not signed in yet."""

import time
from typing import Any

from axes.handlers.proxy import AxesProxyHandler
from django.contrib.auth.signals import user_login_failed
from django.contrib.auth.views import LoginView, LogoutView, PasswordResetConfirmView
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.generic import FormView

from utility import formats
from utility.messages import Refusal
from utility.staff import lockout, two_factor
from utility.staff.access import Access, sign_in
from utility.staff.demo import demo_logins
from utility.staff.forms import CodeForm, ForgottenForm, NewPasswordForm
from utility.staff.models import User
from utility.staff.operations import save_user
from utility.staff.passwords import request_reset

_AWAITING_CODE = "awaiting_code"
_SECONDS_FOR_CODE = 300


class SignIn(LoginView):
    access = Access.PUBLIC
    template_name = "utility/staff/sign_in.html"
    redirect_authenticated_user = True

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(demo_logins=demo_logins(), is_new=not User.objects.exists(), **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        user = form.get_user()
        if not two_factor.is_on(user):
            return super().form_valid(form)
        # Until the code is right the visitor stays a stranger, so no page needs to know of this step.
        self.request.session.cycle_key()
        self.request.session[_AWAITING_CODE] = {
            "user": user.pk,
            "password": user.get_session_auth_hash(),
            "until": time.time() + _SECONDS_FOR_CODE,
            "next": self.get_success_url(),
        }
        return redirect("staff:code")


@method_decorator(never_cache, name="dispatch")
class EnterCode(FormView[CodeForm]):
    access = Access.PUBLIC
    template_name = "utility/staff/doorway.html"
    form_class = CodeForm
    extra_context = {"title": _("Two-factor sign-in"), "submit_label": _("Sign in")}

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        awaited = request.session.get(_AWAITING_CODE)
        if awaited and time.time() < awaited["until"]:
            user = User.objects.filter(pk=awaited["user"], is_active=True).first()
            if user and constant_time_compare(user.get_session_auth_hash(), awaited["password"]):
                self.user = user
                return super().dispatch(request, *args, **kwargs)
        return redirect("/" if request.user.is_authenticated else "staff:sign-in")

    def form_valid(self, form: CodeForm) -> HttpResponse:
        request, credentials = self.request, {"username": self.user.username}
        if not AxesProxyHandler.is_allowed(request, credentials):
            return lockout.locked_out_page(request)
        if not two_factor.use_code(self.user, form.cleaned_data["code"]):
            user_login_failed.send(__name__, credentials=credentials, request=request)
            form.add_error("code", _("That code did not work. Wait for the next one, and try again."))
            return self.form_invalid(form)
        going_to = request.session.pop(_AWAITING_CODE)["next"]
        sign_in(request, self.user)
        return redirect(going_to)


class SignOut(LogoutView):
    access = Access.PUBLIC


class ForgottenPassword(FormView[ForgottenForm]):
    access = Access.PUBLIC
    template_name = "utility/staff/doorway.html"
    form_class = ForgottenForm
    extra_context = {"title": _("Forgotten your password?"), "submit_label": _("Send me a link")}

    def form_valid(self, form: ForgottenForm) -> HttpResponse:
        try:
            request_reset(form.cleaned_data["name"], self.request.META["REMOTE_ADDR"], timezone.now())
        except Refusal as refusal:
            form.add_error(None, formats.say(refusal.message))
            return self.form_invalid(form)
        return _notice(
            self.request,
            _("Check your mail"),
            _(
                "If that user has an e-mail address, a link is on its way. It works for an hour. "
                "If none comes, ask a manager to set a new password."
            ),
        )


class SetNewPassword(PasswordResetConfirmView):
    """It signs nobody in, so a mailbox is no way past the second factor."""

    access = Access.PUBLIC
    template_name = "utility/staff/doorway.html"
    form_class = NewPasswordForm
    title = _("New password")
    extra_context = {"submit_label": _("Save")}

    def get_user(self, uidb64: str) -> Any:
        user = super().get_user(uidb64)
        return user if user and user.is_active else None

    def render_to_response(self, context: dict[str, Any], **kwargs: Any) -> HttpResponse:
        if self.validlink:
            return super().render_to_response(context, **kwargs)
        text = _("It has been used, or is more than an hour old. Ask for a new one.")
        return _notice(self.request, _("The link no longer works"), text)

    def form_valid(self, form: Any) -> HttpResponse:
        lockout.forget_failures(save_user(form.user, form.cleaned_data["new_password1"]))
        return _notice(self.request, self.title, _("Your password has been changed."))


def _notice(request: HttpRequest, title: object, text: object) -> HttpResponse:
    return render(request, "utility/staff/doorway.html", {"title": title, "text": text})
