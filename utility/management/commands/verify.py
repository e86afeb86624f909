from typing import Any

from django.core.management.base import CommandError

from utility import commands
from utility.verification import verify


class Command(commands.Command):
    help = "Check the books. Exits non-zero on any break."

    def handle(self, *args: Any, **options: Any) -> None:
        results = verify()
        for claim, breaks in results:
            self.stdout.write(f"{'BROKEN' if breaks else 'ok':6}  {claim}")
            for found in breaks:
                self.stdout.write(f"        {found}")
        if broken := sum(1 for _claim, breaks in results if breaks):
            raise CommandError(f"{broken} of {len(results)} checks failed.")
