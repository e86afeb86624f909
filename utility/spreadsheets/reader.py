"""Reads a file, however it was saved, into typed rows. Every import goes through here."""

from array import array
from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from itertools import compress, islice
from typing import Any, TypeVar

from utility.messages import Message, Refusal
from utility.spreadsheets import limits
from utility.spreadsheets.columns import Column, DateForm, NumberForm
from utility.spreadsheets.decoding import not_a_table
from utility.spreadsheets.headers import Header, find_header
from utility.spreadsheets.results import Ambiguous, Problem, Rows, Table, excerpt
from utility.spreadsheets.sources import Record, Source, is_blank
from utility.spreadsheets.text_files import text_sources
from utility.spreadsheets.values import ColumnReader

# One form for every column, or a form for each column name.
Choice = str | Mapping[str, str] | None
_Form = TypeVar("_Form", bound=StrEnum)

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_CHUNK_ROWS = 5000


def read_table(
    data: bytes,
    columns: Sequence[Column],
    *,
    number_form: Choice = None,
    date_form: Choice = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Table:
    """The rows of a CSV, TSV or xlsx file, with a problem for each bad cell.

    Raises Refusal if the file as a whole cannot be read, and Ambiguous if the user must choose how.
    """
    return read_any_layout(
        data, {"": columns}, number_form=number_form, date_form=date_form, encoding=encoding, sheet=sheet
    )


def read_any_layout(
    data: bytes,
    layouts: Mapping[str, Sequence[Column]],
    *,
    number_form: Choice = None,
    date_form: Choice = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Table:
    """As `read_table`, with the layout that the file's header fits best. `Table.layout` names it."""
    header = find_header(_sources(data, encoding, sheet), layouts)
    problems: list[Problem] = []
    warnings = _header_warnings(header)
    lines = array("L")
    readers = {
        header.matches[column.name][0]: ColumnReader(column, lines)
        for column in header.columns
        if column.name in header.matches
    }
    number_forms = _by_column(number_form, NumberForm, header.columns)
    date_forms = _by_column(date_form, DateForm, header.columns)

    records = _data_records(header, problems, warnings)
    while chunk := list(islice(records, _CHUNK_ROWS)):
        lines.extend(line for line, _ in chunk)
        limits.check_cells(len(lines) * len(readers))
        for position, reader in readers.items():
            reader.add([cells[position] if position < len(cells) else "" for _, cells in chunk])

    values: dict[str, list[Any]] = {}
    from_text = header.source.sheet is None
    for position in sorted(readers):
        # Letting go of each reader frees its cells.
        reader = readers.pop(position)
        name = reader.column.name
        try:
            values[name] = reader.read(number_forms.get(name), date_forms.get(name), from_text)
        except Ambiguous as doubt:
            doubt.headers = {name: header.title(position)}
            raise
        warnings += reader.warnings
        problems += (
            Problem(line, name, value)
            for line, value in zip(lines, values[name], strict=True)
            if isinstance(value, Message)
        )
    if not lines and not problems:
        warnings.append(Message("The file has a header but no rows."))
    problems.sort(key=lambda problem: problem.line)
    return Table(
        rows=_good_rows(lines, values, problems, header.columns),
        problems=problems,
        warnings=warnings,
        header_line=header.line,
        headers={name: header.title(header.matches[name][0]) for name in values},
        layout=header.layout,
    )


def _sources(data: bytes, encoding: str | None, sheet: str | None) -> list[Source]:
    limits.check_size(len(data))
    if data.startswith(_OLD_OFFICE):
        raise Refusal(
            Message("This is an old .xls file, or one with a password. Save it as xlsx, without a password.")
        )
    if data.startswith(b"%PDF"):
        raise not_a_table()
    if not data.startswith(_ZIP):
        return text_sources(data, encoding)
    # Imported here because openpyxl is slow to load, and most files are text.
    from utility.spreadsheets.workbooks import workbook_sources

    sources = [source for source in workbook_sources(data) if sheet in (None, source.sheet)]
    if sheet is not None and not sources:
        raise Refusal(Message("The file has no sheet named “%(sheet)s”.", sheet=excerpt(sheet)))
    return sources


def _by_column(choice: Choice, forms: type[_Form], columns: Sequence[Column]) -> dict[str, _Form]:
    names = [column.name for column in columns]
    chosen = dict.fromkeys(names, choice) if choice and isinstance(choice, str) else dict(choice or {})
    for name, form in chosen.items():
        for given, allowed in ((name, names), (form, list(forms))):
            if given not in allowed:
                raise Refusal(
                    Message(
                        "“%(value)s” is not one of these: %(choices)s.",
                        value=excerpt(given),
                        choices=", ".join(allowed),
                    )
                )
    return {name: forms(form) for name, form in chosen.items()}


def _header_warnings(header: Header) -> list[Message]:
    warnings = []
    first_line, _ = next(header.source.records())
    if first_line < header.line:
        warnings.append(
            Message("The header is on line %(line)s. The lines above it were ignored.", line=header.line)
        )
    used = {positions[0] for positions in header.matches.values()}
    unknown = [
        header.title(at) for at, cell in enumerate(header.cells) if at not in used and not is_blank(cell)
    ]
    if unknown:
        warnings.append(Message("These columns were ignored: %(columns)s.", columns=", ".join(unknown)))
    return warnings


def _data_records(header: Header, problems: list[Problem], warnings: list[Message]) -> Iterator[Record]:
    """The records below the header whose cells line up with it. The others become problems."""
    titled = [position for position, cell in enumerate(header.cells) if not is_blank(cell)]
    width = titled[-1] + 1
    untitled = [position for position in range(width) if position not in titled]
    # A delimiter inside a value shifts the cells after it. That cannot happen in a workbook. A spreadsheet
    # pads the header over notes at the side, but then a decimal comma could hide there too.
    room = {None: limits.MAX_COLUMNS, ",": width}.get(header.source.delimiter, len(header.cells))
    has_warned = False
    for line, cells in header.source.records():
        if line <= header.line:
            continue
        if cells == header.cells:
            problems.append(Problem(line, None, Message("The header is repeated here. Remove this line.")))
            continue
        if untitled or len(cells) > width:
            beside = (*untitled, *range(width, len(cells)))
            strays = [at for at in beside if at < len(cells) and not is_blank(cells[at])]
            if strays and strays[-1] >= room:
                limits.check_columns(strays[-1] + 1, line)
                problems.append(Problem(line, None, _too_many_cells(strays[-1] + 1, width)))
                continue
            if strays and not has_warned:
                has_warned = True
                warnings.append(
                    Message(
                        "Cells with no header above them were ignored, such as “%(value)s” on line %(line)s.",
                        value=excerpt(cells[strays[0]]),
                        line=line,
                    )
                )
        yield line, cells


def _too_many_cells(cells: int, width: int) -> Message:
    return Message(
        "The row has %(cells)s cells, but the header has %(width)s. "
        "A value that contains the separator must be in quotation marks.",
        cells=cells,
        width=width,
    )


def _good_rows(
    lines: Sequence[int], values: dict[str, list[Any]], problems: Sequence[Problem], columns: Sequence[Column]
) -> Rows:
    if problems:
        bad_lines = {problem.line for problem in problems}
        good = [line not in bad_lines for line in lines]
        lines = array("L", compress(lines, good))
        values = {name: list(compress(column, good)) for name, column in values.items()}
    return Rows(lines, values, [column.name for column in columns])
