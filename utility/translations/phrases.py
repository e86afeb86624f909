"""An English phrase, and what makes a translation of it safe to use."""

import re
from dataclasses import dataclass

_PERCENT = re.compile(r"%%|%(?:\(\w+\))?[#0+-]*\d*(?:\.\d+)?[sdifr]")
_BRACES = re.compile(r"\{\w*(?:![rs])?(?::[^{}]*)?\}")

# Context and English text: what gettext looks a translation up by.
Key = tuple[str, str]
# One form, or the singular and the plural.
Forms = tuple[str, ...]


@dataclass(frozen=True)
class Phrase:
    text: str
    context: str = ""
    plural: str = ""
    # Messages and templates treat every % as special, even where the text has no placeholder.
    formatted: bool = False

    @property
    def key(self) -> Key:
        return self.context, self.text

    @property
    def label(self) -> str:
        """The phrase's name in the JSON that a translator fills in."""
        return f"[{self.context}] {self.text}" if self.context else self.text

    def merged(self, other: "Phrase") -> "Phrase":
        """The phrase that serves both uses of one key."""
        return Phrase(self.text, self.context, self.plural or other.plural, self.formatted or other.formatted)

    def fault(self, forms: Forms) -> str | None:
        """Why this translation would break or mislead when it is shown, if it would."""
        if self.plural and len(forms) != 2:
            return "it needs a list of two forms, singular and plural"
        # Icelandic uses the singular for 21, 31 and so on, so that form needs the count as well.
        named, in_order = _placeholders(self.plural or self.text)
        named |= _placeholders(self.text)[0]
        if any(_placeholders(form) != (named, in_order) for form in forms):
            return f"the placeholders must be {', '.join([*sorted(named), *in_order]) or 'none'}"
        is_format = self.formatted or any(place.startswith("%") for place in [*named, *in_order])
        if is_format and any("%" in _PERCENT.sub("", text) for text in (self.text, self.plural, *forms)):
            return "a percent sign must be written %%, in both languages"
        return None


def _placeholders(text: str) -> tuple[set[str], list[str]]:
    """The named places, which a translation may reorder, and the unnamed, which it may not."""
    found = [place for place in _PERCENT.findall(text) + _BRACES.findall(text) if place != "%%"]
    named = {place for place in found if re.match(r"%\(|\{\w", place)}
    return named, [place for place in found if place not in named]
