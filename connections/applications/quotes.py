"""A quote as an application keeps it: all that it prints, whatever becomes of the price list."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from tariffs.price_lists.queries import building_index, price_book
from tariffs.rating.connection_fees.conditions import rules_of
from tariffs.rating.connection_fees.quoting import quote
from tariffs.rating.connection_fees.request import Request, kind_in
from tariffs.rating.connection_fees.schema import ConnectionKind
from tariffs.rating.lines import UNITS, Kind, Line, Tax, Totals, add_up
from tariffs.rating.values import Text
from utility.messages import Message

_FIGURES = ("quantity", "unit_price", "amount", "tax_rate")
_WORDS = ("description_is", "description_en", "unit", "schedule", "charge", "clause")


@dataclass(frozen=True)
class Quote:
    request: Request
    kind: ConnectionKind
    price_list: Text
    lines: tuple[Line, ...]
    notes: tuple[Message, ...]

    @cached_property
    def totals(self) -> Totals:
        return add_up(self.lines)

    @property
    def rows(self) -> list[tuple[Line, Text, Message]]:
        """Each line with its description and unit, for a page."""
        return [
            (line, Text.of(line.description_is, line.description_en), UNITS[line.unit]) for line in self.lines
        ]

    @property
    def rules(self) -> list[Message]:
        return list(rules_of(self.kind))

    def to_json(self) -> dict[str, Any]:
        return {
            "request": self.request.model_dump(mode="json", exclude_defaults=True),
            "kind": self.kind.model_dump(mode="json", by_alias=True, exclude_defaults=True),
            "price_list": self.price_list.model_dump(by_alias=True),
            "lines": [_stored(line) for line in self.lines],
            "notes": [note.to_json() for note in self.notes],
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Quote":
        return cls(
            Request.model_validate(stored["request"]),
            ConnectionKind.model_validate(stored["kind"]),
            Text.model_validate(stored["price_list"]),
            tuple(map(_loaded, stored["lines"])),
            tuple(map(Message.from_json, stored["notes"])),
        )


def work_out(request: Request) -> Quote:
    """By the published price lists, and the building index that the office keeps."""
    book = price_book()
    version = book.version_on(request.schedule, request.date)
    kind = kind_in(version, request.kind)
    if kind.index:
        index = building_index(kind.index.base, request.date)
        request = request.model_copy(update={"building_index": index})
    rating = quote(book, request)
    return Quote(request, kind, version.name, rating.lines, tuple(flag.message for flag in rating.flags))


def _stored(line: Line) -> dict[str, Any]:
    return {
        **{name: format(getattr(line, name), "f") for name in _FIGURES},
        **{name: getattr(line, name) for name in _WORDS},
        "tax": line.tax.value,
        "version": str(line.version),
        "working": [step.to_json() for step in line.working],
    }


def _loaded(stored: dict[str, Any]) -> Line:
    plain: dict[str, Any] = {name: stored[name] for name in _WORDS}
    plain |= {name: Decimal(stored[name]) for name in _FIGURES}
    return Line(
        kind=Kind.CONNECTION,
        period=None,
        tax=Tax(stored["tax"]),
        version=date.fromisoformat(stored["version"]),
        working=tuple(map(Message.from_json, stored["working"])),
        **plain,
    )
