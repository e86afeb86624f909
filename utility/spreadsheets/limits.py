"""How large a file may be. A year of quarter-hours for 50 meters is 1.75 million rows and about 60 MB."""

from utility.messages import Message, Refusal

MEGABYTE = 2**20
MAX_FILE_BYTES = 150 * MEGABYTE
MAX_UNPACKED_BYTES = 300 * MEGABYTE
MAX_ROWS = 3_000_000
MAX_COLUMNS = 200
MAX_CELLS = 30_000_000
MAX_LINE_LENGTH = 100_000
# The header is looked for in this many rows, not counting empty ones.
HEADER_ROWS = 50


def check_size(size: int) -> None:
    """Call this before loading a file into memory. The reader checks again."""
    if size > MAX_FILE_BYTES:
        raise Refusal(
            Message("The file is larger than %(limit)s MB. Split it.", limit=MAX_FILE_BYTES // MEGABYTE)
        )


def check_rows(rows: int) -> None:
    if rows > MAX_ROWS:
        raise Refusal(Message("The file has more than %(limit)s rows. Split it.", limit=MAX_ROWS))


def check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise Refusal(Message("The file has more than %(limit)s cells. Split it.", limit=MAX_CELLS))


def check_columns(columns: int, line: int) -> None:
    if columns > MAX_COLUMNS:
        raise Refusal(Message("Line %(line)s has more than %(limit)s columns.", line=line, limit=MAX_COLUMNS))
