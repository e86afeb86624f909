"""Writes a list as CSV, xlsx or JSON, a row at a time."""

import codecs
import csv
import json
import re
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from datetime import UTC, date, datetime
from decimal import Decimal
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from django.http import FileResponse, HttpResponseBase

from utility import formats
from utility.messages import Message, Refusal
from utility.spreadsheets.escaping import escape_formula, looks_like_formula, without_control_characters
from utility.spreadsheets.numbers import MAX_DIGITS

Cell = str | int | Decimal | bool | date | datetime | None

# Each format with its content type.
FORMATS = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "json": "application/json",
}

_SHEET_ROWS = 1_048_576
# Spreadsheets disagree about the days before this one.
_FIRST_SHEET_DAY = date(1900, 3, 1)
_LOOKS_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
_LOOKS_LIKE_XLSX_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def write_table(
    stream: IO[bytes],
    file_format: str,
    headers: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    *,
    for_excel: bool = True,
) -> None:
    """Write `rows` under `headers`. The stream need not be seekable, and is left open.

    `for_excel` chooses between CSV for Icelandic Excel and plain CSV for other programs.
    """
    if file_format == "csv":
        _write_csv(stream, headers, rows, for_excel)
    elif file_format == "xlsx":
        _write_xlsx(stream, headers, rows)
    elif file_format == "json":
        _write_json(stream, headers, rows)
    else:
        raise Refusal(Message("Choose one of these formats: %(formats)s.", formats=", ".join(FORMATS)))


def download(
    name: str, file_format: str, headers: Sequence[str], rows: Iterable[Sequence[Cell]]
) -> HttpResponseBase:
    """The table as an attachment. `name` has no extension.

    The file is finished before the response starts, so a failure never looks like a shorter list.
    """
    with ExitStack() as on_failure:
        file = on_failure.enter_context(SpooledTemporaryFile(max_size=2**20))
        write_table(file, file_format, headers, rows)
        on_failure.pop_all()
    file.seek(0)
    stem = re.sub(r"[^\w.-]+", "-", name).strip("-.") or "export"
    return FileResponse(
        file, as_attachment=True, filename=f"{stem}.{file_format}", content_type=FORMATS[file_format]
    )


def _wall_clock(moment: datetime) -> datetime:
    """Iceland keeps UTC all year, and spreadsheets know no zones."""
    return (moment.astimezone(UTC) if moment.tzinfo else moment).replace(tzinfo=None, microsecond=0)


def _write_csv(
    stream: IO[bytes], headers: Sequence[str], rows: Iterable[Sequence[Cell]], for_excel: bool
) -> None:
    if for_excel:
        stream.write(codecs.BOM_UTF8)
    writer = csv.writer(codecs.getwriter("utf-8")(stream), delimiter=";" if for_excel else ",")
    writer.writerow([_csv_text(header, for_excel) for header in headers])
    writer.writerows([_csv_text(cell, for_excel) for cell in row] for row in rows)


def _csv_text(cell: Cell, for_excel: bool) -> str:
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return ("nei", "já")[cell] if for_excel else ("false", "true")[cell]
    if isinstance(cell, int):
        return str(cell)
    if isinstance(cell, Decimal):
        text = format(cell, "f")
        if _LOOKS_GROUPED.fullmatch(text):
            # A fourth decimal keeps 1,234 from being read as a thousand and more.
            text += "0"
        return text.replace(".", ",") if for_excel else text
    if isinstance(cell, datetime):
        moment = _wall_clock(cell)
        if not for_excel:
            return moment.isoformat()
        return formats.moment(moment) + (f":{moment:%S}" if moment.second else "")
    if isinstance(cell, date):
        return formats.day(cell) if for_excel else cell.isoformat()
    return escape_formula(without_control_characters(str(cell)))


def _write_json(stream: IO[bytes], headers: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    encoder = json.JSONEncoder(ensure_ascii=False, default=_json_text)
    names = [str(header) for header in headers]
    stream.write(b"[")
    separator = b"\n"
    for row in rows:
        stream.write(separator + encoder.encode(dict(zip(names, row, strict=True))).encode(errors="replace"))
        separator = b",\n"
    stream.write(b"\n]\n")


def _json_text(cell: object) -> str:
    if isinstance(cell, Decimal):
        return format(cell, "f")
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def _write_xlsx(stream: IO[bytes], headers: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    # Imported here because it is slow to load, and every list page imports this module.
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("Rafveita")
    sheet.freeze_panes = "A2"
    for position, header in enumerate(headers, start=1):
        sheet.column_dimensions[get_column_letter(position)].width = max(18, len(header) + 4)

    def sheet_cell(cell: Cell) -> Any:
        value, number_format = _xlsx_value(cell)
        if not isinstance(value, str) and number_format is None:
            return value
        written = WriteOnlyCell(sheet, value)
        if number_format:
            written.number_format = number_format
        if isinstance(value, str):
            written.data_type = "s"
            if looks_like_formula(value):
                # It stays text even after someone edits the cell.
                written.quotePrefix = True
        return written

    titles = [sheet_cell(str(header)) for header in headers]
    for title in titles:
        title.font = Font(name="Calibri", size=11, bold=True)
    sheet.append(titles)
    try:
        for line, row in enumerate(rows, start=2):
            if line > _SHEET_ROWS:
                raise Refusal(Message("This list is longer than a spreadsheet can hold. Export it as CSV."))
            sheet.append([sheet_cell(cell) for cell in row])
    except BaseException:
        # Only saving makes openpyxl remove its temporary copy of the rows.
        with SpooledTemporaryFile(max_size=2**20) as discarded:
            workbook.save(discarded)
        raise
    workbook.save(stream)


def _xlsx_value(cell: Cell) -> tuple[Any, str | None]:
    """The value to store, and its number format. What a sheet would damage is stored as text."""
    if cell is None or isinstance(cell, bool):
        return cell, None
    if isinstance(cell, int | Decimal):
        _, digits, exponent = Decimal(cell).as_tuple()
        if len(digits) > MAX_DIGITS:
            return _csv_text(cell, for_excel=True), None
        places = max(0, -int(exponent))
        return cell, f"#,##0.{'0' * places}" if places else "0"
    if isinstance(cell, date):
        if cell.toordinal() < _FIRST_SHEET_DAY.toordinal():
            return _csv_text(cell, for_excel=True), None
        if isinstance(cell, datetime):
            return _wall_clock(cell), r"dd\.mm\.yyyy\ hh:mm"
        return cell, r"dd\.mm\.yyyy"
    text = _LOOKS_LIKE_XLSX_ESCAPE.sub("_x005F_", without_control_characters(str(cell)))
    return text, "@" if text.isdigit() else None
