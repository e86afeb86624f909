"""Numbers as people write them, with a decimal comma or a decimal point."""

import re
from decimal import Decimal
from typing import NamedTuple

from utility.messages import Message, Refusal

# What a spreadsheet keeps of a number. Nothing that a utility counts is larger.
MAX_DIGITS = 15

_SIGNS = str.maketrans(dict.fromkeys("−‐‑‒–—﹣－", "-") | dict.fromkeys("’ʼ", "'"))
_CURRENCY = re.compile(r"(?<![a-z])(?:kr\.?|isk)(?![a-z])", re.IGNORECASE)
_SIGNED = re.compile(r"\((?P<bracketed>.+)\)|(?P<trailing>.+\d) ?-|(?P<sign>[+-]?) ?(?P<plain>.+)")
_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]+)?[eE][+-]?[0-9]{1,2}")
# Most cells: one decimal mark, and not three digits after it. They need none of the slower checks.
_SIMPLE = re.compile(rf"[0-9]{{1,{MAX_DIGITS}}}[.,](?:[0-9]{{1,2}}|[0-9]{{4,9}})")


def _form(decimal_mark: str, group_mark: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<group>[{group_mark} '])[0-9]{{3}}(?:(?P=group)[0-9]{{3}})*"
    return re.compile(rf"(?P<whole>[0-9]*|{grouped})(?:[{decimal_mark}](?P<fraction>[0-9]+))?")


_COMMA_FORM = _form(",", ".")
_POINT_FORM = _form(".", ",")


class Meanings(NamedTuple):
    """What a text means with each decimal mark. None where it cannot be read that way."""

    comma: Decimal | None
    point: Decimal | None


def parse_typed_number(text: str) -> Decimal:
    """A number typed into a form. Where it could be read two ways, the Icelandic way wins."""
    comma, point = meanings(text)
    value = point if comma is None else comma
    if value is None:
        raise Refusal(Message("Enter a number, such as 1234 or 1.234,5."))
    return value


def meanings(text: str) -> Meanings:
    """Both ways to read `text`: `1.234` has two, `1.234,5` has one, and `NaN` has none."""
    if text.isascii() and text.isdigit() and len(text) <= MAX_DIGITS:
        value = Decimal(text)
        return Meanings(value, value)
    if _SIMPLE.fullmatch(text):
        value = Decimal(text.replace(",", "."))
        return Meanings(value, None) if "," in text else Meanings(None, value)
    text = " ".join(_CURRENCY.sub("", text.translate(_SIGNS), count=1).split())
    # `300,-` is a whole amount, not a negative one.
    signed = _SIGNED.fullmatch(text.removesuffix(",-").removesuffix(".-")) if len(text) <= 60 else None
    if not signed:
        return Meanings(None, None)
    digits = (signed["plain"] or signed["bracketed"] or signed["trailing"]).strip()
    negative = signed["sign"] not in ("", "+")
    if _SCIENTIFIC.fullmatch(digits):
        both = _checked(_expanded(digits), negative)
        return Meanings(None if "." in digits else both, None if "," in digits else both)
    return Meanings(
        _checked(_read(_COMMA_FORM, digits), negative), _checked(_read(_POINT_FORM, digits), negative)
    )


def has_currency(text: str) -> bool:
    return bool(_CURRENCY.search(text))


def _read(form: re.Pattern[str], digits: str) -> Decimal | None:
    match = form.fullmatch(digits)
    if not match or not digits:
        return None
    whole = match["whole"].replace(match["group"], "") if match["group"] else match["whole"]
    return Decimal(f"{whole}.{match['fraction'] or ''}")


def _expanded(digits: str) -> Decimal | None:
    """`5,99E+04` is what a spreadsheet shows of 59879, so a number that needs padding has lost digits."""
    value = Decimal(digits.replace(",", "."))
    return value if not value or int(value.as_tuple().exponent) <= 0 else None


def _checked(value: Decimal | None, negative: bool) -> Decimal | None:
    if value is None or (value and value.adjusted() >= MAX_DIGITS):
        return None
    return value.copy_negate() if negative and value else value
