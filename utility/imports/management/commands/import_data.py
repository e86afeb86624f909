import shlex
import sys
import time
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from utility.commands import Command as BaseCommand
from utility.imports.importer import all_importers
from utility.imports.models import Import
from utility.imports.operations import import_file
from utility.messages import Message
from utility.spreadsheets import limits
from utility.spreadsheets.columns import DateForm
from utility.spreadsheets.results import Ambiguous

_SECONDS_BETWEEN_NOTES = 5


class Command(BaseCommand):
    help = "Imports all rows of a CSV, TSV or xlsx file, or none. A row already stored is skipped."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=list(all_importers()))
        parser.add_argument("file", type=Path, help="the file, or - for standard input")
        parser.add_argument("--dry-run", action="store_true", help="check the file, and store nothing")
        parser.add_argument(
            "--number-form",
            action="append",
            default=[],
            metavar="[COLUMN=]comma|point",
            help="the decimal mark, of one column or of all",
        )
        parser.add_argument("--date-form", choices=[form.value for form in DateForm])
        parser.add_argument("--encoding", help="such as utf-8 or cp1252")
        parser.add_argument("--sheet", help="the name of a workbook's sheet")

    def handle(self, *args: Any, kind: str, file: Path, dry_run: bool, **given: Any) -> None:
        options = {name: given[name] for name in ("date_form", "encoding", "sheet") if given[name]}
        if given["number_form"]:
            options["number_form"] = _number_forms(given["number_form"])
        self._noted_at = time.monotonic()
        try:
            outcome = import_file(
                kind,
                _read(file),
                by=None,
                today=timezone.localdate(),
                dry_run=dry_run,
                options=options,
                progress=self._progress,
                entry=Import(
                    kind=kind, file_name=file.name.encode(errors="replace").decode(), options=options
                ),
            )
        except Ambiguous as doubt:
            raise CommandError(_question(doubt)) from doubt
        for warning in outcome.warnings:
            self.note(f"Warning: {warning}")
        for problem in outcome.problems:
            self.note(problem.located())
        if outcome.problems:
            raise CommandError(f"Nothing was imported. Rows with problems: {outcome.bad_rows}.")
        done = "would be imported" if dry_run else "imported"
        self.stdout.write(f"{kind}: {outcome.new} {done}, {outcome.skipped} skipped as already stored.")
        for note in outcome.notes:
            self.stdout.write(str(note))

    def _progress(self, done: int, total: int, step: Message | None = None, /) -> None:
        if time.monotonic() - self._noted_at > _SECONDS_BETWEEN_NOTES:
            self._noted_at = time.monotonic()
            self.note(f"{step}: {done} of {total}")


def _read(file: Path) -> bytes:
    if str(file) == "-":
        return sys.stdin.buffer.read(limits.MAX_FILE_BYTES + 1)
    try:
        limits.check_size(file.stat().st_size)
        with file.open("rb") as stream:
            return stream.read(limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise CommandError(f"{file} cannot be read: {error.strerror}.") from error


def _number_forms(given: list[str]) -> str | dict[str, str]:
    if len(given) == 1 and "=" not in given[0]:
        return given[0]
    if not all("=" in choice for choice in given):
        raise CommandError("Give --number-form once for all columns, or as COLUMN=FORM for each.")
    return dict(choice.split("=", 1) for choice in given)


def _question(doubt: Ambiguous) -> str:
    option = f"--{doubt.option.replace('_', '-')}"
    column = f"{doubt.column}=" if doubt.option == "number_form" else ""
    answers = (
        f"  {option} {shlex.quote(column + choice)}    {meaning}" for choice, meaning in doubt.choices.items()
    )
    return "\n".join([str(doubt.message), *answers])
