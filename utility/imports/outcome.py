"""What an import did, or would do."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from utility import formats
from utility.messages import Message
from utility.spreadsheets.results import Problem, Table

_SAMPLE_ROWS = 10
_WARNINGS_OF_ONE_KIND = 50
_PROBLEMS_KEPT = 20_000


@dataclass
class Outcome:
    table: Table
    new: int = 0
    skipped: int = 0
    # Any problem means that nothing was stored.
    problems: list[Problem] = field(default_factory=list)
    # What else the result should say, such as how many readings wait in the queue.
    notes: list[Message] = field(default_factory=list)
    file_warnings: list[Message] = field(default_factory=list)
    _row_warnings: list[Problem] = field(default_factory=list)
    _warned: Counter[str] = field(default_factory=Counter)

    def warn(self, warning: Problem) -> None:
        self._warned[warning.message.template] += 1
        if self._warned[warning.message.template] <= _WARNINGS_OF_ONE_KIND:
            self._row_warnings.append(warning)

    @property
    def warnings(self) -> list[Message]:
        by_line = sorted(self._row_warnings, key=lambda warning: warning.line)
        listed = [*self.file_warnings, *(warning.located() for warning in by_line)]
        if more := self._warned.total() - len(by_line):
            listed.append(Message("Further warnings like these: %(count)s.", count=more))
        return listed

    @property
    def bad_rows(self) -> int:
        return len({problem.line for problem in self.problems})

    def to_json(self) -> dict[str, Any]:
        headers = self.table.headers
        return {
            "headers": list(headers.values()),
            "sample": [
                [row.line, [_unmistakable(row.values[name]) for name in headers]]
                for row in self.table.rows[:_SAMPLE_ROWS]
            ],
            "notes": [note.to_json() for note in self.notes],
            "warnings": [under_header(warning, headers).to_json() for warning in self.warnings],
            "bad_rows": self.bad_rows,
            "problem_count": len(self.problems),
            "problems": [
                [line, headers.get(column or "", column), message.to_json()]
                for line, column, message in self.problems[:_PROBLEMS_KEPT]
            ],
        }


def under_header(message: Message, headers: Mapping[str, str]) -> Message:
    """With the column that it names called what the file calls it."""
    header = headers.get(str(message.values.get("column")))
    return Message(message.template, **{**message.values, "column": header}) if header else message


def shown(value: Any) -> str | Decimal | date | Message:
    """A cell's value, as a `Message` takes it."""
    if isinstance(value, bool):
        return Message("Yes") if value else Message("No")
    if isinstance(value, tuple):
        return str(_unmistakable(value))
    return value if isinstance(value, Decimal | date) else str(value or "")


def _unmistakable(value: Any) -> str | bool:
    if isinstance(value, bool):
        return value
    if isinstance(value, tuple):
        return "; ".join(str(_unmistakable(item)) for item in value)
    if isinstance(value, Decimal):
        # The preview must show how `1.234` was taken, so it cannot write that itself.
        return formats.number(value).replace(".", "\N{NO-BREAK SPACE}")
    if isinstance(value, date):
        return formats.moment(value) if isinstance(value, datetime) else formats.day(value)
    return "" if value is None else str(value)
