from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _

from connections.customers.imports import COLUMNS
from connections.customers.models import Customer
from utility.imports.exporter import Exporter


class CustomerExporter(Exporter):
    name = "customers"
    label = _("Customers")
    description = _("Names, addresses and contact details.")
    order = 10
    columns = COLUMNS

    def records(self) -> Iterator[Mapping[str, Any]]:
        return Customer.objects.values(*(column.name for column in COLUMNS)).iterator()
