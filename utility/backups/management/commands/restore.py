from argparse import ArgumentParser
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.management.base import CommandError
from django.db import DatabaseError

from utility import commands
from utility.backups.restoring import check_backup, restore_backup
from utility.processes.child import StartError
from utility.processes.server import sole_use


class Command(commands.Command):
    help = "Restore the database and the stored documents from a backup of this or an earlier release."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        choice = parser.add_mutually_exclusive_group()
        choice.add_argument("--replace", action="store_true", help="throw away all that is in the database")
        choice.add_argument("--dry-run", action="store_true", help="only check the file")

    def handle(self, *args: Any, file: Path, replace: bool, dry_run: bool, **options: Any) -> None:
        try:
            with file.open("rb") as opened:
                self._restore(opened, replace, dry_run)
        except OSError as error:
            raise CommandError(f"{file} cannot be read: {error.strerror or error}.") from error
        except StartError as error:
            raise CommandError(f"{error}\nStop it before restoring.") from error
        except (DatabaseError, LookupError, TypeError, ValueError) as error:
            raise CommandError(f"The database did not take the backup: {error}") from error

    def _restore(self, file: IO[bytes], replace: bool, dry_run: bool) -> None:
        if dry_run:
            manifest, _schema = check_backup(file)
        else:
            with sole_use(settings.HOME):
                manifest = restore_backup(file, replace=replace, report=self.note)
        self.stdout.write(
            f"The backup of {manifest.made_at:%Y-%m-%d %H:%M} UTC, with {manifest.rows} rows from release "
            f"{manifest.release}, is {'whole' if dry_run else 'restored'}."
        )
