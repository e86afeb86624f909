"""What a special contract does to a bill, and what a price list may say about contracts."""

from dataclasses import replace
from decimal import Decimal

import pytest

from tariffs.rating.faults import ScheduleError
from tariffs.rating.inputs import Contract, Discount, PeakRule
from tariffs.rating.reshaping import without_tariff
from tariffs.rating.undertakings import kinds_for
from tariffs.rating.values import Season
from tests.tariffs.helpers import BOOK, amounts, bill, day, months, one_by_one, own_book, terms, use
from utility.messages import Refusal

RARIK = BOOK.version_on("rarik", day("1991-01-01"))


def under(own, **contract):
    return replace(own, contract=Contract("S-1", **contract))


def test_a_discount_spares_relief_and_agreed_prices():
    home = terms("rarik", "C.1", "1991-01-01", heating_share=1, subsidised=True)
    contract = under(home, discount=Discount(Decimal(10)), prices={"fixed": Decimal(3650)})
    rating = bill(contract, use("1991-01-01", "1991-02-01", 1000))
    assert [(str(line.amount), line.contract) for line in rating.lines] == [
        ("2700.00", "S-1"),
        ("310.00", "S-1"),
        ("-630.00", ""),
        ("-160.00", ""),
    ]


def test_a_discount_spares_what_is_collected_for_others():
    own = under(terms("veitur", "A1D", "2024-03-01"), discount=Discount(Decimal(50)))
    rating = bill(own, use("2024-03-01", "2024-03-11", 100))
    assert [str(line.amount) for line in rating.lines] == ["254.00", "226.00", "41.00", "197.90"]


def test_a_summer_discount_starts_and_stops_between_readings():
    summer = Discount(Decimal(20), energy_only=True, season=Season(first="05-01", last="09-30"))
    rating = bill(
        under(terms("rarik", "A.1", "1991-01-01"), discount=summer), use("1991-01-01", "1992-01-01", 3650)
    )
    # 120, 153 and 92 days at 10 kWh, the summer's at 6.03 × 0.8.
    assert amounts(rating, "energy") == ["7236.00", "7380.72", "5547.60"]
    assert amounts(rating, "fixed") == ["3080.00"]


def test_a_discount_cannot_go_below_the_floor():
    book = own_book("    charges: [{type: energy, price: 10, floor: 9}]")
    with pytest.raises(Refusal, match="below the least"):
        own = under(terms("own", "X", "2025-01-01"), discount=Discount(Decimal(11)))
        bill(own, use("2025-01-01", "2025-02-01", 1), book=book)


@pytest.mark.parametrize(
    "rule, kw",
    [(None, 850), (PeakRule(2), 950), (PeakRule(2, (1, 2, 11, 12)), 750), (PeakRule(1, (6,)), 1000)],
)
def test_a_buyers_own_peak_rule(rule, kw):
    peaks = [800, 700, 100, 100, 100, 1000, 900, 100, 100, 100, 100, 600]
    own = under(terms("rarik", "wholesale", "1991-01-01", agreed_kw=500), peak_rule=rule)
    bills = one_by_one(own, months("1991-01-01", 50_000, peaks))
    assert sum(Decimal(one) for each in bills for one in amounts(each, "demand")) == kw * Decimal("8209.20")


def test_a_peak_rule_holds_only_for_the_contracts_days():
    plain = terms("rarik", "B.1", "1991-01-01")
    own = [plain, under(replace(plain, start=day("1991-02-01")), peak_rule=PeakRule(1), covers=("demand",))]
    lines = bill(own, *months("1991-01-01", 1000, [73, 219])).lines
    # January on the mean of 146 kW, and February on the highest.
    assert [(str(line.amount), line.contract) for line in lines if line.charge == "demand"] == [
        ("107260.00", ""),
        ("145320.00", "S-1"),
    ]


def test_a_tariff_that_needs_a_contract_takes_only_its_own_kind():
    assert [list(kinds_for(RARIK, code)) for code in ("A.1", "B.1", "non-firm")] == [
        ["negotiated"],
        ["negotiated", "reactive"],
        ["non-firm"],
    ]
    silent = RARIK.model_copy(update={"contracts": {}})
    assert [list(kinds_for(silent, code)) for code in ("A.1", "standby")] == [["negotiated"], ["tariff"]]


def test_a_retired_tariff_takes_its_kind_of_contract_with_it():
    assert RARIK.contracts.keys() - without_tariff(RARIK, "S.1").contracts.keys() == {"summer"}


@pytest.mark.parametrize(
    "rest, fault",
    [
        ("contracts: {k: {name: K, clause: 1, tariffs: [Y]}}", "no tariff Y"),
        ("contracts: {k: {name: K, clause: 1, discount_season: dry}}", "no season dry"),
        ("    cutoffs: {within: ['7-23']}", "HH:MM-HH:MM"),
    ],
)
def test_faults_are_named(rest, fault):
    with pytest.raises(ScheduleError, match=fault):
        own_book(f"    charges: [{{type: energy, price: 1}}]\n{rest}")


def test_every_bundled_interruptible_tariff_states_its_cut_off_times():
    versions = [version for schedule in BOOK.schedules for version in BOOK.versions(schedule)]
    tariffs = [tariff for version in versions for tariff in version.tariffs.values()]
    stated = [bool(one.cutoffs) for one in tariffs if one.eligibility.needs == "interruptible-agreement"]
    assert stated == [True] * 24
