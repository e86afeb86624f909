"""A large mixed town with a year of history.

Billing a hundred thousand installations for a year would take most of an hour. So a thousand are
billed and paid for real, and their rows are then copied in SQL under new ids.
"""

from datetime import date
from decimal import Decimal
from graphlib import TopologicalSorter

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, models, transaction

from billing.delivery.models import Delivery
from billing.demo import names
from billing.demo.operations import open_demo_utility
from billing.demo.town import Town
from billing.invoices.models import NUMBER_SERIES, Invoice
from billing.ledger.models import Transaction
from billing.payments.models import Payment
from billing.payments.operations import record_payments
from billing.runs.operations import open_run, work_through
from connections.customers.models import Customer
from connections.installations.models import Installation
from connections.service.models import ServiceConnection
from utility.periods import Period, add_months
from utility.records.models import Counter

# Billed so far, and then the months that are read and wait to be billed.
HISTORY = Period(date(2024, 1, 1), date(2025, 1, 1))
MONTHS_READY = 3
TODAY = date(2025, 5, 2)

_HEATED = {"heating_share": Decimal(1), "subsidised": True}
# Of every hundred installations: how many, their tariff, yearly kWh and facts. One in ten is read yearly.
_MIX: list[tuple[int, str, int, dict[str, object]]] = [
    (70, "A.1", 4_500, {}),
    (3, "A.2", 9_000, {}),
    (5, "A.4", 6_000, {"heating_share": Decimal(1)}),
    (12, "C.1", 35_000, _HEATED),
    (4, "C.2", 28_000, _HEATED),
    (4, "D.3", 45_000, {"heating_share": Decimal("0.85")}),
    (2, "B.1", 300_000, {}),
]


@transaction.atomic
def seed(installations: int) -> None:
    town = Town(installations, TODAY, open_demo_utility())
    kinds = [kind for count, *kind in _MIX for _ in range(count)]
    for index in range(installations):
        tariff, kwh, facts = kinds[index * 37 % len(kinds)]
        company = names.company(town.random) if tariff == "B.1" else ""
        site = town.add_site(tariff, kwh, company=company, start=HISTORY.start, **facts)  # type: ignore[arg-type]
        if index % 10 == 0 and not company:
            site.reading_months = frozenset([index // 10 % 12 + 1])
    for month in Period(HISTORY.start, add_months(HISTORY.end, MONTHS_READY)).by_month():
        due = [site for site in town.sites if month.end.month in site.reading_months]
        peaks = {"B.1": Decimal(town.random.randint(70, 90))}
        town.read(
            [(site, town.turn(site, month.end)._replace(kw=peaks.get(site.terms.tariff))) for site in due]
        )
        if month.start in HISTORY:
            work_through(open_run(month.start, month.end, by=None, make_documents=False))
            bills = Invoice.objects.filter(month=month.start, total__gt=0).defer("details")
            paid = [
                Payment(
                    customer_id=bill.customer_id,
                    invoice=bill,
                    amount=bill.total,
                    date=bill.due,
                    method="bank",
                )
                for bill in bills
            ]
            record_payments(paid, by=None, today=TODAY)
            Delivery.objects.filter(sent_on=None).update(state="sent", sent_on=month.end)


@transaction.atomic
def multiply(times: int) -> None:
    """Make the town so many times as large."""
    copied = _copied_models()
    bounds = {"first": models.Min("pk", default=1), "last": models.Max("pk", default=0)}
    ids = {model: model._base_manager.aggregate(**bounds) for model in copied}
    spans = {model: found["last"] - found["first"] + 1 for model, found in ids.items()}
    invoices = Invoice.objects.count()
    with connection.cursor() as cursor:
        for copy in range(1, times):
            for model in copied:
                fields = model._meta.concrete_fields
                columns = ", ".join(f'"{field.column}"' for field in fields)
                values = ", ".join(_copy_of(field, spans, copy, invoices) for field in fields)
                table, key = model._meta.db_table, model._meta.pk.column
                originals = f'"{table}" WHERE "{key}" <= {ids[model]["last"]}'
                cursor.execute(f'INSERT INTO "{table}" ({columns}) SELECT {values} FROM {originals}')
        for statement in connection.ops.sequence_reset_sql(no_style(), copied):
            cursor.execute(statement)
        Counter.objects.filter(name=NUMBER_SERIES).update(last=invoices * times)
        if connection.vendor == "postgresql":
            # The server would gather these by itself within a minute.
            cursor.execute("ANALYZE")


def _copied_models() -> list[type[models.Model]]:
    """Customers, connections and transactions, and all that points to them, except the audit trail."""
    found: list[type[models.Model]] = [Customer, ServiceConnection, Transaction]
    for known in found:
        found += [
            model
            for model in apps.get_models()
            if model not in found and not hasattr(model, "instance_type") and _points_to(model, known)
        ]
    found = [model for model in found if model._base_manager.exists()]
    # Parents first: while a reference dangles, SQLite searches for its parent at every insert.
    parents = {
        model: [other for other in found if other is not model and _points_to(model, other)]
        for model in found
    }
    return list(TopologicalSorter(parents).static_order())


def _points_to(model: type[models.Model], other: type[models.Model]) -> bool:
    return any(field.related_model is other for field in model._meta.concrete_fields)


def _copy_of(
    field: "models.Field[object, object]", spans: dict[type[models.Model], int], copy: int, invoices: int
) -> str:
    column, model = f'"{field.column}"', field.model
    target = field.related_model if field.is_relation else model if field.primary_key else None
    if target in spans:
        return f"{column} + {spans[target] * copy}"
    if (model, field.name) == (Invoice, "number"):
        return f"{column} + {invoices * copy}"
    if (model, field.name) == (Delivery, "subject"):
        return f"CAST(CAST({column} AS INTEGER) + {invoices * copy} AS TEXT)"
    own = "kennitala" if model is Customer else "number"
    fresh = f"CAST({8_000_000_000 if model is Customer else 7_000_000} + id + {spans[model] * copy} AS TEXT)"
    if field.name == own and isinstance(field, models.CharField):
        return fresh
    if field.name == "search_text":
        return f"REPLACE({column}, LOWER({own}), {fresh})"
    if model is Installation and field.name in ("route", "street"):
        return f"{column} || ' {spans[model] * copy // 1000}'"
    return column
