from datetime import date

import pytest
from playwright.sync_api import expect

from tariffs.calculator.forms import FiguresForm
from tariffs.rating.cases import rate_case
from tariffs.rating.lines import add_up
from tariffs.rating.loading import bundled_price_book

pytestmark = pytest.mark.any_database

BOOK = bundled_price_book()


def ask(office, tariff, first="01.01.1991", last="31.01.1991", **figures):
    question = {"tariff": tariff, "first_day": first, "last_day": last, "calculate": "1"}
    return office.client(office.auditor).get("/calculator/", question | figures)


def test_a_simple_tariff_shows_its_working(office):
    answer = ask(office, "rarik:A.1", kwh="400")
    # (400 × 6.03 + 3080 × 31/365) × 1.245
    assert answer.context["totals"].total == 3329
    assert "The price is 3.080,00 kr. a year of 365 days." in answer.text
    assert "Peak" not in answer.text


def test_demand_is_asked_for_month_by_month(office):
    months = {"1991-01:kwh": "0", "1991-01:kw": "365", "1991-02:kwh": "0", "1991-02:kw": "0"}
    # 182.5 kW × 8650 × 59/365
    assert ask(office, "rarik:B.1", last="28.02.1991", **months).context["totals"].net == 255175
    lacking = ask(office, "rarik:B.1", last="28.02.1991", **months | {"1991-02:kw": ""})
    assert list(lacking.context["figures"].errors) == ["1991-02:kw"]


@pytest.mark.parametrize("schedule", BOOK.schedules)
def test_every_tariff_is_priced_from_the_fields_that_it_asks_for(schedule):
    version = BOOK.versions(schedule)[-1]
    year = version.valid_from.year + 1
    for code in version.tariffs:
        question = {"first_day": date(year, 7, 1), "last_day": date(year, 8, 31), "monthly": False}
        question["tariff"], typed = f"{schedule}:{code}", {}
        for name, field in FiguresForm({}, BOOK, question).fields.items():
            if name == "cutoff_season":
                typed[name] = field.choices[1][0]
            elif name == "price_step":
                typed[name] = "1"
            elif field.required or name.startswith("price:") or name.endswith(("kwh", "kw", "_m2")):
                typed[name] = "50"
        form = FiguresForm(typed, BOOK, question)
        assert form.errors == {}, code
        assert add_up(rate_case(BOOK, form.case()).lines).total > 0, code


def test_bad_questions_get_an_answer_in_words(office):
    assert (
        "No version of the price list rarik covers"
        in ask(office, "rarik:A.1", "01.01.1980", "02.01.1980").text
    )
    assert "three years" in ask(office, "rarik:A.1", last="01.01.1990").text
    assert "Enter a number" in ask(office, "rarik:A.1", kwh="NaN").text
    assert ask(office, "nonsense").context["question"].errors


def test_the_fields_follow_the_tariff(office, page):
    office.sign_in(page, office.auditor).locator("summary", has_text="Prices").click()
    page.get_by_role("link", name="Calculator").click()
    page.fill("[name=first_day]", "01.01.1991")
    page.fill("[name=last_day]", "31.01.1991")
    page.select_option("[name=tariff]", "rarik:B.1")
    page.get_by_label("January 1991: Use (kWh)").fill("1000")
    page.get_by_label("January 1991: Peak (kW)").fill("365")
    page.get_by_role("button", name="Calculate").click()
    # (1000 × 1.91 + 365 × 8650 × 31/365) × 1.245
    expect(page.locator("#total")).to_have_text("336.225 kr.")
    page.select_option("[name=tariff]", "rarik:A.1")
    expect(page.get_by_label("Use (kWh)", exact=False)).to_have_attribute("name", "kwh")
    expect(page.locator("#total")).to_have_count(0)
