from typing import Any

import django_tables2 as tables
from django.conf import settings
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import LoginView, LogoutView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse, reverse_lazy
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from utility.staff.access import Access, allow
from utility.staff.demo import demo_logins
from utility.staff.forms import UserForm
from utility.staff.models import User
from utility.staff.operations import save_user
from utility.web.columns import MomentColumn, YesNoColumn
from utility.web.lists import ListPage
from utility.web.pages import EditPage, FormPage, HistoryPage
from utility.web.slots import Link


class SignIn(LoginView):
    access = Access.PUBLIC
    template_name = "utility/staff/sign_in.html"
    redirect_authenticated_user = True

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(demo_logins=demo_logins(), **kwargs)


class SignOut(LogoutView):
    access = Access.PUBLIC


@allow(Access.PUBLIC)
@require_POST
def choose_language(request: HttpRequest) -> HttpResponse:
    back = request.POST.get("next", "")
    response = redirect(back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else "/")
    if (language := request.POST.get("language", "")) in dict(settings.LANGUAGES):
        response.set_cookie(settings.LANGUAGE_COOKIE_NAME, language, max_age=365 * 24 * 3600, samesite="Lax")
        User.objects.filter(pk=request.user.pk or 0).update(language=language)
    return response


class ChangePassword(FormPage):
    access = Access.SELF
    title = _("Change password")
    form_class = PasswordChangeForm
    done_message = _("Your password has been changed.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.user}

    def perform(self, form: Any) -> str:
        update_session_auth_hash(self.request, save_user(self.user, form.cleaned_data["new_password1"]))
        return "/"


class UserTable(tables.Table):
    username = tables.Column(linkify=("staff:edit", [tables.A("pk")]))
    is_active = YesNoColumn()
    last_login = MomentColumn(verbose_name=_("Last sign-in"))

    class Meta:
        model = User
        fields = ["username", "name", "email", "role", "is_active", "last_login"]


class UserList(ListPage):
    access = Access.MANAGER
    title = _("Users")
    queryset = User.objects.all()
    table_class = UserTable

    def get_links(self) -> list[Link]:
        return [Link(_("New user"), reverse("staff:create"), primary=True)]


class UserEdit(EditPage[User]):
    access = Access.MANAGER
    model = User
    form_class = UserForm
    new_title = _("New user")
    back_url = reverse_lazy("staff:list")

    def get_links(self) -> list[Link]:
        return [Link(_("History"), reverse("staff:history", args=[self.record.pk]))] if self.record else []

    def perform(self, form: Any) -> str:
        user = save_user(form.instance, form.cleaned_data["new_password"])
        if user == self.user:
            update_session_auth_hash(self.request, user)
        return reverse("staff:list")


class UserHistory(HistoryPage[User]):
    access = Access.MANAGER
    model = User
