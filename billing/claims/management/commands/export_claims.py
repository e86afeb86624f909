from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from billing.claims.files import batch_filename, batch_json
from billing.claims.models import Batch
from billing.claims.operations import export_claims
from utility import commands


class Command(commands.Command):
    help = "Writes the claims that the bank has not been told of, and prints each file's path."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--output", type=Path, required=True, metavar="FOLDER")
        parser.add_argument("--batch", type=int, metavar="NUMBER", help="write an earlier batch again")

    def handle(self, *args: Any, output: Path, batch: int | None, **options: Any) -> None:
        if not Path(output).is_dir():
            raise CommandError(f"{output} is not a folder.")
        if batch is None:
            batches = export_claims(timezone.localdate(), by=None)
        elif not (batches := list(Batch.objects.filter(number=batch))):
            raise CommandError(f"No batch has the number {batch}.")
        if not batches:
            self.note("The bank has been told of everything.")
        for index, one in enumerate(batches):
            path = Path(output, batch_filename(one))
            try:
                path.write_bytes(batch_json(one))
            except OSError as error:
                again = " and ".join(f"--batch {left.number}" for left in batches[index:])
                raise CommandError(
                    f"{path} cannot be written: {error.strerror}. It is recorded: write it with {again}."
                ) from error
            self.stdout.write(str(path))
