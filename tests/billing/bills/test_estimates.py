"""4,500 kWh a year is 382 kWh in January and 345 in February.

A.1 is 6.03 a kWh and 3,080 a year, plus 24.5%.
"""

from datetime import date
from decimal import Decimal

import pytest

from connections.installations.operations import set_terms
from tariffs.rating.inputs import Facts, Terms


def summary(invoices):
    return [
        (str(one.period_start), str(one.period_end), one.estimated, one.kind, one.total) for one in invoices
    ]


def test_a_reading_settles_the_estimates(office):
    installation = office.installation()
    bills = office.bill("1991-01") + office.bill("1991-02")
    office.read(installation, "1991-04-01", 2200)
    bills += office.bill("1991-03")
    # The whole quarter is (1200 × 6.03 + 3080 × 90/365) × 1.245 = 9,954.
    assert summary(bills) == [
        ("1991-01-01", "1991-02-01", True, "invoice", 3193),
        ("1991-02-01", "1991-03-01", True, "invoice", 2884),
        ("1991-01-01", "1991-04-01", False, "invoice", 3877),
    ]
    assert bills[2].details["taken_back"] == [[1, "3193"], [2, "2884"]] and office.breaks() == []


def test_estimates_that_were_too_high_end_in_a_credit(office):
    installation = office.installation()
    office.bill("1991-01")
    office.read(installation, "1991-03-01", 1100)
    # (100 × 6.03 + 3080 × 59/365) × 1.245 = 1,370.57, less the estimate's 3,193.49.
    assert summary(office.bill("1991-02")) == [("1991-01-01", "1991-03-01", False, "credit", -1823)]


def test_a_skipped_month_is_caught_up(office):
    office.installation()
    assert summary(office.bill("1991-02")) == [("1991-01-01", "1991-03-01", True, "invoice", 6078)]
    assert office.bill("1991-01") == []


@pytest.mark.parametrize(
    ("read_on", "end", "estimated"),
    [
        ("1991-01-20", "1991-01-20", False),
        ("1991-02-05", "1991-02-05", False),
        ("1991-02-06", "1991-02-01", True),
    ],
)
def test_a_run_uses_readings_up_to_its_cut_off(office, read_on, end, estimated):
    office.read(office.installation(), read_on, 1350)
    (invoice,) = office.bill("1991-01", "1991-02-10")
    assert (str(invoice.period_end), invoice.estimated) == (end, estimated)


def test_a_doubtful_reading_is_not_billed(office):
    office.read(office.installation(), "1991-02-01", 9000, vouched=False)
    assert office.bill("1991-01")[0].estimated


def test_a_late_reading_takes_back_estimates_beyond_it(office):
    installation = office.installation()
    office.bill("1991-01")
    office.bill("1991-02")
    office.read(installation, "1991-01-21", 1200)
    (settlement,), (estimate,) = office.bill("1991-03"), office.bill("1991-04")
    assert (settlement.period_end, estimate.period_start) == (date(1991, 1, 21), date(1991, 1, 21))
    # 10 kWh a day for the 100 days to 1 May.
    assert estimate.details["estimate"]["kwh"] == "1000" and office.breaks() == []


def test_a_tariff_change_between_readings_splits_the_use_by_days(office):
    installation = office.installation()
    set_terms(installation, Terms(date(1991, 1, 11), "rarik", "A.3", Facts()))
    office.read(installation, "1991-02-01", 1310)
    (invoice,) = office.bill("1991-01")
    energy = [(line.tariff, line.quantity, line.unit_price) for line in invoice.lines.filter(kind="energy")]
    assert energy == [("A.1", 100, Decimal("6.03")), ("A.3", 210, Decimal("5.52"))]
