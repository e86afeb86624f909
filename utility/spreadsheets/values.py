"""Reads a whole column, so that its number or date form is decided once, on all the evidence."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from utility.messages import Message, Refusal
from utility.spreadsheets.cells import checked, read_cell
from utility.spreadsheets.columns import DATE_KINDS, Column, DateForm, Kind, NumberForm
from utility.spreadsheets.results import Ambiguous, excerpt
from utility.spreadsheets.sources import RawCell, TwoWays

# UTF-8 that was once opened as Windows-1252 and saved again, or letters that were replaced outright.
_GARBLED = re.compile("Ã[¡°©³º½¾¦¶‰“šž†–]|\ufffd")


class ColumnReader:
    """Collects one column's cells, and then reads each different one once."""

    def __init__(self, column: Column, lines: Sequence[int]) -> None:
        self.column = column
        self.warnings: list[Message] = []
        self._lines = lines
        self._cells: list[RawCell] = []
        self._distinct: dict[RawCell, Any] = {}

    def add(self, cells: Sequence[RawCell]) -> None:
        # Equal cells share one object. Meters and times repeat, so this saves most of the memory.
        self._cells.extend(map(self._distinct.setdefault, cells, cells))

    def read(self, number_form: NumberForm | None, date_form: DateForm | None, from_text: bool) -> list[Any]:
        """A value for each cell that was added, or a Message in place of a bad one."""
        values = self._distinct
        for cell in values:
            try:
                values[cell] = read_cell(self.column, cell, from_text)
            except Refusal as refusal:
                values[cell] = refusal.message
        undecided = {cell: value for cell, value in values.items() if isinstance(value, TwoWays)}
        if self.column.kind in DATE_KINDS:
            values.update(self._decide_dates(undecided, date_form))
        else:
            values.update(self._decide_numbers(undecided, number_form or self.column.number_form))
        for cell, value in values.items():
            if not isinstance(value, Message):
                try:
                    values[cell] = checked(self.column, value)
                except Refusal as refusal:
                    values[cell] = refusal.message
        if self.column.kind is Kind.TEXT:
            self._warn_of_garbled_letters()
        return [values[cell] for cell in self._cells]

    def _decide_numbers(self, cells: dict[RawCell, TwoWays], chosen: NumberForm | None) -> dict[RawCell, Any]:
        only_comma, only_point, both = _witnesses(cells)
        if both is None:
            # Each cell has one meaning, so there is nothing to decide.
            return {cell: _only(ways) for cell, ways in cells.items()}
        if chosen is NumberForm.COMMA or (chosen is None and only_comma and not only_point):
            return {cell: _or_wrong_mark(ways.icelandic, cell) for cell, ways in cells.items()}
        if chosen is NumberForm.POINT or (chosen is None and only_point and not only_comma):
            return {cell: _or_wrong_mark(ways.other, cell) for cell, ways in cells.items()}
        if not (only_comma and only_point):
            raise self._ambiguous(both, cells[both])
        mixed = Message(
            "This number can be read two ways, because the column has both “%(first)s” (line %(first_line)s) "
            "and “%(second)s” (line %(second_line)s). Use one decimal mark throughout.",
            first=excerpt(only_comma),
            first_line=self._line(only_comma),
            second=excerpt(only_point),
            second_line=self._line(only_point),
        )
        return {cell: _only(ways) if None in ways else mixed for cell, ways in cells.items()}

    def _decide_dates(self, cells: dict[RawCell, TwoWays], chosen: DateForm | None) -> dict[RawCell, Any]:
        only_day_first, only_month_first, both = _witnesses(cells)
        if chosen is None and only_month_first and not only_day_first:
            chosen = DateForm.MONTH_FIRST
            self.warnings.append(
                Message(
                    "Dates in column %(column)s were read with the month first, "
                    "because line %(line)s has “%(value)s”.",
                    column=self.column.name,
                    line=self._line(only_month_first),
                    value=excerpt(only_month_first),
                )
            )
        elif chosen is None and not only_day_first and both and "." not in str(both):
            # Dots are Icelandic, but slashes may have come from a computer set to American dates.
            self.warnings.append(
                Message(
                    "Dates in column %(column)s were read with the day first, "
                    "as in “%(value)s” on line %(line)s.",
                    column=self.column.name,
                    line=self._line(both),
                    value=excerpt(both),
                )
            )
        if chosen is DateForm.MONTH_FIRST:
            wrong = Message("This is not a date with the month first.")
            return {cell: ways.other or wrong for cell, ways in cells.items()}
        wrong = Message("This is not a date with the day first.")
        if chosen is None and only_day_first and only_month_first:
            wrong = Message(
                "This date has the month first, but “%(value)s” on line %(line)s has the day first.",
                value=excerpt(only_day_first),
                line=self._line(only_day_first),
            )
        return {cell: ways.icelandic or wrong for cell, ways in cells.items()}

    def _ambiguous(self, cell: RawCell, ways: TwoWays) -> Ambiguous:
        line, value = self._line(cell), excerpt(cell)
        comma, point = _meaning(ways.icelandic), _meaning(ways.other)
        return Ambiguous(
            Message(
                "Line %(line)s, column %(column)s: “%(value)s” is %(comma)s if the decimal mark is a comma, "
                "and %(point)s if it is a point. Nothing in the column shows which. Choose the decimal mark.",
                line=line,
                column=self.column.name,
                value=value,
                comma=comma,
                point=point,
            ),
            "number_form",
            {
                NumberForm.COMMA.value: Message(
                    "Decimal comma: “%(value)s” is %(meaning)s", value=value, meaning=comma
                ),
                NumberForm.POINT.value: Message(
                    "Decimal point: “%(value)s” is %(meaning)s", value=value, meaning=point
                ),
            },
            column=self.column.name,
            line=line,
            value=value,
        )

    def _warn_of_garbled_letters(self) -> None:
        garbled = next((cell for cell in self._distinct if _GARBLED.search(str(cell))), None)
        if garbled:
            self.warnings.append(
                Message(
                    "The letters in column %(column)s look garbled, as in “%(value)s” on line %(line)s.",
                    column=self.column.name,
                    value=excerpt(garbled),
                    line=self._line(garbled),
                )
            )

    def _line(self, cell: RawCell) -> int:
        return self._lines[self._cells.index(cell)]


def _witnesses(cells: dict[RawCell, TwoWays]) -> tuple[RawCell | None, RawCell | None, RawCell | None]:
    """The first cell that can only be read the Icelandic way, only the other way, and both ways."""
    return (
        next((cell for cell, ways in cells.items() if ways.other is None), None),
        next((cell for cell, ways in cells.items() if ways.icelandic is None), None),
        next((cell for cell, ways in cells.items() if None not in ways), None),
    )


def _only(ways: TwoWays) -> object:
    return ways.other if ways.icelandic is None else ways.icelandic


def _or_wrong_mark(value: object, cell: RawCell) -> object:
    if value is None:
        return Message("“%(value)s” does not have this column's decimal mark.", value=excerpt(cell))
    return value


def _meaning(value: Any) -> Message:
    """A number put so that nobody can read it two ways, as they could the cell itself."""
    if not isinstance(value, Decimal):
        return Message(
            "the list %(numbers)s", numbers="; ".join(f"{number.normalize():f}" for number in value)
        )
    if value == value.to_integral_value():
        return Message("exactly %(number)s", number=str(int(value)))
    return Message("about %(number)s", number=f"{value:.2f}".replace(".", ","))
