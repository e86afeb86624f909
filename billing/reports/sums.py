"""What the invoices issued in a month add up to.

Rows are JSON data, because `books` keeps them: money is in aurar, and energy in ten-thousandths of a kWh.
They are kept under the function's name, so a change of layout needs a new name.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from django.db import connection
from django.db.models import BigIntegerField, F, Q, QuerySet, Sum
from django.db.models.functions import Cast, Round

from billing.invoices.models import Invoice, InvoiceLine, Part
from billing.invoices.posting import tax_inside
from tariffs.rating.lines import Kind, Tax
from utility.periods import Period

Rows = list[list[Any]]
KWH_PLACES = 4


def by_tariff(month: Period) -> Rows:
    """Schedule, tariff, kind of line, kWh, the estimated part of those, and the amount without tax."""
    inside: Counter[tuple[str, ...]] = Counter()
    sums = list(
        _lines(month)
        .values_list("schedule", "tariff", "kind", "tax")
        .annotate(energy=_exact_sum("kwh"), estimated=_exact_sum("kwh", ~Q(part=Part.CHARGE)), aurar=_aurar())
    )
    if any(row[3] == Tax.INCLUDED for row in sums):
        for key, aurar in _taxes_inside(month):
            inside[*key, Tax.INCLUDED.value] += aurar
    return [[*row[:3], row[4], row[5], row[6] - inside[row[:4]]] for row in sums]


def by_tax_rate(month: Period) -> Rows:
    """Kind of tax, rate, turnover and tax. They are as each invoice stated them, not worked out anew."""
    if connection.vendor == "postgresql":
        groups, cell = "jsonb_array_elements(details -> 'taxes')", "stated.value ->> {}"
    else:
        groups, cell = "json_each(details, '$.taxes')", "json_extract(stated.value, '$[{}]')"
    tax, rate, *amounts = map(cell.format, range(4))
    sums = ", ".join(f"SUM(CAST(ROUND(CAST({one} AS NUMERIC) * 100) AS BIGINT))" for one in amounts)
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT {tax}, {rate}, {sums} FROM invoices_invoice, {groups} AS stated "
            "WHERE issued >= %s AND issued < %s GROUP BY 1, 2",
            [month.start, month.end],
        )
        return [[*row[:2], *map(int, row[2:])] for row in cursor.fetchall()]


def subsidies(month: Period) -> Rows:
    """Customer, kWh covered, and the amount that the state owes."""
    lines = _lines(month).filter(kind=Kind.SUBSIDY).values_list("invoice__customer")
    sums = lines.annotate(covered=_exact_sum("quantity", Q(unit="kWh")), aurar=_aurar())
    return [[customer, covered, -aurar] for customer, covered, aurar in sums]


def _lines(month: Period) -> QuerySet[InvoiceLine]:
    # Given a join instead, SQLite may read every line there is to find one month's.
    invoices = Invoice.objects.filter(issued__range=(month.start, month.last_day))
    return InvoiceLine.objects.filter(invoice__in=invoices).order_by()


def _exact_sum(field: str, only: Q | None = None) -> Sum:
    """SQLite holds decimals as floats. Each is made a whole number first, so that no error adds up."""
    return Sum(Cast(Round(F(field) * 10**KWH_PLACES), BigIntegerField()), filter=only, default=0)


def _aurar() -> Sum:
    return Sum("amount", output_field=BigIntegerField())


def _taxes_inside(month: Period) -> Iterator[tuple[tuple[str, ...], int]]:
    """Tax inside a price is shared out over each invoice's own lines, as it was when that was booked."""
    lines = _lines(month).filter(tax=Tax.INCLUDED).order_by("invoice_id", "tax_rate", "id")
    rows = lines.values_list("invoice", "tax_rate", "amount", "schedule", "tariff", "kind")
    for (_invoice, rate), group in groupby(rows.iterator(5000), lambda row: row[:2]):
        own = list(group)
        for row, share in zip(own, tax_inside([row[2] for row in own], rate), strict=True):
            yield row[3:], int(share.scaleb(2))
