import json
import re
from decimal import Decimal
from io import StringIO
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from tariffs.rating.book import PriceBook
from tariffs.rating.cases import parse_cases
from tariffs.rating.connection_fees.quoting import quote_case
from tariffs.rating.connection_fees.schema import Size
from tariffs.rating.connection_fees.tables import with_size, without_size
from tariffs.rating.faults import ScheduleError
from tariffs.rating.lines import add_up
from tariffs.rating.loading import bundled_price_book, parse_version
from tariffs.rating.repricing import raised_by, with_point_value
from tests.tariffs.helpers import HEADER
from utility.messages import Refusal

BOOK = bundled_price_book()
CASES = Path(__file__).with_name("quotes.json")
RARIK = {"schedule": "rarik", "date": "1991-06-03"}
BORGARNES = {"schedule": "borgarnes", "date": "1975-09-01"}
REYKJAVIK = {"schedule": "reykjavik", "date": "1992-06-01"}
HAFNARFJORDUR = {"schedule": "hafnarfjordur", "date": "2000-06-02"}
SMALL, LARGE = {"amps": 63, "phases": 3}, {"amps": 100, "phases": 3}
PAGE = (Path(__file__).parents[3] / "docs" / "schedule-format.md").read_text("utf-8")
EXAMPLE = HEADER + "    charges: [{type: energy, price: 1}]\n" + re.search(r"```yml\n(.*?)```", PAGE, re.S)[1]


def amounts(where, kind, book=BOOK, **facts):
    return [line.amount for line in quote_case(book, {**where, "kind": kind, **facts}).lines]


def decided(**given):
    return {"decided": {purpose: {"amount": amount, "reason": "Why"} for purpose, amount in given.items()}}


def book_of(version):
    return PriceBook([version], BOOK.tax_rates)


@pytest.mark.parametrize("case", parse_cases(CASES.read_text("utf-8")), ids=lambda case: case["name"])
def test_worked_case(case):
    lines = quote_case(BOOK, case).lines
    assert str(add_up(lines).total) == case["expected_total"]
    assert all(line.clause and line.working for line in lines)


@pytest.mark.parametrize(
    ("where", "kind", "facts", "expected"),
    [
        # 14 200 + 10 × 1 120 = 25 400, and half as much again is 38 100.
        (RARIK, "temporary", {**SMALL, "metres": 15, "cost": 50000}, [14200, 11200, 11900]),
        (RARIK, "main", {**SMALL, "cost": 89550}, [59700]),
        (RARIK, "overhead-to-cable", SMALL, [59700, -29850]),
        (RARIK, "other-change", {"cost": 1234}, [1234]),
        (RARIK, "rural", {"users": 2, "metres": 160, "kva": 50}, [182600]),
        (RARIK, "rural", {"metres": 81, **decided(oversize=5000)}, [91300, 5000]),
        (RARIK, "rural", {"building_index": 353}, [182600]),
        (RARIK, "summer-estate", {"kva": 8, "cost": 30000}, [162000, 30000]),
        (RARIK, "summer-estate", {"metres": 120, "kva": 5, "houses": 5, "feeder_metres": 100}, [162000]),
        (RARIK, "summer-estate", {"plots": 22, "prepaid_plots": 7}, [162000, 6 * 162000]),
        (RARIK, "rural-temporary", {"cost": 900}, [900]),
        (RARIK, "main", {**SMALL, **decided(frost=8000, waiver=700)}, [59700, 8000, -700]),
        (RARIK, "main", {**SMALL, "cost": 999999, **decided(unplanned=80000)}, [80000]),
        (RARIK, "main", {"amps": 1600, "phases": 3, **decided(oversize=2000000)}, [2000000]),
        (RARIK, "temporary", {"amps": 200, "phases": 3, "metres": 50, **decided(oversize=90000)}, [90000]),
        (BORGARNES, "main", {"kva": 231}, [292410]),
        # (200 + 3 × 13) × 8.10 for the one metre, which the housing does not cover.
        (BORGARNES, "main", {"kva": 13, "metres": 16, "housing_cost": 99999}, [27540, "1935.90", -27540]),
        (BORGARNES, "temporary", {"cost": 18225}, [12150]),
        (BORGARNES, "temporary", {"cost": 20000}, [12150, 7850]),
        (REYKJAVIK, "cottage", {"amps": 35, "phases": 3, "cost": 70, "prices": {"base": 100}}, [70]),
        (REYKJAVIK, "cottage", {"amps": 35, "phases": 1, "cost": 170, "prices": {"base": 100}}, [100, 20]),
        (REYKJAVIK, "temporary", {"line": "overhead", "poles": 1, "prices": {"base": 100}}, [100]),
        (HAFNARFJORDUR, "cottage", {**SMALL, "cost": 70, "prices": {"cottage/3x35/base": 100}}, [100]),
        (HAFNARFJORDUR, "small", {"cost": 200, "prices": {"base": 100}}, [100, 50]),
        (HAFNARFJORDUR, "overhead-to-cable", {"prices": {"base": 100}}, [100]),
        (HAFNARFJORDUR, "main", {"amps": 1600, "prices": {"main/3x1200-400V/base": 900}}, [1200]),
        (HAFNARFJORDUR, "main", {"amps": 400, "volts": 230, "prices": {"main/3x300-230V/base": 90}}, [120]),
        (
            HAFNARFJORDUR,
            "upgrade",
            {**SMALL, "previous_amps": 63, "previous_phases": 1, "prices": {"upgrade/1x63-3x63/base": 77}},
            [77],
        ),
        (
            HAFNARFJORDUR,
            "upgrade",
            {**LARGE, "previous_amps": 63, "previous_phases": 1, "prices": {"base": 90, "previous": 40}},
            [90, -20],
        ),
    ],
)
def test_each_rule(where, kind, facts, expected):
    assert amounts(where, kind, **facts) == [Decimal(amount) for amount in expected]


