from functools import cached_property
from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import content_disposition_header
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from billing.bank.claims import claim_number
from billing.claims.files import batch_filename, batch_json
from billing.claims.models import Agreement, Batch, Instruction
from billing.claims.operations import export_claims
from billing.claims.queries import agreement, count_waiting
from utility import formats
from utility.messages import Message, Refusal
from utility.staff.access import Access, allow
from utility.web.columns import BadgeColumn, DayColumn, MoneyColumn, NumberColumn
from utility.web.lists import ListPage
from utility.web.pages import FormPage, HistoryPage
from utility.web.slots import Link


def _all_batches() -> Link:
    return Link(_("Bank claims"), reverse("claims:list"))


def _waiting_by_kind() -> list[tuple[str, int]]:
    counts = count_waiting()
    return [(str(kind.label), counts[kind]) for kind in Instruction.Kind if counts[kind]]


class BatchTable(tables.Table):
    number = tables.Column(linkify=True)
    date = DayColumn()
    action = tables.Column()
    count = NumberColumn()
    made_by = tables.Column(order_by="made_by__name")
    file = tables.Column(_("File"), empty_values=(), orderable=False, exclude_from_export=True)

    def render_file(self, record: Batch) -> str:
        url = reverse("claims:download", args=[record.number])
        return format_html('<a href="{}">{}</a>', url, batch_filename(record))


class BatchList(ListPage):
    title = _("Bank claims")
    intro = _("Rafveita does not connect to the bank. Take each file there, in the order of their numbers.")
    template_name = "billing/claims/batches.html"
    queryset = Batch.objects.select_related("made_by")
    table_class = BatchTable
    empty_hint = _("No claims have been exported yet.")

    def get_links(self) -> list[Link]:
        export = Link(_("Export claims"), reverse("claims:export"), primary=True, icon="file-export")
        return [
            *([export] if agreement() else []),
            Link(_("Collection agreement"), reverse("claims:agreement")),
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(agreement=agreement(), waiting=_waiting_by_kind(), **kwargs)


class InstructionTable(tables.Table):
    claim = tables.Column(_("Claim number"), accessor="invoice__number")
    invoice = tables.Column(linkify=True, order_by="invoice__number")
    customer = tables.Column(
        accessor="invoice__customer", linkify=True, order_by="invoice__customer__sort_key"
    )
    due = DayColumn(accessor="invoice__due")
    kind = BadgeColumn()
    amount = MoneyColumn()

    def render_claim(self, value: int) -> str:
        return claim_number(value)


class BatchPage(ListPage):
    table_class = InstructionTable

    @cached_property
    def batch(self) -> Batch:
        return get_object_or_404(Batch, number=self.kwargs["number"])

    def get_queryset(self) -> QuerySet[Instruction]:
        return self.batch.instructions.select_related("invoice__customer").defer("invoice__details")

    def get_title(self) -> str:
        return str(self.batch)

    def get_intro(self) -> str:
        return f"{self.batch.get_action_display()} · {formats.day(self.batch.date)}"

    def get_parent(self) -> Link:
        return _all_batches()

    def get_links(self) -> list[Link]:
        url = reverse("claims:download", args=[self.batch.number])
        return [Link(_("Download the file"), url, primary=True, icon="download")]


@allow(Access.READ)
@require_safe
def download(request: HttpRequest, number: int) -> HttpResponse:
    batch = get_object_or_404(Batch, number=number)
    headers = {"Content-Disposition": content_disposition_header(True, batch_filename(batch))}
    return HttpResponse(batch_json(batch), content_type="application/json", headers=headers)


class Export(FormPage):
    title = submit_label = _("Export claims")
    intro = _("Import the bank's latest payments first, so that the claims are for what is really owed.")
    template_name = "billing/claims/export.html"
    done_message = _("The claims are exported. Download the new files, and take them to the bank.")

    def get_parent(self) -> Link:
        return _all_batches()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(waiting=_waiting_by_kind(), **kwargs)

    def perform(self, form: Any) -> str:
        if not export_claims(self.today, by=self.user):
            raise Refusal(Message("There is nothing new to export."))
        return reverse("claims:list")


class AgreementForm(forms.ModelForm[Agreement]):
    class Meta:
        model = Agreement
        fields = ["template_code"]


class AgreementEdit(FormPage):
    access = Access.MANAGER
    title = _("Collection agreement")
    intro = _("A claim is made at the branch of the utility's bank account, as its invoice states it.")
    form_class = AgreementForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": agreement() or Agreement(id=1)}

    def get_parent(self) -> Link:
        return _all_batches()

    def get_links(self) -> list[Link]:
        history = [Link(_("History"), reverse("claims:history"))] if agreement() else []
        return [Link(_("The utility"), reverse("profile:edit")), *history]

    def perform(self, form: Any) -> str:
        form.save()
        return reverse("claims:list")


class AgreementHistory(HistoryPage[Agreement]):
    def get_object(self, queryset: QuerySet[Agreement] | None = None) -> Agreement:
        return get_object_or_404(Agreement)

    def get_parent(self) -> Link:
        return _all_batches()
