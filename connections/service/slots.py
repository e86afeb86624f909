from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from connections.service.models import ServiceConnection
from utility.web.slots import Link, Panel, Section, actions, add_to_menu, panel

add_to_menu(Section.REGISTER, 30, _("Service connections"), "service:list", "plug")


@actions("connection", 10)
def _edit(connection: ServiceConnection, today: date) -> Iterator[Link]:
    yield Link(_("Edit"), reverse("service:edit", args=[connection.pk]), icon="pen")
    yield Link(_("History"), reverse("service:history", args=[connection.pk]))


@panel("connection", 10)
def _details(connection: ServiceConnection, today: date) -> Panel:
    return Panel(
        _("Service connection"), "connections/service/details.html", {"connection": connection}, side=True
    )
