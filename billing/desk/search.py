"""One search over everything that a caller might mention."""

import re
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from billing.invoices.queries import for_lists
from billing.invoices.views import invoice_number_in
from connections.applications.models import Application
from connections.customers.models import Customer
from connections.installations.models import Installation
from connections.metering.models import Meter
from connections.service.models import ServiceConnection
from utility import formats, kennitala
from utility.records.search import matching

_MOST_SHOWN = 10


@dataclass(frozen=True)
class Hit:
    label: str
    detail: str
    url: str


@dataclass(frozen=True)
class Group:
    title: str
    hits: list[Hit]
    # The full list, where there are more than are shown.
    more_url: str


def find(typed: str) -> list[Group]:
    if not (typed := typed.strip()):
        return []

    digits = re.sub(r"[- ]", "", typed)
    if re.fullmatch(r"[0-9]{10}", digits) and (customer := Customer.objects.filter(kennitala=digits).first()):
        return [Group(_("Customers"), [Hit(str(customer), "", customer.get_absolute_url())], "")]

    def group(title: str, list_name: str, records: QuerySet[Any], detail: Any) -> Group:
        found = list(records[: _MOST_SHOWN + 1])
        hits = [Hit(str(record), detail(record), record.get_absolute_url()) for record in found[:_MOST_SHOWN]]
        return Group(title, hits, reverse(list_name, query={"q": typed}) if len(found) > _MOST_SHOWN else "")

    groups = [
        group(
            _("Invoices"),
            "invoices:list",
            for_lists().filter(number=invoice_number_in(typed) or 0),
            lambda invoice: (
                f"{invoice.customer} · {formats.day(invoice.issued)} · {formats.kronur(invoice.total)}"
            ),
        ),
        group(
            _("Customers"),
            "customers:list",
            Customer.objects.filter(matching(typed)),
            lambda customer: (
                f"{kennitala.display(customer.kennitala)} · {customer.address}, {customer.postcode}"
            ),
        ),
        group(
            _("Installations"),
            "installations:list",
            Installation.objects.filter(matching(typed)),
            lambda one: one.route,
        ),
        group(
            _("Meters"),
            "metering:meters",
            Meter.objects.filter(number__holds=[typed])
            .select_related("installation")
            .order_by("number", "id"),
            lambda meter: str(meter.installation),
        ),
        group(
            _("Service connections"),
            "service:list",
            ServiceConnection.objects.filter(number=typed.upper()),
            lambda connection: connection.postcode,
        ),
        group(
            _("Connection applications"),
            "applications:list",
            Application.objects.filter(matching(typed)).select_related("customer"),
            lambda application: str(application.customer),
        ),
    ]
    return [found for found in groups if found.hits]
