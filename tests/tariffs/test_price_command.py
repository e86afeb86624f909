import json
from io import StringIO
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from tariffs.rating.cases import parse_cases, rate_case
from tariffs.rating.lines import add_up
from tariffs.rating.loading import dump_version
from tests.tariffs.helpers import BOOK, HEADER, day
from utility.messages import Refusal

CASES = parse_cases((Path(__file__).parent / "prices.json").read_text("utf-8"))
PLAIN = {"schedule": "rarik", "tariff": "A.1", "from": "1991-01-01", "to": "1992-01-01", "kwh": "1000"}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_worked_case(case):
    rating = rate_case(BOOK, case)
    assert str(add_up(rating.lines).total) == case["expected_total"]
    assert not rating.flags


def price(tmp_path, text, *schedules):
    (tmp_path / "cases.json").write_text(text if isinstance(text, str) else json.dumps(text))
    options = []
    for index, schedule in enumerate(schedules):
        (tmp_path / f"{index}.yaml").write_text(schedule, "utf-8")
        options += ["--schedule-file", str(tmp_path / f"{index}.yaml")]
    out, err, failure = StringIO(), StringIO(), ""
    try:
        call_command("price", str(tmp_path / "cases.json"), *options, stdout=out, stderr=err)
    except CommandError as error:
        failure = str(error)
    return json.loads(out.getvalue() or "null"), err.getvalue(), failure


def test_answer_has_lines_and_totals(tmp_path):
    (answer,), warnings, failure = price(tmp_path, [PLAIN])
    assert (answer["net"], answer["tax"], answer["total"]) == ("9110.00", "2231.95", "11342")
    assert {
        "description": "Energy charge",
        "period": {"from": "1991-01-01", "to": "1992-01-01"},
        "quantity": "1000",
        "unit": "kWh",
        "unit_price": "6.03",
        "tax_rate": "24.5",
        "amount": "6030.00",
        "clause": "I. A.1",
    }.items() <= answer["lines"][0].items()
    assert not warnings and not failure


def test_a_bad_case_fails_the_command_but_not_the_others(tmp_path):
    answers, _, failure = price(tmp_path, [PLAIN | {"tariff": "Z"}, 7, PLAIN])
    assert ["error" in answer for answer in answers] == [True, True, False]
    assert failure == "2 of 3 cases could not be priced."


def test_a_flag_is_a_warning_beside_the_total(tmp_path):
    (answer,), warnings, failure = price(tmp_path, [PLAIN | {"tariff": "D.3", "set_kw": 201}])
    assert "at most 200 kW" in warnings
    assert answer["warnings"][0]["holds"] and answer["total"] and not failure


def test_json_numbers_stay_exact(tmp_path):
    # As a float, 1.005 is just under the tie, and would round down.
    text = json.dumps([PLAIN | {"kwh": 1, "prices": {"energy": "here"}}]).replace('"here"', "1.005")
    (answer,), _, _ = price(tmp_path, text)
    assert answer["lines"][0]["amount"] == "1.01"


@pytest.mark.parametrize(("text", "reason"), [("[", "not valid JSON"), ("{}", "JSON list")])
def test_a_bad_file_is_refused(tmp_path, text, reason):
    assert reason in price(tmp_path, text)[2]


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(CommandError, match="cannot be read"):
        call_command("price", str(tmp_path / "none.json"))


def test_own_schedule_files(tmp_path):
    own = HEADER + "    charges: [{type: energy, price: 2}]\n"
    edited = dump_version(BOOK.version_on("rarik", day("1991-01-01"))).replace("6.03", "7.03")
    case = {"schedule": "own", "tariff": "x", "from": "2025-01-01", "to": "2025-02-01", "kwh": 10}
    answers, notes, _ = price(tmp_path, [case, PLAIN], own, edited)
    assert [answer["net"] for answer in answers] == ["20.00", "10110.00"]
    assert "replaces the bundled version of rarik" in notes
    assert "overlaps" in price(tmp_path, [case], own, own)[2]
    assert "0.yaml: " in price(tmp_path, [case], own + "colour: red\n")[2]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"kwh": "-1"}, "kwh: The number must not be negative"),
        ({"kwh": "NaN"}, "kwh: Write a number"),
        ({"kwh": "1,5"}, "kwh: Write a number"),
        ({"kwh": 1.5}, "not exact"),
        ({"kwh": None}, "needs the energy used"),
        ({"kwhh": "1"}, "kwhh: This key is unknown"),
        ({"to": "1991-01-01"}, "must end after it starts"),
        ({"to": "1991-02-30"}, "to: Write a date"),
        ({"from": "1988-04-30"}, "No version of the price list rarik covers 1988-04-30"),
        ({"from": "1990-12-01", "tariff": "C.3"}, "no tariff C.3 on 1990-12-01"),
        ({"schedule": "nowhere"}, "no price list called nowhere"),
        ({"heating_share": "1.1"}, "heating_share: The number must be at most 1"),
        ({"rentals": ["R1"]}, "no rental R1"),
        ({"prices": {"enrgy": "1"}}, "no price called enrgy"),
        ({"kwh": None, "months": [{"month": "1991-01", "kwh": 1}]}, "each month from 1991-01 to 1991-12"),
        ({"months": [{"month": "1991-01", "kwh": 1}]}, "in each month only"),
        ({"intervals": {"minutes": 60, "kwh": [1]}}, "needs 8760 intervals, but has 1"),
        ({"intervals": {"minutes": 7, "kwh": [1]}}, "do not fill a day"),
        ({"tariff": "A.5", "set_kw": 5, "excess_kwh": 1001}, "more than all the energy"),
        ({"tariff": "A.5", "set_kw": "1e40"}, "too large"),
        ({"tariff": "A.5"}, "needs the installation's set_kw"),
        ({"tariff": "B.1"}, "needs a reading of the peak"),
        ({"tariff": "B.1", "kw": 9, "charge_reactive": True}, "needs a reading of the reactive peak"),
        ({"tariff": "non-firm"}, "needs the installation's price_step"),
        ({"tariff": "non-firm", "price_step": 4}, "no price for price_step 4"),
        ({"schedule": "reykjavik", "from": "1992-01-01", "to": "1992-02-01"}, "no price for energy"),
        (
            {"schedule": "veitur", "tariff": "B7D", "from": "2024-01-01", "to": "2024-03-01", "kw": 9},
            "no price",
        ),
    ],
)
def test_bad_case(change, reason):
    with pytest.raises(Refusal, match=reason):
        rate_case(BOOK, PLAIN | change)
