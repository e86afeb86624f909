from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from billing.delivery import mailing, queries
from billing.delivery.kinds import filename_of, pdf_of
from billing.delivery.models import Delivery
from billing.delivery.operations import dismiss_failures, release_month, resend
from billing.delivery.tasks import send_mail
from billing.runs.models import Run
from connections.customers.models import Channel
from utility import mail
from utility.celery import enqueue
from utility.messages import Refusal
from utility.pdf import pdf_response
from utility.profile.queries import is_demo
from utility.staff.access import Access, allow
from utility.web.columns import DayColumn, MessageColumn, badge
from utility.web.lists import ListPage, SearchFilter
from utility.web.pages import RecordFormPage, RecordPage, link_to
from utility.web.slots import Link


class StandingColumn(tables.Column):
    def render(self, record: Any) -> str:
        return badge(record.standing, record.tone)

    def value(self, record: Any) -> str:
        return str(record.standing)


class DeliveryTable(tables.Table):
    title = MessageColumn(linkify=True)
    dated = DayColumn()
    customer = tables.Column(linkify=True, order_by="customer__sort_key")
    postcode = tables.Column()
    channel = tables.Column()
    state = StandingColumn()
    sent_on = DayColumn()


class DeliveryFilter(django_filters.FilterSet):
    q = SearchFilter("customer")
    channel = django_filters.ChoiceFilter(label=_("Delivery"), choices=Channel.choices)
    state = django_filters.ChoiceFilter(label=_("State"), choices=Delivery.State.choices)
    batch = django_filters.NumberFilter("batch_id", label=_("Batch"), decimal_places=0, max_digits=12)


class DeliveryList(ListPage):
    title = _("Deliveries")
    template_name = "billing/delivery/overview.html"
    queryset = Delivery.objects.select_related("customer")
    table_class = DeliveryTable
    filterset_class = DeliveryFilter
    empty_hint = _("Invoices and letters are listed here as soon as they are issued.")

    def get_links(self) -> list[Link]:
        return [
            Link(_("Batches"), reverse("delivery:batches"), icon="layer-group"),
            Link(_("Failed deliveries"), reverse("delivery:failures"), icon="triangle-exclamation"),
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        backlog = queries.backlog()
        return super().get_context_data(
            waiting={channel.name.lower(): backlog.waiting[channel] for channel in Channel},
            later=list(backlog.left_for_later),
            trouble=queries.mail_trouble(),
            mail_folder=settings.EMAIL_FILE_PATH if mail.goes_to_files() else None,
            lacks_address=not settings.PUBLIC_URL and not is_demo(),
            **kwargs,
        )


class FailureTable(DeliveryTable):
    problem = MessageColumn()

    class Meta:
        exclude = ["postcode", "sent_on"]


class FailureList(ListPage):
    title = _("Failed deliveries")
    intro = _("These go on paper instead. Put the address right, so that the next one arrives.")
    queryset = queries.failures().select_related("customer")
    table_class = FailureTable
    empty_hint = _("No delivery has failed.")
    template_name = "billing/delivery/failures.html"

    def get_parent(self) -> Link:
        return Link(_("Deliveries"), reverse("delivery:list"))

    def post(self, request: HttpRequest) -> HttpResponse:
        chosen = [int(pk) for pk in request.POST.getlist("delivery") if pk.isdecimal() and len(pk) < 16]
        dismiss_failures(chosen, by=self.user)
        return redirect("delivery:failures")


class DeliveryPage(RecordPage[Delivery]):
    model = Delivery
    slot = "delivery"

    def get_parent(self) -> Link:
        return link_to(self.object.customer)


class ResendForm(forms.Form):
    channel = forms.ChoiceField(label=_("Delivery"), choices=Channel.choices, widget=forms.RadioSelect)


class Resend(RecordFormPage[Delivery]):
    model = Delivery
    form_class = ResendForm
    title = _("Send again")
    submit_label = _("Send")
    done_message = _("It has been queued.")

    def get_intro(self) -> str:
        customer = self.record.customer
        return " · ".join(filter(None, [customer.name, customer.email]))

    def get_initial(self) -> dict[str, Any]:
        customer = self.record.customer
        return {"channel": customer.invoice_channel if self.record.is_invoice else customer.letter_channel}

    def perform(self, form: Any) -> str:
        resend(self.record, form.cleaned_data["channel"], by=self.user)
        return self.record.get_absolute_url()


class Release(RecordFormPage[Run]):
    model = Run
    title = _("Send the invoices")
    intro = _("This month end left its documents for later. Their PDFs will now be made, and the mail sent.")
    submit_label = _("Send")
    done_message = _("The invoices are on their way.")

    def perform(self, form: Any) -> str:
        release_month(self.record.month)
        enqueue(send_mail)
        return reverse("delivery:list")


@allow(Access.CLERK)
@require_POST
def try_mail_now(request: HttpRequest) -> HttpResponse:
    mailing.try_now()
    enqueue(send_mail)
    messages.success(request, _("The waiting mail is being tried again."))
    return redirect("delivery:list")


@allow(Access.READ)
@require_safe
def pdf(request: HttpRequest, pk: int) -> HttpResponse:
    delivery = get_object_or_404(Delivery, pk=pk)
    try:
        data = pdf_of(delivery)
    except Refusal as refusal:
        return unavailable(request, delivery, refusal)
    with translation.override(delivery.customer.language):
        return pdf_response(data, filename_of(delivery))


def unavailable(request: HttpRequest, record: object, refusal: Refusal) -> HttpResponse:
    context = {"record": record, "reason": refusal.message}
    return render(request, "billing/documents/unavailable.html", context, status=503)
