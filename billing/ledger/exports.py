from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext_lazy as _

from billing.ledger.queries import with_balance
from connections.customers.imports import KENNITALA
from connections.customers.models import Customer
from utility.imports.exporter import Exporter, trimmed
from utility.spreadsheets.columns import Column, Kind


class BalanceExporter(Exporter):
    name = "balances"
    label = _("Balances")
    description = _("Every customer's balance, which is positive where the customer owes.")
    order = 70
    columns = (KENNITALA, Column("name", Kind.TEXT, ("Nafn",)), Column("balance", Kind.DECIMAL, ("Staða",)))

    def records(self) -> Iterator[dict[str, Any]]:
        customers: Any = with_balance(Customer.objects.all())
        for customer in customers.values("kennitala", "name", "balance").iterator():
            yield {**customer, "balance": trimmed(customer["balance"])}
