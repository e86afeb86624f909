from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from connections.installations.file_columns import FACTS
from connections.installations.imports import InstallationImporter
from connections.installations.models import Installation, Terms
from connections.installations.signals import installations_taken_over
from connections.metering.models import Meter
from connections.service.models import ServiceConnection
from tariffs.price_lists.operations import load_bundled_schedule
from tariffs.rating.inputs import Facts
from utility.records.search import matching

ROW = {
    "installation": "V1",
    "kennitala": "0103012038",
    "address": "Víðihlíð 1",
    "schedule": "rarik",
    "tariff": "A.1",
    "from": "1.1.1991",
    "meter": "M1",
    "start_reading": "1000",
    "annual_kwh": "4500",
}


@pytest.fixture
def register(office, bring_in):
    """Imports a row for each set of changes to ROW."""
    office.customer(kennitala="0103012038")
    office.customer(kennitala="0204012068")

    def register(*changes, **options):
        rows = [ROW | change for change in changes]
        names = list(dict.fromkeys(name for row in rows for name in row))
        lines = [";".join(row.get(name, "") for name in names) for row in rows]
        return bring_in("installations", ";".join(names), *lines, **options)

    return register


def faults(outcome):
    return [(problem.line, problem.column) for problem in outcome.problems]


def test_every_fact_has_a_column():
    assert {column.name for column in FACTS} == set(Facts.model_fields)


def test_a_row_becomes_all_that_an_installation_has(office, register):
    heard = []

    def listen(terms, **details):
        heard.extend((one.installation.number, one.tariff, details["by"]) for one in terms if one.pk)

    installations_taken_over.connect(listen)
    row = {"schedule": "RARIK", "tariff": "c1", "heating_share": "85%", "subsidised": "já", "route": "Norður"}
    outcome = register(row | {"digits": "6", "multiplier": "40", "premises": "Byli"}, by=office.manager)
    installations_taken_over.disconnect(listen)

    assert (outcome.new, outcome.warnings, heard) == (1, [], [("V1", "C.1", office.manager)])
    installation = Installation.objects.get(matching("vidihlid nordur"))
    tenancy, terms, meter = installation.tenancies.get(), installation.terms.get(), installation.meters.get()
    assert (installation.street, installation.connection.taken_over) == ("Víðihlíð", True)
    assert (tenancy.customer.kennitala, tenancy.settled_until) == ("0103012038", date(1991, 1, 1))
    assert (terms.schedule, terms.facts) == ("rarik", {"heating_share": "0.85", "subsidised": True})
    assert installation.premises == "farm"
    assert (meter.number, meter.digits, meter.multiplier) == ("M1", 6, 40)
    assert meter.readings.values_list("value", "kind", "status").get() == (1000, "start", "accepted")
    for record in (installation, installation.connection, tenancy, terms, meter):
        assert record.history.get().history_user == office.manager


@pytest.mark.parametrize(
    ("change", "column"),
    [
        ({"kennitala": "0305012098"}, "kennitala"),
        ({"kennitala": ""}, "kennitala"),
        ({"schedule": "nowhere"}, "schedule"),
        ({"tariff": "Z.9"}, "tariff"),
        ({"from": "1.1.1970"}, "from"),
        ({"meter": ""}, "meter"),
        ({"meter": "", "start_reading": ""}, "meter"),
        ({"start_reading": ""}, "start_reading"),
        ({"digits": "3"}, "start_reading"),
        ({"multiplier": "0"}, "multiplier"),
        ({"tariff": "B.2"}, "set_kw"),
        ({"rentals": "gold-meter"}, "rentals"),
        ({"cutoff_season": "winter"}, "cutoff_season"),
        ({"moved_out": "1.1.1991"}, "moved_out"),
    ],
)
def test_a_bad_row_names_its_column_and_stops_the_others(register, change, column):
    assert faults(register({"installation": "V0", "meter": "M0"}, change)) == [(3, column)]
    assert not ServiceConnection.objects.exists()


def test_what_is_stored_is_skipped_and_a_conflict_is_refused(register):
    assert (register({}, {}).skipped, register({"tariff": "a1", "annual_kwh": ""}).skipped) == (1, 1)
    changes = {"tariff": "A.2", "kennitala": "0204012068", "from": "1.2.1991", "start_reading": "5"}
    for column, value in changes.items():
        assert faults(register({column: value})) == [(2, column)]
    assert Terms.objects.get().tariff == "A.1"


@pytest.mark.parametrize("column", ["kennitala", "meter", "from"])
def test_a_later_row_must_follow_from_the_one_before(register, column):
    later = {"from": "1.3.1991"} | {"kennitala": {column: "0204012068"}, "meter": {column: "M2"}}.get(
        column, {}
    )
    assert faults(register({}, later)) == [(3, column)]


@pytest.mark.parametrize("rows_per_batch", [1, 100])
def test_a_meter_is_in_one_place_at_a_time(register, monkeypatch, rows_per_batch):
    monkeypatch.setattr(InstallationImporter, "rows_per_batch", rows_per_batch)
    [problem] = register({}, {"installation": "V2"}, dry_run=True).problems
    assert str(problem.located()) == "Line 3, column meter: Meter M1 is in use at V1 Víðihlíð 1."


def test_a_named_connection_is_shared_and_its_number_is_given_to_no_other(register, monkeypatch):
    monkeypatch.setattr(InstallationImporter, "rows_per_batch", 1)
    register({}, *({"installation": f"V{n}", "meter": f"M{n}", "connection": "H000001"} for n in (2, 3)))
    numbers = Installation.objects.order_by("number").values_list("connection__number", flat=True)
    assert list(numbers) == ["H000002", "H000001", "H000001"]


def test_an_unmetered_tariff_needs_no_meter(register):
    load_bundled_schedule("reykjavik")
    row = {"schedule": "reykjavik", "tariff": "B2", "from": "1.1.1992", "set_kw": "2,5", "annual_kwh": ""}
    outcome = register(row | {"meter": "", "start_reading": ""})
    assert (outcome.new, outcome.warnings, Meter.objects.count()) == (1, [], 0)
    assert Facts(**Terms.objects.get().facts).set_kw == Decimal("2.5")


def test_what_will_matter_later_is_a_warning(register):
    outcome = register({"tariff": "A.5", "set_kw": "6", "annual_kwh": "", "fishmeal": "já"})
    warnings = "\n".join(map(str, outcome.warnings))
    assert (outcome.new, len(outcome.warnings)) == (1, 3)
    assert "no yearly use (annual_kwh): 1" in warnings
    assert "column start_excess: The excess register is taken to start at 0." in warnings
    assert "column fishmeal: This has no effect on tariff A.5." in warnings


def test_numbers_that_lost_their_zeros_are_the_stored_ones(register):
    register({"installation": "0012", "meter": "0034"})
    assert register({"installation": "12", "meter": "34"}).skipped == 1
    kept_apart = register({"installation": "0012", "meter": "0034"}, {"installation": "12", "meter": "34"})
    assert (kept_apart.new, kept_apart.skipped) == (1, 1)


def test_the_queries_do_not_grow_with_the_rows(register):
    def queries(numbers):
        with CaptureQueriesContext(connection) as made:
            assert register(*({"installation": f"V{n}", "meter": f"M{n}"} for n in numbers)).new == len(
                numbers
            )
        return len(made)

    queries(range(1))
    assert queries(range(1, 3)) == queries(range(3, 33))
