from collections.abc import Iterator
from typing import Any

from django.db.models import F
from django.utils.translation import gettext_lazy as _

from billing.invoices.models import Invoice
from connections.customers.imports import KENNITALA
from utility.imports.exporter import Exporter, trimmed
from utility.spreadsheets.columns import Column, Kind


class InvoiceExporter(Exporter):
    name = "invoices"
    label = _("Invoices")
    description = _("Invoices and credit notes, by number. A credit note's amounts are negative.")
    order = 60
    columns = (
        Column("number", Kind.INTEGER, ("Númer",)),
        Column("kind", Kind.TEXT, ("Tegund",)),
        KENNITALA,
        Column("installation", Kind.IDENTIFIER, ("Veita",)),
        Column("issued", Kind.DATE, ("Útgáfudagur",)),
        Column("due", Kind.DATE, ("Gjalddagi",)),
        Column("final_due", Kind.DATE, ("Eindagi",)),
        Column("estimated", Kind.BOOLEAN, ("Áætlaður",)),
        Column("net", Kind.DECIMAL, ("Án VSK",)),
        Column("tax", Kind.DECIMAL, ("VSK",)),
        Column("rounding", Kind.DECIMAL, ("Aurajöfnun",)),
        Column("total", Kind.DECIMAL, ("Samtals",)),
        Column("credits", Kind.INTEGER, ("Bakfærir reikning",)),
    )

    def records(self) -> Iterator[dict[str, Any]]:
        invoices = Invoice.objects.values(
            *("number", "kind", "issued", "due", "final_due", "estimated", "net", "tax", "rounding", "total"),
            kennitala=F("customer__kennitala"),
            installation=F("tenancy__installation__number"),
            credited=F("credits__number"),
        )
        for invoice in invoices.iterator():
            yield {**invoice, "total": trimmed(invoice["total"]), "credits": invoice["credited"]}
