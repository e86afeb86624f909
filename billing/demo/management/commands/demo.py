from argparse import ArgumentParser
from typing import Any

from django.core.management import call_command
from django.core.management.base import CommandError
from django.utils import timezone

from billing.demo.operations import build_town, is_empty
from utility import commands
from utility.staff.demo import demo_logins


class Command(commands.Command):
    help = "Fill an empty database with an invented town."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--customers", type=int, default=300, metavar="N")
        parser.add_argument("--if-empty", action="store_true", help="do nothing if the database is in use")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["customers"] < 1:
            raise CommandError("--customers must be at least 1.")
        call_command("migrate", verbosity=0)
        if options["if_empty"] and not is_empty():
            return
        build_town(options["customers"], timezone.localdate(), self.note)
        logins = ", ".join(f"{username} / {password}" for username, password, _role in demo_logins())
        self.stdout.write(f"The demo town is ready. All of it is invented. Logins: {logins}")
