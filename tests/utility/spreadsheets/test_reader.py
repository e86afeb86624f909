"""Whole files: encodings, delimiters, headers, workbooks and limits."""

import io
import random
import unicodedata
import zipfile
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal

import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from tests.utility.spreadsheets.files import READINGS, problems, said, values, with_sheet_xml, xlsx
from utility.messages import Refusal
from utility.spreadsheets import limits
from utility.spreadsheets.columns import Column, Kind, NumberForm
from utility.spreadsheets.reader import read_any_layout, read_table
from utility.spreadsheets.results import Ambiguous

TEXT = "meter;date;reading;read_by\n123;1.2.1991;1.234,5;Þórður Ægisson\nM2;13.2.1991;7;\n"
HEADER = ["meter", "date", "reading", "read_by"]
CELLS = [[123, date(1991, 2, 1), 1234.5, "Þórður Ægisson"], ["M2", "13.2.1991", "7"]]
EXPECTED = [
    ("123", date(1991, 2, 1), Decimal("1234.5"), "Þórður Ægisson"),
    ("M2", date(1991, 2, 13), 7, None),
]


def read(data, **options):
    return read_table(data.encode() if isinstance(data, str) else data, READINGS, **options)


def with_header(header):
    return header + TEXT[TEXT.index("\n") :]


