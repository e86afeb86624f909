import csv
import io
import json
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.utils.translation import gettext_lazy
from openpyxl import load_workbook

from utility.messages import Refusal
from utility.spreadsheets import export
from utility.spreadsheets.export import FORMATS, download, write_table

HEADERS = ["kennitala", "name", "amount", "count", "paid", "day", "at", "note"]
MOMENT = datetime(1991, 2, 1, 13, 15, tzinfo=UTC)
ROW = ["0103012038", "Ólöf; Þ", Decimal("-1234.50"), -3, True, date(1991, 2, 1), MOMENT, None]
FORMULAS = ["=1+1", "==1+1", "+354 555", "-2+3", "@SUM(A1)", "\tx", "\rx", "  =1+1", "\n=1", "'=1"]


def written(file_format, headers, rows, **options):
    stream = io.BytesIO()
    write_table(stream, file_format, headers, iter(rows), **options)
    return stream.getvalue()


def sheet_rows(data):
    return list(load_workbook(io.BytesIO(data)).active.iter_rows())


def test_csv_for_icelandic_excel():
    assert written("csv", HEADERS, [ROW]).decode() == (
        "\ufeffkennitala;name;amount;count;paid;day;at;note\r\n"
        '0103012038;"Ólöf; Þ";-1234,50;-3;já;01.02.1991;01.02.1991 13:15;\r\n'
    )


def test_plain_csv():
    assert written("csv", HEADERS, [ROW], for_excel=False).decode() == (
        "kennitala,name,amount,count,paid,day,at,note\r\n"
        "0103012038,Ólöf; Þ,-1234.50,-3,true,1991-02-01,1991-02-01T13:15:00,\r\n"
    )


def test_a_decimal_never_looks_like_thousands():
    row = [Decimal("1.234"), Decimal("0.234"), Decimal("1234.567"), Decimal("1E+3")]
    assert written("csv", list("abcd"), [row]).endswith(b"1,2340;0,234;1234,567;1000\r\n")


@pytest.mark.parametrize("for_excel", [True, False])
def test_csv_text_is_never_a_formula(for_excel):
    text = written("csv", FORMULAS, [FORMULAS], for_excel=for_excel).decode("utf-8-sig")
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=";" if for_excel else ",")
    assert list(rows) == [[f"'{formula}" for formula in FORMULAS]] * 2


def test_xlsx_keeps_types():
    headers, row = sheet_rows(written("xlsx", HEADERS, [ROW]))
    assert [cell.value for cell in headers] == HEADERS
    assert [cell.value for cell in row[:5]] == ["0103012038", "Ólöf; Þ", -1234.5, -3, True]
    assert [cell.value.isoformat() for cell in row[5:7]] == ["1991-02-01T00:00:00", "1991-02-01T13:15:00"]
    assert row[7].value is None


def test_xlsx_text_is_text():
    texts = [*FORMULAS, "#N/A", "a\x00b\x1bc\ud800"]
    headers, row = sheet_rows(written("xlsx", texts, [texts]))
    assert {cell.data_type for cell in headers + row} == {"s"}
    assert (row[1].value, row[-1].value) == ("==1+1", "a b c ")


def test_xlsx_does_not_round_long_numbers():
    assert sheet_rows(written("xlsx", ["a"], [[12345678901234567]]))[1][0].value == "12345678901234567"


def test_a_list_too_long_for_a_sheet_is_refused(monkeypatch):
    monkeypatch.setattr(export, "_SHEET_ROWS", 3)
    assert len(sheet_rows(written("xlsx", ["a"], [[1], [2]]))) == 3
    with pytest.raises(Refusal, match="as CSV"):
        written("xlsx", ["a"], [[1], [2], [3]])


def test_json():
    values = ["0103012038", "Ólöf; Þ", "-1234.50", -3, True, "1991-02-01", "1991-02-01T13:15:00+00:00", None]
    assert json.loads(written("json", HEADERS, [ROW, ROW])) == [dict(zip(HEADERS, values, strict=True))] * 2
    assert json.loads(written("json", HEADERS, [])) == []


@pytest.mark.parametrize("file_format", FORMATS)
def test_lazy_text_goes_into_a_pipe(file_format):
    class Pipe(io.BytesIO):
        def seek(self, *_):
            raise OSError

        tell = seek

    pipe = Pipe()
    write_table(pipe, file_format, [gettext_lazy("Qq")], [[gettext_lazy("Zz")]])
    data = pipe.getvalue()
    assert sheet_rows(data)[1][0].value == "Zz" if file_format == "xlsx" else b"Zz" in data


def test_download():
    response = download('my "list"\r\n/1991', "csv", HEADERS, [ROW])
    assert response["Content-Disposition"] == 'attachment; filename="my-list-1991.csv"'
    assert response["Content-Type"] == "text/csv; charset=utf-8"
    assert response.getvalue() == written("csv", HEADERS, [ROW])


def test_an_unknown_format_is_refused():
    with pytest.raises(Refusal, match="csv, xlsx, json"):
        download("list", "pdf", HEADERS, [])
