from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from connections.customers.models import Customer
from utility.records import history
from utility.web.slots import Link, Panel, Section, actions, add_to_menu, panel

add_to_menu(Section.REGISTER, 10, _("Customers"), "customers:list", "users")


@actions("customer", 10)
def _edit(customer: Customer, today: date) -> Iterator[Link]:
    yield Link(_("Edit"), reverse("customers:edit", args=[customer.pk]), icon="pen")


@panel("customer", 20)
def _contact(customer: Customer, today: date) -> Panel:
    return Panel(_("Contact"), "connections/customers/contact.html", {"customer": customer}, side=True)


@panel("customer", 80)
def _notes(customer: Customer, today: date) -> Panel:
    notes = customer.notes.select_related("written_by")
    add = Link(_("Add a note"), reverse("customers:note", args=[customer.pk]))
    return Panel(_("Notes"), "connections/customers/notes.html", {"notes": notes}, side=True, links=[add])


@panel("customer", 90)
def _history(customer: Customer, today: date) -> Panel:
    context = {"changes": history.changes([customer.history.all()])[:3], "brief": True}
    everything = Link(_("Show all"), reverse("customers:history", args=[customer.pk]))
    return Panel(_("History"), "utility/web/changes.html", context, side=True, links=[everything])
