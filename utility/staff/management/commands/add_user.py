import getpass
import sys
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from utility import commands
from utility.staff.forms import UserForm
from utility.staff.models import Role
from utility.staff.operations import save_user


class Command(commands.Command):
    help = "Add a user. The password is asked for, or read from standard input."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--role", choices=Role.values, required=True)
        parser.add_argument("--name", help="the full name; the username by default")

    def handle(self, *args: Any, **options: Any) -> None:
        password = getpass.getpass() if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")
        name = options["name"] or options["username"]
        form = UserForm({**options, "name": name, "is_active": True, "new_password": password})
        if not form.is_valid():
            raise CommandError(
                " ".join(f"{field}: {' '.join(map(str, errors))}" for field, errors in form.errors.items())
            )
        save_user(form.instance, password)
        self.stdout.write(f"Added {options['username']} as {options['role']}.")
