"""CSV and its relatives, as numbered records."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial

from utility.messages import Message, Refusal
from utility.spreadsheets import limits
from utility.spreadsheets.decoding import find_encoding
from utility.spreadsheets.sources import Record, Source

# The first one splits nothing. It wins for a file of one column, where `12,5` must stay whole.
_DELIMITERS = "\x1f;,\t|"
_SEP_LINE = re.compile(r'"?sep=([^\w"\r\n])"?[;,\t ]*[\r\n]*', re.IGNORECASE)


def text_sources(data: bytes, encoding: str | None) -> list[Source]:
    """The text split at each delimiter that it may have. The header decides between them."""
    limits.check_rows(max(data.count(b"\n"), data.count(b"\r")))
    encoding = find_encoding(data, encoding)
    declared = _SEP_LINE.fullmatch(next(_lines(data, encoding), ""))
    return [
        Source(partial(_records, data, encoding, delimiter, bool(declared)), delimiter=delimiter)
        for delimiter in (declared[1] if declared else _DELIMITERS)
    ]


def _lines(data: bytes, encoding: str) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(data), encoding, newline="")
    for number, line in enumerate(iter(partial(stream.readline, limits.MAX_LINE_LENGTH + 1), ""), 1):
        if len(line) > limits.MAX_LINE_LENGTH:
            raise Refusal(
                Message(
                    "Line %(line)s is longer than %(limit)s characters.",
                    line=number,
                    limit=limits.MAX_LINE_LENGTH,
                )
            )
        # Files that were joined have a byte-order mark at each joint. DOS ends a file with Ctrl-Z.
        yield line.lstrip("\ufeff").rstrip("\x1a")


def _records(data: bytes, encoding: str, delimiter: str, has_sep_line: bool) -> Iterator[Record]:
    latest = ""

    def remembered() -> Iterator[str]:
        nonlocal latest
        for text in _lines(data, encoding):
            latest = text
            yield text

    # Strict, or one stray quote would silently swallow the rows up to the next.
    reader = csv.reader(remembered(), delimiter=delimiter, skipinitialspace=True, strict=True)
    while True:
        line = reader.line_num + 1
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            if reader.line_num > line or latest.count('"') % 2:
                raise Refusal(
                    Message("Line %(line)s opens a quotation mark that is never closed.", line=line)
                ) from None
            # The quotes pair up within the line, and only have something after them, such as padding.
            cells = next(csv.reader([latest], delimiter=delimiter, skipinitialspace=True))
        if "".join(cells).strip() and not (has_sep_line and line == 1):
            yield line, cells
