"""The kinds of page that show or change one thing. Lists are in `lists`."""

import uuid
from datetime import date
from functools import cached_property
from typing import Any, Generic, TypeVar

from django.contrib import messages
from django.db import IntegrityError, models, transaction
from django.forms import BaseForm, Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.generic import DetailView, FormView
from django.views.generic.base import ContextMixin
from django_stubs_ext import StrOrPromise

from utility import formats
from utility.messages import Refusal
from utility.records import history
from utility.staff.access import Access, signed_in
from utility.staff.models import User
from utility.web.models import Submission
from utility.web.slots import Link, actions_for, panels_for

_Record = TypeVar("_Record", bound=models.Model)


class Page(ContextMixin):
    """A title, a way back, and buttons."""

    request: HttpRequest
    access = Access.READ
    title: StrOrPromise = ""
    intro: StrOrPromise = ""

    @property
    def user(self) -> User:
        return signed_in(self.request)

    @cached_property
    def today(self) -> date:
        return timezone.localdate()

    def get_title(self) -> StrOrPromise:
        return self.title

    def get_intro(self) -> StrOrPromise:
        return self.intro

    def get_parent(self) -> Link | None:
        return None

    def get_links(self) -> list[Link]:
        return []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        frame = {
            "title": self.get_title(),
            "intro": self.get_intro(),
            "parent": self.get_parent(),
            "links": self.get_links(),
            "today": self.today,
        }
        return super().get_context_data(**{**frame, **kwargs})


def link_to(record: Any) -> Link:
    return Link(str(record), record.get_absolute_url())


class RecordPage(Page, DetailView[_Record]):
    """One record, as the panels and actions that apps have registered under `slot`."""

    template_name = "utility/web/record.html"
    slot: str

    def get_title(self) -> StrOrPromise:
        return str(self.object)

    def get_links(self) -> list[Link]:
        return actions_for(self.slot, self.object, self.today)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(panels=panels_for(self.slot, self.object, self.today), **kwargs)


class HistoryPage(Page, DetailView[_Record]):
    template_name = "utility/web/history.html"
    title = _("History")

    def get_trails(self) -> list[models.QuerySet[Any]]:
        return [self.object.history.all()]  # type: ignore[attr-defined]

    def get_parent(self) -> Link | None:
        return link_to(self.object) if hasattr(self.object, "get_absolute_url") else None

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(changes=history.changes(self.get_trails()), **kwargs)


class FormPage(Page, FormView[Any]):
    """A form whose `perform` runs once, in one transaction. A refusal comes back at its field."""

    access = Access.CLERK
    template_name = "utility/web/form.html"
    form_class: Any = Form
    submit_label: StrOrPromise = _("Save")
    done_message: StrOrPromise = _("Saved.")
    back_url: StrOrPromise = "/"

    def perform(self, form: Any) -> str:
        """Make the change, and return the address to go on to."""
        raise NotImplementedError

    def get_back_url(self) -> StrOrPromise:
        parent = self.get_parent()
        return parent.url if parent else self.back_url

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            once=uuid.uuid4(), submit_label=self.submit_label, back_url=self.get_back_url(), **kwargs
        )

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "redraw" in request.POST:
            # A choice has changed which fields there are. Show them, with no errors yet.
            form = self.get_form()
            form.errors.clear()
            return self.render_to_response(self.get_context_data(form=form))
        try:
            token = uuid.UUID(request.POST.get("once", ""))
        except ValueError:
            token = uuid.uuid4()
        with transaction.atomic():
            # A second click waits here for the first, and then follows it.
            submission, is_first = Submission.objects.get_or_create(token=token)
            if not is_first:
                return redirect(submission.led_to)
            form = self.get_form()
            if form.is_valid() and (led_to := self._attempt(form)):
                Submission.objects.filter(token=token).update(led_to=led_to)
                if self.done_message:
                    messages.success(request, self.done_message)
                return redirect(led_to)
            transaction.set_rollback(True)
        return self.form_invalid(form)

    def _attempt(self, form: BaseForm) -> str | None:
        try:
            with transaction.atomic():
                return self.perform(form)
        except Refusal as refusal:
            self.refused(form, refusal)
        except IntegrityError:
            form.add_error(
                None, _("Someone else changed this at the same time. Nothing was saved. Try again.")
            )
        return None

    def refused(self, form: BaseForm, refusal: Refusal) -> None:
        form.add_error(refusal.field if refusal.field in form.fields else None, formats.say(refusal.message))


class RecordFormPage(FormPage, Generic[_Record]):
    """A form about the record named in the address."""

    model: type[_Record]

    @cached_property
    def record(self) -> _Record:
        return get_object_or_404(self.model, pk=self.kwargs["pk"])

    def get_parent(self) -> Link | None:
        return link_to(self.record)


class EditPage(FormPage, Generic[_Record]):
    """A model form that edits the record named in the address, or makes a new one."""

    model: type[_Record]
    new_title: StrOrPromise = ""

    @cached_property
    def record(self) -> _Record | None:
        return self._load()

    def _load(self) -> _Record | None:
        return get_object_or_404(self.model, pk=self.kwargs["pk"]) if "pk" in self.kwargs else None

    def get_title(self) -> StrOrPromise:
        return _("Edit %(name)s") % {"name": self.record} if self.record else self.new_title

    def get_parent(self) -> Link | None:
        return link_to(self.record) if hasattr(self.record, "get_absolute_url") else None

    def get_form_kwargs(self) -> dict[str, Any]:
        # The form gets a copy of its own, so that refused values do not show up in the title.
        return {**super().get_form_kwargs(), "instance": self._load()}

    def perform(self, form: Any) -> str:
        return str(form.save().get_absolute_url())
