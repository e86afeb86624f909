"""Every bundled tariff, through real month-end runs."""

import json
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from billing.invoices.models import Invoice, InvoiceLine
from billing.runs.models import Item
from connections.installations.operations import set_terms
from connections.metering.forms import ReadingForm
from connections.metering.loading import load_supply
from tariffs.price_lists.operations import load_bundled_schedule, publish_version
from tariffs.price_lists.queries import price_book
from tariffs.rating.inputs import Facts, Terms
from tariffs.rating.loading import bundled_schedule_ids, bundled_versions
from tariffs.rating.needs import needs
from tariffs.rating.repricing import list_prices, with_prices
from tariffs.rating.values import Text
from utility.messages import Message
from utility.periods import Period, add_months

pytestmark = pytest.mark.any_database

CASES = json.loads((Path(__file__).parents[2] / "tariffs" / "prices.json").read_text())
# R.4 has no charge that goes by the year, and its sixfold February is rightly held for review.
ON_DEMAND = [case for case in CASES if "months" in case and case["tariff"] != "R.4"]
INVENTED = {"fixed": "30000", "energy_winter": "3.10", "energy_summer": "1.70", "demand": "7000"}


def publish(schedule):
    """The bundled versions, with invented prices where they have none."""
    load_bundled_schedule(schedule)
    for version in bundled_versions(schedule):
        missing = {
            price.path: Decimal(INVENTED.get(price.path.split("/")[1], "2.50"))
            for price in list_prices(version)
            if price.amount is None and price.editable and price.type not in ("reactive", "surcharge")
        }
        if missing:
            invented = {"source": Text.of("Tilbúin verð", "Invented prices")}
            publish_version(with_prices(version, missing).model_copy(update=invented))


def reasons(run):
    left = run.items.filter(state__in=[Item.State.HELD, Item.State.PARKED])
    return [f"{item.tariff} {item.state}: {Message.from_json(item.reason)}" for item in left]


def bills_of(installation):
    return list(Invoice.objects.filter(tenancy__installation=installation))


def billed(installation, charge):
    lines = InvoiceLine.objects.filter(invoice__tenancy__installation=installation, charge=charge)
    return sum(line.amount for line in lines)


def bill_cases(office, cases, unread=()):
    """Run each month of cases that share a year. Nobody vouches for a reading or releases a bill."""
    sites, values = [], [0] * len(cases)
    for case in cases:
        publish(case["schedule"])
        facts = {name: case[name] for name in Facts.model_fields if name in case}
        yearly = sum(int(month["kwh"]) for month in case["months"])
        place = {"schedule": case["schedule"], "start": case["from"], "start_reading": 0, "digits": 9}
        sites.append(office.installation(case["tariff"], annual_kwh=yearly, **place, **facts))
    year = Period.year_of(date.fromisoformat(cases[0]["from"]))
    waiting = []
    for month in year.by_month():
        for index, case in enumerate(cases):
            for used in (one for one in case["months"] if one["month"] == f"{month.start:%Y-%m}"):
                values[index] += Decimal(used["kwh"])
                registers = {name: used[name] for name in ("kw", "kvar", "power_factor") if name in used}
                if "peak_on" in used:
                    registers["peak_on"] = date.fromisoformat(used["peak_on"])
                waiting.append((sites[index], month.end, values[index], registers))
        if month.start.month not in unread:
            for site, day, value, registers in waiting:
                assert office.read(site, day, value, vouched=False, **registers).status == "accepted"
            waiting = []
        assert reasons(office.run(f"{month.start:%Y-%m}")) == [], month
    assert office.breaks() == []
    return sites


@pytest.mark.parametrize("year", sorted({case["from"][:4] for case in ON_DEMAND}))
def test_monthly_runs_add_up_to_the_year_priced_at_once(office, year):
    cases = [case for case in ON_DEMAND if case["from"].startswith(year)]
    for case, site in zip(cases, bill_cases(office, cases), strict=True):
        bills = bills_of(site)
        assert len(bills) == len(case["months"]), case["name"]
        assert not any(bill.estimated for bill in bills), case["name"]
        assert abs(sum(bill.net + bill.tax for bill in bills) - int(case["expected_total"])) < 1, case["name"]


