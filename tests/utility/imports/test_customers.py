from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from connections.customers.imports import CustomerImporter
from connections.customers.models import Customer
from utility.imports.operations import import_file
from utility.records.search import matching

HEADER = "Kennitala;Nafn;Heimilisfang;Póstnúmer;Netfang\n"
OLOF = "010301-2038;Ólöf Jónsdóttir;Víðihlíð 1;550;\n"
HRAFN = "305012098;Hrafn Jónsson;Skógargata 3;550;h@example.com\n"


def bring_in(*rows, by=None, **options):
    data = "".join([HEADER, *rows]).encode("cp1252")
    return import_file("customers", data, by=by, today=date(1991, 2, 1), **options)


def test_customers_come_in_searchable_and_with_their_history(office):
    outcome = bring_in(OLOF, HRAFN, OLOF, by=office.clerk)
    assert (outcome.new, outcome.skipped, outcome.warnings) == (2, 1, [])
    olof = Customer.objects.get(matching("olof"))
    assert (olof.kennitala, olof.email, olof.language) == ("0103012038", "", "is")
    assert olof.history.get().history_user == office.clerk
    again = bring_in(HRAFN, OLOF)
    assert (again.new, again.skipped, Customer.objects.count()) == (0, 2, 2)


def test_a_dry_run_stores_nothing(db):
    assert bring_in(OLOF, dry_run=True).new == 1
    assert not Customer.objects.exists()


def test_every_bad_cell_is_named_and_nothing_is_stored(db, monkeypatch):
    monkeypatch.setattr(CustomerImporter, "rows_per_batch", 1)
    outcome = bring_in(OLOF, "0204012068;Sæunn;Gata 2;x;at.example\n", "12;;Gata 3;550;\n", HRAFN)
    assert [(problem.line, problem.column) for problem in outcome.problems] == [
        (3, "postcode"),
        (3, "email"),
        (4, "kennitala"),
        (4, "name"),
    ]
    assert not Customer.objects.exists()


def test_a_conflict_is_an_error_and_never_an_overwrite(db):
    moved = OLOF.replace("Víðihlíð 1", "Gata 9")
    [in_file] = bring_in(OLOF, moved).problems
    assert str(in_file.located()) == (
        "Line 3, column address: 010301-2038 is also on line 2, with “Víðihlíð 1” and not “Gata 9”."
    )
    bring_in(OLOF)
    [with_stored] = bring_in(moved).problems
    assert "is already stored, with “Víðihlíð 1”" in str(with_stored.message)
    assert Customer.objects.get().address == "Víðihlíð 1"


def test_wrong_check_digits_are_warnings_up_to_a_point(db):
    # The weighted sum of 01010100 is 12, which calls for a check digit of 10. So none fits.
    outcome = bring_in(*(f"01010100{n:02};Nafn;Gata 1;550;\n" for n in range(100)))
    assert (outcome.new, len(outcome.warnings)) == (100, 51)
    assert "check digit" in str(outcome.warnings[0])
    assert str(outcome.warnings[-1]) == "Further warnings like these: 50."


def test_the_queries_do_not_grow_with_the_rows(db):
    def queries(day, count):
        with CaptureQueriesContext(connection) as made:
            assert bring_in(*(f"{day}01{n:05}9;Nafn;Gata 1;550;\n" for n in range(count))).new == count
        return len(made)

    assert queries("01", 2) == queries("02", 40)


def test_a_fault_ends_the_import(db, monkeypatch):
    monkeypatch.setattr(CustomerImporter, "rows_per_batch", 1)
    add = CustomerImporter.add
    monkeypatch.setattr(CustomerImporter, "add", lambda self, row: add(self, row) if row.line == 2 else 1 / 0)
    with pytest.raises(ZeroDivisionError):
        bring_in(OLOF, HRAFN)
    assert not Customer.objects.exists()
