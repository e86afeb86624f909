from argparse import ArgumentTypeError
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandError, CommandParser
from django.db import connections
from django.urls import reverse

from utility.commands import Command as BaseCommand
from utility.processes import server
from utility.processes.child import StartError
from utility.staff import first_run
from utility.staff.demo import demo_logins
from utility.staff.models import User


class Command(BaseCommand):
    help = "Runs the web server, the workers and the scheduler, and a broker unless REDIS_URL is set."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=_port, default=8000, help="8000 by default; 0 takes any free port")
        parser.add_argument(
            "--host", default="127.0.0.1", help="the address to listen on; loopback by default"
        )

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        try:
            with server.until_told_to_stop(), server.sole_listener(settings.HOME, host, port) as listener:
                call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
                logins = demo_logins()
                secret = "" if User.objects.exists() else first_run.new_secret()
                connections.close_all()
                with server.running(listener, host, first_run.digest_of(secret)) as children:
                    self._announce(server.address_of(listener), logins, secret)
                    server.keep_running(children)
        except StartError as error:
            raise CommandError(str(error)) from error
        self.note("Rafveita has stopped.")

    def _announce(self, address: str, logins: list[tuple[str, str, str]], secret: str) -> None:
        self.stdout.write(f"Rafveita is running at {address}")
        if secret:
            link = (settings.PUBLIC_URL or address.rstrip("/")) + reverse("first_run:start", args=[secret])
            self.stdout.write("\nNobody can sign in yet. Set the utility up at this secret address:")
            self.stdout.write(f"  {link}")
        if logins:
            rows = [("User", "Password", "Role"), *logins]
            width = max(len(text) for row in rows for text in row[:2]) + 2
            self.stdout.write("\nThis is a demo with invented data. Sign in as:")
            for username, password, role in rows:
                self.stdout.write(f"  {username:{width}}{password:{width}}{role}")
        self.stdout.write("\nCtrl-C stops it.")
        self.stdout.flush()


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise ArgumentTypeError("a port is a number from 0 to 65535")
    return int(text)
