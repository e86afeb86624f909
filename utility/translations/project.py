"""All the phrases and catalogues of a checkout.

Each app has its own catalogue, so work on different apps never meets in one file. Django merges them
when it runs, so a phrase needs translating only once, in whichever app came to it first.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from pathlib import Path

from utility.translations.catalogue import Catalogue, UnreadableError
from utility.translations.extraction import python_phrases, template_phrases
from utility.translations.phrases import Forms, Key, Phrase

PACKAGES = ("utility", "tariffs", "connections", "billing")
_TEMPLATE_SUFFIXES = {".html", ".txt", ".xml", ".svg", ".css", ".js"}


class Project:
    def __init__(self, root: Path, apps: Iterable[str], chosen: Collection[str] = ()) -> None:
        """`apps` are dotted names. The `chosen` ones, or else all, are asked about, tidied and checked."""
        self._catalogues = {app: Catalogue(root.joinpath(*app.split("."))) for app in apps}
        self._chosen = [app for app in self._catalogues if app in chosen or not chosen]
        self._touched: set[str] = set()
        self._phrases: dict[Key, Phrase] = {}
        self._users: dict[Key, set[str]] = defaultdict(set)
        for package in PACKAGES:
            for path in sorted((root / package).rglob("*.py")):
                self._collect(path, root, python_phrases)
        for path in sorted((root / "templates").rglob("*")):
            if path.suffix in _TEMPLATE_SUFFIXES:
                self._collect(path, root / "templates", template_phrases)

    def untranslated(self) -> list[Phrase]:
        return [phrase for phrase in self._chosen_phrases() if not self._translations(phrase)]

    def unused(self, labels: Iterable[str]) -> list[str]:
        return sorted(set(labels) - {phrase.label for phrase in self._phrases.values()})

    def fill(self, translations: Mapping[str, Forms]) -> list[str]:
        """Takes translations by label, and returns what is wrong with them. `save` writes them."""
        faults = []
        for key, phrase in self._phrases.items():
            if not (forms := translations.get(phrase.label)):
                continue
            if len(forms) > 1 and not phrase.plural:
                faults.append(f"{phrase.label!r}: it has no plural, so it needs one text, not a list")
            elif fault := phrase.fault(forms):
                faults.append(f"{phrase.label!r}: {fault}")
            # A correction reaches every copy, which is also how two rival translations are settled.
            holders = [app for app, catalogue in self._catalogues.items() if key in catalogue.entries]
            users = [app for app in [*self._chosen, *self._catalogues] if app in self._users[key]]
            for app in holders or users[:1]:
                self._catalogues[app].entries[key] = phrase, forms
                self._touched.add(app)
        return faults

    def save(self) -> list[Path]:
        """Drops what nothing uses any more, compiles, and names the files that changed."""
        for app in self._chosen:
            entries = self._catalogues[app].entries
            for key in entries.keys() - self._phrases.keys():
                del entries[key]
        return [
            path for app in sorted({*self._chosen, *self._touched}) for path in self._catalogues[app].save()
        ]

    def problems(self) -> Iterator[str]:
        for phrase in self._chosen_phrases():
            found = self._translations(phrase)
            if not found:
                yield f"{', '.join(sorted(self._users[phrase.key]))}: {phrase.label!r} is not translated"
            if len({forms[0] for forms in found.values()}) > 1 or len(_plurals(found.values())) > 1:
                rivals = ", ".join(f"{' / '.join(forms)!r} in {app}" for app, forms in found.items())
                yield f"{phrase.label!r} is translated in different ways: {rivals}"
            for app, forms in found.items():
                if fault := phrase.fault(forms):
                    yield f"{app}: {phrase.label!r}: {fault}"
        for app in self._chosen:
            if not self._catalogues[app].is_compiled():
                yield f"{app}: django.mo does not match django.po"

    def _collect(self, path: Path, base: Path, extract: Callable[[str], Iterable[Phrase]]) -> None:
        folders = (".".join(folder.parts) for folder in path.relative_to(base).parents)
        app = next((name for name in folders if name in self._catalogues), "utility")
        try:
            for phrase in extract(path.read_text(encoding="utf-8")):
                self._phrases[phrase.key] = self._phrases.get(phrase.key, phrase).merged(phrase)
                self._users[phrase.key].add(app)
        except (SyntaxError, UnicodeDecodeError) as error:
            raise UnreadableError(f"{path} cannot be read: {error}") from error

    def _chosen_phrases(self) -> list[Phrase]:
        keys = sorted(key for key, users in self._users.items() if not users.isdisjoint(self._chosen))
        return [self._phrases[key] for key in keys]

    def _translations(self, phrase: Phrase) -> dict[str, Forms]:
        """By app. A single form does not serve a phrase that has since gained a plural."""
        stored = {app: catalogue.entries.get(phrase.key) for app, catalogue in self._catalogues.items()}
        return {
            app: entry[1] for app, entry in stored.items() if entry and (entry[0].plural or not phrase.plural)
        }


def _plurals(translations: Iterable[Forms]) -> set[str]:
    return {forms[1] for forms in translations if len(forms) > 1}
