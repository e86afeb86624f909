"""A table's row as one line of text, for documents that are made by the thousand.

WeasyPrint takes about as long over one cell as over a whole line. So the cells are measured here, and
set apart by spaces of the right width. The element that holds a row needs `white-space: pre`, and the
same font size and weight as the row was set in.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from font_source_sans_pro import font_directory

_POINTS_IN_MM = 72 / 25.4
# Widths are in ems. The text shaper makes these spaces itself, whatever the font has.
_SPACES = (("\N{EM SPACE}", 1), ("\N{FOUR-PER-EM SPACE}", 1 / 4), ("\N{HAIR SPACE}", 1 / 16))
_LEAST_GAP = 0.5
_UNKNOWN_LETTER = 1.0


@dataclass(frozen=True)
class Column:
    """Where a cell's left edge, centre or right edge goes, in millimetres from the start of the row."""

    at: float
    align: Literal["left", "centre", "right"] = "right"


@dataclass(frozen=True)
class Ruler:
    """The columns after the first. That one starts the row, and wraps in the room that the others leave."""

    columns: Sequence[Column]
    points: float = 9

    def row(self, first: str, *cells: str, bold: bool = False) -> str:
        """One line or more. A cell that is too wide for its place pushes the next ones along."""
        letters, em = _letter_widths(bold), self.points / _POINTS_IN_MM
        placed = []
        for column, cell in zip(self.columns, map(_one_line, cells), strict=False):
            if cell:
                width = _width(cell, letters)
                shift = {"left": 0, "centre": width / 2, "right": width}[column.align]
                placed.append((column.at / em - shift, width, cell))
        room = placed[0][0] - _LEAST_GAP if placed else self.columns[-1].at / em
        *lines, last = _wrapped(_one_line(first), room, letters)
        if placed and not letters.keys() >= set(last):
            # Another font will draw this, so nothing can be lined up after it.
            lines, last = [*lines, last], ""
        reached = _width(last, letters)
        for start, width, cell in placed:
            gap = max(start - reached, _LEAST_GAP if last else 0)
            for space, size in _SPACES:
                count = int((gap + 1 / 32) / size)
                last, gap, reached = last + space * count, gap - count * size, reached + count * size
            last, reached = last + cell, reached + width
        return "\n".join([*lines, last])


def _one_line(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _width(text: str, letters: dict[str, float]) -> float:
    return sum(letters.get(letter, _UNKNOWN_LETTER) for letter in text)


def _wrapped(text: str, room: float, letters: dict[str, float]) -> Iterator[str]:
    start, reached = 0, 0.0
    for index, letter in enumerate(text):
        reached += letters.get(letter, _UNKNOWN_LETTER)
        if reached > room and index > start:
            space = text.rfind(" ", start + 1, index + 1)
            yield text[start : space if space > 0 else index]
            start = space + 1 if space > 0 else index
            reached = _width(text[start : index + 1], letters)
    yield text[start:]


@cache
def _letter_widths(bold: bool) -> dict[str, float]:
    from fontTools.ttLib import TTFont

    with TTFont(Path(font_directory, f"SourceSansPro-{'Semibold' if bold else 'Regular'}.ttf")) as font:
        widths, em = font["hmtx"], font["head"].unitsPerEm
        return {chr(code): widths[glyph][0] / em for code, glyph in font.getBestCmap().items()}
