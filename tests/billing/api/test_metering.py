from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from connections.intervals.models import IntervalDay
from connections.metering.meters import NewMeter, exchange_meter
from connections.metering.models import Reading
from connections.metering.operations import reject_reading
from connections.metering.spans import Figures

SENT = Reading.objects.filter(source="api")


@pytest.fixture
def home(office):
    """Its meter is M2, at 1.000 on 1 January 1991."""
    return office.installation()


def reading(value="1412", day="1991-02-01", meter="M2", **more):
    return {"meter": meter, "date": day, "reading": value, **more}


def send(system, *readings):
    answer = system.post("readings", {"readings": readings})["readings"]
    return [(one["new"], one["status"], one["doubt"]) for one in answer]


def test_readings_come_in_any_order_and_are_billed(office, system, home):
    both = reading("1780", "1991-03-01"), reading()
    assert send(system, *both, reading()) == [(True, "accepted", None)] * 2 + [(False, "accepted", None)]
    assert send(system, *both) == [(False, "accepted", None)] * 2
    assert SENT.count() == 2
    assert office.bill("1991-01")[0].total == 3419
    assert send(system, reading()) == [(False, "accepted", None)]


def test_a_doubtful_reading_waits_and_a_repeat_does_not_undo_its_rejection(office, system, home):
    assert send(system, reading("91412")) == [(True, "doubtful", "high")]
    reject_reading(SENT.get(), by=office.clerk)
    assert send(system, reading("91412")) == [(False, "rejected", "high")]


def test_figures_are_read_exactly(system, home):
    body = """{"readings": [{"meter": "M2", "date": "1991-02-01", "reading": 1412.1, "kw": 99999999999.999,
        "kvar": 3, "power_factor": 0.9123, "peak_on": "1991-01-09", "bands": {"low": 7.10}}]}"""
    system.post("readings", body)
    figures = Decimal("99999999999.999"), 3, date(1991, 1, 9), Decimal("0.9123")
    assert Figures.of(SENT.get()) == (date(1991, 2, 1), Decimal("1412.1"), None, {"low": "7.1"}, *figures)


def test_every_bad_reading_is_named_and_none_is_stored(system, home):
    sent = [reading(), reading(meter="M9"), reading(day="2999-01-01"), reading("1000000", "1991-03-01")]
    assert system.refused("readings", {"readings": sent}) == {
        ("readings", 1, "meter"): "There is no meter M9.",
        ("readings", 2, "date"): "A reading cannot be dated in the future.",
        ("readings", 3, "reading"): "This meter has only 6 digits.",
    }
    assert not SENT.exists()


def test_malformed_requests(system, home, settings):
    wrong = [("reading", one) for one in ("-1", "1,5", "NaN", "1e3", "1.2345", True, None, "9" * 13)]
    wrong += [("date", "1.2.1991"), ("date", 0), ("meter", "M\x00"), ("meter", "\ud800"), ("colour", "red")]
    for key, value in wrong:
        assert list(system.refused("readings", {"readings": [reading() | {key: value}]})) == [
            ("readings", 0, key)
        ]
    assert list(system.refused("readings", {"readings": []})) == [("readings",)]
    assert system.refused("readings", {"readings": [reading(meter="M9")]})
    assert system.refused("readings", "[]")
    system.post("readings", "{", 400)
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 10
    system.post("readings", {"readings": [reading()]}, 413)


def test_a_moved_meter_is_found_where_it_was_that_day(office, system, home):
    day, other = date(1991, 3, 1), office.installation()
    for place, new in ((home, "NEW"), (other, "M2")):
        fitted = NewMeter(new, Decimal(1780), 6, Decimal(1))
        exchange_meter(place.meters.get(), Figures(day, Decimal(1780)), fitted, by=office.clerk, today=day)
    send(system, reading(), reading("2150", "1991-04-01"))
    assert [one.meter.installation for one in SENT.all()] == [home, other]


def test_more_readings_take_no_more_queries(office, system):
    numbers = [office.installation().meters.get().number for _ in range(6)]
    counts = []
    for meters in (numbers[:1], numbers[1:2], numbers[2:]):
        with CaptureQueriesContext(connection) as queries:
            send(system, *(reading(meter=number) for number in meters))
        counts.append(len(queries))
    assert counts[1] == counts[2]


def test_intervals_are_safe_to_repeat_and_fixed_once_billed(office, system, home):
    january = {"meter": "M2", "start": "1991-01-01T00:00:00Z", "minutes": 60, "kwh": ["0.5"] * 744}
    with_gap = january | {"kwh": [None, "0.7", *["0.5"] * 742]}
    assert system.post("intervals", with_gap) == {"added": 743, "skipped": 0, "replaced": 0, "readings": []}
    answer = system.post("intervals", january)
    assert answer == {"added": 1, "skipped": 742, "replaced": 1, "readings": ["1991-02-01"]}
    assert office.bill("1991-01")[0].details["readings"][0]["kwh"] == "372"
    assert system.post("intervals", january | {"start": "1991-01-01T01:00+01:00"})["skipped"] == 744
    assert "takes a correction" in system.post("intervals", with_gap, 422)["detail"]


def test_bad_intervals(system, home):
    good = {"meter": "M2", "start": "1991-01-01T00:00", "minutes": 15, "kwh": ["1"]}
    for change, place in (
        ({"meter": "M9"}, ("meter",)),
        ({"minutes": 7}, ("start",)),
        ({"minutes": 0}, ("minutes",)),
        ({"start": "1991-01-01T00:05"}, ("start",)),
        ({"start": "9999-12-31T23:45"}, ("start",)),
        ({"start": "1990-12-31T23:45"}, ("start",)),
        ({"kwh": ["1", "-1"]}, ("kwh", 1)),
    ):
        assert list(system.refused("intervals", good | change)) == [place]
    assert not IntervalDay.objects.exists()