@pytest.mark.parametrize(
    ("moment", "pays_more"),
    [
        ("1992-06-16T07:59", True),
        ("1992-06-16T08:00", False),
        ("1992-06-16T15:59", False),
        ("1992-06-16T16:00", True),
        ("1992-06-17T10:00", True),  # the national day, a Wednesday
        ("1992-06-20T10:00", True),  # a Saturday
    ],
)
def test_a_hook_up_pays_twice_and_more_out_of_hours(moment, pays_more):
    visits = {"connect_at": "1992-06-15T09:00", "disconnect_at": moment}
    found = amounts(REYKJAVIK, "hook-up", **visits, prices={"base": 100, "surcharge": 40})
    assert found == [100, 100, *([40] if pays_more else [])]


@pytest.mark.parametrize(
    ("where", "kind", "facts", "reason"),
    [
        (RARIK, "main", {}, "size of the main fuse"),
        (RARIK, "main", {"amps": 63}, "number of phases"),
        (RARIK, "main", {"amps": 1600, "phases": 3}, r"a manager must decide it \(III. 2.0\)"),
        (RARIK, "main", {**SMALL, **decided(oversize=1)}, "needs no decided fee"),
        (RARIK, "main", {**SMALL, **decided(waiver=59701)}, "No more can be waived"),
        (RARIK, "main", {**SMALL, "decided": {"frost": {"amount": 1, "reason": " "}}}, "must not be empty"),
        (RARIK, "main", {**SMALL, "metrs": 3}, "metrs: This key is unknown"),
        (RARIK, "main", {**SMALL, "prices": {"bse": 3}}, "no price bse"),
        (RARIK, "temporary", {**SMALL, "metres": -3}, "whole number"),
        (RARIK, "temporary", {**SMALL, "metres": Decimal("7.5")}, "whole number"),
        (RARIK, "upgrade", LARGE, "size of the present"),
        (RARIK, "upgrade", {**SMALL, "previous_amps": 100, "previous_phases": 3}, "is smaller"),
        (RARIK, "cottage", {}, "It has main, temporary"),
        (RARIK, "rural", {"date": "1992-01-01"}, "1 January 1992 is not known"),
        (RARIK, "rural", {"kva": 26}, "A manager must price the rest"),
        (RARIK, "rural", {"building_index": "999999999999"}, "too large"),
        (RARIK, "rural-other", {}, "Give the cost"),
        (RARIK, "summer-estate", {"metres": 121}, "cost of the rest"),
        (RARIK, "summer-estate", {"houses": 4}, "IV. 2.4 is not met"),
        (RARIK, "summer-estate", {"feeder_metres": 101}, "IV. 2.7 is not met"),
        (RARIK, "summer-estate", {"conditions_met": ["2.1", "2.2", "2.6"]}, "IV. 2.3 is not met"),
        (RARIK, "summer-estate", {"plots": 22, "prepaid_plots": 8}, "at most 7"),
        (RARIK, "main", {**SMALL, "date": "1980-01-01"}, "No version"),
        (BORGARNES, "main", SMALL, "size in kVA"),
        (REYKJAVIK, "temporary", SMALL, "has no price"),
        (REYKJAVIK, "temporary", {"metres": 9, "prices": {"base": 1}}, "temporary/metre has no price"),
        ({"schedule": "akranes", "date": "1976-01-01"}, "main", {}, "has no connection fees"),
    ],
)
def test_refusals(where, kind, facts, reason):
    with pytest.raises(Refusal, match=reason):
        amounts(where, kind, **facts)


