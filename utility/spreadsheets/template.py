"""A file to fill in: the header and one example row."""

import io
from collections.abc import Sequence
from datetime import UTC, date, datetime
from decimal import Decimal

from utility.spreadsheets.columns import Column, Kind
from utility.spreadsheets.export import Cell, write_table

_EXAMPLES: dict[Kind, Cell] = {
    Kind.TEXT: "Abc",
    Kind.IDENTIFIER: "000123",
    # The ninth digit is wrong on purpose.
    Kind.KENNITALA: "0101010000",
    Kind.DECIMAL: Decimal(1),
    Kind.SHARE: Decimal("0.5"),
    Kind.PERCENT: Decimal("12.5"),
    Kind.INTEGER: 1,
    Kind.DATE: date(1991, 1, 31),
    Kind.DATETIME: datetime(1991, 1, 31, 0, 15, tzinfo=UTC),
    Kind.BOOLEAN: False,
    Kind.NUMBERS: "12; 20",
    Kind.WORDS: "A; B",
}


def template(columns: Sequence[Column], file_format: str, language: str) -> bytes:
    """The whole file, with Icelandic headers if `language` is "is" and English ones otherwise."""
    stream = io.BytesIO()
    write_table(stream, file_format, *template_table(columns, language))
    return stream.getvalue()


def template_table(columns: Sequence[Column], language: str | None) -> tuple[list[str], list[list[Cell]]]:
    """The template's headers and rows, as `export.download` takes them."""
    example = [_example(column, language == "is") for column in columns]
    return [column.header(language) for column in columns], [example]


def _example(column: Column, icelandic: bool) -> Cell:
    example = column.example
    if example is None and column.required:
        is_bounded = column.kind in (Kind.DECIMAL, Kind.INTEGER) and column.minimum is not None
        example = column.minimum if is_bounded else _EXAMPLES[column.kind]
    if isinstance(example, bool):
        return (("nei", "já") if icelandic else ("no", "yes"))[example]
    return example
