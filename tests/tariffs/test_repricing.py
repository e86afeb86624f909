from decimal import Decimal

import pytest

from tariffs.rating.repricing import (
    list_prices,
    point_value_from_costs,
    raised_by,
    with_point_value,
    with_prices,
)
from tests.tariffs.helpers import BOOK
from utility.messages import Refusal

RARIK_1988, RARIK = BOOK.versions("rarik")
(BORGARNES,) = BOOK.versions("borgarnes")


def holds(version, expected):
    prices = {price.path: price.amount for price in list_prices(version)}
    assert {path: prices[path] for path in expected} == {
        path: Decimal(text) for path, text in expected.items()
    }


def test_a_listed_price_says_what_it_is():
    prices = {price.path: price for price in list_prices(RARIK)}
    demand = prices["B.3/demand"]
    assert (demand.label.pick("is"), str(demand.unit), demand.tax) == ("Aflgjald", "kr./kW a year", "heating")
    assert prices["non-firm/energy/2"].label.pick("en") == "Energy charge, price step 2"
    assert prices["A.4/energy"].inferred and not prices["standby/fixed"].editable


def test_followers_keep_following():
    changes = {"shared/F1": Decimal(4000), "A.1/energy": Decimal(7), "B.1/demand": Decimal(9000)}
    # The standby fee is 3 × F1 + 4 × 5310.
    expected = {"A.4/fixed": "16000", "standby/fixed": "33240", "standby/energy": "7", "B.3/reactive": "4500"}
    holds(with_prices(RARIK, changes), expected)
    holds(RARIK, {"standby/fixed": "30480"})


@pytest.mark.parametrize(
    ("path", "amount", "reason"),
    [
        ("standby/energy", 1, "follows A.1/energy"),
        ("A.9/energy", 1, "no price"),
        ("A.1/energy", -1, "negative"),
    ],
)
def test_prices_that_cannot_be_set(path, amount, reason):
    with pytest.raises(Refusal, match=reason):
        with_prices(RARIK, {path: Decimal(amount)})


def test_a_lost_price_can_be_entered():
    (version,) = BOOK.versions("reykjavik")
    priced = with_prices(version, {"R.1/energy/dec-jan": Decimal("2.5"), "B.1/energy_winter": Decimal(3)})
    holds(priced, {"R.1/energy/dec-jan": "2.5", "B.1/shortfall_winter": "3"})


def test_a_general_rise_keeps_decimals_and_spares_relief_and_percentages():
    expected = {
        "A.1/energy": "6.63",
        "A.4/fixed": "13552",
        "non-firm/energy/1": "0.982",
        "C.1/subsidy": "0.63",
    }
    holds(raised_by(RARIK, Decimal(10)), expected)
    holds(raised_by(RARIK_1988, Decimal(10)), {"wholesale/voltage": "5", "fees/closing": "1320"})


def test_a_new_point_value_prices_by_the_formula():
    # 9.26 rounds to 9.30. Then 0.64 × 9.30 = 5.952, 0.3 × 9.30 = 2.79 and 100 × 9.30 = 930.
    expected = {"31.1/energy": "5.95", "11/energy": "2.80", "11/fixed": "26040", "fees/reopening": "900"}
    holds(with_point_value(BORGARNES, Decimal("9.26")), expected)
    holds(raised_by(BORGARNES, Decimal(15)), expected)
    holds(with_point_value(BORGARNES, Decimal("8.10")), {"31.1/energy": "5.14"})
    with pytest.raises(Refusal, match="not stated in points"):
        with_point_value(RARIK, Decimal(9))


def test_the_point_value_follows_costs_once_they_move_enough():
    others = [Decimal(1)] * 5
    assert point_value_from_costs(BORGARNES, [Decimal("1.2"), *others]) == Decimal("8.90")  # 8.10 + 0.8184
    with pytest.raises(Refusal, match="moved by 5%"):
        point_value_from_costs(BORGARNES, [Decimal("1.09"), *others])
