"""Charges that go by the year. Each expected amount is worked out beside it."""

from decimal import Decimal

import pytest

from tariffs.rating.book import PriceBook
from tariffs.rating.repricing import starting_on, with_prices
from tests.tariffs.helpers import (
    BOOK,
    DEMAND_PRICES,
    amounts,
    bill,
    day,
    flags,
    months,
    one_by_one,
    own_book,
    terms,
    use,
    working,
)

PEAKS = [210, 340, 180, 95, 400, 120, 60, 310, 220, 150, 385, 270]
WHOLESALE = {"contracted_kw": 450, "voltage_kv": 11}
BLOCKS = ("energy_first", "energy_second", "energy_third")
YEARS = [
    (terms("rarik", "B.1", "1991-01-01", charge_reactive=True), 50_000),
    (terms("rarik", "B.1", "1989-01-01", fishmeal=True), 50_000),
    (terms("rarik", "B.3", "1992-01-01", heating_share="0.85"), 50_000),
    (terms("rarik", "B.3", "2007-01-01", heating_share="0.85"), 50_000),
    (terms("rarik", "B.3", "1989-01-01"), 50_000),
    (terms("rarik", "S.1", "1991-01-01"), 50_000),
    (terms("rarik", "wholesale", "1991-01-01"), 150_000),
    (terms("rarik", "wholesale", "1991-01-01", agreed_kw=333), 150_000),
    (terms("rarik", "wholesale", "1989-01-01", **WHOLESALE), 150_000),
    (terms("rarik", "wholesale", "1989-01-01", agreed_kwh=1_234_567, **WHOLESALE), 150_000),
    (terms("borgarnes", "11", "1976-01-01"), 50_000),
    (terms("borgarnes", "21", "1976-01-01", rooms_m2=[12, 9]), 70),
    (terms("borgarnes", "22", "1976-01-01"), 130),
    (terms("husavik", "B.1", "1989-01-01"), 50_000),
    (terms("vestmannaeyjar", "C2", "1991-01-01"), 50_000),
    (terms("reykjavik", "B.1", "1992-01-01", DEMAND_PRICES), 9_000),
    (terms("hafnarfjordur", "C1", "2001-01-01", DEMAND_PRICES, agreed_kw=450, charge_reactive=True), 9_000),
    *((terms("veitur", code, "2024-01-01"), 50_000) for code in ("B1D", "B4D", "B6D")),
    (terms("veitur", "B7D", "2023-01-01"), 50_000),
]


@pytest.mark.parametrize(("own", "kwh"), YEARS, ids=lambda value: getattr(value, "tariff", ""))
def test_twelve_bills_add_up_to_the_year(own, kwh):
    usage = months(str(own.start), kwh, PEAKS, kvar=260, power_factor="0.83")
    year = bill(own, *usage).lines
    monthly = [line for rating in one_by_one(own, usage) for line in rating.lines]
    assert sum(line.kwh for line in monthly) == sum(line.kwh for line in year) == 12 * kwh
    for charge in {line.charge for line in (*year, *monthly)}:
        parts = [line.amount for line in monthly if line.charge == charge]
        difference = sum(parts) - sum(line.amount for line in year if line.charge == charge)
        # Energy and fixed fees round on each bill. What is billed to date must add up exactly.
        kinds = {line.kind for line in monthly if line.charge == charge}
        running = kinds <= {"energy", "fixed"} and charge not in BLOCKS
        assert abs(difference) <= (Decimal("0.01") * len(parts) if running else 0), charge


B1 = terms("rarik", "B.1", "1991-01-01")


def test_demand_turns_negative_when_the_mean_falls():
    usage = [use("1991-01-01", "1991-02-01", 0, kw=365), use("1991-02-01", "1991-03-01", 0, kw=0)]
    january, february = one_by_one(B1, usage)
    assert amounts(january, "demand") == ["268150.00"]  # 365 × 8650 × 31/365
    assert amounts(february, "demand") == ["-12975.00"]  # 182.5 × 8650 × 59/365 = 255175
    assert "255175.00 kr., less the 268150.00 kr. already billed" in working(february, "demand")


