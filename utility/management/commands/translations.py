import json
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core.management.base import CommandError, CommandParser

from utility.commands import Command as BaseCommand
from utility.environment import ASSETS, IN_CHECKOUT
from utility.translations.catalogue import UnreadableError
from utility.translations.phrases import Forms
from utility.translations.project import PACKAGES, Project


class Command(BaseCommand):
    help = "Compiles the Icelandic catalogues, and prints what is untranslated as JSON to fill in."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("apps", nargs="*", metavar="APP", help="such as billing.runs; all by default")
        mode = parser.add_mutually_exclusive_group()
        mode.add_argument("--check", action="store_true", help="change nothing, and fail on any fault")
        mode.add_argument("--fill", type=Path, metavar="FILE", help='JSON: {"English": "Íslenska"}')

    def handle(self, *args: Any, **options: Any) -> None:
        project = _project(options["apps"])
        if options["check"]:
            _refuse("The translations need work. Run `translations`.", list(project.problems()))
            return
        if options["fill"]:
            translations = _read_translations(options["fill"])
            _refuse("Nothing was saved.", project.fill(translations))
            for label in project.unused(translations):
                self.note(f"Skipped, as nothing uses it: {label!r}")
        for path in project.save():
            self.note(f"Updated {path.relative_to(ASSETS)}")
        blanks = {phrase.label: ["", ""] if phrase.plural else "" for phrase in project.untranslated()}
        self.stdout.write(json.dumps(blanks, ensure_ascii=False, indent=2))


def _project(chosen: list[str]) -> Project:
    if not IN_CHECKOUT:
        raise CommandError("Translations are kept in a checkout of the source.")
    names = [app.name for app in apps.get_app_configs() if app.name.partition(".")[0] in PACKAGES]
    if unknown := sorted(set(chosen) - set(names)):
        raise CommandError(f"No such app: {', '.join(unknown)}. The apps are {', '.join(names)}.")
    try:
        return Project(ASSETS, names, chosen)
    except UnreadableError as error:
        raise CommandError(str(error)) from error


def _read_translations(path: Path) -> dict[str, Forms]:
    try:
        content = json.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise CommandError(f"{path} cannot be read: {error}") from error
    if not isinstance(content, dict):
        raise CommandError(f'{path} must hold one object: {{"English": "Íslenska"}}.')
    translations = {}
    for label, value in content.items():
        forms = tuple(value) if isinstance(value, list) else (value,)
        if not all(isinstance(form, str) for form in forms):
            raise CommandError(f"{label!r} needs a text, or a list of two for a plural.")
        # What is still blank is asked for again.
        if forms and all(form.strip() for form in forms):
            translations[label] = forms
    return translations


def _refuse(summary: str, faults: list[str]) -> None:
    if faults:
        raise CommandError("\n  ".join([summary, *faults]))
