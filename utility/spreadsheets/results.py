"""What the reader hands back."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, overload

from utility.messages import Message, Refusal


class Row(NamedTuple):
    """`values` has every declared column, with None for an empty cell or a column that the file lacks."""

    line: int
    values: dict[str, Any]


class Problem(NamedTuple):
    """A bad cell, under its column's name. `column` is None where the whole row is at fault."""

    line: int
    column: str | None
    message: Message

    def located(self) -> Message:
        if self.column is None:
            return Message("Line %(line)s: %(problem)s", line=self.line, problem=self.message)
        return Message(
            "Line %(line)s, column %(column)s: %(problem)s",
            line=self.line,
            column=self.column,
            problem=self.message,
        )


class Rows(Sequence[Row]):
    """Rows kept by column and put together when asked for, so that millions of them fit in memory."""

    def __init__(
        self, lines: Sequence[int], columns: Mapping[str, Sequence[Any]], names: Sequence[str]
    ) -> None:
        self._lines = lines
        self._columns = columns
        self._blank = dict.fromkeys(names)

    def __len__(self) -> int:
        return len(self._lines)

    @overload
    def __getitem__(self, index: int) -> Row: ...

    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...

    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        if isinstance(index, slice):
            return [self[position] for position in range(len(self))[index]]
        values = self._blank.copy()
        for name, column in self._columns.items():
            values[name] = column[index]
        return Row(self._lines[index], values)

    def __iter__(self) -> Iterator[Row]:
        return map(self.__getitem__, range(len(self)))

    def column(self, name: str) -> Sequence[Any]:
        return self._columns.get(name) or [self._blank[name]] * len(self)

    def tuples(self, positions: Sequence[int]) -> list[tuple[Any, ...]]:
        """The rows at these positions: each one's line, and then its values in the order declared."""
        columns = [self._lines, *(self._columns.get(name) for name in self._blank)]
        picked = (
            [column[at] for at in positions] if column else [None] * len(positions) for column in columns
        )
        return list(zip(*picked, strict=True))


@dataclass(frozen=True)
class Table:
    # Only the rows without a problem.
    rows: Rows
    # In the order of the file.
    problems: list[Problem]
    warnings: list[Message]
    header_line: int
    # Each column that was found, with its header as the file has it.
    headers: dict[str, str]
    # Which of `read_any_layout`'s layouts matched.
    layout: str


class Ambiguous(Refusal):
    """The file can be read in more than one way, and only its owner knows which is right.

    Read it again with one of the keys of `choices` as the argument that `option` names:
    `number_form` (as `{column: choice}`), `encoding` or `sheet`.
    """

    def __init__(
        self,
        message: Message,
        option: str,
        choices: Mapping[str, Message],
        *,
        column: str | None = None,
        line: int | None = None,
        value: str | None = None,
    ) -> None:
        super().__init__(message, column)
        self.option = option
        self.choices = choices
        self.column = column
        self.line = line
        self.value = value
        # By column name, as the file has them. Empty until the header has been found.
        self.headers: Mapping[str, str] = {}


def excerpt(value: object) -> str:
    """A cell, short enough to quote in a message."""
    text = " ".join("".join(letter if letter.isprintable() else " " for letter in str(value)[:200]).split())
    return text if len(text) <= 60 else f"{text[:59]}…"
