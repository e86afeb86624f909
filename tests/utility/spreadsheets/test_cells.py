"""Each kind of cell, and the forms that a column decides."""

from datetime import date, datetime, time
from decimal import Decimal

import pytest

from tests.utility.spreadsheets.files import problems, said, values, xlsx
from utility.formats import say
from utility.spreadsheets.columns import Column, Kind
from utility.spreadsheets.reader import read_table
from utility.spreadsheets.results import Ambiguous

FEBRUARY_1 = date(1991, 2, 1)


def at(text):
    return datetime.fromisoformat(f"{text}Z")


def read(kind, *cells, **options):
    column = kind if isinstance(kind, Column) else Column("a", kind)
    return read_table("\n".join(["a", *cells]).encode(), [column], **options)


def column_of(table):
    return [value for (value,) in values(table)]


GOOD = [
    (Kind.TEXT, "=1+1", ["'=1+1", "=1+1"]),
    (Kind.TEXT, "'t Hooft", ["'t Hooft"]),
    (Kind.TEXT, "a b", [" a\u00a0b ", "a\x00b"]),
    (Kind.IDENTIFIER, "12345", ["12345.0", "12345,00", "1.2345E+4", "1,2345E+04", "12 345", "12.345"]),
    (Kind.IDENTIFIER, "00123", ["00123", "'00123", '="00123"']),
    (Kind.IDENTIFIER, "12E3", ["12E3"]),
    (Kind.KENNITALA, "0103012038", ["010301-2038", "010301 2038", "103012038", "103012038.0"]),
    (Kind.DECIMAL, Decimal("1234.5"), ["1.234,5", "1 234,5", "1\u2009234,5", "1234.5", "1,234.50"]),
    (Kind.DECIMAL, Decimal(-300), ["-300 kr.", "−300", "-300,00 ISK", "kr. -300"]),
    (Kind.DECIMAL, Decimal("0.00001"), ["1E-05", "1.0e-5"]),
    (Column("a", Kind.DECIMAL, places=2), Decimal(-1234), ["-1.234 kr.", "kr. -1,234", "-1234,000"]),
    (Column("a", Kind.DECIMAL, unit="kWh"), Decimal(12), ["12 kWh", "12kwh"]),
    (Kind.SHARE, Decimal("0.85"), ["85%", "85,0 %", "0,85", "0.850"]),
    (Kind.PERCENT, Decimal("12.5"), ["12,5%", "12.5"]),
    (Kind.INTEGER, 1200, ["1200", "1200.0", "1 200", "1.200,00"]),
    (Kind.DATE, FEBRUARY_1, ["1.2.1991", "01/02/1991", "1-2-1991", "1. 2. 1991", "1991-02-01", "1991/2/1"]),
    (Kind.DATE, FEBRUARY_1, ["19910201", "33270", "33270,0", "1. febrúar 1991", "1-Feb-1991", "Feb 1, 1991"]),
    (Kind.DATE, FEBRUARY_1, ["01.02.1991 00:00", "1991-02-01T00:00:00.000Z", "1/2/1991 12:00:00 AM"]),
    (Column("a", Kind.DATE, ignore_time=True), FEBRUARY_1, ["1.2.1991 14:32"]),
    (Kind.DATETIME, at("1991-02-01T13:15"), ["1.2.1991 kl. 13:15", "1/2/1991 1:15 PM", "33270,55208"]),
    (Kind.DATETIME, at("1991-02-01T13:15"), ["1991-02-01T14:15+01:00", "1991-02-01 08:15:00-0500"]),
    (Kind.DATETIME, at("1991-02-01T00:00"), ["1.2.1991", "31.1.1991 24:00"]),
    (Kind.BOOLEAN, True, ["yes", "Já", "JA", "TRUE", "1", "1.0", "x"]),
    (Kind.BOOLEAN, False, ["No", "nei", "false", "ÓSATT", "0"]),
    (Kind.NUMBERS, (Decimal("12.5"), 20), ["12,5; 20", "12.5 20", "12.5,20", "12,5, 20", "[12.5, 20]"]),
    (Kind.WORDS, ("R1", "single-phase"), ["R1, single-phase", "R1;single-phase", "R1 + single-phase"]),
]


