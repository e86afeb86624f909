"""Reads one cell as its column's kind."""

import re
import unicodedata
from collections.abc import Callable
from datetime import UTC, datetime, time
from decimal import Decimal
from typing import Any

from utility import formats, kennitala
from utility.icelandic import fold
from utility.messages import Message, Refusal
from utility.spreadsheets.columns import DATE_KINDS, Column, Kind
from utility.spreadsheets.dates import moments
from utility.spreadsheets.escaping import unescape_formula, without_control_characters
from utility.spreadsheets.numbers import MAX_DIGITS, has_currency, meanings
from utility.spreadsheets.results import excerpt
from utility.spreadsheets.sources import Number, RawCell, TwoWays, error_cell

_ALREADY_TIDY = re.compile(r"[A-Za-z0-9.,:-]+")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_ERROR = re.compile(r"#(?:N/A|(?:NULL|DIV/0|VALUE|REF|NUM|SPILL|CALC)!|NAME\?|#{3,})")
# How other programs make Excel keep a leading zero.
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]+E\+?|E\+)[0-9]{1,3}", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,\s])[0-9]{3}(?:\1[0-9]{3})*")
_ZERO_DECIMALS = re.compile(r"([0-9]+)[.,]00?")
_BOOLEANS = dict.fromkeys(["yes", "y", "ja", "j", "true", "t", "satt", "1", "x"], True) | dict.fromkeys(
    ["no", "n", "nei", "false", "f", "osatt", "0"], False
)
_LIST_MARKS = re.compile(r"[;|+\s]+")


def read_cell(column: Column, cell: RawCell, from_text_file: bool) -> Any:
    """The value, None if the cell is empty, or TwoWays if the column must decide. Raises Refusal."""
    if isinstance(cell, Message):
        raise Refusal(cell)
    if isinstance(cell, bool):
        cell = str(cell).upper()
    elif isinstance(cell, str):
        cell = _tidy(cell, from_text_file)
        if not cell:
            return None
    elif isinstance(cell, datetime) and column.kind not in DATE_KINDS:
        raise Refusal(
            Message(
                "The spreadsheet has turned this cell into the date %(value)s. "
                "Format the column as text, and type the value again.",
                value=formats.day(cell),
            )
        )
    return _READERS[column.kind](column, cell)


def checked(column: Column, value: Any) -> Any:
    """The value in its final type, once it is known to be within the column's bounds. Raises Refusal."""
    if value is None:
        if column.required and not column.allow_blank:
            raise Refusal(Message("A value is needed here."))
    elif isinstance(value, Decimal):
        return _checked_number(column, value)
    elif isinstance(value, datetime):
        if column.kind is Kind.DATETIME:
            return value.astimezone(UTC)
        if value.time() != time() and not column.ignore_time:
            raise Refusal(Message("Give the date without a time of day."))
        return value.date()
    elif column.kind is Kind.NUMBERS:
        return tuple(_checked_number(column, number) for number in value)
    elif isinstance(value, str) and column.max_length is not None and len(value) > column.max_length:
        raise Refusal(Message("The text is longer than %(limit)s characters.", limit=column.max_length))
    return value


def _tidy(text: str, from_text_file: bool) -> str:
    if _ALREADY_TIDY.fullmatch(text):
        return text
    text = text.strip()
    if from_text_file:
        if _ERROR.fullmatch(text):
            raise Refusal(error_cell(excerpt(text)))
        kept = _KEPT_AS_TEXT.fullmatch(text)
        text = kept[1] if kept else unescape_formula(text)
    if not text.isprintable():
        text = _INVISIBLE.sub("", without_control_characters(text))
        text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\N{NO-BREAK SPACE}", " ")
    return unicodedata.normalize("NFC", text).strip()


def _text(column: Column, cell: str | Number) -> str:
    if isinstance(cell, str):
        return cell
    if not cell.value.is_finite() or cell.value.adjusted() >= MAX_DIGITS:
        raise _digits_lost(cell)
    return str(cell).zfill(cell.width)


def _identifier(column: Column, cell: str | Number) -> str:
    if isinstance(cell, Number):
        if cell.value != cell.value.to_integral_value():
            raise _not_whole(cell.value)
        return _text(column, cell)
    if cell.isalnum():
        return cell
    if _SCIENTIFIC.fullmatch(cell):
        value = Decimal(cell.replace(",", "."))
        if value.as_tuple().exponent != 0 or value.adjusted() >= MAX_DIGITS:
            raise _digits_lost(cell)
        return str(value)
    if cell[0] == "'" and cell[1:2].isdigit():
        return cell[1:]
    if grouped := _GROUPED.fullmatch(cell):
        return cell.replace(grouped[1], "")
    whole = _ZERO_DECIMALS.fullmatch(cell)
    return whole[1] if whole else cell


def _kennitala(column: Column, cell: str | Number) -> str:
    return kennitala.clean(_identifier(column, cell))


