"""Interval data, from the operation that stores it to the bill."""

import json
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from random import Random

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.runs.models import Item
from connections.installations.billed import AlreadyBilled
from connections.installations.delivery_points import set_main_point
from connections.intervals.operations import record_intervals
from connections.intervals.tasks import catch_up_on_readings
from connections.metering.models import Reading
from connections.metering.operations import reject_reading
from tariffs.price_lists.operations import load_bundled_schedule, publish_version
from tariffs.price_lists.queries import price_book
from tariffs.rating.cases import rate_case
from tariffs.rating.lines import add_up
from tariffs.rating.loading import bundled_versions
from tariffs.rating.repricing import with_prices
from tariffs.rating.values import Text
from utility.messages import Message, Refusal

CASES = json.loads((Path(__file__).parents[2] / "tariffs" / "prices.json").read_text())
LATER = date(2030, 1, 1)


def send(site, start, kwh, minutes=60, today=LATER, **options):
    first = datetime.fromisoformat(start).replace(tzinfo=UTC)
    values = {
        first + timedelta(minutes=minutes * index): Decimal(value)
        for index, value in enumerate(kwh)
        if value is not None
    }
    return record_intervals(site.meters.last(), minutes, values, by=None, today=today, **options)


def derived(site):
    readings = Reading.objects.filter(meter__installation=site, source="intervals", status="accepted")
    return [(str(reading.date), reading.value) for reading in readings]


def demand_of(bill):
    return sum(line.amount for line in bill.lines.filter(charge="demand"))


