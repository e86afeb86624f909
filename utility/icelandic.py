"""Searching and sorting Icelandic text, the same way on every database."""

import re
import unicodedata

_SPELLED_OUT = str.maketrans({"þ": "th", "ð": "d", "æ": "ae", "ø": "o", "ł": "l", "ß": "ss"})
_ALPHABET = "aábcdðeéfghiíjklmnoópqrstuúvwxyýzþæö"
_RANKS = {letter: f"{rank:02}" for rank, letter in enumerate(_ALPHABET, start=10)}
SORT_KEY_LENGTH = 160


def fold(text: str) -> str:
    """Lower case without accents, so that `thordur` finds Þórður."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_SPELLED_OUT))
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


def sort_key(text: str) -> str:
    """A key that sorts in Icelandic order, with house numbers by value.

    It holds only digits, because those are all that SQLite and every PostgreSQL collation agree on.
    """
    key = []
    for part in re.findall(r"[0-9]+|.", unicodedata.normalize("NFC", text).casefold()):
        if part[0] in "0123456789":
            key.append("05" + part.zfill(8))
        elif part in _RANKS:
            key.append(_RANKS[part])
        elif part.isalpha():
            key.extend(_RANKS.get(letter, "99") for letter in fold(part))
        else:
            key.append("01")
    return "".join(key)[:SORT_KEY_LENGTH]
