from typing import Any

from django.apps import AppConfig
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from django.db.models import CharField, TextField
from django.db.models.signals import post_migrate


def _turn_off_compiling(connection: BaseDatabaseWrapper, **signal: Any) -> None:
    """PostgreSQL compiles a query that looks costly, and here that takes longer than running it."""
    if connection.vendor == "postgresql":
        connection.connection.execute("SET jit = off")


class RecordsConfig(AppConfig):
    name = "utility.records"

    def ready(self) -> None:
        from utility.records import guards, text_index, turnstile

        # SQLite rebuilds a table to alter it, and loses its triggers. So they are put back after
        # every `migrate`, instead of living in one migration.
        post_migrate.connect(guards.install_after_migrate, sender=self)
        post_migrate.connect(text_index.install_after_migrate, sender=self)
        CharField.register_lookup(text_index.Holds)
        TextField.register_lookup(text_index.Holds)
        connection_created.connect(turnstile.install)
        connection_created.connect(_turn_off_compiling)
