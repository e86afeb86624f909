from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import get_language

from billing.invoices.models import Invoice, InvoiceLine, Part
from tariffs.rating.lines import TaxGroup, Totals
from utility.periods import Period


@dataclass(frozen=True)
class ExplainedLine:
    number: int
    line: InvoiceLine
    price_list: str
    days: int | None
    # Those that its quantity rests on.
    readings: list[dict[str, Any]]


@dataclass(frozen=True)
class ExplainedTax:
    group: TaxGroup
    line_numbers: list[int]
    sum_of_lines: Decimal


@dataclass(frozen=True)
class Explanation:
    invoice: Invoice
    lines: list[ExplainedLine]
    taxes: list[ExplainedTax]
    totals: Totals

    @property
    def before_rounding(self) -> Decimal:
        return self.totals.net + self.totals.tax


def explain(invoice: Invoice) -> Explanation:
    """For the partial `billing/explain/bill.html`, which takes it as `explanation`."""
    readings = [_reading(stored) for stored in invoice.details.get("readings", [])]
    names = {
        key: name["en" if get_language() == "en" else "is"]
        for key, name in invoice.details.get("price_lists", {}).items()
    }
    lines = [
        _line(number, line, names.get(line.schedule, line.schedule), readings)
        for number, line in enumerate(invoice.lines.all(), 1)
    ]
    taxes = []
    for group in invoice.totals.groups:
        own = [one for one in lines if (one.line.tax, one.line.tax_rate) == (group.tax, group.rate)]
        amount = sum((one.line.amount for one in own), Decimal(0))
        taxes.append(ExplainedTax(group, [one.number for one in own], amount))
    return Explanation(invoice, lines, taxes, invoice.totals)


def _reading(stored: dict[str, Any]) -> dict[str, Any]:
    period = Period(date.fromisoformat(stored["from"]), date.fromisoformat(stored["to"]))
    figures = {name: Decimal(stored[name]) for name in ("opening", "closing", "multiplier")}
    return {**stored, **figures, "period": period, "rolled_over": figures["closing"] < figures["opening"]}


def _line(number: int, line: InvoiceLine, price_list: str, readings: list[dict[str, Any]]) -> ExplainedLine:
    if not (line.period_start and line.period_end):
        return ExplainedLine(number, line, price_list, None, [])
    period = Period(line.period_start, line.period_end)
    own = [one for one in readings if line.part == Part.CHARGE and one["period"].overlap(period)]
    register = {"kWh": "kwh", "kW-day": "kw", "kVAr-day": "kvar"}.get(line.unit)
    return ExplainedLine(number, line, price_list, period.days, [one for one in own if register in one])
