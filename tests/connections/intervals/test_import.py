from datetime import UTC, date, datetime, timedelta

import pytest

from connections.intervals.models import IntervalDay
from connections.metering.models import Reading
from utility.imports.operations import import_file


def rows(meter, start, count, minutes=60, kwh="1,5"):
    first = datetime.fromisoformat(start).replace(tzinfo=UTC)
    return [f"{meter};{first + timedelta(minutes=minutes * n):%Y-%m-%d %H:%M};{kwh}" for n in range(count)]


def load(lines, **options):
    data = "\n".join(["meter;start;kwh", *lines]).encode()
    return import_file("intervals", data, by=None, today=date(1993, 1, 1), **options)


def said(problems):
    return [str(problem.located()) for problem in problems]


@pytest.fixture
def meter(office):
    return office.installation(annual_kwh=None).meters.get()


def test_a_year_of_quarters_is_a_row_a_day_and_twelve_readings(office, meter):
    outcome = load(rows(meter, "1991-01-01", 365 * 96, 15)[::-1])
    assert (outcome.new, outcome.problems, outcome.warnings) == (35_040, [], [])
    assert (IntervalDay.objects.count(), Reading.objects.filter(source="intervals").count()) == (365, 12)
    # 31 × 96 × 1.5 kWh at 6.03 kr., and 31 days of 3,080 kr. a year.
    assert str(office.bill("1991-01")[0].net) == "27179.51"


def test_stored_rows_are_skipped_and_a_dry_run_stores_nothing(office, meter):
    january = rows(meter, "1991-01-01", 744)
    assert (load(january, dry_run=True).new, IntervalDay.objects.count()) == (744, 0)
    load(january)
    office.bill("1991-01")
    outcome = load([*january, *rows(meter, "1991-02-01", 24)])
    assert (outcome.new, outcome.skipped, outcome.problems) == (24, 744, [])


def test_gaps_and_repeats_are_named_and_a_gap_can_be_filled(meter):
    day = rows(meter, "1991-01-01", 96, 15)
    outcome = load([*day[:4], *day[6:40], *day[41:], day[0]])
    assert list(map(str, outcome.warnings)) == [
        f"Line 6, column start: Meter {meter} has no data from 01.01.1991 01:00 to 01.01.1991 01:30. "
        "No reading is derived past that gap.",
        f"Line 40, column start: Meter {meter} has no data from 01.01.1991 10:00 to 01.01.1991 10:15. "
        "No reading is derived past that gap.",
        "Line 95, column start: This repeats line 2, and is skipped.",
    ]
    assert (load([day[4], day[40]]).new, load([day[5]]).warnings) == (2, [])
    assert IntervalDay.objects.get().missing == 0


def test_every_bad_row_is_listed_and_nothing_is_stored(office, meter):
    other = office.installation().meters.get()
    bad = [f"{meter};1991-01-01 03:00;9", f"{meter};1991-01-01 04:07;1", "X9;1991-01-01 00:00;1"]
    outcome = load([*rows(meter, "1991-01-01", 24), *bad, *rows(other, "1991-01-01", 24)])
    assert said(outcome.problems) == [
        "Line 26, column start: This interval is also on line 5, with 1.5 kWh.",
        "Line 27, column start: An interval of 60 minutes cannot start at 04:07:00.",
        "Line 28, column meter: There is no meter X9.",
    ]
    assert not IntervalDay.objects.exists()


def test_a_lone_row_or_an_odd_step_is_refused(meter):
    assert "One row is not enough" in said(load(rows(meter, "1991-01-01", 1)).problems)[0]
    assert "7 minutes do not fill a day" in said(load(rows(meter, "1991-01-01", 9, 7)).problems)[0]


def test_wrong_data_is_discarded_and_imported_anew_until_it_is_billed(office, meter):
    load(rows(meter, "1991-01-01", 744))
    right = rows(meter, "1991-01-31", 24, kwh="2")
    assert "An import never changes what is stored" in said(load(right).problems)[0]
    discard = f"/meters/{meter.pk}/intervals/discard/"
    assert office.client().post(discard, {"first_day": "31.01.1991"}).status_code == 302
    assert load(right).new == 24
    assert meter.readings.filter(status="accepted").last().value == 1000 + 720 * 1.5 + 48
    office.bill("1991-01")
    assert "takes a correction" in said(load(rows(meter, "1991-01-31", 24)).problems)[0]
    assert "takes a correction" in office.client().post(discard, {"first_day": "31.01.1991"}).text


def test_the_page_shows_the_month_its_peak_and_its_gaps(office, meter):
    url = f"/meters/{meter.pk}/intervals/"
    assert "has no interval data" in office.client().get(url).text
    load([*rows(meter, "1991-01-01", 96, 15), *rows(meter, "1991-01-03", 96, 15, kwh="3")])
    for day in ("", "1991-01-02", "nonsense", "9999-12-31"):
        page = office.client().get(url, {"day": day}).text
        assert all(text in page for text in ("432 kWh", "12,0 kW", "02.01.1991 00:00", "03.01.1991 00:00"))
