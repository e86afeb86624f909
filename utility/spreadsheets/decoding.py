"""Finds the encoding of a text file."""

import codecs
import re
from collections import Counter

from utility.messages import Message, Refusal
from utility.spreadsheets.results import Ambiguous, excerpt

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WINDOWS = "windows-1252"
# What Excel's "CSV (Macintosh)" and "CSV (MS-DOS)" write in Iceland.
_RARE_CODE_PAGES = ("mac-iceland", "mac-roman", "cp850", "cp861")
_ICELANDIC = "áðéíóúýþæöÁÐÉÍÓÚÝÞÆÖ"
_USUAL_IN_WINDOWS = _ICELANDIC + "äåøüñçèëÄÅØÜ„“”’´–…€°²\N{NO-BREAK SPACE}"
_ICELANDIC_IN_UTF8 = re.compile(b"|".join(letter.encode() for letter in _ICELANDIC))
_ASCII = bytes(range(128))
_BINARY = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE = 4096


def find_encoding(data: bytes, chosen: str | None) -> str:
    """An encoding that reads all of `data`. A byte-order mark overrides the user's choice."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or chosen or _wide(data)
    try:
        sample = data[:_SAMPLE].decode(encoding or "latin-1", "replace")
    except (LookupError, ValueError):
        raise Refusal(Message("%(encoding)s is not a known encoding.", encoding=excerpt(encoding))) from None
    if len(_BINARY.findall(sample)) > max(1, len(sample) // 50):
        raise not_a_table()
    bad_line = _first_bad_line(data, encoding or "utf-8")
    if bad_line is None:
        return encoding or "utf-8"
    if encoding is None and not _ICELANDIC_IN_UTF8.search(data):
        encoding = _code_page(data)
        bad_line = _first_bad_line(data, encoding)
        if bad_line is None:
            return encoding
    raise Refusal(
        Message(
            "Line %(line)s is not valid %(encoding)s text. The file is damaged or mixes encodings. "
            "Save it again as xlsx or as CSV in UTF-8.",
            line=bad_line,
            encoding=(encoding or "utf-8").upper(),
        )
    )


def not_a_table() -> Refusal:
    return Refusal(Message("This is not a CSV or xlsx file. Save the table as one of those."))


def _wide(data: bytes) -> str | None:
    """UTF-16 without a mark, where Latin letters leave every second byte zero."""
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _first_bad_line(data: bytes, encoding: str) -> int | None:
    try:
        data.decode(encoding)
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode(encoding, "replace")
        return max(before.count("\n"), before.count("\r")) + 1
    return None


def _code_page(data: bytes) -> str:
    """Windows-1252, unless another code page makes better Icelandic of the file. Then the user chooses."""
    counts = Counter(data.translate(None, _ASCII))

    def score(encoding: str, letters: str) -> int:
        return sum(n for byte, n in counts.items() if bytes([byte]).decode(encoding, "replace") in letters)

    to_beat = score(_WINDOWS, _USUAL_IN_WINDOWS)
    scores = {encoding: score(encoding, _ICELANDIC) for encoding in _RARE_CODE_PAGES}
    rivals = sorted((name for name in scores if scores[name] > to_beat), key=lambda name: -scores[name])
    if not rivals:
        return _WINDOWS
    lines = ((number, line) for number, line in enumerate(data.splitlines(), 1) if not line.isascii())
    number, line = next(lines)
    start = max(0, next(at for at, byte in enumerate(line) if byte > 127) - 15)
    samples = {name: excerpt(line[start:].decode(name, "replace")) for name in (*rivals, _WINDOWS)}
    raise Ambiguous(
        Message(
            "The file does not say how its letters are encoded. Line %(line)s could be “%(first)s” "
            "(%(first_encoding)s) or “%(second)s” (%(second_encoding)s). Choose the encoding.",
            line=number,
            first=samples[rivals[0]],
            first_encoding=rivals[0],
            second=samples[_WINDOWS],
            second_encoding=_WINDOWS,
        ),
        "encoding",
        {name: Message("%(encoding)s: %(text)s", encoding=name, text=text) for name, text in samples.items()},
        line=number,
        value=samples[_WINDOWS],
    )