@pytest.mark.parametrize(
    "tariff, minutes, multiplier, facts",
    [
        ("A.1", 60, 1, {}),
        ("B.1", 15, 70, {}),
        ("B.1", 60, 1, {}),
        ("A.5", 15, 3, {"set_kw": 40}),
        ("wholesale", 15, 900, {}),
    ],
)
def test_intervals_alone_bill_what_the_calculator_gives(office, tariff, minutes, multiplier, facts):
    random = Random(minutes)
    kwh = [Decimal(random.randrange(150_000)) / 10_000 for _ in range(31 * 1440 // minutes)]
    send(
        office.installation(tariff, annual_kwh=None, multiplier=multiplier, **facts),
        "1991-01-01",
        kwh,
        minutes,
    )
    (bill,) = office.bill("1991-01")
    case = {"schedule": "rarik", "tariff": tariff, "from": "1991-01-01", "to": "1991-02-01", **facts}
    priced = add_up(rate_case(price_book(), {**case, "intervals": {"minutes": minutes, "kwh": kwh}}).lines)
    assert (bill.estimated, bill.net, bill.total) == (False, priced.net, priced.total)


@pytest.mark.parametrize(
    "case", [case for case in CASES if "intervals" in case], ids=lambda case: case["from"]
)
def test_time_bands_are_billed_from_a_few_days_of_intervals(office, case):
    load_bundled_schedule("hafnarfjordur")
    prices = {f"{case['tariff']}/{name}": Decimal(price) for name, price in case["prices"].items()}
    version = with_prices(bundled_versions("hafnarfjordur")[0], prices)
    publish_version(version.model_copy(update={"source": Text.of("Tilbúin verð", "Invented prices")}))
    site = office.installation(case["tariff"], schedule="hafnarfjordur", start=case["from"], start_reading=0)
    first, *_others = send(site, case["from"], case["intervals"]["kwh"]).readings
    assert sum(map(Decimal, first.bands.values())) == first.value
    (bill,) = office.bill(case["from"][:7])
    assert bill.total == int(case["expected_total"])


def test_a_reading_is_derived_at_each_month_start_with_the_tariffs_peak(office):
    site = office.installation("wholesale", start_reading=999_000, multiplier=2)
    kwh = [1] * (59 * 96)
    # The hour from 10:00 on 3 January holds 100 + 3 kWh.
    kwh[2 * 96 + 41] = 100
    january, february = send(site, "1991-01-01", kwh, 15).readings
    assert (january.value, january.kw, january.peak_on) == (Decimal("537.5"), 103, date(1991, 1, 3))
    assert (february.date, february.value, february.kw) == (date(1991, 3, 1), Decimal("1881.5"), 4)


def test_sending_again_changes_nothing_even_after_billing(office):
    site = office.installation()
    assert send(site, "1991-01-01", [1] * 744).added == 744
    office.bill("1991-01")
    again = send(site, "1991-01-01", [1] * 744)
    assert (again.added, again.skipped, again.replaced, again.readings) == (0, 744, 0, [])


def test_a_new_value_replaces_the_old_until_it_is_billed(office):
    site = office.installation()
    send(site, "1991-01-01", [1] * 744)
    assert send(site, "1991-01-10", [7]).replaced == 1
    assert derived(site) == [("1991-02-01", 1750)]
    office.bill("1991-01")
    with pytest.raises(AlreadyBilled):
        send(site, "1991-01-31T23:00", [9, 9])
    assert site.meters.get().interval_days.count() == 31
    send(site, "1991-01-31T23:00", [9], correcting=True)
    assert derived(site) == [("1991-02-01", 1758)]


def test_a_gap_leaves_the_month_to_an_estimate_until_it_is_filled(office):
    site = office.installation()
    send(site, "1991-01-01", [1] * 400 + [None] + [1] * 343)
    assert office.bill("1991-01")[0].estimated
    send(site, "1991-01-17T16:00", [1])
    assert derived(site) == [("1991-02-01", 1744)]


def test_data_that_stops_is_billed_as_far_as_it_goes_once_the_month_is_over(
    office, django_capture_on_commit_callbacks
):
    site = office.installation()
    send(site, "1991-01-01", [1] * 15 * 24, today=date(1991, 1, 16))
    assert derived(site) == []
    with time_machine.travel(date(1991, 2, 1)), django_capture_on_commit_callbacks(execute=True):
        catch_up_on_readings()
    assert derived(site) == [("1991-01-16", 1360)]
    send(site, "1991-01-16", [1] * 18 * 24, today=date(1991, 2, 3))
    assert derived(site) == [("1991-02-01", 1744)]


def test_a_rejected_reading_is_not_derived_again(office):
    site = office.installation()
    reject_reading(send(site, "1991-01-01", [1] * 744).readings[0], by=office.clerk)
    assert send(site, "1991-01-01", [1] * 744).readings == []


def test_intervals_replace_the_split_by_days_between_typed_readings(office):
    site = office.installation("D.3", start="1991-04-30")
    office.read(site, "1991-05-02", 1240)
    send(site, "1991-04-30", [9] * 24 + [1] * 24)
    (bill,) = office.bill("1991-04")
    assert [line.kwh for line in bill.lines.filter(kind="energy")] == [216, 24]


@pytest.mark.parametrize(
    "start, kwh, minutes, field",
    [
        ("1991-01-01", -1, 60, "kwh"),
        ("1991-01-01", "NaN", 60, "kwh"),
        ("1991-01-01T00:10", 1, 60, "start"),
        ("1991-01-01", 1, 7, "start"),
        ("1990-12-31", 1, 60, "start"),
        ("2031-01-01", 1, 60, "start"),
    ],
)
def test_impossible_intervals_are_refused(office, start, kwh, minutes, field):
    with pytest.raises(Refusal) as refusal:
        send(office.installation(), start, [kwh], minutes)
    assert refusal.value.field == field


def test_the_queries_of_a_run_do_not_grow_with_its_interval_meters(office):
    def queries():
        for _ in range(3):
            send(office.installation("B.1", annual_kwh=None), "1991-01-01", [1] * 744)
        office.run("1991-01", trial=True)
        with CaptureQueriesContext(connection) as made:
            office.run("1991-01", trial=True)
        return len(made)

    assert queries() == queries()


@pytest.fixture
def buyer(office):
    customer = office.customer()
    main, point = (office.installation("wholesale", customer=customer, annual_kwh=None) for _ in range(2))
    response = office.client(office.manager).post(
        f"/installations/{point.pk}/billed-with/", {"main": main.pk}
    )
    assert response.status_code == 302
    return main, point


def test_delivery_points_share_one_bill_and_a_coincident_peak(office, buyer):
    main, point = buyer
    send(main, "1991-01-01", [300, 65] + [10] * 742)
    send(point, "1991-01-01", [0] * 4 + [75] * 4 + [1] * 742 * 4, 15)
    (bill,) = office.bill("1991-01")
    # The second hour has 65 + 300 kW, where their own peaks add up to 600.
    assert demand_of(bill) == 31 * Decimal("8209.20")
    assert sum(line.kwh for line in bill.lines.all()) == 665 + 742 * 14
    assert len(bill.details["readings"]) == 2
    assert office.breaks() == []
    with pytest.raises(AlreadyBilled):
        send(point, "1991-01-01", [5], 15)
    with pytest.raises(AlreadyBilled):
        set_main_point(point, None)


def test_a_bill_waits_for_every_point_and_is_held_without_intervals(office, buyer):
    main, point = buyer
    office.read(main, "1991-02-01", 101_000, kw=300)
    assert office.run("1991-01").items.get(tenancy__installation=main).state == Item.State.PARKED
    office.read(point, "1991-02-01", 51_000, kw=200)
    item = office.run("1991-01").items.get(tenancy__installation=main)
    assert (item.state, item.kwh) == (Item.State.HELD, 150_000)
    assert "added up, to 500" in str(Message.from_json(item.reason))


def test_only_the_same_customers_installation_on_the_same_tariff_can_be_the_main_one(office, buyer):
    main, point = buyer
    customer = main.tenancies.get().customer
    for own, other in [
        (office.installation("wholesale"), main),
        (office.installation("B.1", customer=customer), main),
        (office.installation("wholesale", customer=customer), point),
        (main, main),
    ]:
        with pytest.raises(Refusal):
            set_main_point(own, other)
