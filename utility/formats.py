"""Numbers, dates and messages as people read them. Both languages use the Icelandic forms."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.utils import dateformat
from django.utils.translation import gettext

from utility.messages import Message
from utility.periods import ONE_DAY

_ICELANDIC_MARKS = str.maketrans(",.", ".,")


def number(value: Decimal | int, places: int | None = None) -> str:
    """`1.234,5`. Without `places`, as many decimals as the value needs."""
    value = Decimal(value)
    value = value.normalize() if places is None else value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
    return format(value + 0, ",f").translate(_ICELANDIC_MARKS)


def price(value: Decimal) -> str:
    """A unit price: at least two decimals, and more where it has them."""
    return number(value, 2) if value == round(value, 2) else number(value)


def kronur(value: Decimal | int) -> str:
    """`12.345 kr.`, with aurar only where there are any."""
    return f"{number(value, 0 if value == int(value) else 2)}\N{NO-BREAK SPACE}kr."


def day(value: date) -> str:
    return f"{value.day:02}.{value.month:02}.{value.year}"


def moment(value: datetime) -> str:
    return f"{day(value)} {value:%H:%M}"


def days(start: date, end: date) -> str:
    """A period, by its first day and the last day that it includes."""
    return f"{day(start)}–{day(end - ONE_DAY)}"


def month(value: date) -> str:
    return dateformat.format(value, "F Y")


def say(message: Message | Mapping[str, Any]) -> str:
    """A message, or its stored form, in the active language."""
    if not isinstance(message, Message):
        message = Message.from_json(message)
    return gettext(message.template) % {name: _say_value(value) for name, value in message.values.items()}


def _say_value(value: object) -> object:
    if isinstance(value, Decimal):
        # Aurar keep both their places, so 6.30 does not read as 6,3.
        return number(value, 2) if value.as_tuple().exponent == -2 else number(value)
    if isinstance(value, date):
        return day(value)
    return say(value) if isinstance(value, Message) else value