def test_fees_follow_a_general_rise_and_a_new_point_value():
    raised = book_of(raised_by(BOOK.versions("rarik")[-1], Decimal(10)))
    assert amounts(RARIK, "temporary", raised, **SMALL, metres=6) == [15620, 1232]
    assert amounts(RARIK, "rural-other", raised, cost=1) == [178200]
    at_ten = book_of(with_point_value(BOOK.versions("borgarnes")[0], Decimal(10)))
    assert amounts(BORGARNES, "main", at_ten, kva=13, metres=16) == [34000, 2390]
    assert amounts(BORGARNES, "main", at_ten, kva=10) == [30000]


def test_a_size_is_added_to_a_table_and_taken_out():
    (version,) = BOOK.versions("reykjavik")
    filled = with_size(version, "main", Size(**SMALL), {"price": Decimal(500)})
    assert amounts(REYKJAVIK, "main", book_of(filled), **SMALL) == [500]
    with pytest.raises(Refusal, match="already has 3 × 63 A"):
        with_size(filled, "main", Size(**SMALL), {"price": Decimal(1)})
    assert without_size(filled, "main", "3x63") == version


def test_the_example_in_the_manual():
    version = parse_version(EXAMPLE)
    where = {"schedule": version.schedule, "date": version.valid_from}
    assert amounts(where, "main", book_of(version), amps=200, phases=3, metres=25) == [600000, 20000]


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("fees_of: main", "fees_of: upgrade", "upgrade/replaces/fees_of: Name a kind"),
        ("amps: 100", "amps: 63", "the same size twice"),
        ("amps: 63, phases: 3", "amps: 63", "Give a size as amps and phases"),
        ("price: 4000, ", "", "cable/price: Give a price here"),
        ("    work: change\n", "", "This needs work: change"),
    ],
)
def test_faulty_connection_fees(old, new, reason):
    with pytest.raises(ScheduleError, match=reason):
        parse_version(EXAMPLE.replace(old, new))


def test_the_command_answers_each_case_and_takes_a_schedule_file(tmp_path):
    (tmp_path / "own.yaml").write_text(EXAMPLE, "utf-8")
    version = parse_version(EXAMPLE)
    own = {"schedule": version.schedule, "date": str(version.valid_from), "kind": "main", **SMALL}
    (tmp_path / "cases.json").write_text(json.dumps([{**RARIK, "kind": "main", **SMALL}, 7, own]))
    out = StringIO()
    with pytest.raises(CommandError, match="1 of 3"):
        files = (tmp_path / "cases.json", "--schedule-file", tmp_path / "own.yaml")
        call_command("quote", *map(str, files), stdout=out, stderr=StringIO())
    first, second, third = json.loads(out.getvalue())
    assert (first["net"], first["tax"], first["total"]) == ("59700.00", "14626.50", "74327")
    assert first["lines"][0]["clause"] == "III. 1.4"
    assert list(second) == ["error"] and third["net"] == "200000.00"
