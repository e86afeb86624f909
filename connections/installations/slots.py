from collections.abc import Iterator
from datetime import date

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from connections.customers.models import Customer
from connections.installations.models import Installation
from connections.installations.queries import terms_on, with_present_state
from connections.service.models import ServiceConnection
from tariffs.price_lists import facts
from tariffs.price_lists.naming import schedule_name
from tariffs.price_lists.queries import needs_if_known, price_book
from tariffs.rating.inputs import Facts
from utility.web.slots import Link, Panel, Section, actions, add_to_menu, panel

add_to_menu(Section.REGISTER, 20, _("Installations"), "installations:list", "house")


@actions("installation", 80)
def _edit(installation: Installation, today: date) -> Iterator[Link]:
    yield Link(_("Edit"), reverse("installations:edit", args=[installation.pk]), icon="pen")
    yield Link(_("History"), reverse("installations:history", args=[installation.pk]))


@panel("installation", 10)
def _details(installation: Installation, today: date) -> Panel:
    context = {
        "installation": installation,
        "tenancies": installation.tenancies.select_related("customer").reverse(),
    }
    return Panel(_("Installation"), "connections/installations/details.html", context, side=True)


@panel("installation", 20)
def _terms(installation: Installation, today: date) -> Panel:
    book = price_book()
    rows = [
        (
            terms,
            facts.tariff_label(book, terms.schedule, terms.tariff),
            schedule_name(book, terms.schedule),
            facts.describe(Facts(**terms.facts)),
        )
        for terms in installation.terms.reverse()
    ]
    context = {"rows": rows}
    change = Link(_("Change"), reverse("installations:terms", args=[installation.pk]))
    return Panel(_("Tariff"), "connections/installations/terms.html", context, side=True, links=[change])


@panel("installation", 25)
def _delivery_points(installation: Installation, today: date) -> Panel | None:
    terms, tenancy = terms_on(installation, today), installation.tenancies.filter(end=None).first()
    if not (terms and tenancy):
        return None
    needs = needs_if_known(price_book(), terms.schedule, terms.tariff, max(today, terms.start))
    points = list(tenancy.delivery_points.select_related("installation"))
    may_join = needs and "kw" in needs.registers and tenancy.billed_until == tenancy.start and not points
    if not (points or tenancy.billed_with_id or (may_join and tenancy.customer.tenancies.count() > 1)):
        return None
    change = Link(_("Change"), reverse("installations:main-point", args=[installation.pk]))
    return Panel(
        _("Delivery points"),
        "connections/installations/delivery_points.html",
        {"main": tenancy.billed_with, "points": points},
        side=True,
        links=[change] if may_join else [],
    )


@panel("customer", 10)
def _of_customer(customer: Customer, today: date) -> Panel:
    tenancies = {tenancy.installation_id: tenancy for tenancy in customer.tenancies.all()}
    rows = [
        (found, label, tenancies[found.pk])
        for found, label in _labelled(Installation.objects.filter(pk__in=tenancies), today)
    ]
    add = Link(_("New installation"), f"{reverse('installations:create')}?customer={customer.kennitala}")
    return Panel(
        _("Installations"), "connections/installations/of_customer.html", {"rows": rows}, links=[add]
    )


@panel("connection", 20)
def _on_connection(connection: ServiceConnection, today: date) -> Panel:
    query = {"connection": connection.number, "address": connection.address}
    add = Link(_("New installation"), reverse("installations:create", query=query))
    rows = _labelled(connection.installations.all(), today)
    return Panel(
        _("Installations"), "connections/installations/on_connection.html", {"rows": rows}, links=[add]
    )


def _labelled(installations: QuerySet[Installation], today: date) -> list[tuple[Installation, str]]:
    book = price_book()
    return [
        (found, facts.tariff_label(book, found.schedule, found.tariff or "—"))  # type: ignore[attr-defined]
        for found in with_present_state(installations, today)
    ]
