import csv
import json
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import pytest

from tariffs.rating.fees import fee_lines, tax_on
from tariffs.rating.lines import Tax, add_up
from tariffs.rating.loading import bundled_schedule_ids, bundled_versions, dump_version, parse_version
from tariffs.rating.needs import needs
from tariffs.rating.repricing import list_prices
from tariffs.rating.schema import Version
from tests.tariffs.helpers import BOOK, day
from utility.messages import Refusal

VERSIONS = [version for schedule in BOOK.schedules for version in BOOK.versions(schedule)]
PRINTED = list(csv.DictReader((Path(__file__).parent / "printed_with_vat.csv").read_text().splitlines()))
MISPRINTS = {
    ("A.1/energy", "1.51"): "7.51",  # the scan's 1 is a 7
    ("rentals/single-phase", "732.10"): "732.06",  # 588 × 1.245
}


def prices_on(schedule, start):
    return {price.path: price.amount for price in list_prices(BOOK.version_on(schedule, day(start)))}


@pytest.mark.parametrize("row", PRINTED, ids=lambda row: f"{row['version']} {row['prices']}")
def test_price_printed_with_vat(row):
    prices = prices_on(row["schedule"], row["version"])
    _, rate = tax_on(BOOK, row["schedule"], day(row["version"]))
    printed = Decimal(MISPRINTS.get((row["prices"], row["printed_with_vat"]), row["printed_with_vat"]))
    ours = sum(prices[path] for path in row["prices"].split()) * (100 + rate) / 100
    # Vestmannaeyjar prints its yearly prices with VAT in whole krónur.
    assert ours.quantize(printed, ROUND_HALF_UP) == printed


def test_borgarnes_points_give_the_printed_kronur():
    printed = {
        "11/energy": "2.40", "11/demand": "12960", "11/fixed": "22680", "12/excess": "24.30",
        "21/energy": "8.10", "21/demand": "4860", "22/energy_first": "24.30", "22/energy_second": "16.20",
        "31.1/energy": "5.14", "31.5/energy": "1.53", "shared/M1": "9720", "shared/M2": "4860",
        "rentals/R1": "6480", "rentals/R2": "4860", "rentals/R3": "4860", "fees/reopening": "800",
    }  # fmt: skip
    ours = prices_on("borgarnes", "1976-01-01")
    assert {path: ours[path] for path in printed} == {path: Decimal(text) for path, text in printed.items()}


@pytest.mark.parametrize("version", VERSIONS, ids=lambda version: f"{version.schedule} {version.valid_from}")
def test_version_survives_json_and_yaml(version):
    # PostgreSQL gives JSON keys back in an order of its own.
    stored = json.dumps(version.model_dump(mode="json", by_alias=True), sort_keys=True)
    again = Version.model_validate(json.loads(stored, parse_float=pytest.fail))
    assert again == version == parse_version(dump_version(version))
    assert list_prices(again) == list_prices(version)


def test_each_file_is_named_after_its_version():
    folder = Path(__file__).parents[2] / "tariffs" / "schedules"
    files = {(path.parent.name, path.stem) for path in folder.glob("*/*.yaml")}
    assert files == {(version.schedule, str(version.valid_from)) for version in VERSIONS}
    assert len(bundled_schedule_ids()) == 8
    with pytest.raises(Refusal, match="These are: akranes"):
        bundled_versions("../rarik")


@pytest.mark.parametrize("schedule", ["reykjavik", "hafnarfjordur"])
def test_lost_price_tables_hold_no_price(schedule):
    (version,) = BOOK.versions(schedule)
    assert {price.amount for price in list_prices(version) if price.type != "surcharge"} == {None}


def test_tariff_codes_are_found_however_they_are_typed():
    assert BOOK.find_tariff_code("rarik", " a1 ") == "A.1"
    assert BOOK.find_tariff_code("hafnarfjordur", "d.n") == "DN"
    assert BOOK.find_tariff_code("borgarnes", "311") == "31.1"
    with pytest.raises(Refusal, match="has no tariff A9"):
        BOOK.find_tariff_code("rarik", "A9")


def test_fees():
    def total(schedule, fee, when):
        totals = add_up(fee_lines(BOOK, schedule, fee, day(when)))
        return str(totals.net), str(totals.tax)

    assert total("rarik", "collection", "1991-03-01") == ("750.00", "183.75")
    assert total("rarik", "closing", "1989-03-01") == ("960.00", "240.00")
    assert total("borgarnes", "reopening", "1976-03-01") == ("800.00", "0.00")
    assert fee_lines(BOOK, "rarik", "reopening", day("1991-03-01")) == ()
    with pytest.raises(Refusal, match="has no price"):
        fee_lines(BOOK, "reykjavik", "extra-reading", day("1992-03-01"))


def test_tax_on_one_off_lines():
    assert tax_on(BOOK, "rarik", day("1991-03-01"), heating=True) == (Tax.EXEMPT, 0)
    assert tax_on(BOOK, "rarik", day("2020-03-01"), heating=True) == (Tax.ADDED, 11)
    assert tax_on(BOOK, "rarik", day("1990-03-01")) == (Tax.INCLUDED, 25)
    assert tax_on(BOOK, "akranes", day("1990-03-01")) == (Tax.NONE, 0)


def test_needs():
    def of(schedule, code, when="2001-01-01"):
        return needs(BOOK, schedule, code, day(when))

    assert (of("rarik", "A.1").registers, of("rarik", "A.1").heating) == ((), False)
    assert (of("rarik", "B.1").registers, of("rarik", "B.1").required_registers) == (("kw", "kvar"), ("kw",))
    assert (of("rarik", "A.5").required_registers, of("rarik", "A.5").required_facts) == (
        ("excess",),
        ("set_kw",),
    )
    assert {"heating_share", "subsidised"} <= set(of("rarik", "C.1").facts) and of("rarik", "C.1").heating
    assert of("rarik", "wholesale", "1989-01-01").required_facts == ("contracted_kw", "voltage_kv")
    assert [of("rarik", "S.1").supplies_on(day(text)) for text in ("1991-03-31", "1991-04-01")] == [
        False,
        True,
    ]
    assert list(of("hafnarfjordur", "T2").bands) == ["low", "mid", "high"]
    assert set(of("reykjavik", "R.1").choices["cutoff_season"]) == {"nov-feb", "dec-jan"}
    assert not of("reykjavik", "B.2").metered
    assert of("vestmannaeyjar", "C2").registers == ("kw", "peak_on")


def test_wholesale_has_its_own_payment_dates():
    old, new = (version.tariffs["wholesale"].payment_terms for version in BOOK.versions("rarik"))
    assert old.due.for_month(day("1989-01-01")) == day("1989-02-01")
    assert old.final_due.for_month(day("1989-01-01")) == day("1989-02-28")
    assert new.due.for_month(day("1992-01-31")) == day("1992-02-29")
