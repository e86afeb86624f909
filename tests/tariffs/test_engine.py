"""Splitting, merging, metering and flags. Each expected amount is worked out beside it."""

from decimal import Decimal

import pytest

from tariffs.rating.book import PriceBook, PriceStep
from tests.tariffs.helpers import BOOK, amounts, bill, day, flags, own_book, terms, use
from utility.messages import Refusal

A1 = terms("rarik", "A.1", "1991-01-01")
T2 = terms(
    "hafnarfjordur", "T2", "2000-05-01", {"fixed": 0, "energy_low": 1, "energy_mid": 2, "energy_high": 3}
)


def test_adjoining_readings_share_their_lines():
    rating = bill(A1, use("1991-01-01", "1991-02-01", 100), use("1991-02-01", "1991-03-15", 200))
    assert [(line.quantity, line.unit, str(line.amount)) for line in rating.lines] == [
        (300, "kWh", "1809.00"),
        (73, "day", "616.00"),
    ]


def test_a_change_of_tariff_splits_the_energy_by_days():
    rating = bill([A1, terms("rarik", "A.2", "1991-01-11")], use("1991-01-01", "1991-01-31", 100))
    assert [(line.tariff, str(line.kwh), str(line.amount)) for line in rating.lines if line.kwh] == [
        ("A.1", "33.3333", "201.00"),
        ("A.2", "66.6667", "602.67"),
    ]


def test_a_tie_behind_a_third_still_rounds_away_from_zero():
    own = [terms("rarik", "A.1", "1991-01-01", {"energy": "0.015"}), terms("rarik", "A.2", "1991-01-02")]
    assert amounts(bill(own, use("1991-01-01", "1991-01-04", 1)), "energy")[0] == "0.01"


def test_relief_is_capped_for_each_reading_period():
    own = terms("rarik", "C.1", "1991-01-01", subsidised=True)
    rating = bill(own, use("1991-01-01", "1991-01-11", 2000), use("1991-01-11", "1991-01-21", 100))
    assert amounts(rating, "subsidy") == ["-756.00"]  # (1100 + 100) × 0.63


def test_a_contract_is_named_on_the_lines_that_it_touches():
    own = terms("rarik", "B.1", "1991-01-01", {"demand": 8000}, charge_reactive=True)
    rating = bill(own, use("1991-01-01", "1992-01-01", 1, kw=20, kvar=11))
    assert [(line.contract, str(line.amount)) for line in rating.lines] == [
        ("", "1.91"),
        ("S-1", "160000.00"),
        ("S-1", "4000.00"),
    ]


def test_street_lighting_needs_a_contract_at_or_above_its_floor():
    def lighting(prices):
        return bill(terms("borgarnes", "lighting", "1976-01-01", prices), use("1976-01-01", "1976-02-01", 10))

    assert amounts(lighting({"energy": "10.50"}), "energy") == ["105.00"]
    for prices, reason in ((None, "no price for energy"), ({"energy": "10.49"}, "below the least")):
        with pytest.raises(Refusal, match=reason):
            lighting(prices)


def test_price_steps_come_from_the_table_unless_the_facts_have_one():
    steps = [PriceStep("rarik", day("1991-01-01"), 1), PriceStep("rarik", day("1991-01-11"), 3)]
    book, usage = (
        PriceBook(BOOK.versions("rarik"), BOOK.tax_rates, steps),
        use("1991-01-01", "1991-01-21", 2000),
    )
    assert amounts(bill(terms("rarik", "non-firm", "1991-01-01"), usage, book=book), "energy") == [
        "893.00",
        "1660.00",
    ]
    own = terms("rarik", "non-firm", "1991-01-01", price_step=2)
    assert amounts(bill(own, usage, book=book), "energy") == ["2312.00"]


def test_the_cutoff_season_chooses_the_price():
    prices = {"fixed": 0, "energy/nov-feb": 2, "energy/dec-jan": 3}
    own = terms("reykjavik", "R.1", "1992-01-01", prices, cutoff_season="dec-jan")
    assert amounts(bill(own, use("1992-01-01", "1992-02-01", 10)), "energy") == ["30.00"]


def test_rent_by_value_and_a_rental_that_a_version_lacks():
    own = terms("rarik", "A.1", "1990-01-01", rentals=["single-phase"] * 2, rented_value=10_000)
    rating = bill(own, use("1990-12-01", "1992-01-01", 0))
    assert amounts(rating, "rentals/single-phase") + amounts(rating, "rent_by_value") == [
        "1176.00",
        "1500.00",
    ]
    assert (False, "The version from 1988-05-01 has no rent for single-phase, so none is charged.") in flags(
        rating
    )


def test_a_waived_fee_needs_no_machines():
    rating = bill(terms("akranes", "C.1", "1976-01-01", fee_waived=True), use("1976-01-01", "1976-02-01", 4))
    assert [str(line.amount) for line in rating.lines] == ["37.00"]


def test_bands_come_from_registers_or_for_an_estimate_from_hours():
    def by_band(start, end, **more):
        return {line.charge: line.kwh for line in bill(T2, use(start, end, 240, **more)).lines if line.kwh}

    assert by_band("2000-12-27", "2000-12-28", bands={"low": 200, "mid": 30, "high": 10})["energy_mid"] == 30
    assert by_band("2000-12-27", "2000-12-28", estimated=True) == {
        "energy_low": 120,
        "energy_mid": 40,
        "energy_high": 80,
    }
    assert by_band("2000-12-26", "2000-12-27", estimated=True) == {"energy_low": 120, "energy_mid": 120}
    # Christmas Eve is a half day, not a public holiday. In 2001 it was a Monday.
    assert by_band("2001-12-24", "2001-12-25", estimated=True)["energy_high"] == 80
    for bands, reason in (
        (None, "needs interval data"),
        ({"low": 1, "mid": 1, "high": 1}, "add up to 3 kWh"),
    ):
        with pytest.raises(Refusal, match=reason):
            by_band("2000-12-27", "2000-12-28", bands=bands)


