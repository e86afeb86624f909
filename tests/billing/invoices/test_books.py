"""The books only grow, and `verify` notices when someone has gone behind the database's back."""

from contextlib import contextmanager
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, IntegrityError, connection, transaction
from django.db.models import F

from billing.invoices.models import Invoice, InvoiceLine
from billing.ledger.models import Entry, Transaction
from billing.ledger.operations import Posting, post
from billing.ledger.queries import balance, trial_balance
from connections.installations.models import Tenancy
from utility.messages import Message
from utility.records import guards
from utility.records.models import Counter

BOOKS = [Invoice, InvoiceLine, Transaction, Entry]


@pytest.fixture
def invoice(office):
    office.read(office.installation(), "1991-02-01", 1470)
    return office.bill("1991-01")[0]


def execute(statement):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


@contextmanager
def unguarded():
    connection.check_constraints()
    guards.remove(connection)
    yield
    connection.check_constraints()
    guards.install(connection)


@pytest.mark.parametrize("model", BOOKS)
def test_the_database_refuses_to_change_the_books(invoice, model):
    table = model._meta.db_table
    connection.check_constraints()
    wholesale = {
        "postgresql": f"TRUNCATE {table} CASCADE",
        "sqlite": f"INSERT OR REPLACE INTO {table} SELECT * FROM {table}",
    }
    for statement in (f"UPDATE {table} SET id = id", f"DELETE FROM {table}", wholesale[connection.vendor]):
        with pytest.raises(DatabaseError, match="append-only"):
            execute(statement)


@pytest.mark.parametrize("changes", [{"sequence": 2}, {"month": date(1991, 2, 1)}])
def test_the_database_refuses_a_second_bill_for_the_same_days(invoice, changes):
    invoice.posting = Transaction.objects.create(date=invoice.issued, description={})
    for name, value in {"pk": None, "number": 2, **changes}.items():
        setattr(invoice, name, value)
    with pytest.raises(IntegrityError, match=r"(?i)unique"), transaction.atomic():
        invoice.save(force_insert=True)


def test_an_invoice_keeps_what_it_printed(office, invoice):
    invoice.customer.name = "Annað Nafn"
    invoice.customer.save()
    assert Invoice.objects.get().details["buyer"]["name"] == "Þórður Jónsson"


def test_a_subsidised_bill_is_booked_to_its_accounts(office):
    installation = office.installation("C.1", annual_kwh=30_000, heating_share=1, subsidised=True)
    office.read(installation, "1991-02-01", 3845)
    (invoice,) = office.bill("1991-01")
    # 2,845 kWh at 3.00, less 0.63 and 0.16, and 11,600 × 31/365 = 985.21.
    assert trial_balance() == {
        "receivable": 7273,
        "subsidy": Decimal("1792.35"),
        "sales": Decimal("-9520.21"),
        "discounts": Decimal("455.20"),
        "rounding": Decimal("-0.34"),
    }
    assert (balance(invoice.customer), balance(invoice.customer, date(1991, 1, 31))) == (7273, 0)


def test_tax_inside_a_price_is_not_booked_as_sales(office):
    office.read(office.installation(start="1989-01-01"), "1989-02-01", 1400)
    office.bill("1989-01")
    # 400 × 5.89 + 2860 × 31/365 = 2598.90, of which 25/125 is tax.
    booked = trial_balance()
    assert (booked["receivable"], booked["vat"], booked["sales"]) == (
        2599,
        Decimal("-519.78"),
        Decimal("-2079.12"),
    )


def test_what_does_not_balance_is_not_booked(db):
    with pytest.raises(ValueError, match="balance"):
        post([Posting(date(1991, 1, 1), Message("Rounding"), {"sales": Decimal(1)})], by=None)


@pytest.mark.parametrize(
    ("tamper", "found"),
    [
        (lambda: Invoice.objects.update(number=3), "Invoices 1 to 2 are missing"),
        (lambda: Counter.objects.filter(name="invoice").update(last=2), "counter stands at 2"),
        (lambda: InvoiceLine.objects.filter(kind="fixed").update(amount=1), "do not add up"),
        (lambda: Entry.objects.filter(account="sales").update(amount=1), "is out by"),
        (lambda: Entry.objects.update(amount=F("amount") * 2), "ledger does not agree"),
        (lambda: Tenancy.objects.update(billed_until=date(1991, 3, 1)), "overlap, or leave a gap"),
        (lambda: Invoice.objects.update(period_start=date(1991, 1, 2)), "overlap, or leave a gap"),
        (lambda: InvoiceLine.objects.update(part="estimate"), "settled estimates is left"),
    ],
)
def test_verify_notices(office, invoice, tamper, found):
    assert office.breaks() == []
    with unguarded():
        tamper()
    assert any(found in text for text in office.breaks()), office.breaks()
    with pytest.raises(CommandError, match="checks failed"):
        call_command("verify")


def test_verify_notices_a_missing_guard(office):
    with unguarded():
        assert "guard" in office.breaks()[0]
