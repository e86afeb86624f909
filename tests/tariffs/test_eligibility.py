from decimal import Decimal

import pytest

from tariffs.rating.eligibility import Situation, alternatives, objections, proposed_move
from tests.tariffs.helpers import BOOK


def latest(schedule):
    return BOOK.versions(schedule)[-1]


@pytest.mark.parametrize(
    ("schedule", "code", "situation", "objection"),
    [
        ("rarik", "C.1", Situation(), ""),
        ("rarik", "C.1", Situation(home=False), "only for homes"),
        ("rarik", "D.1", Situation(home=True), "not for homes"),
        ("rarik", "C.1", Situation(has_agreement=False), "needs an agreement"),
        ("rarik", "S.1", Situation(has_contract=False), "needs a special contract"),
        ("rarik", "C.3", Situation(kw=Decimal(200)), ""),
        ("rarik", "C.3", Situation(kw=Decimal(201)), "at most 200 kW"),
        ("rarik", "B.2", Situation(beside=("A.5",)), "cannot share"),
        ("rarik", "B.1", Situation(beside=("A.1",)), "cannot share"),
        ("rarik", "B.1", Situation(beside=("D.1", "B.1")), ""),
        ("vestmannaeyjar", "C2", Situation(kw=Decimal(40)), "more than 40 kW"),
        ("borgarnes", "31.2", Situation(yearly_kwh=Decimal(5999)), "at least 6000 kWh"),
        ("reykjavik", "R.1", Situation(cottage=True), "not for cottages"),
        ("hafnarfjordur", "D3", Situation(beside=("D5",)), "cannot share"),
        ("hafnarfjordur", "D3", Situation(beside=("D7",)), ""),
    ],
)
def test_objections(schedule, code, situation, objection):
    found = [str(message) for message in objections(latest(schedule), code, situation)]
    assert len(found) == bool(objection) and objection in "".join(found)


def test_alternatives_are_those_that_the_installation_may_have():
    assert alternatives(latest("rarik"), "A.1", Situation(cottage=True, farm=False)) == ["A.4", "B.1"]


@pytest.mark.parametrize(
    ("schedule", "code", "kwh", "cheapest", "expected"),
    [
        ("reykjavik", "A.1", 220_000, "A.1", None),
        ("reykjavik", "A.1", 220_000, "B.1", ("B.1", False)),
        ("reykjavik", "A.1", 220_001, "A.1", ("B.1", True)),
        ("reykjavik", "B.1", 100_000, "B.1", None),
        ("reykjavik", "B.1", 199_999, "A.1", ("A.1", True)),
        ("reykjavik", "R.2", 180_000, "R.2", None),
        ("reykjavik", "R.2", 179_999, "R.2", ("R.1", True)),
        ("hafnarfjordur", "A1", 200_000, "A1", ("C1", True)),
        ("hafnarfjordur", "D8", 190_000, "D6", ("D6", True)),
        ("hafnarfjordur", "DN", 220_001, "DN", ("D9", True)),
    ],
)
def test_moves(schedule, code, kwh, cheapest, expected):
    move = proposed_move(latest(schedule), code, Decimal(kwh), lambda other: Decimal(other != cheapest))
    assert (move and (move.to, move.required)) == expected