def test_intervals_replace_the_split_by_days_and_are_scaled_to_the_meter():
    rating = bill(
        terms("rarik", "D.3", "1991-01-01"), use("1991-04-30", "1991-05-02", 200, intervals=(1440, [90, 10]))
    )
    assert [line.kwh for line in rating.lines if line.kwh] == [180, 20]
    assert "scaled to the metered 200 kWh" in flags(rating)[0][1]


def test_peaks_from_intervals_are_means_over_the_tariffs_minutes():
    quarters = [100, 20, 20, 20] + [0] * 92

    def kw(schedule, code, intervals, **more):
        rating = bill(
            terms(schedule, code, "2025-01-01"),
            use("2025-01-01", "2025-01-02", None, intervals=intervals, **more),
        )
        return next(line.quantity for line in rating.lines if line.charge == "demand"), len(rating.flags)

    assert kw("rarik", "B.1", (15, quarters)) == (400, 0)
    assert kw("veitur", "B1D", (15, quarters)) == (160, 0)
    assert kw("rarik", "B.1", (60, [160] + [0] * 23)) == (160, 1)
    assert kw("rarik", "B.1", (60, [160] + [0] * 23), kw=400) == (400, 0)


def test_excess_from_intervals():
    usage = use("1991-01-01", "1991-01-02", None, intervals=(60, [7, 15] + [1] * 22))
    assert amounts(bill(terms("rarik", "A.5", "1991-01-01", set_kw=6), usage), "excess") == ["60.30"]


@pytest.mark.parametrize(
    ("start", "end", "kwh", "holds"),
    [
        ("1991-11-01", "1991-12-01", 10, [True]),
        ("1991-10-01", "1991-12-01", 10, [True]),
        ("1991-10-01", "1991-11-03", 10, [False]),
        ("1991-11-01", "1991-12-01", 0, []),
    ],
)
def test_use_out_of_season_is_priced_and_flagged(start, end, kwh, holds):
    rating = bill(terms("rarik", "B.2", "1991-01-01", set_kw=10), use(start, end, kwh))
    assert [flag.holds for flag in rating.flags] == holds
    assert sum(line.kwh for line in rating.lines) == kwh


@pytest.mark.parametrize(("set_kw", "demand"), [(3, "21240.00"), (51, "270810.00")])
def test_a_set_demand_out_of_range_holds_the_bill(set_kw, demand):
    rating = bill(
        terms("rarik", "A.5", "1991-01-01", set_kw=set_kw), use("1991-01-01", "1992-01-01", 0, excess_kwh=0)
    )
    assert amounts(rating, "demand") == [demand] and rating.flags[0].holds


def test_yearly_use_thresholds_are_notices():
    general = terms("reykjavik", "A.1", "1993-01-01", {"energy": 1, "fixed": 1})
    usage = [use("1993-01-01", "1993-07-01", 150_000), use("1993-07-01", "1993-12-01", 50_000)]
    assert not bill(general, usage[0]).flags
    assert [flag.holds for flag in bill(general, *usage, since="1993-07-01").flags] == [False]
    heating = bill(terms("borgarnes", "31.1", "1977-01-01"), use("1977-01-01", "1978-01-01", 5999))
    assert "at least 6000 kWh a year" in flags(heating)[0][1]


def test_usage_and_terms_must_hang_together():
    january = use("1991-01-01", "1991-02-01", 1)
    with pytest.raises(Refusal, match="do not meet"):
        bill(A1, january, use("1991-02-02", "1991-03-01", 1))
    with pytest.raises(Refusal, match="cannot start on 1991-01-15"):
        bill(A1, january, since="1991-01-15")
    with pytest.raises(Refusal, match="no tariff on 1991-01-01"):
        bill(terms("rarik", "A.1", "1991-01-02"), january)
    with pytest.raises(Refusal, match="needs a reading of the excess register"):
        bill(terms("rarik", "A.5", "1991-01-01", set_kw=5), january)


def test_a_day_after_a_versions_end_is_not_guessed():
    book = own_book("    charges: [{type: energy, price: 2}]\nvalid_until: 2025-01-31\n")
    with pytest.raises(Refusal, match="covers 2025-02-01"):
        bill(terms("own", "X", "2025-01-01"), use("2025-01-01", "2025-02-02", 1), book=book)


@pytest.mark.parametrize(
    ("measure", "first_block"),
    [("kwh-a-month", 150), ("kwh-in-year", 100), ("kwh-a-year", Decimal("16.1644"))],
)
def test_block_measures(measure, first_block):
    book = own_book(
        "    charges:\n"
        f"      - {{type: energy, id: first, price: 2, block: {{measure: {measure}, up_to: 100}}}}\n"
        f"      - {{type: energy, id: rest, price: 1, block: {{measure: {measure}, above: 100}}}}\n"
    )
    usage = [use("2025-01-01", "2025-02-01", 50), use("2025-02-01", "2025-03-01", 400)]
    lines = bill(terms("own", "X", "2025-01-01"), *usage, book=book).lines
    assert sum(line.kwh for line in lines if line.charge == "first") == first_block
    assert sum(line.kwh for line in lines) == 450
