"""Keeps users' text from being run as a formula, in a way that the reader can undo."""

import re

# Text that already looks escaped is escaped once more, so that undoing it is exact.
_FORMULA = re.compile(r"'*\s*[=+\-@\t\r＝＋－＠]")
# Characters that XML cannot hold, or that a database or a printer would trip over.
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def looks_like_formula(text: str) -> bool:
    return bool(_FORMULA.match(text))


def escape_formula(text: str) -> str:
    return f"'{text}" if looks_like_formula(text) else text


def unescape_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and looks_like_formula(text) else text


def without_control_characters(text: str) -> str:
    """A space for each control character. Tabs and line breaks stay."""
    return _CONTROL.sub(" ", text)
