"""Small files for the reader's tests."""

import io
import zipfile

from openpyxl import Workbook

from utility.spreadsheets.columns import Column, Kind

READINGS = (
    Column("meter", Kind.IDENTIFIER, ("Mælir", "Númer mælis"), required=True),
    Column("date", Kind.DATE, ("Dagsetning",), required=True),
    Column("reading", Kind.DECIMAL, ("Álestur",), required=True, minimum=0, unit="kWh"),
    Column("read_by", Kind.TEXT, ("Lesari",)),
)


def xlsx(rows, change=None):
    workbook = Workbook()
    for row in rows:
        workbook.active.append(row)
    if change:
        change(workbook.active)
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()


def with_sheet_xml(data, old, new):
    """The workbook with a change that openpyxl would not write."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            if name.endswith("sheet1.xml"):
                # openpyxl writes an empty element one way with lxml installed, and another without.
                part = part.replace(b"<v></v>", b"<v />")
                assert old in part
                part = part.replace(old, new)
            target.writestr(name, part)
    return stream.getvalue()


def values(table):
    assert table.problems == []
    return [tuple(row.values.values()) for row in table.rows]


def said(messages):
    return [str(message) for message in messages]


def problems(table):
    return said(problem.located() for problem in table.problems)
