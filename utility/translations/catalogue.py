"""One app's `django.po`, and the `django.mo` that is compiled from it."""

from io import BytesIO
from pathlib import Path

from babel.messages import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import PoFileError, read_po, write_po

from utility.translations.phrases import Forms, Key, Phrase

_HEADERS = [
    ("Language", "is"),
    ("MIME-Version", "1.0"),
    ("Content-Type", "text/plain; charset=utf-8"),
    ("Content-Transfer-Encoding", "8bit"),
    ("Plural-Forms", "nplurals=2; plural=(n % 10 != 1 || n % 100 == 11);"),
]


class UnreadableError(Exception):
    """A source file or catalogue that cannot be parsed."""


class _UndatedCatalog(Catalog):
    """Leaves out Babel's dates and version, so that the same phrases always give the same bytes."""

    mime_headers = property(lambda self: _HEADERS)


class Catalogue:
    def __init__(self, app_folder: Path) -> None:
        self.po = app_folder / "locale" / "is" / "LC_MESSAGES" / "django.po"
        self.mo = self.po.with_suffix(".mo")
        self.entries: dict[Key, tuple[Phrase, Forms]] = {}
        if self.po.exists():
            self._read()

    def is_compiled(self) -> bool:
        return _stored(self.mo) == self._rendered()[self.mo]

    def save(self) -> list[Path]:
        """Writes the files that differ, and names them. An empty catalogue has no files."""
        changed = {path: content for path, content in self._rendered().items() if _stored(path) != content}
        for path, content in changed.items():
            if content is None:
                path.unlink()
            else:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
        return list(changed)

    def _read(self) -> None:
        try:
            messages = read_po(BytesIO(self.po.read_bytes()), locale="is", abort_invalid=True)
        except (PoFileError, ValueError) as error:
            raise UnreadableError(f"{self.po} cannot be read: {error}") from error
        for message in messages:
            text, plural = (message.id, "") if isinstance(message.id, str) else message.id
            forms = (message.string,) if isinstance(message.string, str) else tuple(message.string or [""])
            if text and all(forms) and not message.fuzzy:
                phrase = Phrase(text, message.context or "", plural)
                self.entries[phrase.key] = phrase, forms

    def _rendered(self) -> dict[Path, bytes | None]:
        if not self.entries:
            return {self.po: None, self.mo: None}
        catalog = _UndatedCatalog(locale="is", header_comment="", fuzzy=False)
        for _key, (phrase, forms) in sorted(self.entries.items()):
            if phrase.plural:
                catalog.add((phrase.text, phrase.plural), forms, context=phrase.context or None)
            else:
                catalog.add(phrase.text, forms[0], context=phrase.context or None)
        po, mo = BytesIO(), BytesIO()
        write_po(po, catalog, width=0, no_location=True)
        write_mo(mo, catalog)
        return {self.po: po.getvalue().strip() + b"\n", self.mo: mo.getvalue()}


def _stored(path: Path) -> bytes | None:
    return path.read_bytes() if path.exists() else None
