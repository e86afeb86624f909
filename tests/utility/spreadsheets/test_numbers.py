import pytest

from utility.messages import Refusal
from utility.spreadsheets.numbers import parse_typed_number


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1.234,5", "1234.5"),
        ("1 234,5", "1234.5"),
        ("1\u00a0234,5", "1234.5"),
        ("1\u2009234\u202f567", "1234567"),
        ("1234.5", "1234.5"),
        ("1,234.5", "1234.5"),
        ("0.85", "0.85"),
        ("0.850", "0.850"),
        (",5", "0.5"),
        ("59.879", "59879"),
        ("59,879", "59.879"),
        ("1234.567", "1234.567"),
        ("1.234.567", "1234567"),
        (" 007 ", "7"),
        ("+5", "5"),
        ("−300 kr.", "-300"),
        ("kr. 1.300,-", "1300"),
        ("(300)", "-300"),
        ("300-", "-300"),
        ("-0", "0"),
    ],
)
def test_typed_numbers(text, expected):
    assert str(parse_typed_number(text)) == expected


@pytest.mark.parametrize(
    "text",
    [
        *("", " ", "-", ",", "kr.", "( )", "NaN", "Infinity", "-inf", "1e99", "1e5", "1_000", "١٢", "²"),
        *("12 34", "1.23.4", "1,2,3", "1.234 567", "--5", "-5-", "(-5)", "5 kWh", "1" * 16, "1.2.1991"),
    ],
)
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(Refusal, match="Enter a number"):
        parse_typed_number(text)
