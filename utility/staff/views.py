from typing import Any

import django_tables2 as tables
from django.conf import settings
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse, reverse_lazy
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST
from django_stubs_ext import StrOrPromise

from utility.staff import lockout, two_factor
from utility.staff.access import Access, allow
from utility.staff.forms import UserForm
from utility.staff.models import User
from utility.staff.operations import save_user
from utility.web.columns import MomentColumn, YesNoColumn
from utility.web.lists import ListPage
from utility.web.pages import EditPage, FormPage, HistoryPage, RecordFormPage
from utility.web.slots import Link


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
    has_two_factor = YesNoColumn(verbose_name=_("Two-factor sign-in"))
    is_locked_out = YesNoColumn(verbose_name=_("Locked out"))
    last_login = MomentColumn(verbose_name=_("Last sign-in"))

    class Meta:
        model = User
        fields = [
            "username",
            "name",
            "email",
            "role",
            "is_active",
            "has_two_factor",
            "is_locked_out",
            "last_login",
        ]


class UserList(ListPage):
    access = Access.MANAGER
    title = _("Users")
    table_class = UserTable

    def get_queryset(self) -> QuerySet[User]:
        return User.objects.annotate(has_two_factor=two_factor.turned_on(), is_locked_out=lockout.locked())

    def get_links(self) -> list[Link]:
        return [Link(_("New user"), reverse("staff:create"), primary=True)]


class UserEdit(EditPage[User]):
    access = Access.MANAGER
    model = User
    form_class = UserForm
    new_title = _("New user")
    back_url = reverse_lazy("staff:list")

    def get_links(self) -> list[Link]:
        if not (user := self.record):
            return []
        links = [
            (lockout.is_held_back(user), Unlock.title, "staff:unlock"),
            (two_factor.is_on(user), ResetTwoFactor.title, "staff:reset-two-factor"),
            (True, _("History"), "staff:history"),
        ]
        return [Link(label, reverse(name, args=[user.pk])) for is_shown, label, name in links if is_shown]

    def perform(self, form: Any) -> str:
        user = save_user(form.instance, form.cleaned_data["new_password"])
        if user == self.user:
            update_session_auth_hash(self.request, user)
        return reverse("staff:list")


class UserHistory(HistoryPage[User]):
    access = Access.MANAGER
    model = User


class _AboutUser(RecordFormPage[User]):
    access = Access.MANAGER
    model = User

    def get_parent(self) -> Link:
        return Link(str(self.record), reverse("staff:edit", args=[self.record.pk]))


class Unlock(_AboutUser):
    title = submit_label = _("Unlock")
    done_message = _("The user can sign in again.")

    def get_intro(self) -> StrOrPromise:
        return _("The failed sign-ins of %(name)s are forgotten.") % {"name": self.record}

    def perform(self, form: Any) -> str:
        lockout.unlock(self.record, by=self.user)
        return reverse("staff:list")


class ResetTwoFactor(_AboutUser):
    title = submit_label = _("Reset two-factor sign-in")
    done_message = _("Two-factor sign-in is off.")

    def get_intro(self) -> StrOrPromise:
        return _("%(name)s can then sign in with the password alone. Make sure who is asking.") % {
            "name": self.record
        }

    def perform(self, form: Any) -> str:
        two_factor.turn_off(self.record, by=self.user)
        return reverse("staff:list")
