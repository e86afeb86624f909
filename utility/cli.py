"""The entry point of `manage.py` and of the installed `rafveita` command."""

import gc
import os
import sys

from utility.environment import release


def main() -> None:
    # Python's default has it search all of Django's objects for cycles very often: a third of a `migrate`.
    gc.set_threshold(50_000)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "utility.settings")
    from django.conf import settings
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    if sys.argv[1:] in (["--version"], ["version"]):
        # Django would answer with its own.
        print(release())
        return
    try:
        settings.INSTALLED_APPS  # noqa: B018
    except (ImproperlyConfigured, OSError, ValueError) as error:
        raise SystemExit(f"Rafveita cannot start with this environment. {error}") from None
    execute_from_command_line(sys.argv)