def test_estimates_on_demand_tariffs_leave_no_trace(office):
    cases = [case for case in ON_DEMAND if case["from"] == "1991-01-01"]
    for case, site in zip(cases, bill_cases(office, cases, unread=(1, 4, 5, 6, 11)), strict=True):
        bills = bills_of(site)
        assert sum(bill.estimated for bill in bills) == 5
        assert abs(sum(bill.net + bill.tax for bill in bills) - int(case["expected_total"])) < 1, case["name"]


def test_blocks_minimums_and_instalments_over_a_year(office):
    def year(tariff, kwh, **more):
        months = [{"month": f"1989-{n:02}", "kwh": kwh * (2 + n % 2)} for n in range(1, 13)]
        return {"schedule": "borgarnes", "tariff": tariff, "from": "1989-01-01", "months": months, **more}

    wholesale = year(
        "wholesale", 200_000, schedule="rarik", contracted_kw=1000, voltage_kv=66, agreed_kwh=5_000_000
    )
    for month in wholesale["months"]:
        month["kw"] = 1200
    block, minimum, buyer = bill_cases(office, [year("22", 100), year("21", 10, machine_kw=1), wholesale])
    # 1,200 kWh at 3 points and 1,800 at 2, and a meter fee of 600 points that is rounded each month.
    assert abs(sum(bill.net for bill in bills_of(block)) - 7800 * Decimal("8.10")) < Decimal("0.06")
    # 5,000 points at 8.10 kr.
    assert abs(sum(bill.net for bill in bills_of(minimum)) - 40_500) < 1
    # 6,000,000 kWh at 1,200 kW: 2,500 hours, 1,500 hours, and the rest.
    assert sum(bill.net for bill in bills_of(buyer)) == (
        3_000_000 * Decimal("1.7") + 1_800_000 * Decimal("0.989") + 1_200_000 * Decimal("0.468") + 1200 * 5337
    )
    assert (bills_of(buyer)[0].due, bills_of(buyer)[0].final_due) == (date(1989, 2, 1), date(1989, 2, 28))


