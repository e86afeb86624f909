"""The Icelandic identity number of a person or company."""

import re

from utility.messages import Message, Refusal

_WEIGHTS = (3, 2, 7, 6, 5, 4, 3, 2)


def clean(text: str) -> str:
    """Ten digits, from a number that may have a hyphen or space, or have lost its leading zero."""
    digits = re.sub(r"[\s\-‐‑–]", "", text)
    if not re.fullmatch(r"[0-9]{9,10}", digits):
        raise Refusal(Message("A kennitala has ten digits."), "kennitala")
    digits = digits.zfill(10)
    day, month = int(digits[:2]), int(digits[2:4])
    is_system_number = digits[0] in "89"
    # Companies add 40 to the day.
    if not is_system_number and not (1 <= day % 40 <= 31 and 1 <= month <= 12):
        raise Refusal(Message("A kennitala starts with a day and a month."), "kennitala")
    return digits


def check_digit(first_eight: str) -> int | None:
    """The ninth digit, or None where the first eight allow none."""
    digit = -sum(weight * int(digit) for weight, digit in zip(_WEIGHTS, first_eight, strict=True)) % 11
    return None if digit == 10 else digit


def warning(kennitala: str) -> Message | None:
    """Numbers issued since February 2026 have no check digit, so a mismatch is never a refusal."""
    if kennitala[0] in "89" or check_digit(kennitala[:8]) == int(kennitala[8]):
        return None
    return Message(
        "The check digit of %(kennitala)s does not match. Make sure that it is typed right.",
        kennitala=display(kennitala),
    )


def display(kennitala: str) -> str:
    return f"{kennitala[:6]}-{kennitala[6:]}" if kennitala else ""
