"""The pages that agreements and contracts share. `routes` gives an app its own set."""

from io import BytesIO
from typing import Any

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _
from django.views.generic import DetailView

from connections.agreements import operations, queries
from connections.agreements.forms import AttachmentForm, EndForm, SubmitForm
from connections.agreements.guidance import asked_terms
from connections.agreements.models import Attachment, Undertaking
from connections.installations.billed import CorrectingPage
from connections.installations.models import Installation, Terms
from connections.installations.queries import terms_on
from tariffs.price_lists.queries import price_book
from utility import formats
from utility.messages import Refusal
from utility.pdf import pdf_response
from utility.periods import add_months
from utility.web.pages import FormPage, HistoryPage, Page, RecordPage, link_to
from utility.web.slots import Link


class DraftPage(FormPage):
    """Starts a draft for the installation in the address, or edits the one that it names."""

    model: Any
    submit_label = _("Save the draft")

    def new_draft(self, installation: Installation) -> Any:
        terms = asked_terms(self.request.GET) or terms_on(installation, start := add_months(self.today, 1))
        assert terms
        return self.model(
            installation=installation,
            start=start if terms.pk else terms.start,
            schedule=terms.schedule,
            tariff=terms.tariff,
            facts=terms.facts,
        )

    def draft(self) -> Any:
        if "pk" in self.kwargs:
            return get_object_or_404(self.model, pk=self.kwargs["pk"])
        return self.new_draft(get_object_or_404(Installation, pk=self.kwargs["installation"]))

    def get_parent(self) -> Link:
        draft = self.draft()
        return link_to(draft if draft.pk else draft.installation)

    def get_intro(self) -> Any:
        if self.draft().state == Undertaking.State.WAITING:
            return _("This is waiting for a manager. If you save it, it must be sent for approval again.")
        return self.intro

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.user, "draft": self.draft()}

    def perform(self, form: Any) -> str:
        return str(
            operations.save_draft(form.filled_draft(), by=self.user, today=self.today).get_absolute_url()
        )


class Detail(RecordPage[Any]):
    slot = ""

    def get_parent(self) -> Link:
        return link_to(self.object.installation)


class History(HistoryPage[Any]):
    def get_trails(self) -> list[Any]:
        return self.object.trails()


class Step(CorrectingPage[Any]):
    model: Any = None


class Submit(Step):
    title = submit_label = _("Send for approval")
    form_class = SubmitForm
    done_message = _("It is now waiting for a manager.")

    def perform(self, form: Any) -> str:
        operations.submit(self.record, by=self.user, today=self.today, **form.cleaned_data)
        return str(self.record.get_absolute_url())


class Discard(Step):
    title = submit_label = _("Throw the draft away")
    intro = _("Its attachments go with it.")
    done_message = _("The draft has been thrown away.")

    def perform(self, form: Any) -> str:
        operations.discard(self.record, by=self.user, today=self.today)
        return str(self.record.installation.get_absolute_url())


class End(Step):
    title = submit_label = _("End it")
    form_class: Any = EndForm
    intro = _("The day may fall between two readings. The use is then split by days.")

    def get_form_kwargs(self) -> dict[str, Any]:
        record, asked = self.record, asked_terms(self.request.GET)
        start = asked.start if asked else min(max(add_months(self.today, 1), record.start), record.stops)
        present = asked or terms_on(record.installation, start)
        assert present
        if not asked and queries.unmet_need(
            price_book(), record.installation, queries.stored_terms(record.installation, start), record
        ):
            present = Terms(facts=present.facts)
        present.installation = record.installation
        return {
            **super().get_form_kwargs(),
            "user": self.user,
            "present": present,
            "initial": {"start": start},
        }

    def perform(self, form: Any) -> str:
        operations.end(self.record, form.terms(), form.cleaned_data["reason"])
        return str(self.record.get_absolute_url())


class Rework(Step):
    title = _("Work the bills out again")
    intro = _("You will see which bills change before anything is issued.")
    submit_label = _("Show the effect")

    def perform(self, form: Any) -> str:
        since = operations.take_up_rework(self.record)
        return self.as_correction("repricing", installation=self.record.installation_id, since=since)


class Attach(Step):
    title = submit_label = _("Attach a file")
    form_class = AttachmentForm

    def perform(self, form: Any) -> str:
        file = form.cleaned_data["file"]
        # One byte too many is enough to have it refused.
        data = file.read(operations.LARGEST_ATTACHMENT_MB * 2**20 + 1)
        operations.attach(self.record, file.name, data, by=self.user, today=self.today)
        return str(self.record.get_absolute_url())


class Detach(Step):
    submit_label = _("Remove")

    def get_title(self) -> str:
        attachment = get_object_or_404(queries.attachments_of(self.record), pk=self.kwargs["attachment"])
        return _("Remove %(name)s") % {"name": attachment}

    def perform(self, form: Any) -> str:
        operations.detach(self.record, self.kwargs["attachment"], by=self.user, today=self.today)
        return str(self.record.get_absolute_url())


class Download(Page, DetailView[Any]):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        found = get_object_or_404(Attachment, owner=self.get_object().number, pk=kwargs["attachment"])
        # Whatever the file is, the browser saves it and never shows it as one of our pages.
        response = FileResponse(
            BytesIO(found.data),
            as_attachment=True,
            filename=found.name,
            content_type="application/octet-stream",
        )
        response["Cache-Control"] = "private, no-store"
        return response


class Pdf(Page, DetailView[Any]):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        record = self.get_object()
        try:
            return pdf_response(operations.pdf_of(record), f"{record.number}.pdf")
        except Refusal as refusal:
            messages.error(request, formats.say(refusal.message))
            return redirect(record)


def routes(model: type[Undertaking], draft: type[DraftPage], end: type[End]) -> list[URLPattern]:
    app, name = model._meta.app_label, str(model._meta.model_name)
    own = f"{app}/<int:pk>"
    steps: dict[str, type[Step]] = {
        "submit": Submit,
        "discard": Discard,
        "end": end,
        "rework": Rework,
        "attach": Attach,
    }
    return [
        path(f"installations/<int:installation>/{name}/", draft.as_view(), name="create"),
        path(f"{own}/", Detail.as_view(model=model, slot=name), name="detail"),
        path(f"{own}/edit/", draft.as_view(), name="edit"),
        path(f"{own}/history/", History.as_view(model=model), name="history"),
        path(f"{own}/pdf/", Pdf.as_view(model=model), name="pdf"),
        path(f"{own}/files/<int:attachment>/", Download.as_view(model=model), name="download"),
        path(f"{own}/files/<int:attachment>/remove/", Detach.as_view(model=model), name="detach"),
        *(path(f"{own}/{step}/", page.as_view(model=model), name=step) for step, page in steps.items()),
    ]
