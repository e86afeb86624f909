"""The managers' pages for tokens."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext_lazy as _
from django.views.generic import DetailView

from billing.api.models import Scope, Token
from billing.api.operations import draw_secret, make_token, revoke_token
from utility.staff.access import Access
from utility.web.columns import DayColumn, MomentColumn, badge
from utility.web.lists import ListPage
from utility.web.pages import FormPage, Page, RecordFormPage
from utility.web.slots import Link


def _all_tokens() -> Link:
    return Link(_("API tokens"), reverse("api:tokens"))


def _reference() -> Link:
    return Link(_("API reference"), reverse("api:openapi-view"), icon="book")


def _standing(token: Token) -> tuple[str, str]:
    return (str(_("Revoked")), "secondary") if token.revoked_at else (str(_("In force")), "success")


class TokenTable(tables.Table):
    name = tables.Column(linkify=True)
    allowed_to = tables.Column(_("Allowed to"), orderable=False)
    ending = tables.Column()
    made_at = MomentColumn()
    last_used = DayColumn()
    revoked_at = tables.Column(_("Status"), empty_values=())

    def render_revoked_at(self, record: Token) -> str:
        return badge(*_standing(record))

    def value_revoked_at(self, record: Token) -> str:
        return _standing(record)[0]


class TokenList(ListPage):
    access = Access.MANAGER
    title = _("API tokens")
    intro = _("A token lets another system send or read what you allow, until you revoke it.")
    queryset = Token.objects.all()
    table_class = TokenTable
    empty_hint = _("No other system has access. Make a token for each one that should.")

    def get_links(self) -> list[Link]:
        return [Link(_("New token"), reverse("api:new-token"), primary=True, icon="plus"), _reference()]


class TokenForm(forms.Form):
    name = Token._meta.get_field("name").formfield()
    scopes = forms.MultipleChoiceField(
        label=_("Allowed to"), choices=Scope.choices, widget=forms.CheckboxSelectMultiple
    )


class NewToken(FormPage):
    access = Access.MANAGER
    title = _("New token")
    form_class = TokenForm
    submit_label = _("Make the token")
    done_message = ""

    def get_parent(self) -> Link:
        return _all_tokens()

    def perform(self, form: Any) -> str:
        return make_token(**form.cleaned_data, by=self.user).get_absolute_url()


class TokenPage(Page, DetailView[Token]):
    access = Access.MANAGER
    model = Token
    template_name = "billing/api/token.html"

    def get_title(self) -> str:
        return self.object.name

    def get_intro(self) -> str:
        return badge(*_standing(self.object))

    def get_parent(self) -> Link:
        return _all_tokens()

    def get_links(self) -> list[Link]:
        revoke = Link(_("Revoke"), reverse("api:revoke-token", args=[self.object.pk]), icon="ban")
        return [_reference()] if self.object.revoked_at else [revoke, _reference()]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(secret=draw_secret(self.object, by=self.user), **kwargs)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        response = super().dispatch(request, *args, **kwargs)
        add_never_cache_headers(response)
        return response


class RevokeToken(RecordFormPage[Token]):
    access = Access.MANAGER
    model = Token
    title = _("Revoke the token")
    intro = _("The system that uses it loses access at once. This cannot be undone.")
    submit_label = _("Revoke")
    done_message = _("The token is revoked.")

    def perform(self, form: Any) -> str:
        revoke_token(self.record, by=self.user)
        return reverse("api:tokens")
