from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from connections.metering.imports import ReadingImporter
from connections.metering.meters import NewMeter, exchange_meter
from connections.metering.models import Meter, Reading
from connections.metering.operations import reject_reading
from connections.metering.spans import Figures

HEADER = "meter;date;reading"


def metered(office, number, *args, **details):
    installation = office.installation(*args, **details)
    installation.meters.update(number=number)
    return installation


def imported():
    return Reading.objects.filter(source="import")


@pytest.mark.parametrize("dry_run", [False, True])
def test_rows_in_any_order_are_checked_oldest_first(office, bring_in, monkeypatch, dry_run):
    monkeypatch.setattr(ReadingImporter, "rows_per_batch", 1)
    metered(office, "A"), metered(office, "B")
    rows = ["A;1.4.1991;2100", "B;1.2.1991;9000", "A;1.2.1991;1380", "A;1.3.1991;1730", "A;1.2.1991;1380"]
    outcome = bring_in("readings", HEADER, *rows, by=office.clerk, dry_run=dry_run)
    assert (outcome.new, outcome.skipped) == (4, 1)
    assert str(outcome.notes[0]).startswith("Doubtful readings: 1.")
    assert list(map(str, outcome.warnings)) == [
        "Line 3, column reading: The reading is doubtful: Use is unusually high."
    ]
    stored = list(
        imported().filter(entered_by=office.clerk).order_by("value").values_list("status", flat=True)
    )
    assert stored == ([] if dry_run else ["accepted", "accepted", "accepted", "doubtful"])


def test_a_stored_reading_is_skipped_whatever_became_of_it(office, bring_in):
    metered(office, "A")
    rows = ["A;1.1.1991;1000", "A;1.2.1991;9000", "A;1.3.1991;9500"]
    bring_in("readings", HEADER, *rows)
    reject_reading(imported().first(), by=office.clerk)
    outcome = bring_in("readings", HEADER, *rows)
    assert (outcome.new, outcome.skipped) == (0, 3)


def test_another_value_for_a_day_waits_and_overwrites_nothing(office, bring_in):
    office.read(metered(office, "A"), "1991-02-01", 1380)
    outcome = bring_in("readings", HEADER, "A;1.2.1991;1390")
    assert "already has another reading" in str(outcome.warnings[0])
    day = Reading.objects.filter(date="1991-02-01").values_list("value", "status", "doubt")
    assert list(day) == [(1380, "accepted", ""), (1390, "doubtful", "repeat")]


def test_every_bad_row_is_named_and_nothing_is_stored(office, bring_in):
    metered(office, "A")
    rows = ["A;1.2.1991;1380", "X;1.2.1991;5", "A;1.2.2090;5", "A;1.2.1990;5", "A;1.3.1991;1000000", "A;x;-1"]
    outcome = bring_in("readings", HEADER, *rows)
    assert [(problem.line, problem.column) for problem in outcome.problems] == [
        *((3, "meter"), (4, "date"), (5, "date"), (6, "reading"), (7, "date"), (7, "reading"))
    ]
    assert not imported().exists()


def test_a_moved_meter_is_read_where_it_was_that_day(office, bring_in):
    first, second = metered(office, "A"), metered(office, "B")
    day = date(1991, 3, 1)
    for installation, new in ((first, NewMeter("C", Decimal(0))), (second, NewMeter("A", Decimal(1735)))):
        exchange_meter(installation.meters.get(), Figures(day, Decimal(1730)), new, by=None, today=day)
    rows = ["A;1.2.1991;1380", "A;1.3.1991;1730", "A;1.3.1991;1735", "A;1.4.1991;2100"]
    outcome = bring_in("readings", HEADER, *rows)
    assert (outcome.new, outcome.skipped) == (2, 2)
    assert list(imported().values_list("meter__installation", "value")) == [
        (first.pk, 1380),
        (second.pk, 2100),
    ]


def test_lost_zeros_match_only_when_one_meter_fits(office, bring_in):
    for number in ("0012", "034", "0034", "056", "56"):
        metered(office, number)
    [problem] = bring_in("readings", HEADER, "34;1.2.1991;1380").problems
    assert str(problem.message) == "34 could be any of 0034, 034. Write it with its leading zeros."
    outcome = bring_in("readings", HEADER, "12;1.2.1991;1380", "56;1.2.1991;1380")
    assert sorted(imported().values_list("meter__number", flat=True)) == ["0012", "56"]
    assert "12 was taken to be 0012" in str(outcome.warnings[0])


def test_registers_are_stored_and_a_missing_peak_is_a_warning(office, bring_in):
    metered(office, "A", "B.1")
    outcome = bring_in(
        "readings",
        "Mælir;Dags.;Álestur;Afltoppur;kvar;Aflstuðull;Dagur afltopps;Álestur, lágverð;Umframálestur",
        "A;1.2.1991;1380;20,5;7;0,93;15.1.1991;80,50;3",
        "A;1.3.1991;1730",
    )
    assert Figures.of(imported().first()) == Figures(
        date(1991, 2, 1), 1380, 3, {"low": "80.5"}, Decimal("20.5"), 7, date(1991, 1, 15), Decimal("0.93")
    )
    assert str(outcome.warnings[0]).startswith("Line 3, column kw: The tariff needs this figure.")


def test_the_queries_do_not_grow_with_the_rows(office, bring_in):
    for _ in range(12):
        office.installation()
    numbers = list(Meter.objects.values_list("number", flat=True))

    def queries(meters):
        with CaptureQueriesContext(connection) as made:
            assert bring_in("readings", HEADER, *(f"{one};1.2.1991;1380" for one in meters)).new == len(
                meters
            )
        return len(made)

    assert queries(numbers[:2]) == queries(numbers[2:])
