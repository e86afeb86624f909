"""What we write, we read back unchanged."""

import io
import unicodedata
from datetime import UTC, date

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.utility.spreadsheets.files import READINGS, values
from utility.spreadsheets.columns import Column, Kind
from utility.spreadsheets.export import write_table
from utility.spreadsheets.reader import read_table
from utility.spreadsheets.template import template

PIECES = [*"=+-@'\";,|\t\n aÞö1\\", "_x000D_", "_x0041_", "sep=", "1.234", '="1"']
TEXTS = st.lists(st.sampled_from(PIECES), max_size=6).map(
    lambda pieces: unicodedata.normalize("NFC", "".join(pieces)).strip() or None
)
CELLS = {
    Kind.IDENTIFIER: st.text("0123456789ME", min_size=1, max_size=20),
    Kind.TEXT: TEXTS,
    Kind.KENNITALA: st.sampled_from(["0103012038", "4101692299", None]),
    Kind.DECIMAL: st.decimals(-999, 999, places=3) | st.decimals(-(10**12), 10**12, places=2),
    Kind.INTEGER: st.integers(-(10**14), 10**14),
    Kind.BOOLEAN: st.booleans() | st.none(),
    Kind.DATE: st.dates(date(1900, 1, 1), date(2199, 12, 31)),
    Kind.DATETIME: st.builds(
        lambda moment: moment.replace(year=2024, microsecond=0, tzinfo=UTC), st.datetimes()
    ),
}


@pytest.mark.parametrize(("file_format", "for_excel"), [("csv", True), ("csv", False), ("xlsx", True)])
@settings(derandomize=True, max_examples=50, deadline=None, suppress_health_check=[HealthCheck.too_slow])
@given(rows=st.lists(st.tuples(*CELLS.values()), min_size=1, max_size=4))
def test_an_export_imports_unchanged(file_format, for_excel, rows):
    stream = io.BytesIO()
    write_table(stream, file_format, list(CELLS), rows, for_excel=for_excel)
    table = read_table(stream.getvalue(), [Column(kind, kind) for kind in CELLS])
    assert values(table) == rows
    assert table.warnings == []


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
@pytest.mark.parametrize("language", ["is", "en"])
def test_a_template_of_every_kind_reads_cleanly(file_format, language):
    columns = [Column(kind, kind, (f"Dálkur {kind}",), required=True) for kind in Kind]
    table = read_table(template(columns, file_format, language), columns)
    assert len(values(table)) == 1
    assert table.headers["date"] == ("Dálkur date" if language == "is" else "date")


def test_a_template_shows_the_given_examples():
    columns = [*READINGS, Column("estimated", Kind.BOOLEAN, example=True)]
    assert template(columns, "csv", "is").decode("utf-8-sig").splitlines() == [
        "Mælir;Dagsetning;Álestur;Lesari;estimated",
        "000123;31.01.1991;0;;já",
    ]
