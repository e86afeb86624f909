from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.db import DatabaseError
from django.utils import timezone

from utility import commands
from utility.backups.archive import MANIFEST
from utility.backups.saving import save_backup


class Command(commands.Command):
    help = "Save the database and the stored documents in one file. Rafveita may be running."
    # A database that still waits for its upgrade is the one most worth saving.
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            if file.exists() and not _may_be_replaced(file):
                raise CommandError(f"{file} is there already, and is not a backup. Choose another name.")
            saved = save_backup(file.resolve(), timezone.now(), self.note)
        except OSError as error:
            raise CommandError(f"{file} cannot be written: {error.strerror}.") from error
        except DatabaseError as error:
            raise CommandError(f"The database cannot be read: {error}") from error
        self.stdout.write(f"Saved {saved.rows} rows and {saved.documents} documents in {file}.")
        if saved.faulty_documents:
            raise CommandError(f"The backup is written, but lacks {saved.faulty_documents} of the documents.")


def _may_be_replaced(file: Path) -> bool:
    """An empty file or an earlier backup. A slip must not cost the database itself."""
    if not file.is_file():
        return False
    with file.open("rb") as opened:
        return opened.read(len(MANIFEST) + 1) in (b"", f"{MANIFEST}\0".encode())
