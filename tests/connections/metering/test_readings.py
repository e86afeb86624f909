"""An installation of 4,500 kWh a year is expected to use 4500 × 31/365 = 382 kWh in January."""

from datetime import date
from decimal import Decimal

import pytest

from connections.installations.billed import AlreadyBilled
from connections.metering import meters, operations
from connections.metering.loading import load_supply
from connections.metering.models import Reading
from connections.metering.spans import Figures
from utility.messages import Refusal
from utility.periods import Period

TODAY = date(1991, 6, 1)
FEBRUARY = date(1991, 2, 1)


def use(installation):
    return [span.kwh for span in load_supply(installation.pk, FEBRUARY).spans]


@pytest.mark.parametrize(
    ("value", "doubt"),
    [(1191, ""), (1764, ""), (1190, "low"), (1765, "high"), (1000, "no-use"), (999, "backwards")],
)
def test_use_under_half_or_over_twice_the_expected_is_doubtful(office, value, doubt):
    reading = office.read(office.installation(), FEBRUARY, value, vouched=False)
    assert (reading.doubt, reading.status) == (doubt, "doubtful" if doubt else "accepted")


def test_with_nothing_to_go_by_any_use_is_accepted(office):
    assert (
        office.read(office.installation(annual_kwh=None), FEBRUARY, 90_000, vouched=False).status
        == "accepted"
    )


def test_own_use_replaces_the_registered_figure(office):
    installation = office.installation()
    office.read(installation, FEBRUARY, 4100)
    # 3,100 kWh in 31 days is 100 a day.
    assert load_supply(installation.pk, FEBRUARY).expected_use(Period.month_of(FEBRUARY)) == 2800


def test_heating_follows_the_seasons(office):
    supply = load_supply(office.installation("C.1", annual_kwh=30_000, heating_share=1).pk, FEBRUARY)
    months = [supply.expected_use(month) for month in Period.year_of(FEBRUARY).by_month()]
    assert sum(months) == 30_000 and (months[0], months[6]) == (3270, 1680)


@pytest.mark.parametrize(
    ("digits", "value", "doubt"), [(5, 282, ""), (5, 5000, "backwards"), (None, 282, "backwards")]
)
def test_a_lower_reading_is_a_rollover_only_where_that_is_plausible(office, digits, value, doubt):
    installation = office.installation(start_reading=99_900, digits=digits)
    assert office.read(installation, FEBRUARY, value, vouched=False).doubt == doubt
    assert use(installation) == ([] if doubt else [382])


def test_a_reading_that_went_backwards_cannot_be_accepted(office):
    reading = office.read(office.installation(), FEBRUARY, 990, vouched=False)
    with pytest.raises(Refusal, match="no rollover"):
        operations.accept_reading(reading, by=office.clerk)


def test_the_multiplier_applies_to_the_use(office):
    installation = office.installation(multiplier=40)
    assert office.read(installation, FEBRUARY, "1009.5", vouched=False).status == "accepted"
    assert use(installation) == [380]


@pytest.mark.parametrize(
    ("figures", "message"),
    [
        (Figures(date(1991, 6, 2), Decimal(2000)), "future"),
        (Figures(date(1990, 12, 31), Decimal(900)), "not installed"),
        (Figures(FEBRUARY, Decimal(1_000_000)), "6 digits"),
        (Figures(FEBRUARY, Decimal(-1)), "negative"),
    ],
)
def test_the_impossible_is_refused(office, figures, message):
    with pytest.raises(Refusal, match=message):
        operations.record_reading(office.installation().meters.get(), figures, by=office.clerk, today=TODAY)


def test_the_same_reading_twice_is_one_reading(office):
    installation = office.installation()
    assert office.read(installation, FEBRUARY, 1400) == office.read(installation, FEBRUARY, 1400)


def test_another_value_for_the_day_waits_and_then_supersedes(office):
    installation = office.installation()
    first = office.read(installation, FEBRUARY, 1400)
    second = office.read(installation, FEBRUARY, 1410, vouched=False)
    assert (second.doubt, use(installation)) == ("repeat", [400])
    operations.accept_reading(second, by=office.clerk)
    first.refresh_from_db()
    assert (first.status, first.value, use(installation)) == ("superseded", 1400, [410])


def test_a_reading_out_of_order_must_lie_between_its_neighbours(office):
    installation = office.installation()
    office.read(installation, "1991-03-01", 1700)
    too_high = office.read(installation, FEBRUARY, 1750, vouched=False)
    assert too_high.doubt == "out-of-order"
    with pytest.raises(Refusal, match="higher"):
        operations.accept_reading(too_high, by=office.clerk)
    operations.correct_reading(too_high, Figures(FEBRUARY, Decimal(1350)), by=office.clerk, today=TODAY)
    assert use(installation) == [350, 350]


def test_what_has_been_billed_is_not_simply_edited(office):
    installation = office.installation()
    reading = office.read(installation, FEBRUARY, 1400)
    office.bill("1991-01")
    meter, by = installation.meters.get(), office.clerk
    for change in (
        lambda: operations.correct_reading(reading, Figures(FEBRUARY, Decimal(1300)), by=by, today=TODAY),
        lambda: operations.reject_reading(reading, by=by),
        lambda: office.read(installation, "1991-01-15", 1200),
        lambda: meters.change_meter(meter, number=meter.number, digits=6, multiplier=Decimal(10)),
    ):
        with pytest.raises(AlreadyBilled):
            change()
    assert use(installation) == [400]
    assert meters.change_meter(meter, number="NEW", digits=7, multiplier=Decimal(1)).number == "NEW"


def test_an_exchange_counts_the_use_on_both_meters(office):
    installation = office.installation()
    last, new = Figures(date(1991, 1, 16), Decimal(1180)), meters.NewMeter("N1", Decimal(5), 6)
    meters.exchange_meter(installation.meters.get(), last, new, by=office.clerk, today=TODAY)
    office.read(installation, FEBRUARY, 225)
    (invoice,) = office.bill("1991-01")
    assert [row["kwh"] for row in invoice.details["readings"]] == ["180", "220"]
    # (400 × 6.03 + 3080 × 31/365) × 1.245
    assert invoice.total == 3329
    assert Reading.objects.get(meter__number="N1", kind="start").value == 5
