from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from connections.customers.forms import CustomerForm, NoteForm
from connections.customers.models import Customer, Note
from utility import formats, kennitala
from utility.records.search import matching
from utility.staff.access import Access, allow
from utility.web.columns import KennitalaColumn
from utility.web.lists import ListPage, SearchFilter
from utility.web.pages import EditPage, HistoryPage, RecordFormPage, RecordPage
from utility.web.slots import Link


class CustomerTable(tables.Table):
    name = tables.Column(linkify=True, order_by="sort_key")
    kennitala = KennitalaColumn()

    class Meta:
        model = Customer
        fields = ["name", "kennitala", "address", "postcode", "town", "email", "phone"]


class CustomerFilter(django_filters.FilterSet):
    q = SearchFilter()
    postcode = django_filters.CharFilter(label=_("Postcode"))


class CustomerList(ListPage):
    title = _("Customers")
    queryset = Customer.objects.all()
    table_class = CustomerTable
    filterset_class = CustomerFilter
    empty_hint = _("There are no customers yet. Add one, or import your register.")

    def get_links(self) -> list[Link]:
        return [Link(_("New customer"), reverse("customers:create"), primary=True)]


class CustomerPage(RecordPage[Customer]):
    model = Customer
    slot = "customer"

    def get_intro(self) -> str:
        return f"kt. {kennitala.display(self.object.kennitala)}"


class CustomerEdit(EditPage[Customer]):
    model = Customer
    form_class = CustomerForm
    new_title = _("New customer")
    back_url = reverse_lazy("customers:list")

    def perform(self, form: Any) -> str:
        if "kennitala" in form.changed_data and (warning := kennitala.warning(form.instance.kennitala)):
            messages.warning(self.request, formats.say(warning))
        return super().perform(form)


class CustomerHistory(HistoryPage[Customer]):
    model = Customer


class AddNote(RecordFormPage[Customer]):
    model = Customer
    form_class = NoteForm
    title = _("Add a note")

    def perform(self, form: Any) -> str:
        Note.objects.create(customer=self.record, text=form.cleaned_data["text"], written_by=self.user)
        return self.record.get_absolute_url()


@allow(Access.READ)
def suggest(request: HttpRequest) -> HttpResponse:
    found = Customer.objects.filter(matching(request.GET.get("q", "")))[:10]
    options = [(customer.kennitala, f"{customer.name}, {customer.address}") for customer in found]
    return render(request, "utility/web/options.html", {"options": options})
