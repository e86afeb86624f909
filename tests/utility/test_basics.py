from datetime import date
from decimal import Decimal

import pytest

from utility import formats, kennitala
from utility.banking_days import on_banking_day
from utility.icelandic import fold, sort_key
from utility.messages import Message, Refusal
from utility.money import round_to_aurar, round_to_kronur
from utility.periods import Period, parse_month
from utility.web.charts import Bar, bar_chart


@pytest.mark.parametrize(
    ("amount", "aurar", "kronur"),
    [("0.125", "0.13", "0"), ("-0.125", "-0.13", "0"), ("2.5", "2.50", "3"), ("-2.5", "-2.50", "-3")],
)
def test_ties_round_away_from_zero(amount, aurar, kronur):
    assert (str(round_to_aurar(Decimal(amount))), str(round_to_kronur(Decimal(amount)))) == (aurar, kronur)


def test_a_period_leaves_out_its_last_day():
    period = Period(date(1992, 1, 20), date(1992, 3, 1))
    assert (period.days, date(1992, 3, 1) in period) == (41, False)
    assert [part.days for part in period.by_month()] == [12, 29]
    assert formats.days(period.start, period.end) == "20.01.1992–29.02.1992"


@pytest.mark.parametrize("text", ["1991-13", "1991-1", "91-01", "1991-01-01", "0000-01", ""])
def test_a_bad_month_is_refused(text):
    with pytest.raises(ValueError, match="YYYY-MM"):
        parse_month(text)


def test_numbers_take_icelandic_forms():
    assert formats.number(Decimal("1234567.500")) == "1.234.567,5"
    assert formats.number(Decimal("1000")) == "1.000"
    assert formats.kronur(Decimal("12345.00")) == "12.345\xa0kr."
    assert formats.kronur(Decimal("-0.50")) == "-0,50\xa0kr."
    assert formats.price(Decimal("3.000000")) == "3,00"


def test_a_stored_message_keeps_its_values():
    message = Message("%(a)s, %(b)s, %(c)s", a=Decimal("1234.5"), b=date(1991, 2, 1), c="100% <b>")
    assert formats.say(message.to_json()) == "1.234,5, 01.02.1991, 100% <b>"


@pytest.mark.parametrize("typed", ["0103012038", "010301-2038", "010301 2038", "103012038"])
def test_a_kennitala_is_read_as_people_write_it(typed):
    assert kennitala.clean(typed) == "0103012038"


@pytest.mark.parametrize("typed", ["12345", "01030120389", "abcdefghij", "3213012038", "0113012038"])
def test_what_is_no_kennitala_is_refused(typed):
    with pytest.raises(Refusal):
        kennitala.clean(typed)


def test_a_wrong_check_digit_only_warns():
    assert kennitala.warning("0103012038") is None
    assert kennitala.warning(kennitala.clean("8901234567")) is None
    assert "010301-2048" in str(kennitala.warning(kennitala.clean("0103012048")))


def test_search_needs_no_icelandic_keyboard():
    assert fold("Þórður  Ægisson Öldugötu") == "thordur aegisson oldugotu"


def test_names_sort_in_icelandic_order():
    names = ["Anna", "Axel", "Ása", "Dagur", "Eva", "Élías", "Ólöf", "Úlfar", "Ýr", "Þóra", "Ægir", "Örn"]
    assert sorted(set(names), key=sort_key) == names
    assert sorted(["Hlíð 10", "Hlíð 9", "Hlíðarvegur 1"], key=sort_key) == [
        "Hlíð 9",
        "Hlíð 10",
        "Hlíðarvegur 1",
    ]


@pytest.mark.parametrize(
    ("day", "banking_day"),
    [
        ("1991-02-11", "1991-02-11"),
        ("2025-01-11", "2025-01-13"),  # a Saturday
        ("2025-04-17", "2025-04-22"),  # Maundy Thursday to Easter Monday
        ("2024-12-24", "2024-12-24"),
        ("2024-12-31", "2024-12-31"),
        ("2025-12-31", "2026-01-02"),
    ],
)
def test_banking_days(day, banking_day):
    assert on_banking_day(date.fromisoformat(day)).isoformat() == banking_day


def test_a_chart_escapes_its_labels_and_draws_below_zero():
    chart = bar_chart([Bar("<b>", Decimal(30)), Bar("b", Decimal(-10))], 'a "title"', "kWh")
    assert "<b>" not in chart and "&quot;title&quot;" in chart
    assert chart.count("<rect") == 2 and ">-10</text>" in chart
