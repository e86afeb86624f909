import json
from argparse import ArgumentParser
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import transaction

from tariffs.price_lists.operations import load_bundled_schedule, load_tax_rates, load_version
from tariffs.rating.faults import ScheduleError
from tariffs.rating.loading import parse_version
from utility import commands
from utility.profile.operations import set_profile
from utility.staff.models import User


class Command(commands.Command):
    help = "Create or upgrade the database, set the utility's details, and load price lists."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--profile", type=Path, metavar="FILE", help="the utility's details, as JSON")
        parser.add_argument(
            "--schedule",
            nargs="+",
            action="extend",
            default=[],
            metavar="ID",
            help="a bundled price list, or the path of a .yaml file",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        details = _read_profile(options["profile"]) if options["profile"] else None
        call_command("migrate", verbosity=0)
        with transaction.atomic():
            done = [f"The utility is {set_profile(details)}."] if details is not None else []
            load_tax_rates()
            done += [f"{name}: new versions loaded: {_load_schedule(name)}." for name in options["schedule"]]
        self.stdout.write("\n".join(["The database is up to date.", *done]))
        if not User.objects.exists():
            self.note("Nobody can sign in yet. Add a manager with: add_user NAME --role manager")


def _load_schedule(name: str) -> int:
    path = Path(name)
    if path.suffix.lower() not in (".yaml", ".yml") and path.name == name:
        return load_bundled_schedule(name)
    try:
        return load_version(parse_version(path.read_text("utf-8-sig")))
    except OSError as error:
        raise CommandError(f"{path} cannot be read: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise CommandError(f"{path} is not UTF-8 text.") from error
    except ScheduleError as error:
        raise CommandError(f"{path}: {error.message}") from error


def _read_profile(path: Path) -> dict[str, object]:
    try:
        details = json.loads(path.read_bytes(), parse_float=Decimal)
    except OSError as error:
        raise CommandError(f"{path} cannot be read: {error.strerror}.") from error
    except ValueError as error:
        raise CommandError(f"{path} is not JSON: {error}.") from error
    if not isinstance(details, dict):
        raise CommandError(f"{path} must hold one JSON object.")
    return details