@pytest.mark.parametrize(
    ("kind", "expected", "cell"), [(kind, expected, cell) for kind, expected, cells in GOOD for cell in cells]
)
def test_good_cells(kind, expected, cell):
    (value,) = column_of(read(kind, cell))
    assert (value, type(value)) == (expected, type(expected))


BAD = [
    (Kind.TEXT, "spreadsheet error", ["#N/A", "#DIV/0!", "########"]),
    (Column("a", max_length=3), "longer than 3", ["abcd"]),
    (Kind.IDENTIFIER, "digits are lost", ["1.23E+4", "1,23457E+11", "1E+15"]),
    (Kind.KENNITALA, "ten digits", ["12345", "abc"]),
    (Kind.KENNITALA, "digits are lost", ["1,03E+08"]),
    (Kind.DECIMAL, "not a number", ["NaN", "Infinity", "-inf", "-", "1.2.3", "12 5", "5%", "1" * 16]),
    (Kind.DECIMAL, "digits are lost", ["5,99E+04"]),
    (Column("a", Kind.DECIMAL, places=2), "more than 2 decimals", ["0,125"]),
    (Column("a", Kind.DECIMAL, maximum=9), "more than 9", ["9,5"]),
    (Kind.SHARE, "not a share. Write it like 0,85 or 85%.", ["85", "101%", "-0,1"]),
    (Kind.INTEGER, "not a whole number", ["12,5", "12.5"]),
    (Kind.DATE, "not a date", ["29.2.1991", "13.13.1991", "1991", "1.2", "1991-13-01", "1.2.0991", "99999"]),
    (Kind.DATE, "four digits", ["1.2.91", "1-Feb-91"]),
    (Kind.DATE, "without a time", ["1.2.1991 13:00", "33270,5"]),
    (Kind.DATETIME, "not a date", ["1.2.1991 25:00", "1.2.1991 13:00 PM", "1991-02-01T00:00+99", "13:00"]),
    (Kind.BOOLEAN, "neither yes nor no", ["kannski", "2"]),
    (Kind.NUMBERS, "not a list", ["12; stór", ";"]),
    (Column("a", Kind.NUMBERS, minimum=0), "less than 0", ["5; -1"]),
]


@pytest.mark.parametrize(
    ("kind", "message", "cell"), [(kind, message, cell) for kind, message, cells in BAD for cell in cells]
)
def test_bad_cells(kind, message, cell):
    table = read(kind, cell)
    ((line, column, problem),) = table.problems
    assert (line, column, len(table.rows)) == (2, "a", 0)
    assert message in str(problem)
    assert say(problem)


def read_cell(kind, value, number_format=None):
    def formatted(sheet):
        sheet["A2"].number_format = number_format

    return read_table(xlsx([["a"], [value]], number_format and formatted), [Column("a", kind)])


@pytest.mark.parametrize(
    ("kind", "value", "number_format", "expected"),
    [
        (Kind.DECIMAL, 1.234, None, Decimal("1.234")),
        (Kind.DECIMAL, 1.1 * 1.1 * 1.1, None, Decimal("1.331")),
        (Kind.IDENTIFIER, 123456789012.0, "0.00E+00", "123456789012"),
        (Kind.IDENTIFIER, 123, "000000", "000123"),
        (Kind.KENNITALA, 103012038, None, "0103012038"),
        (Kind.SHARE, 0.85, "0%", Decimal("0.85")),
        (Kind.PERCENT, 0.125, "0.0%", Decimal("12.5")),
        (Kind.PERCENT, 12.5, '0.0"%"', Decimal("12.5")),
        (Kind.DATE, 33270, None, FEBRUARY_1),
        (Kind.DATETIME, 33270.0104166, "d.m.yyyy h:mm", at("1991-02-01T00:15")),
        (Kind.BOOLEAN, False, None, False),
        (Kind.NUMBERS, 12.5, None, (Decimal("12.5"),)),
        (Kind.TEXT, "a_x000D_\nb", None, "a\nb"),
    ],
)
def test_workbook_cells(kind, value, number_format, expected):
    assert column_of(read_cell(kind, value, number_format)) == [expected]


