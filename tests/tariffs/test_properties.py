"""What must hold for any readings on any bundled tariff. The seeds are fixed."""

import random
from collections import Counter
from datetime import timedelta
from decimal import Decimal

import pytest

from tariffs.rating.lines import UNITS, add_up
from tariffs.rating.needs import needs
from tariffs.rating.repricing import list_prices
from tests.tariffs.helpers import BOOK, bill, one_by_one, terms, use
from utility.messages import Message

# Each schedule's tariffs, from a day that lets a few readings cross a change of version or VAT.
TARIFFS = [
    (schedule, code, versions[0].valid_from if code in versions[0].tariffs else version.valid_from)
    for schedule in BOOK.schedules
    for versions in [BOOK.versions(schedule)]
    for code, version in {code: version for version in reversed(versions) for code in version.tariffs}.items()
]


def invent(chance, schedule, code, start):
    wanted = needs(BOOK, schedule, code, start)
    prices = {
        price.path.split("/")[1]: Decimal(chance.randint(1100, 9000)) / 100
        for price in list_prices(BOOK.versions(schedule)[-1])
        if price.tariff == code and price.amount is None and not price.path.endswith("floor")
    }
    start += timedelta(chance.randint(0, 900))
    own = [
        terms(
            schedule, code, str(start + timedelta(offset)), prices,
            heating_share=chance.choice(["0", "0.333", "0.85", "1"]), subsidised=True, maintained=True,
            charge_reactive=chance.random() < 0.5, set_kw=chance.randint(5, 20),
            contracted_kw=300, voltage_kv=11,
            agreed_kw=chance.choice([None, 250]), agreed_kwh=99_999, price_step=chance.randint(1, 3),
            rooms_m2=[4, 30], floor_m2=77, machine_kw=3,
        )
        for offset in (0, chance.randint(1, 300))
    ]  # fmt: skip
    usage = []
    for _ in range(7):
        end = start + timedelta(chance.choice([3, 28, 30, 33, 61, 200]))
        kwh = Decimal(chance.randint(0, 10 ** chance.randint(3, 9))) / 1000 if wanted.metered else None
        measured = {
            "kw": chance.randint(0, 400),
            "kvar": chance.randint(0, 300),
            "power_factor": chance.choice(["0.8", "0.95"]),
            "excess_kwh": (kwh or Decimal(0)) / 8,
            "bands": {band: kwh / len(wanted.bands) for band in wanted.bands},
        }
        usage.append(
            use(str(start), str(end), kwh, **({"estimated": True} if chance.random() < 0.2 else measured))
        )
        start = end
    return own, usage


@pytest.mark.parametrize(("schedule", "code", "start"), TARIFFS)
def test_any_readings(schedule, code, start):
    for seed in range(3):
        chance = random.Random(f"{schedule} {code} {seed}")
        own, usage = invent(chance, schedule, code, start)
        final = chance.random() < 0.5
        whole, bills = bill(own, *usage, final=final), one_by_one(own, usage, final=final)
        for rating, kwh in [
            (whole, sum(one.kwh or 0 for one in usage)),
            *zip(bills, (one.kwh or 0 for one in usage), strict=True),
        ]:
            assert sum(line.kwh for line in rating.lines) == kwh
            check_lines(rating.lines)
        difference, count = Counter(), Counter()
        for sign, rating in [(-1, whole), *((1, rating) for rating in bills)]:
            for line in rating.lines:
                difference[line.charge, line.tax_rate] += sign * line.amount
                count[line.charge, line.tax_rate] += 1
        for key, amount in difference.items():
            assert abs(amount) <= (
                0 if key[0] in ("reactive", "minimum") else Decimal("0.005") * count[key]
            ), key


def check_lines(lines):
    totals = add_up(lines)
    assert totals.net + totals.tax + totals.rounding == totals.total == int(totals.total)
    assert abs(totals.rounding) <= Decimal("0.5")
    included = sum(group.amount for group in totals.groups if group.tax == "included")
    assert sum(line.amount for line in lines) == totals.net + included
    for line in lines:
        assert line.unit in UNITS and line.clause and line.description_is and line.description_en
        assert line.amount == round(line.amount, 2) and line.kwh == round(line.kwh, 4)
        assert line.quantity == round(line.quantity, 4) and line.unit_price == round(line.unit_price, 6)
        slack = Decimal("0.011") + abs(line.quantity) / 2_000_000 + abs(line.unit_price) / 10_000
        assert abs(line.quantity * line.unit_price - line.amount) <= slack
        assert line.working and all(str(Message.from_json(step.to_json())) for step in line.working)
