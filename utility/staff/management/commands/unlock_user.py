from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from utility import commands
from utility.staff import lockout, two_factor


class Command(commands.Command):
    help = "Forget a user's failed sign-ins. For when no manager can sign in to do it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument(
            "--reset-two-factor", action="store_true", help="also turn two-factor sign-in off"
        )

    def handle(self, *args: Any, username: str, reset_two_factor: bool, **options: Any) -> None:
        if not (user := lockout.user_named(username)):
            raise CommandError(f"There is no user named {username}.")
        lockout.unlock(user, by=None)
        if reset_two_factor:
            two_factor.turn_off(user, by=None)
        self.stdout.write(f"{user.username} is unlocked.")
