"""Listing, writing and printing applications. The steps are in `step_views`."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse, reverse_lazy
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from connections.applications import facts, operations
from connections.applications.forms import NOT_PRICED, ApplicationForm, initial_from
from connections.applications.models import Application, Step
from connections.applications.queries import with_step
from connections.applications.quotes import work_out
from connections.installations.models import Tenancy
from connections.service.models import ServiceConnection
from utility import formats, kennitala
from utility.messages import Refusal
from utility.pdf import pdf_response, render_pdf
from utility.staff.access import Access, allow
from utility.web.columns import DayColumn, MoneyColumn, badge
from utility.web.lists import ListPage, SearchFilter
from utility.web.pages import FormPage, HistoryPage, RecordFormPage, RecordPage
from utility.web.slots import Link

_FINISHED = (Step.DONE, Step.REJECTED, Step.CANCELLED)


class ApplicationTable(tables.Table):
    number = tables.Column(linkify=True)
    address = tables.Column(order_by="sort_key")
    customer = tables.Column(linkify=True, order_by="customer__sort_key")
    kind = tables.Column(verbose_name=_("Kind"), accessor="stored_quote", orderable=False)
    quoted_on = DayColumn(verbose_name=_("Date"))
    total = MoneyColumn()
    step = tables.Column(verbose_name=_("State"))

    class Meta:
        model = Application
        fields = ["number", "address", "customer", "kind", "quoted_on", "total", "step"]

    def render_kind(self, record: Application) -> str:
        return record.quote.kind.name.pick(translation.get_language())

    def render_step(self, value: str) -> str:
        return badge(Step(value).label, Step(value).tone)

    def value_step(self, value: str) -> str:
        return str(Step(value).label)


class ApplicationFilter(django_filters.FilterSet):
    q = SearchFilter("", "customer")
    step = django_filters.ChoiceFilter(
        label=_("State"), choices=[("open", _("All that are open")), *Step.choices], method="at_step"
    )

    def at_step(self, applications: QuerySet[Any], name: str, step: str) -> QuerySet[Any]:
        return applications.exclude(step__in=_FINISHED) if step == "open" else applications.filter(step=step)


class ApplicationList(ListPage):
    title = _("Connection applications")
    table_class = ApplicationTable
    filterset_class = ApplicationFilter
    empty_hint = _("Nobody has applied for a service connection yet.")

    def get_queryset(self) -> QuerySet[Application]:
        return with_step(Application.objects.select_related("customer"))

    def get_links(self) -> list[Link]:
        return [Link(_("New application"), reverse("applications:create"), primary=True)]


class ApplicationPage(RecordPage[Application]):
    model = Application
    slot = "application"

    def get_parent(self) -> Link:
        return Link(_("Connection applications"), reverse("applications:list"))


class ApplicationHistory(HistoryPage[Application]):
    model = Application


class _Quoting(FormPage):
    form_class = ApplicationForm
    template_name = "connections/applications/form.html"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "today": self.today}


class NewApplication(_Quoting):
    title = _("New application for a service connection")
    back_url = reverse_lazy("applications:list")

    def get_initial(self) -> dict[str, Any]:
        given = {name: self.request.GET.get(name) for name in ("customer", "connection")}
        if connection := ServiceConnection.objects.filter(number=given["connection"]).first():
            given |= self._likely_change(connection)
        return {"date": self.today, **given}

    def _likely_change(self, connection: ServiceConnection) -> dict[str, Any]:
        tenancy = Tenancy.objects.filter(installation__connection=connection, end=None).first()
        terms = tenancy.installation.terms.last() if tenancy else None
        kinds = ApplicationForm(today=self.today).kinds
        changes = [key for key, (_version, kind) in kinds.items() if kind.work == "change"]
        own = [key for key in changes if terms and key.startswith(f"{terms.schedule}:")]
        return {"customer": tenancy and tenancy.customer.kennitala, "kind": next(iter(own or changes), None)}

    def perform(self, form: Any) -> str:
        return operations.take_application(form.wish(), by=self.user, today=self.today).get_absolute_url()


class EditApplication(_Quoting, RecordFormPage[Application]):
    model = Application
    title = _("Edit the application")

    def get_intro(self) -> Any:
        if not self.record.is_editable:
            return _("This application can no longer be changed.")
        return "" if self.record.state == Application.State.QUOTED else _("A change needs a new approval.")

    def get_initial(self) -> dict[str, Any]:
        return initial_from(self.record)

    def perform(self, form: Any) -> str:
        operations.revise_application(self.record, form.wish(), by=self.user, today=self.today)
        return self.record.get_absolute_url()


@allow(Access.CLERK)
@require_POST
def preview(request: HttpRequest) -> HttpResponse:
    """The quote for what has been typed so far, or what it still needs."""
    form = ApplicationForm(request.POST, today=timezone.localdate())
    context: dict[str, Any] = {
        "lacking": [
            (form.fields[name].label, errors[0] if form[name].value() else "")
            for name, errors in form.errors.items()
            if name not in NOT_PRICED
        ],
        "has_kinds": bool(form.kinds),
    }
    if not context["lacking"]:
        try:
            context["quote"] = work_out(form.request())
        except Refusal as refusal:
            context["refusal"] = refusal
    return render(request, "connections/applications/preview.html", context)


@allow(Access.READ)
def quote_pdf(request: HttpRequest, pk: int) -> HttpResponse:
    application = get_object_or_404(Application, pk=pk)
    customer, quote = application.customer, application.quote
    with translation.override(customer.language):
        context = {
            "application": application,
            "quote": quote,
            "recipient": customer,
            "asked": list(facts.describe(quote)),
            "facts": [
                (_("Application"), application.number),
                (_("Date"), formats.day(application.quoted_on)),
                (_("Kennitala"), kennitala.display(customer.kennitala)),
                (_("Service connection"), application.connection and application.connection.number),
            ],
        }
    data = render_pdf("connections/applications/pdf.html", context, language=customer.language)
    return pdf_response(data, f"{application.number}.pdf")
