from collections.abc import Iterable, Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from connections.installations.models import Installation
from connections.installations.queries import terms_on
from connections.service import rentals
from connections.service.models import ServiceConnection
from tariffs.price_lists.queries import price_book
from utility.web.slots import Link, Panel, Section, actions, add_to_menu, panel

add_to_menu(Section.REGISTER, 30, _("Service connections"), "service:list", "plug")


@actions("connection", 10)
def _edit(connection: ServiceConnection, today: date) -> Iterator[Link]:
    if connection.is_temporary and not connection.removed_on:
        yield Link(_("Remove the temporary line"), reverse("service:remove", args=[connection.pk]))
    yield Link(_("Edit"), reverse("service:edit", args=[connection.pk]), icon="pen")
    yield Link(_("History"), reverse("service:history", args=[connection.pk]))


@panel("connection", 10)
def _details(connection: ServiceConnection, today: date) -> Panel:
    return Panel(
        _("Service connection"), "connections/service/details.html", {"connection": connection}, side=True
    )


@panel("installation", 35)
def _rentals_of_installation(installation: Installation, today: date) -> Panel | None:
    change = Link(_("Change"), reverse("service:rentals", args=[installation.pk]))
    return _rentals([installation], today, [change])


@panel("connection", 30)
def _rentals_on_connection(connection: ServiceConnection, today: date) -> Panel | None:
    return None if connection.removed_on else _rentals(connection.installations.all(), today, [])


def _rentals(installations: Iterable[Installation], today: date, links: list[Link]) -> Panel | None:
    book, rows = price_book(), []
    for installation in installations:
        terms = terms_on(installation, today)
        if terms and (version := rentals.version_renting(book, terms, today)):
            rents = rentals.rents(book, version, terms)
            later = installation.terms.filter(start__gt=terms.start)
            changes = (one.start for one in later if rentals.rents(book, version, one) != rents)
            rows.append((installation, rents, next(changes, None)))
    if not rows:
        return None
    context = {"rows": rows, "named": not links}
    return Panel(_("Rented equipment"), "connections/service/rentals.html", context, side=True, links=links)
