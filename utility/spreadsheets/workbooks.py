"""The sheets of an xlsx workbook, as numbered records."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from decimal import Decimal
from functools import partial
from itertools import repeat
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.datetime import MAC_EPOCH

from utility.messages import Message, Refusal
from utility.spreadsheets import limits
from utility.spreadsheets.decoding import not_a_table
from utility.spreadsheets.numbers import MAX_DIGITS
from utility.spreadsheets.sources import Number, RawCell, Record, Source, error_cell, is_blank

_FORMULA_TAG = re.compile(rb"[<:]f[\s/>]")
# Excel's way to write control characters, and an underscore that would look like one.
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_", re.IGNORECASE)
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].')
_NO_STORED_VALUE = Message(
    "The cell has a formula but no stored result. Open the file in a spreadsheet program and save it again."
)


def workbook_sources(data: bytes) -> list[Source]:
    """Every visible sheet."""
    with _refusing_damage():
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_archive(archive)
            has_formulas = _has_formulas(archive)
        # openpyxl gives a cell's result or its formula, never both. It takes both to see a missing result.
        results = _visible_sheets(data, data_only=True)
        formulas = _visible_sheets(data, data_only=False) if has_formulas else {}
    return [Source(partial(_records, sheet, formulas.get(name)), name) for name, sheet in results.items()]


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (Refusal, MemoryError):
        raise
    except Exception as error:
        # A damaged workbook can make the zip and XML libraries raise almost anything.
        raise Refusal(
            Message("The xlsx file is damaged. Open it in a spreadsheet program and save it again.")
        ) from error


def _check_archive(archive: zipfile.ZipFile) -> None:
    if not any(name.startswith("xl/") and name.endswith(".xml.rels") for name in archive.namelist()):
        raise not_a_table()
    if "xl/workbook.bin" in archive.namelist():
        raise not_a_table()
    # zipfile never unpacks more than an entry declares, so the declared sizes can be trusted.
    if sum(entry.file_size for entry in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        raise Refusal(
            Message(
                "The xlsx file unpacks to more than %(limit)s MB. Save it as CSV, or split it.",
                limit=limits.MAX_UNPACKED_BYTES // limits.MEGABYTE,
            )
        )


def _has_formulas(archive: zipfile.ZipFile) -> bool:
    for name in archive.namelist():
        if name.startswith("xl/worksheets/"):
            with archive.open(name) as part:
                tail = b""
                while chunk := part.read(limits.MEGABYTE):
                    if _FORMULA_TAG.search(tail + chunk):
                        return True
                    tail = chunk[-2:]
    return False


def _visible_sheets(data: bytes, data_only: bool) -> dict[str, Any]:
    with warnings.catch_warnings():
        # They are about styles and extensions that would be lost in saving, and we never save.
        warnings.simplefilter("ignore")
        workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)
    sheets: dict[str, Any] = {s.title: s for s in workbook.worksheets if s.sheet_state == "visible"}
    for sheet in sheets.values():
        # Some programs state too small a size, and openpyxl would drop the rest.
        sheet.reset_dimensions()
    return sheets


def _records(sheet: Any, formula_sheet: Any) -> Iterator[Record]:
    from_1904 = sheet.parent.epoch == MAC_EPOCH
    formula_rows = formula_sheet.iter_rows() if formula_sheet else repeat(())
    cells_seen = 0
    with _refusing_damage():
        for line, (row, formula_row) in enumerate(zip(sheet.iter_rows(), formula_rows, strict=False), 1):
            cells_seen += len(row)
            limits.check_rows(line)
            limits.check_cells(cells_seen)
            cells = ["" if cell.value is None else _raw(cell, from_1904) for cell in row]
            for position, cell in enumerate(formula_row):
                # A formula whose result is empty text has the type "str".
                if cell.data_type == "f" and row[position].value is None and row[position].data_type != "str":
                    cells[position] = _NO_STORED_VALUE
            while cells and is_blank(cells[-1]):
                cells.pop()
            if cells:
                yield line, cells


def _raw(cell: Any, from_1904: bool) -> RawCell:
    value = cell.value
    if cell.data_type == "e":
        return error_cell(str(value))
    if isinstance(value, str):
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value) if "_x" in value else value
    if isinstance(value, bool | datetime):
        return value
    if isinstance(value, int | float):
        # Past 15 digits a float holds only noise: 0.1 + 0.2 is stored as 0.30000000000000004.
        number = Decimal(value if isinstance(value, int) else f"{value:.{MAX_DIGITS}g}")
        shown = cell.number_format
        is_percent = "%" in shown and "%" in _LITERAL_IN_FORMAT.sub("", shown)
        return Number(number, is_percent, 0 if shown.strip("0") else len(shown), from_1904)
    if isinstance(value, date):
        return datetime.combine(value, time())
    return Message("The cell holds only a time of day, %(value)s.", value=str(value))
