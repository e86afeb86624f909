from io import BytesIO
from typing import Any

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from django.views.generic import DetailView
from django_stubs_ext import StrOrPromise

from billing.delivery.batches import dissolve, mark_sent
from billing.delivery.models import Batch
from billing.delivery.tasks import start_batches
from billing.delivery.views import StandingColumn, unavailable
from billing.documents import store
from connections.customers.models import Channel
from utility import formats
from utility.icelandic import fold
from utility.messages import Refusal
from utility.staff.access import Access, allow
from utility.web.columns import DayColumn, NumberColumn
from utility.web.fields import DayInput
from utility.web.lists import ListPage
from utility.web.pages import Page, RecordFormPage
from utility.web.slots import Link


class BatchTable(tables.Table):
    id = tables.Column(_("Batch"), linkify=True)
    made_on = DayColumn()
    size = NumberColumn()
    pages = NumberColumn()
    standing = StandingColumn(_("State"), orderable=False)
    sent_on = DayColumn()

    def render_id(self, record: Batch) -> str:
        return str(record)


class BatchList(ListPage):
    title = _("Batches")
    intro = _("Nothing in a batch counts as delivered until you mark the batch as gone out.")
    queryset = Batch.objects.all()
    table_class = BatchTable
    empty_hint = _("There are no batches yet. Make one on the delivery page.")

    def get_parent(self) -> Link:
        return Link(_("Deliveries"), reverse("delivery:list"))


class BatchPage(Page, DetailView[Batch]):
    model = Batch
    template_name = "billing/delivery/batch.html"

    def get_title(self) -> str:
        return str(self.object)

    def get_parent(self) -> Link:
        return Link(_("Batches"), reverse("delivery:batches"))

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            return super().get(request, *args, **kwargs)
        except Http404:
            # The page polls, and a batch is dropped if none of its documents could be had.
            if "HX-Request" not in request.headers:
                raise
            return HttpResponse(headers={"HX-Redirect": reverse("delivery:failures")})


class DayForm(forms.Form):
    day = DayInput(label=_("The day that it went out"))


class MarkSent(RecordFormPage[Batch]):
    model = Batch
    form_class = DayForm
    intro = _("The deadlines in its letters count from this day. It cannot be changed afterwards.")

    def get_title(self) -> StrOrPromise:
        return _("Mark as posted") if self.record.is_paper else _("Mark as handed over")

    def get_initial(self) -> dict[str, Any]:
        return {"day": self.today}

    def perform(self, form: Any) -> str:
        mark_sent(self.record, form.cleaned_data["day"], by=self.user, today=self.today)
        return self.record.get_absolute_url()


class Dissolve(RecordFormPage[Batch]):
    model = Batch
    title = submit_label = _("Dissolve the batch")
    intro = _("Its documents go back to waiting. Throw away whatever you have printed or downloaded of it.")

    def perform(self, form: Any) -> str:
        dissolve(self.record, by=self.user)
        return reverse("delivery:list")


@allow(Access.CLERK)
@require_POST
def make_batches(request: HttpRequest) -> HttpResponse:
    channel = Channel.EINVOICE if request.POST.get("channel") == Channel.EINVOICE else Channel.PAPER
    try:
        batches = start_batches(channel, timezone.localdate())
    except Refusal as refusal:
        messages.warning(request, formats.say(refusal.message))
        return redirect("delivery:batches")
    if len(batches) > 1:
        return redirect("delivery:batches")
    return redirect(Batch.objects.filter(pk=batches[0].pk).first() or "delivery:failures")


@allow(Access.READ)
@require_safe
@never_cache
def file(request: HttpRequest, pk: int) -> HttpResponseBase:
    batch = get_object_or_404(Batch, pk=pk)
    if not batch.file:
        return redirect(batch)
    try:
        data = store.read(batch.file)
    except Refusal as refusal:
        return unavailable(request, batch, refusal)
    name = f"{slugify(fold(str(batch)))}.{batch.suffix}"
    return FileResponse(BytesIO(data), as_attachment=not batch.is_paper, filename=name)
