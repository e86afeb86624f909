from datetime import date
from decimal import Decimal

import pytest

from billing.bills.budget import coming_year
from billing.bills.extra_readings import record_extra_reading
from billing.ledger.queries import balance, trial_balance
from connections.metering.spans import Figures
from tariffs.price_lists.operations import publish_version
from tariffs.rating.loading import bundled_versions
from tariffs.rating.repricing import list_prices, with_prices
from utility.messages import Refusal


def choose(office, installation, **given):
    url = f"/installations/tenancies/{installation.tenancies.get().pk}/estimate/"
    assert office.client().post(url, given).status_code == 302


def test_an_adjusted_estimate_holds_until_the_next_reading(office, time_machine):
    time_machine.move_to(date(1991, 1, 10))
    installation = office.installation()
    choose(office, installation, yearly_kwh="36.500")
    assert office.bill("1991-01")[0].details["estimate"]["kwh"] == "3100"
    office.read(installation, "1991-03-01", 1590)
    office.bill("1991-02")
    assert office.bill("1991-03")[0].details["estimate"]["kwh"] == "310"


def test_equal_payments_are_equal_and_leave_the_years_cost_alone(office):
    installation = office.installation("C.1", annual_kwh=30_000, heating_share=1)
    choose(office, installation, monthly_payment="8.000")
    bills = [office.bill(f"1991-{month:02}")[0] for month in range(1, 12)]
    assert {bill.total for bill in bills} == {8000}
    office.read(installation, "1992-01-01", 32_000)
    (settlement,) = office.bill("1991-12")
    # 31,000 × 3.00 + 11,600, free of VAT.
    assert (balance(settlement.customer), trial_balance()["equalisation"]) == (104_600, 0)


def test_the_suggested_payment_is_a_twelfth_of_the_year(office):
    tenancy = office.installation(
        "C.1", start="1990-12-01", annual_kwh=30_000, heating_share=1
    ).tenancies.get()
    assert coming_year(tenancy, date(1990, 12, 5)) == (30_000, round(Decimal(30_000 * 3 + 11_600) / 12))


def test_an_extra_reading_carries_its_fee_once(office):
    (version,) = bundled_versions("reykjavik")
    publish_version(
        with_prices(version, {price.path: Decimal(400) for price in list_prices(version) if price.editable})
    )
    meter = office.installation(schedule="reykjavik", start="1992-01-01").meters.get()
    figures = Figures(date(1992, 1, 20), Decimal(1250))
    reading, invoice = record_extra_reading(meter, figures, by=office.clerk, today=figures.date)
    assert (reading.kind, invoice.total) == ("extra", 498)
    with pytest.raises(Refusal, match="already"):
        record_extra_reading(meter, figures, by=office.clerk, today=figures.date)


def test_an_extra_reading_is_free_where_the_price_list_names_no_fee(office):
    figures = Figures(date(1991, 1, 20), Decimal(1250))
    assert (
        record_extra_reading(office.installation().meters.get(), figures, by=None, today=figures.date)[1]
        is None
    )
