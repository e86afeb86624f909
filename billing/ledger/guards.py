"""Triggers that make the database refuse a posting in a closed period.

On PostgreSQL all who post share one advisory lock, and a closing takes it alone. So a closing waits for the
postings under way, and a posting that waited for a closing sees it. SQLite has one writer at a time anyway.
"""

from typing import Any

from django.db import connections
from django.db.backends.base.base import BaseDatabaseWrapper

from utility.records.guards import triggers_in_force

# The key of the advisory lock. Any number will do that nothing else in the database uses.
LOCK = 501988

_REFUSAL = "the period is closed"
_CLOSED_THROUGH = "(SELECT max(last_day) FROM ledger_closing)"
# The day in the books of a new row, which is called `new`.
_DAYS = {
    "ledger_transaction": "new.date",
    "ledger_entry": "(SELECT date FROM ledger_transaction WHERE id = new.transaction_id)",
}


def remove_before_migrate(using: str, **kwargs: Any) -> None:
    """SQLite cannot rebuild a table that another table's trigger names."""
    if connections[using].vendor == "sqlite" and kwargs.get("plan"):
        remove(connections[using])


def install_after_migrate(using: str, **kwargs: Any) -> None:
    install(connections[using])


def install(connection: BaseDatabaseWrapper) -> None:
    with connection.cursor() as cursor:
        for name, table in missing(connection).items():
            for statement in (_for_sqlite if connection.vendor == "sqlite" else _for_postgresql)(name, table):
                cursor.execute(statement)


def remove(connection: BaseDatabaseWrapper) -> None:
    """For filling a whole database from a copy. Call `install` afterwards."""
    with connection.cursor() as cursor:
        for name, table in _wanted(connection).items():
            on_table = "" if connection.vendor == "sqlite" else f" ON {table}"
            cursor.execute(f"DROP TRIGGER IF EXISTS {name}{on_table}")


def missing(connection: BaseDatabaseWrapper) -> dict[str, str]:
    """The table of each guard that is not in force, by the guard's name."""
    present = triggers_in_force(connection)
    return {name: table for name, table in _wanted(connection).items() if name not in present}


def _wanted(connection: BaseDatabaseWrapper) -> dict[str, str]:
    if "ledger_closing" not in connection.introspection.table_names():
        return {}
    tables = [*_DAYS] if connection.vendor == "sqlite" else [*_DAYS, "ledger_closing"]
    return {f"{table}_period_guard": table for table in tables}


def _for_sqlite(name: str, table: str) -> list[str]:
    return [
        f"CREATE TRIGGER {name} BEFORE INSERT ON {table} WHEN {_DAYS[table]} <= {_CLOSED_THROUGH} "
        f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
    ]


def _for_postgresql(name: str, table: str) -> list[str]:
    """Each runs once for a statement, however many rows that adds."""
    body = f"PERFORM pg_advisory_xact_lock({LOCK});"
    if table in _DAYS:
        body = f"""
            PERFORM pg_advisory_xact_lock_shared({LOCK});
            IF EXISTS (SELECT FROM added WHERE {_DAYS[table].replace("new.", "added.")} <= {_CLOSED_THROUGH})
            THEN RAISE EXCEPTION '{_REFUSAL}' USING ERRCODE = 'integrity_constraint_violation';
            END IF;
        """
    return [
        f"CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql "
        f"AS $$ BEGIN {body} RETURN NULL; END $$",
        f"DROP TRIGGER IF EXISTS {name} ON {table}",
        f"CREATE TRIGGER {name} AFTER INSERT ON {table} REFERENCING NEW TABLE AS added "
        f"FOR EACH STATEMENT EXECUTE FUNCTION {name}()",
    ]
