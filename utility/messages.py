"""Messages that are worded now and translated when someone reads them.

A worker that parks a bill does not know who will read the reason, or in which language, and the
rating engine has no Django. So both keep the English template apart from its values.
`utility.formats.say` puts a message into the reader's language.
"""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any


class Message:
    """A template with %(name)s places. The catalogue picks up each literal template."""

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: "str | int | Decimal | date | Message") -> None:
        self.template = template
        self.values = values

    def __str__(self) -> str:
        return self.template % self.values

    def __repr__(self) -> str:
        return f"Message({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.template, self.values) == (other.template, other.values)

    def __hash__(self) -> int:
        return hash(self.template)

    def to_json(self) -> dict[str, Any]:
        return {"text": self.template, "values": {name: _store(value) for name, value in self.values.items()}}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Message":
        return cls(stored["text"], **{name: _load(value) for name, value in stored["values"].items()})


class Refusal(Exception):
    """Something that cannot be done as asked. The user reads the message; it is not a fault.

    `field` names the form field or file column that the message belongs to, if there is one.
    """

    def __init__(self, message: Message, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field


def _store(value: object) -> object:
    if isinstance(value, Decimal):
        return {"number": format(value, "f")}
    if isinstance(value, date):
        return {"date": value.isoformat()}
    return value.to_json() if isinstance(value, Message) else value


def _load(stored: Any) -> Any:
    if not isinstance(stored, dict):
        return stored
    if "number" in stored:
        return Decimal(stored["number"])
    return date.fromisoformat(stored["date"]) if "date" in stored else Message.from_json(stored)