def test_readings_on_the_third_and_a_meter_exchange_give_one_peak_a_month():
    usage = [
        use("1991-01-01", "1991-02-03", 0, kw=100),
        use("1991-02-03", "1991-02-14", 0, kw=200),
        use("1991-02-14", "1991-02-28", 0, kw=150),
        use("1991-02-28", "1991-03-04", 0, kw=180),
        use("1991-03-04", "1991-04-03", 0, kw=60),
    ]
    # (100 + 200 + 60) / 3 = 120 kW, × 8650 × 92/365
    assert amounts(bill(B1, *usage), "demand") == ["261632.88"]


def test_decembers_peak_read_in_january_stays_in_its_year():
    usage = [use("1991-12-01", "1992-01-03", 0, kw=365), use("1992-01-03", "1992-02-01", 0, kw=20)]
    december, january = one_by_one(B1, usage)
    # 365 × 8650 × 31/365, and two days of 1992 on the same peak: 365 × 8650 × 2/366
    assert amounts(december, "demand") == ["268150.00", "17252.73"]
    assert amounts(january, "demand") == ["-2599.72"]  # 20 × 8650 × 31/366 = 14653.01


def test_an_estimate_sets_no_peak():
    usage = [use("1991-01-01", "1991-02-01", 0, kw=365), use("1991-02-01", "1991-03-01", 9, estimated=True)]
    assert amounts(bill(B1, *usage, since="1991-02-01"), "demand") == ["242200.00"]  # 8650 × 28


def test_a_higher_peak_pays_each_day_at_its_own_price():
    usage = months("2024-01-01", 0, [100, 110])
    february = bill(terms("veitur", "B1D", "2024-01-01"), *usage, since="2024-02-01")
    assert amounts(february, "demand") == ["9169.80", "108970.40"]  # 10 × 31 × 29.58, 110 × 29 × 34.16


def test_an_undated_peak_between_seasons_counts_in_full_and_says_so():
    own = terms("vestmannaeyjar", "C2", "1991-05-01")
    dated = bill(own, use("1991-05-01", "1991-06-01", 0, kw=438, peak_on="1991-05-16"))
    undated = bill(own, use("1991-05-01", "1991-06-01", 0, kw=365))
    assert amounts(dated, "demand") == amounts(undated, "demand") == ["285510.00"]  # 9210 × 31
    assert not dated.flags and "has no date" in flags(undated)[0][1]


def test_minimum_is_given_back_as_use_catches_up():
    usage = [use("1977-01-01", "1977-03-15", 0), use("1977-03-15", "1978-01-01", 9000)]
    first, second = one_by_one(terms("borgarnes", "21", "1977-01-01", machine_kw="1.9"), usage)
    # 73 days are a fifth of the year: (40500 - 4860 for one whole kW - 4860) / 5
    assert (amounts(first, "minimum"), amounts(second, "minimum")) == (["6156.00"], ["-6156.00"])


def test_a_monthly_minimum_is_neither_met_nor_given_back_by_another_month():
    book = own_book(
        "    charges:\n"
        "      - {type: energy, price: 5}\n"
        "      - {type: minimum, price: 1000, per: month, window: month, of: [energy]}\n"
    )
    own = terms("own", "X", "2025-01-01")
    usage = [
        use(f"2025-0{month}-01", f"2025-0{month + 1}-01", kwh) for month, kwh in ((1, 40), (2, 900), (3, 10))
    ]
    # 1000 - 40 × 5, nothing, and 1000 - 10 × 5
    assert [amounts(one, "minimum") for one in one_by_one(own, usage, book)] == [["800.00"], [], ["950.00"]]
    assert amounts(bill(own, *usage, book=book), "minimum") == ["800.00", "950.00"]


def test_shortfall_waits_for_the_end_of_the_year_or_of_supply():
    own = terms("reykjavik", "B.1", "1993-01-01", DEMAND_PRICES)
    usage = use("1993-01-01", "1993-03-15", 30_000, kw=10)
    assert not amounts(bill(own, usage), "shortfall_winter")
    for final in (bill(own, usage, final=True), bill(own, usage, since="1993-03-15", final=True)):
        # A fifth of 200,000 is 40,000, so 5,000 kWh at each price.
        assert amounts(final, "shortfall_winter") + amounts(final, "shortfall_summer") == [
            "15500.00",
            "8500.00",
        ]