def _number(column: Column, cell: str | Number) -> Any:
    if isinstance(cell, Number):
        if not cell.value.is_finite() or cell.value.adjusted() >= MAX_DIGITS:
            raise _not_a_number(cell)
        if cell.is_percent and column.kind not in (Kind.SHARE, Kind.PERCENT):
            raise _not_a_number(f"{cell.value.scaleb(2):f}%")
        return cell.value.scaleb(2) + 0 if cell.is_percent and column.kind is Kind.PERCENT else cell.value
    text = cell
    if column.unit and text.lower().endswith(column.unit.lower()):
        text = text[: -len(column.unit)]
    is_percent = text.endswith("%") and column.kind in (Kind.SHARE, Kind.PERCENT)
    comma, point = meanings(text[:-1] if is_percent else text)
    if comma is None and point is None:
        raise _digits_lost(cell) if _SCIENTIFIC.fullmatch(text) else _not_a_number(cell)
    is_money = column.places is not None and column.places <= 2
    if comma and point and comma != point and is_money and has_currency(text):
        # No amount of krónur has three decimals, so `1.234 kr.` has only one meaning.
        comma, point = (comma, None) if abs(comma) > abs(point) else (None, point)
    if is_percent and column.kind is Kind.SHARE:
        comma, point = (None if value is None else value.scaleb(-2) for value in (comma, point))
    return _either(comma, point)


def _numbers(column: Column, cell: str | Number) -> Any:
    if isinstance(cell, Number):
        return (_number(column, cell),)
    items = [item for item in _LIST_MARKS.split(cell.replace(", ", " ").strip("[],")) if item]
    comma = [meanings(item).comma for item in items]
    # With a decimal point, and nothing else between the items, commas can be what parts them.
    point = [meanings(item).point for item in (items[0].split(",") if len(items) == 1 else items)]
    if not items or (None in comma and None in point):
        raise Refusal(
            Message("“%(value)s” is not a list of numbers. Write it like 12,5; 20.", value=excerpt(cell))
        )
    return _either(*(None if None in numbers else tuple(numbers) for numbers in (comma, point)))


def _words(column: Column, cell: str | Number) -> tuple[str, ...] | None:
    return tuple(word for word in _LIST_MARKS.split(_text(column, cell).replace(",", " ")) if word) or None


def _moment(column: Column, cell: str | Number | datetime) -> Any:
    return _either(*moments(cell))


def _boolean(column: Column, cell: str | Number) -> bool:
    word = fold(str(cell))
    whole = _ZERO_DECIMALS.fullmatch(word)
    value = _BOOLEANS.get(whole[1] if whole else word)
    if value is None:
        raise Refusal(Message("“%(value)s” is neither yes nor no.", value=excerpt(cell)))
    return value


def _either(icelandic: object, other: object) -> object:
    return icelandic if icelandic == other else TwoWays(icelandic, other)


def _checked_number(column: Column, value: Decimal) -> Decimal | int:
    if column.kind is Kind.INTEGER and value != value.to_integral_value():
        raise _not_whole(value)
    if column.places is not None and -int(value.normalize().as_tuple().exponent) > column.places:
        raise Refusal(
            Message("%(value)s has more than %(places)s decimals.", value=value, places=column.places)
        )
    if column.kind is Kind.SHARE and not 0 <= value <= 1:
        raise Refusal(Message("%(value)s is not a share. Write it like 0,85 or 85%%.", value=value))
    if column.minimum is not None and value < column.minimum:
        raise Refusal(Message("%(value)s is less than %(limit)s.", value=value, limit=column.minimum))
    if column.maximum is not None and value > column.maximum:
        raise Refusal(Message("%(value)s is more than %(limit)s.", value=value, limit=column.maximum))
    return int(value) if column.kind is Kind.INTEGER else value


def _not_a_number(cell: object) -> Refusal:
    return Refusal(Message("“%(value)s” is not a number.", value=excerpt(cell)))


def _not_whole(value: Decimal) -> Refusal:
    return Refusal(Message("%(value)s is not a whole number.", value=value))


def _digits_lost(cell: object) -> Refusal:
    return Refusal(
        Message(
            "The spreadsheet has rounded this to %(value)s, and digits are lost. "
            "Format the column as text, and type the value again.",
            value=excerpt(cell),
        )
    )


_READERS: dict[Kind, Callable[[Column, Any], Any]] = {
    Kind.TEXT: _text,
    Kind.IDENTIFIER: _identifier,
    Kind.KENNITALA: _kennitala,
    Kind.DECIMAL: _number,
    Kind.SHARE: _number,
    Kind.PERCENT: _number,
    Kind.INTEGER: _number,
    Kind.DATE: _moment,
    Kind.DATETIME: _moment,
    Kind.BOOLEAN: _boolean,
    Kind.NUMBERS: _numbers,
    Kind.WORDS: _words,
}