@pytest.mark.parametrize("schedule", bundled_schedule_ids())
def test_a_month_is_billed_on_every_tariff_from_what_its_form_asks_for(office, schedule):
    publish(schedule)
    book, sites = price_book(), []
    typed = {"value": "20000", "excess_value": "100", "kw": "90", "kvar": "20", "power_factor": "0,95"}
    for version in book.versions(schedule):
        start = date(version.valid_from.year + (version.valid_from.month > 7), 7, 1)
        for code, tariff in version.tariffs.items():
            wanted = needs(book, schedule, code, start)
            known = {
                "set_kw": 45 if tariff.eligibility.above_kw else 10,
                "contracted_kw": 100,
                "voltage_kv": 66,
            }
            known |= {"floor_m2": 80, "rooms_m2": (12, 30), "machine_kw": 5, "price_step": 1}
            known["cutoff_season"] = next(iter(tariff.cutoff_seasons), None)
            facts = {name: value for name, value in known.items() if name in wanted.facts}
            place = {"schedule": schedule, "start": start, "start_reading": 0, "metered": wanted.metered}
            sites.append(site := office.installation(code, annual_kwh=None, **place, **facts))
            if wanted.metered:
                day = add_months(start, 1)
                bands = {f"band_{name}": str(20000 // len(wanted.bands)) for name in wanted.bands}
                form = ReadingForm(
                    {"date": day, **typed, **bands}, needs=load_supply(site.pk, day).needs_of_reading(day)
                )
                assert form.is_valid(), form.errors
                _day, value, *_rest = figures = form.figures()
                office.read(site, day, value, **dict(list(figures._asdict().items())[2:]))
        assert reasons(office.run(f"{start:%Y-%m}")) == []
        assert all(bills_of(site)[0].total > 0 and not bills_of(site)[0].estimated for site in sites)
        for site in sites:
            site.tenancies.update(end=site.tenancies.get().settled_until)
        sites = []
    assert office.breaks() == []


def test_a_seasonal_tariff_has_nothing_to_bill_out_of_season(office):
    dryer = office.installation("B.2", start="1991-04-01", annual_kwh=15_300, set_kw=10)
    summer = office.installation("S.1", start="1991-11-01", annual_kwh=None)
    assert office.bill("1991-04") == office.bill("1991-05") == []
    (june,) = office.bill("1991-06")
    # 30 of the season's 153 days: 3,000 kWh × 1.49, and 10 kW × 2,500 × 30/153.
    assert (june.estimated, june.net, june.period_start) == (True, Decimal("9371.96"), date(1991, 4, 1))
    assert "notices" not in june.details
    office.read(dryer, "1991-06-01", 1000)
    office.read(dryer, "1991-11-01", 17_000)
    office.bill("1991-10")
    assert sum(bill.net for bill in bills_of(dryer)) == 16_000 * Decimal("1.49") + 25_000
    office.read(dryer, "1991-12-01", 17_000, vouched=False)
    assert reasons(office.run("1991-11")) == []
    assert (len(bills_of(dryer)), bills_of(summer), office.breaks()) == (2, [], [])


@pytest.mark.parametrize("tariff, facts", [("B.2", {"set_kw": 10}), ("S.1", {})])
def test_use_out_of_season_is_held_with_its_reason(office, tariff, facts):
    site = office.installation(tariff, **facts)
    assert office.read(site, "1991-02-01", 1800, vouched=False).status == "accepted"
    (reason,) = reasons(office.run("1991-01"))
    assert reason.startswith(f"{tariff} held: Tariff {tariff} has no supply on 31 of the days")


def test_a_change_of_tariff_between_readings_settles_the_part_year(office):
    site = office.installation("B.1", annual_kwh=120_000)
    office.read(site, "1991-02-01", 11_000, kw=40)
    office.bill("1991-01")
    set_terms(site, Terms(date(1991, 2, 15), "rarik", "A.1", Facts()))
    # The form still asks for the peak, which the first half of the month needs.
    assert load_supply(site.pk, date(1991, 3, 1)).needs_of_reading(date(1991, 3, 1)).required_registers == (
        "kw",
    )
    office.read(site, "1991-03-01", 21_000, kw=60)
    office.bill("1991-02")
    office.read(site, "1991-04-01", 31_000)
    office.bill("1991-03")
    # The mean of 40 and 60 kW, for 45 days.
    assert billed(site, "demand") == round(Decimal(50 * 8650 * 45) / 365, 2)
    assert billed(site, "energy") == 15_000 * (Decimal("1.91") + Decimal("6.03"))


def test_reactive_power_must_be_read_where_it_is_charged(office):
    day = date(1991, 2, 1)
    asked = [
        load_supply(office.installation("B.1", charge_reactive=on).pk, day).needs_of_reading(day)
        for on in (True, False)
    ]
    assert [one.required_registers for one in asked] == [("kw", "kvar"), ("kw",)]


def test_a_reading_that_its_peak_cannot_bear_out_is_doubted(office):
    site = office.installation("B.1", annual_kwh=120_000)
    # 40 kW can give at most 29,760 kWh in January.
    assert office.read(site, "1991-02-01", 101_000, vouched=False, kw=40).doubt == "high"
    assert office.read(site, "1991-02-01", 26_000, vouched=False, kw=40).doubt == ""


def test_wholesale_is_due_at_the_end_of_the_next_month(office):
    office.read(
        office.installation("wholesale", annual_kwh=None, agreed_kw=1200), "1991-02-03", 501_000, kw=1000
    )
    (bill,) = office.bill("1991-01", "1991-02-06")
    assert (bill.due, bill.final_due) == (date(1991, 2, 28), date(1991, 2, 28))


@pytest.mark.parametrize("agreed, paid_on", [(None, 365), (73, 146)])
def test_demand_is_paid_on_last_years_peak_until_december(office, agreed, paid_on):
    publish("hafnarfjordur")
    place = {"schedule": "hafnarfjordur", "start": "2001-01-01", "start_reading": 0, "digits": 9}
    site = office.installation("C1", annual_kwh=360_000, agreed_kw=agreed, **place)
    for number in range(1, 25):
        office.read(
            site, add_months(date(2001, 1, 1), number), number * 30_000, kw=365 if number == 1 else 146
        )
    office.bill("2001-12")
    last_year = billed(site, "demand")
    assert last_year == 365 * 7000
    office.bill("2002-10")
    office.bill("2002-11")
    assert billed(site, "demand") - last_year == Decimal(paid_on * 7000 * 334) / 365
    office.bill("2002-12")
    assert billed(site, "demand") - last_year == 146 * 7000


def test_tariffs_that_exclude_each_other_get_a_notice(office):
    farm, house = office.installation("A.5", set_kw=10), office.installation("A.1")
    house.connection = farm.connection
    house.save()
    office.bill("1991-01")
    assert [str(Message.from_json(notice)) for notice in bills_of(farm)[0].details["notices"]] == [
        "Tariffs A.5 and A.1 cannot share a service connection."
    ]
