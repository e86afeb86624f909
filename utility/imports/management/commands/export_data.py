import os
import sys
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from utility.commands import Command as BaseCommand
from utility.imports.exporter import all_exporters
from utility.spreadsheets.export import FORMATS, write_table


class Command(BaseCommand):
    help = "Writes a list to standard output."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=list(all_exporters()))
        parser.add_argument("--format", choices=list(FORMATS), default="csv")
        parser.add_argument(
            "--plain", action="store_true", help="CSV with commas, decimal points and ISO dates, for programs"
        )

    def handle(self, *args: Any, kind: str, plain: bool, **options: Any) -> None:
        if options["format"] == "xlsx" and self.stdout.isatty():
            raise CommandError(f"An xlsx file cannot be shown here. Add `> {kind}.xlsx`.")
        stream = self.stdout.buffer
        try:
            write_table(stream, options["format"], *all_exporters()[kind].table("en"), for_excel=not plain)
            stream.flush()
        except OSError as error:
            # Python flushes standard output once more as it exits, which would fail again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if not isinstance(error, BrokenPipeError):
                raise CommandError(f"The list cannot be written: {error.strerror}.") from error
