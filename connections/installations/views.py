from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.db.models import Q, QuerySet
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from connections.agreements.guidance import paperwork_for, refuse_removal
from connections.customers.models import Customer
from connections.installations import operations
from connections.installations.billed import AlreadyBilled, CorrectingPage
from connections.installations.delivery_points import set_main_point
from connections.installations.forms import InstallationForm, MainPointForm, NewInstallationForm, TermsForm
from connections.installations.models import Installation, Tenancy, Terms
from connections.installations.queries import terms_on, with_present_state
from connections.metering.models import Meter
from tariffs.price_lists.facts import tariff_choices
from tariffs.price_lists.listing import TariffColumn
from tariffs.price_lists.queries import price_book
from tariffs.rating import inputs
from utility import formats
from utility.periods import add_months
from utility.records.search import matching
from utility.staff.access import Access
from utility.web.columns import NumberColumn
from utility.web.lists import ListPage
from utility.web.pages import EditPage, FormPage, HistoryPage, RecordFormPage, RecordPage, link_to
from utility.web.slots import Link


class InstallationTable(tables.Table):
    number = tables.Column(linkify=True)
    address = tables.Column(order_by="sort_key")
    customer_name = tables.Column(
        verbose_name=_("Customer"),
        orderable=False,
        default=_("Vacant"),
        linkify=lambda record: record.customer_id and reverse("customers:detail", args=[record.customer_id]),
    )
    tariff = TariffColumn(verbose_name=_("Tariff"))
    annual_kwh = NumberColumn()

    class Meta:
        model = Installation
        fields = ["number", "address", "customer_name", "tariff", "route", "annual_kwh"]


class InstallationFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Search"), method="search")
    tariff = django_filters.ChoiceFilter(label=_("Tariff"), method="on_tariff")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.filters["tariff"].extra["choices"] = tariff_choices(price_book())

    def search(self, installations: QuerySet[Installation], name: str, typed: str) -> QuerySet[Installation]:
        tenants = Tenancy.objects.filter(customer__in=Customer.objects.filter(matching(typed)), end=None)
        return installations.filter(matching(typed) | Q(pk__in=tenants.values("installation")))

    def on_tariff(self, installations: QuerySet[Any], name: str, chosen: str) -> QuerySet[Installation]:
        schedule, _colon, tariff = chosen.partition(":")
        return installations.filter(schedule=schedule, tariff=tariff)


class InstallationList(ListPage):
    title = _("Installations")
    table_class = InstallationTable
    filterset_class = InstallationFilter
    empty_hint = _("There are no installations yet. Add one, or import your register.")

    def get_queryset(self) -> QuerySet[Installation]:
        return with_present_state(Installation.objects.all(), self.today)

    def get_links(self) -> list[Link]:
        return [Link(_("New installation"), reverse("installations:create"), primary=True)]


class InstallationPage(RecordPage[Installation]):
    model = Installation
    slot = "installation"

    def get_parent(self) -> Link:
        tenancy = self.object.tenancies.filter(end=None).first()
        return (
            link_to(tenancy.customer) if tenancy else Link(_("Installations"), reverse("installations:list"))
        )


def _to_paperwork(page: FormPage, installation: Installation, terms: inputs.Terms) -> str | None:
    """The page of the agreement or contract that these terms need, or that they end."""
    if not (found := paperwork_for(installation, terms)):
        return None
    page.done_message = ""
    messages.info(page.request, formats.say(found[1]))
    return found[0]


class NewInstallation(FormPage):
    title = _("New installation")
    form_class = NewInstallationForm
    back_url = reverse_lazy("installations:list")

    def get_form_kwargs(self) -> dict[str, Any]:
        names = ("customer", "connection", "address", "start")
        given = {name: self.request.GET[name] for name in names if name in self.request.GET}
        return {**super().get_form_kwargs(), "user": self.user, "initial": {"start": self.today, **given}}

    def perform(self, form: Any) -> str:
        installation = operations.open_installation(
            form.installation(), form.cleaned_data["customer"], form.terms(), form.new_meter(), by=self.user
        )
        return _to_paperwork(self, installation, form.terms()) or installation.get_absolute_url()


class InstallationEdit(EditPage[Installation]):
    model = Installation
    form_class = InstallationForm


class InstallationHistory(HistoryPage[Installation]):
    model = Installation

    def get_trails(self) -> list[QuerySet[Any]]:
        parts = [model.history.filter(installation=self.object) for model in (Tenancy, Terms, Meter)]
        return [self.object.history.all(), *parts]


class ChangeTerms(CorrectingPage[Installation]):
    model = Installation
    form_class = TermsForm
    title = _("Change tariff or facts")
    intro = _("The change may fall between two readings. The use is then split by days.")

    def get_form_kwargs(self) -> dict[str, Any]:
        start = add_months(self.today, 1)
        present = terms_on(self.record, start)
        return {
            **super().get_form_kwargs(),
            "user": self.user,
            "present": present,
            "initial": {"start": start},
        }

    def perform(self, form: Any) -> str:
        operations.check_terms(form.book, form.terms())
        if paperwork := _to_paperwork(self, self.record, form.terms()):
            return paperwork
        try:
            operations.set_terms(self.record, form.terms())
        except AlreadyBilled:
            return self.as_correction("terms", installation=self.record.pk, terms=form.terms())
        return self.record.get_absolute_url()


class RemoveTerms(CorrectingPage[Terms]):
    model = Terms
    submit_label = _("Remove")
    intro = _("The terms before these will go on instead.")

    def get_title(self) -> str:
        return _("Remove the terms %(terms)s") % {"terms": self.record}

    def get_parent(self) -> Link:
        return link_to(self.record.installation)

    def perform(self, form: Any) -> str:
        refuse_removal(self.record)
        try:
            operations.remove_terms(self.record)
        except AlreadyBilled:
            return self.as_correction(
                "terms-removal", installation=self.record.installation_id, start=self.record.start
            )
        return self.record.installation.get_absolute_url()


class SetMainPoint(RecordFormPage[Installation]):
    access = Access.MANAGER
    model = Installation
    form_class = MainPointForm
    title = _("Delivery points")
    intro = _(
        "The use here is added to that of the customer's main installation, and billed on its terms. "
        "Peaks are those of the sum, which takes interval data from every point."
    )

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "point": self.record}

    def perform(self, form: Any) -> str:
        set_main_point(self.record, form.cleaned_data["main"])
        return self.record.get_absolute_url()
