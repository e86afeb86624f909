"""The reports for all time. A report's own page exports a chosen period."""

from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _

from billing.reports import queries
from billing.reports.books import ALL_TIME
from billing.reports.report import Row
from connections.customers.imports import KENNITALA
from utility.imports.exporter import Exporter, trimmed
from utility.spreadsheets.columns import Column, Kind

_MONTH = Column("month", Kind.DATE, ("Mánuður",))


def _numbers(**headers: str) -> list[Column]:
    return [Column(name, Kind.DECIMAL, (header,)) for name, header in headers.items()]


class SalesExporter(Exporter):
    name = "sales"
    label = _("Sales by tariff")
    description = _("Electricity sold in each month, on each tariff.")
    order = 80
    columns = (
        _MONTH,
        Column("schedule", Kind.TEXT, ("Gjaldskrá",)),
        Column("tariff", Kind.TEXT, ("Taxti",)),
        *_numbers(kwh="kWh", estimated_kwh="Þar af áætlað", energy="Orkugjöld", fixed="Fastagjöld"),
        *_numbers(demand="Aflgjöld", other="Önnur gjöld", net="Sala án VSK"),
    )

    def records(self) -> Iterator[Row]:
        for row in queries.sales(ALL_TIME).by("month", "schedule", "tariff"):
            yield {**row, "kwh": trimmed(row["kwh"]), "estimated_kwh": trimmed(row["estimated_kwh"])}


class VatExporter(Exporter):
    name = "vat"
    label = _("VAT by period")
    description = _("Turnover and tax in each two-month period, at each rate.")
    order = 81
    columns = (
        Column("period", Kind.DATE, ("Uppgjörstímabil",)),
        Column("treatment", Kind.TEXT, ("Tegund veltu",)),
        *_numbers(
            rate="Þrep", taxable="Skattskyld velta", tax="VSK", exempt="Undanþegin velta", outside="Utan VSK"
        ),
    )

    def records(self) -> list[Row]:
        return queries.vat(ALL_TIME).by("period", "treatment", "rate")


class SubsidyExporter(Exporter):
    name = "subsidy"
    label = _("Subsidy claim")
    description = _("Each customer's subsidy in each month.")
    order = 82
    columns = (KENNITALA, Column("name", Kind.TEXT, ("Nafn",)), _MONTH, *_numbers(kwh="kWh", amount="Upphæð"))

    def records(self) -> Iterator[Row]:
        for row in queries.with_customers(queries.subsidy(ALL_TIME).by("customer", "month")):
            yield {**row, "kwh": trimmed(row["kwh"])}


class JournalExporter(Exporter):
    name = "journal"
    label = _("Journal")
    description = _("Each account's debits and credits on each day.")
    order = 83
    columns = (
        Column("day", Kind.DATE, ("Dagsetning",)),
        Column("number", Kind.IDENTIFIER, ("Bókhaldslykill",)),
        Column("account", Kind.TEXT, ("Lykill",)),
        *_numbers(debit="Debet", credit="Kredit"),
    )

    def records(self) -> list[Row]:
        return queries.journal(ALL_TIME).by("day", "number", "account")
