"""What text files and workbooks have in common: numbered records of cells that are not yet understood."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from utility.messages import Message


class Number(NamedTuple):
    """A workbook's numeric cell, with what its format adds to the meaning."""

    value: Decimal
    is_percent: bool = False
    # The format `000000` shows leading zeros that the value lacks.
    width: int = 0
    counts_from_1904: bool = False

    def __str__(self) -> str:
        return format(self.value, "f")


class TwoWays(NamedTuple):
    """A cell whose meaning depends on its column's form. None where it cannot be read that way.

    The Icelandic way has a decimal comma, or the day first; the other a point, or the month first.
    """

    icelandic: object
    other: object


# An empty cell is "". A Message stands for a cell that has no value to read, and says why.
RawCell = str | bool | Number | datetime | Message
Record = tuple[int, Sequence[RawCell]]


class Source(NamedTuple):
    """One way to see a file as rows: a sheet of a workbook, or text split at one delimiter."""

    # Starts from the top each time, and leaves out empty rows.
    records: Callable[[], Iterator[Record]]
    sheet: str | None = None
    delimiter: str | None = None


def is_blank(cell: RawCell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def error_cell(code: str) -> Message:
    return Message("The cell holds the spreadsheet error %(code)s instead of a value.", code=code)