SAME = {
    "clean": TEXT,
    **{name: TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "utf-16-be with a mark": f"\ufeff{TEXT}".encode("utf-16-be"),
    "utf-32": TEXT.encode("utf-32"),
    "decomposed": unicodedata.normalize("NFD", with_header("Mælir;Dagsetning;Álestur;Lesari")),
    "commas": TEXT.replace("1.234,5", '"1.234,5"').replace(";", ","),
    "tabs": TEXT.replace(";", "\t"),
    "bars": TEXT.replace(";", "|"),
    "sep line": "sep=~\r\n" + TEXT.replace(";", "~"),
    "sep line after a mark": "\ufeffsep=;\n" + TEXT,
    "crlf": TEXT.replace("\n", "\r\n"),
    "cr": TEXT.replace("\n", "\r"),
    "no last line end": TEXT.rstrip(),
    "ctrl-z": TEXT + "\x1a",
    "titles": "Álestrar, janúar, 1991\n\nDagsetning;1.2.1991\n" + TEXT,
    "empty rows": TEXT.replace("\n", "\n;;;\n \n\n"),
    "empty columns": "".join(f";{line.replace(';', ';;')};;\n" for line in TEXT.splitlines()),
    "short row": TEXT.replace("7;", "7"),
    "padded quotes": TEXT.replace("M2;", ' "M2" ; '),
    "stray spaces": TEXT.replace(";", "\u00a0; \u200b"),
    "capitals": with_header(" METER ;Date;READING;Read By"),
    "no accents": with_header("numer_maelis;DAGSETNING.;alestur (kWh);lesari"),
    "xlsx": xlsx([HEADER, *CELLS]),
    "xlsx with titles": xlsx([["Álestrar"], [], *([None, *row] for row in [HEADER, [], *CELLS])]),
    "xlsx from 1904": xlsx([HEADER, *CELLS], lambda sheet: setattr(sheet.parent, "epoch", MAC_EPOCH)),
    "xlsx with a cover": xlsx(
        [HEADER, *CELLS], lambda sheet: sheet.parent.create_sheet("Um", 0).append(["x"])
    ),
    "xlsx of a wrong size": with_sheet_xml(xlsx([HEADER, *CELLS]), b'ref="A1:D3"', b'ref="A1:A1"'),
}


@pytest.mark.parametrize("name", SAME)
def test_reads_the_same_as_a_clean_file(name):
    assert values(read(SAME[name])) == EXPECTED


def test_a_clean_file_has_no_warnings():
    table = read(TEXT)
    assert (table.warnings, table.header_line, table.headers["date"]) == ([], 1, "date")
    assert table.rows[-1:] == [table.rows[1]]


def test_lines_are_those_of_the_file():
    table = read(
        'sep=;\nTitle\n\nLesari;meter;date;reading;Litur\n"a\nb";1;1.2.1991;5\n\nc;2;x;-1\nd;3;1.2.1991;5'
    )
    assert [(row.line, row.values["read_by"]) for row in table.rows] == [(5, "a\nb"), (9, "d")]
    assert problems(table) == [
        "Line 8, column date: “x” is not a date. Write it like 31.01.1991.",
        "Line 8, column reading: -1 is less than 0.",
    ]
    assert said(table.warnings) == [
        "The header is on line 4. The lines above it were ignored.",
        "These columns were ignored: Litur.",
    ]
    assert [row.line for row in read(SAME["xlsx with titles"]).rows] == [5, 6]


def test_an_absent_column_is_none_and_an_empty_required_cell_is_a_problem():
    table = read("meter,date,reading\n1,1991-02-01,0\n,1991-02-01,5")
    assert [row.values for row in table.rows] == [
        {"meter": "1", "date": date(1991, 2, 1), "reading": 0, "read_by": None}
    ]
    assert problems(table) == ["Line 3, column meter: A value is needed here."]


@pytest.mark.parametrize("header", ["meter,date,reading", "meter,date,reading,,"])
def test_an_unquoted_decimal_comma_is_not_cut_off(header):
    table = read(f"{header}\n1,1991-02-01,12,5")
    assert not table.rows
    assert problems(table)[0].startswith("Line 2: The row has 4 cells, but the header has 3.")


@pytest.mark.parametrize(
    "data", ["meter;date;reading;\n1;1.2.1991;5;hundur", xlsx([HEADER[:3], [1, "1.2.1991", 5, "hundur"]])]
)
def test_notes_beside_the_table_are_ignored_aloud(data):
    table = read(data)
    assert len(values(table)) == 1
    assert "“hundur” on line 2" in str(table.warnings[0])


def test_joined_files_name_the_second_header():
    assert problems(read(TEXT.encode("utf-8-sig") * 2)) == [
        "Line 4: The header is repeated here. Remove this line."
    ]


@pytest.mark.parametrize("text", ["a\n12,5\n", "a;\n12,5;\n"])
def test_one_column(text):
    assert values(read_table(text.encode(), [Column("a", Kind.DECIMAL)])) == [(Decimal("12.5"),)]


def test_no_rows_and_garbled_letters_are_warned_of():
    assert said(read("meter;date;reading").warnings) == ["The file has a header but no rows."]
    assert "look garbled" in str(read(TEXT.encode().decode("cp1252")).warnings[0])


def other_zip():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("content.xml", "<a/>")
    return stream.getvalue()


REFUSED = [
    (b"", "The file is empty"),
    ("\ufeff \n\n", "The file is empty"),
    (xlsx([]), "The file is empty"),
    ("1;2;3", r"No header .* meter \(Mælir\), date"),
    ("meter;dagur;reading", r"line 1 lacks these columns: date \(Dagsetning\). It has: meter, dagur"),
    ("meter;date;reading (MWh)", "lacks these columns: reading"),
    ("meter;date;reading;Álestur", "has reading twice, as “reading” and “Álestur”"),
    (TEXT.replace("Þ", '"Þ'), "Line 2 opens a quotation mark"),
    (TEXT.replace("Þ", '"Þ').replace("7;", '7;"Jón'), "Line 2 opens a quotation mark"),
    ('"' + TEXT, "Line 1 opens a quotation mark"),
    (TEXT.encode() + "M3;1.2.1991;1;Jón".encode("cp1252"), "Line 4 is not valid UTF-8"),
    (TEXT.encode("utf-16")[:-1], "not valid UTF-16"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500), r"old \.xls"),
    (b"%PDF-1.7\n", "not a CSV or xlsx"),
    (random.Random(1).randbytes(3000), "not a CSV or xlsx"),
    (bytes(100), "not a CSV or xlsx"),
    (other_zip(), "not a CSV or xlsx"),
    (SAME["xlsx"][:-100], "damaged"),
    (with_sheet_xml(SAME["xlsx"], b"</sheetData>", b""), "damaged"),
    (with_sheet_xml(SAME["xlsx"], b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), "damaged"),
    (TEXT + "x" * 100_001, "Line 4 is longer than"),
    (with_header("meter;date;reading" + ";x" * 198), "Line 1 has more than 200 columns"),
]


