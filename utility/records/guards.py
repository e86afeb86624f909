"""Triggers that make the database refuse to change or delete an append-only record."""

from typing import Any

from django.apps import apps
from django.db import connections
from django.db.backends.base.base import BaseDatabaseWrapper

from utility.records.models import AppendOnly

_POSTGRESQL_FUNCTION = """
CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% is append-only', TG_TABLE_NAME USING ERRCODE = 'integrity_constraint_violation';
END $$
"""


def install_after_migrate(using: str, **kwargs: Any) -> None:
    install(connections[using])


def install(connection: BaseDatabaseWrapper) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(_POSTGRESQL_FUNCTION)
        for name, table, event in missing(connection):
            if connection.vendor == "postgresql":
                scope = "STATEMENT" if event == "truncate" else "ROW"
                action = f"FOR EACH {scope} EXECUTE FUNCTION refuse_change()"
            else:
                action = f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
            cursor.execute(f'CREATE TRIGGER "{name}" BEFORE {event} ON "{table}" {action}')


def remove(connection: BaseDatabaseWrapper) -> None:
    """For emptying a whole database. Call `install` afterwards."""
    with connection.cursor() as cursor:
        for name, table, _event in _wanted(connection):
            on_table = f' ON "{table}"' if connection.vendor == "postgresql" else ""
            cursor.execute(f'DROP TRIGGER IF EXISTS "{name}"{on_table}')


def missing(connection: BaseDatabaseWrapper) -> list[tuple[str, str, str]]:
    """The name, table and event of each guard that is not in force."""
    present = triggers_in_force(connection)
    return [guard for guard in _wanted(connection) if guard[0] not in present]


def triggers_in_force(connection: BaseDatabaseWrapper) -> set[str]:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D'")
        else:
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        return {name for (name,) in cursor.fetchall()}


def _wanted(connection: BaseDatabaseWrapper) -> list[tuple[str, str, str]]:
    events = ["update", "delete", *(["truncate"] if connection.vendor == "postgresql" else [])]
    existing = set(connection.introspection.table_names())
    tables = [model._meta.db_table for model in apps.get_models() if issubclass(model, AppendOnly)]
    return [
        (f"{table}_no_{event}", table, event) for table in tables if table in existing for event in events
    ]
