"""What all of Rafveita's commands share."""

from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DEFAULT_DB_ALIAS, OperationalError, connections
from django.db.migrations.executor import MigrationExecutor
from django.utils import translation

from utility.messages import Refusal


class Command(BaseCommand):
    """Speaks English, and turns a refusal into a message and a non-zero exit, with no traceback."""

    requires_system_checks: Any = []
    needs_database = True

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            with translation.override("en"):
                if self.needs_database:
                    _require_current_database()
                return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(str(refusal.message)) from refusal
        except OperationalError as error:
            raise CommandError(f"The database cannot be used: {error}") from error

    def note(self, text: object) -> None:
        """Progress and warnings go to standard error, so that standard output holds only results."""
        self.stderr.write(str(text), style_func=str)


def _require_current_database() -> None:
    executor = MigrationExecutor(connections[DEFAULT_DB_ALIAS])
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise CommandError("The database is not set up for this release. Run `setup` first.")