@pytest.mark.parametrize(
    ("kind", "value", "message"),
    [
        (Kind.IDENTIFIER, 1234567890123450000, "digits are lost"),
        (Kind.IDENTIFIER, 12.5, "not a whole number"),
        (Kind.DECIMAL, True, "not a number"),
        (Kind.DATETIME, time(13), "only a time"),
    ],
)
def test_bad_workbook_cells(kind, value, message):
    assert message in problems(read_cell(kind, value))[0]


@pytest.mark.parametrize(
    ("witness", "expected"),
    [("12,5", "1234"), ("1.000.000", "1234"), ("12.5", "1.234"), ("0.250", "1.234"), ("1234.567", "1.234")],
)
def test_one_cell_settles_the_column(witness, expected):
    assert column_of(read(Kind.DECIMAL, "1.234", witness))[0] == Decimal(expected)


def test_an_ambiguous_column_offers_the_choices():
    with pytest.raises(Ambiguous) as raised:
        read(Kind.DECIMAL, "9088", "1 000", "1.234", "2.345")
    asked = raised.value
    assert (asked.option, asked.column, asked.line, asked.value) == ("number_form", "a", 4, "1.234")
    assert {choice: str(label) for choice, label in asked.choices.items()} == {
        "comma": "Decimal comma: “1.234” is exactly 1234",
        "point": "Decimal point: “1.234” is about 1,23",
    }


def test_each_column_has_its_own_form():
    columns = [Column(name, Kind.DECIMAL) for name in "abc"]
    data = b"a;b;c\n1.234;1.234;0.5"
    with pytest.raises(Ambiguous, match="column b"):
        read_table(data, columns, number_form={"a": "comma"})
    chosen = read_table(data, columns, number_form={"a": "comma", "b": "point"})
    assert values(chosen) == [(1234, Decimal("1.234"), Decimal("0.5"))]
    assert values(read_table(data, columns, number_form="comma")) == [(1234, 1234, Decimal("0.5"))]


def test_mixed_marks_are_read_only_where_each_cell_is_clear():
    assert column_of(read(Kind.DECIMAL, "1,5", "2.5")) == [Decimal("1.5"), Decimal("2.5")]
    (problem,) = problems(read(Kind.DECIMAL, "1,5", "2.5", "1.234"))
    assert problem.startswith("Line 4") and "“1,5” (line 2) and “2.5” (line 3)" in problem


def test_a_choice_that_the_column_contradicts_is_a_problem():
    assert problems(read(Kind.DECIMAL, "1.234", "2.5", number_form="comma")) == [
        "Line 3, column a: “2.5” does not have this column's decimal mark."
    ]


def test_a_lone_comma_in_a_list_is_asked_about():
    with pytest.raises(Ambiguous, match="the list 12; 15"):
        read(Kind.NUMBERS, "12,15")
    assert column_of(read(Kind.NUMBERS, "12,15", "1,2,3")) == [(12, 15), (1, 2, 3)]


def test_the_month_comes_first_only_when_proved_or_chosen():
    proved = read(Kind.DATE, "02/01/1991", "02/13/1991")
    assert column_of(proved) == [FEBRUARY_1, date(1991, 2, 13)]
    assert "month first, because line 3" in said(proved.warnings)[0]
    assert column_of(read(Kind.DATE, "02/01/1991", date_form="month-first")) == [FEBRUARY_1]
    assert (
        "not a date with the day first" in problems(read(Kind.DATE, "02/13/1991", date_form="day-first"))[0]
    )


def test_unproved_slashes_are_day_first_with_a_warning():
    assert "day first" in said(read(Kind.DATE, "01/02/1991").warnings)[0]
    assert read(Kind.DATE, "01/02/1991", "13/02/1991").warnings == read(Kind.DATE, "1.2.1991").warnings == []


def test_a_column_that_mixes_date_forms_is_an_error():
    assert problems(read(Kind.DATE, "13/02/1991", "02/14/1991")) == [
        "Line 3, column a: This date has the month first, but “13/02/1991” on line 2 has the day first."
    ]
