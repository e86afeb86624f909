"""Widgets check or look up a cell that the reader has typed. They raise `Refusal`."""

from collections.abc import Callable, Collection
from typing import Any

from django.core.exceptions import ValidationError
from import_export.widgets import Widget

from utility.icelandic import fold
from utility.messages import Message, Refusal
from utility.spreadsheets.results import excerpt


class OneLine(Widget):
    """Text for a field of one line. An empty cell gives an empty string."""

    def clean(self, value: str | None, row: Any = None, **kwargs: Any) -> str:
        return " ".join((value or "").split())


class Validated(OneLine):
    """Text that a Django validator accepts. `what` ends the sentence “x” is not …"""

    def __init__(self, validator: Callable[[str], None], what: Message) -> None:
        super().__init__()
        self._validator, self._what = validator, what

    def clean(self, value: str | None, row: Any = None, **kwargs: Any) -> str:
        if text := super().clean(value):
            try:
                self._validator(text)
            except ValidationError as error:
                message = Message("“%(value)s” is not %(what)s.", value=excerpt(text), what=self._what)
                raise Refusal(message) from error
        return text


class Converted(Widget):
    """What a function makes of a cell and its row, such as the record that it names. Empty stays None."""

    def __init__(self, convert: Callable[[Any, Any], Any]) -> None:
        super().__init__()
        self._convert = convert

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> Any:
        return None if value is None else self._convert(value, row)


def one_of(typed: str, choices: Collection[str], column: str | None = None) -> str:
    """The choice as it is written, from any letter case and with or without accents."""
    if typed in choices:
        return typed
    for choice in choices:
        if fold(choice) == fold(typed):
            return choice
    listed = ", ".join(sorted(choices)) or "—"
    raise Refusal(
        Message("“%(value)s” is not one of these: %(choices)s.", value=excerpt(typed), choices=listed), column
    )