@pytest.mark.parametrize(("data", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_unreadable_files_say_why(data, message):
    with pytest.raises(Refusal, match=message):
        read(data)


@pytest.mark.parametrize(
    ("limit", "name", "message"),
    [
        ("MAX_FILE_BYTES", "clean", "larger than"),
        ("MAX_UNPACKED_BYTES", "xlsx", "unpacks to more"),
        ("MAX_ROWS", "cr", "more than 2 rows"),
        ("MAX_ROWS", "xlsx", "more than 2 rows"),
        ("MAX_CELLS", "clean", "more than 2 cells"),
        ("MAX_CELLS", "xlsx", "more than 2 cells"),
    ],
)
def test_limits(monkeypatch, limit, name, message):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(Refusal, match=message):
        read(SAME[name])


@pytest.mark.parametrize("encoding", ["mac-iceland", "cp850"])
def test_a_rare_code_page_is_asked_about(encoding):
    with pytest.raises(Ambiguous) as raised:
        read(TEXT.encode(encoding))
    assert (raised.value.option, raised.value.line) == ("encoding", 2)
    assert "Þórður" in str(raised.value.choices[encoding])
    assert values(read(TEXT.encode(encoding), encoding=encoding)) == EXPECTED


@pytest.mark.parametrize(
    "options",
    [
        {"encoding": "klingon"},
        {"encoding": "zip"},
        {"number_form": "dot"},
        {"date_form": {"day": "day-first"}},
    ],
)
def test_unknown_choices_are_refused(options):
    with pytest.raises(Refusal, match=r"not a known encoding|not one of these"):
        read(TEXT, **options)


def test_two_fitting_sheets_are_asked_about():
    data = xlsx([HEADER, *CELLS], lambda sheet: sheet.parent.copy_worksheet(sheet).delete_rows(3))
    with pytest.raises(Ambiguous) as raised:
        read(data)
    assert (raised.value.option, list(raised.value.choices)) == ("sheet", ["Sheet", "Sheet Copy"])
    assert values(read(data, sheet="Sheet Copy")) == EXPECTED[:1]
    with pytest.raises(Refusal, match="no sheet named"):
        read(data, sheet="Mars")


def test_formulas_give_their_stored_result_or_a_problem():
    data = xlsx([HEADER, [1, "1.2.1991", "=1+1", '=""']])
    assert [(p.column, "no stored result" in str(p.message)) for p in read(data).problems] == [
        ("reading", True),
        ("read_by", True),
    ]
    data = with_sheet_xml(data, b"<f>1+1</f><v />", b"<f>1+1</f><v>2</v>")
    data = with_sheet_xml(data, b'<c r="D2">', b'<c r="D2" t="str">')
    assert values(read(data)) == [("1", date(1991, 2, 1), 2, None)]


def test_error_cells_and_values_that_became_dates():
    table = read(xlsx([HEADER, [1, "1.2.1991", datetime.fromisoformat("1991-05-12"), "#REF!"]]))
    assert "into the date 12.05.1991" in problems(table)[0]
    assert "spreadsheet error #REF!" in problems(table)[1]


def test_the_layout_is_told_by_its_header():
    amount = Column("amount", Kind.DECIMAL, ("Upphæð",), required=True, number_form=NumberForm.COMMA)
    day = Column("date", Kind.DATE, ("Dags", "Bókunardagur"), required=True, may_repeat=True)
    payer = Column("kennitala", Kind.KENNITALA, required=True, allow_blank=True)
    layouts = {"ours": [day, amount], "bank": [day, amount, payer], "readings": READINGS}
    text = (
        "Kennitala;0103012038\n"
        "Bókunardagur;Dags.;Texti;Texti;Rst. Upphæð;Upphæð;Upph.ISK;Kennitala\n"
        "2.2.1991;1.2.1991;a;b;1;-245.000;2;\n"
    )
    table = read_any_layout(text.encode(), layouts)
    assert (table.layout, values(table)) == ("bank", [(date(1991, 2, 1), -245000, None)])
    assert read_any_layout(b"amount,date", layouts).layout == "ours"
    with pytest.raises(Refusal, match="lacks these columns: reading"):
        read_any_layout(b"meter,date", layouts)


def test_damaged_files_never_crash():
    rng = random.Random(4)
    read_anyway = 0
    for original in [TEXT.encode(), SAME["utf-16"], SAME["commas"].encode()] * 100 + [SAME["xlsx"]] * 20:
        data = bytearray(original)
        for _ in range(3):
            data[rng.randrange(len(data))] = rng.choice(b'\x00\xff\x81"\r\n;,.-0:e%')
        with suppress(Refusal):
            read_anyway += bool(problems(read(bytes(data))))
    assert read_anyway