def test_leaving_a_tariff_settles_it_once_on_the_next_bill():
    own = [
        terms("reykjavik", "B.1", "1993-01-01", DEMAND_PRICES),
        terms("reykjavik", "A.1", "1993-03-15", {"energy": 5, "fixed": 2400}),
    ]
    usage = [
        use("1993-01-01", "1993-03-15", 30_000, kw=10),
        use("1993-03-15", "1993-04-01", 10),
        use("1993-04-01", "1993-05-01", 10),
    ]
    assert [amounts(rating, "shortfall_winter") for rating in one_by_one(own, usage)] == [
        [],
        ["15500.00"],
        [],
    ]


def test_demand_is_paid_on_the_estimate_until_december():
    own = terms("hafnarfjordur", "C1", "2001-01-01", DEMAND_PRICES, agreed_kw=365)
    bills = one_by_one(own, months("2001-01-01", 20_000, [100] * 12))
    assert amounts(bills[0], "demand") == ["217000.00"]  # 7000 × 31
    assert amounts(bills[11], "demand") == ["-1638000.00"]  # 100 × 7000 - 7000 × 334


def test_reactive_surcharge_is_only_for_poor_months_and_only_when_switched_on():
    usage = [
        use("2001-01-01", "2001-02-01", 1000, kw=365, kvar="176.66"),
        use("2001-02-01", "2001-03-01", 1000, kw=365, kvar="176.65"),
    ]
    on = bill(terms("hafnarfjordur", "C1", "2001-01-01", DEMAND_PRICES, charge_reactive=True), *usage)
    off = bill(terms("hafnarfjordur", "C1", "2001-01-01", DEMAND_PRICES), *usage)
    assert amounts(on, "reactive") == ["33015.00"]  # 15% of 3100 + 217000
    assert not amounts(off, "reactive") and "not switched on" in flags(off)[0][1]


def test_reactive_power_with_no_price_is_flagged_until_a_contract_gives_one():
    usage = use("1989-01-01", "1990-01-01", 0, kw=100, kvar=60)
    unpriced = bill(terms("rarik", "B.1", "1989-01-01", charge_reactive=True), usage)
    agreed = bill(terms("rarik", "B.1", "1989-01-01", {"reactive": 4000}, charge_reactive=True), usage)
    assert flags(unpriced)[0][0] is False and "No price is agreed" in flags(unpriced)[0][1]
    assert amounts(agreed, "reactive") == ["40000.00"] and not agreed.flags


def test_a_price_change_scales_the_instalments_still_to_come():
    old = BOOK.version_on("rarik", day("1991-01-01"))
    new = with_prices(starting_on(old, day("1991-07-01")), {"wholesale/demand": Decimal(12_000)})
    book = PriceBook([old, new], BOOK.tax_rates)
    own = terms("rarik", "wholesale", "1991-01-01", agreed_kw=100)
    bills = one_by_one(own, months("1991-01-01", 0, [365] * 12), book=book)
    assert [amounts(bills[index], "demand") for index in (0, 6)] == [["68410.00"], ["100000.00"]]
    assert amounts(bills[0], "fixed") == ["23100.00"]
    # 8209.20 × 181 and 12000 × 184, less six and five instalments
    assert sorted(amounts(bills[11], "demand")) == ["-410460.00", "-500000.00", "1485865.20", "2208000.00"]


@pytest.mark.parametrize(
    ("factor", "surcharge"), [("0.845", []), ("0.8449", ["34.00"]), ("0.82", ["102.00"])]
)
def test_power_factor_points_count_from_more_than_half(factor, surcharge):
    own = terms("rarik", "wholesale", "1989-01-01", contracted_kw=1, voltage_kv=33)
    rating = bill(own, use("1989-01-01", "1989-02-01", 1000, kw=1, power_factor=factor))
    assert amounts(rating, "power_factor") == surcharge
