"""Trigram indexes, which find a word anywhere in a column without reading every row.

A model names its column in `indexed_text`, and is searched with the `holds` lookup. An index is derived,
so it is made after every `migrate` and left out of backups. Without one, a search finds the same, but scans.
"""

import logging
import sqlite3
from contextlib import closing
from functools import cache
from typing import Any

from django.apps import apps
from django.db import DatabaseError, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import Lookup
from django.db.models.lookups import IContains
from django.db.models.sql.compiler import SQLCompiler

from utility.records.guards import triggers_in_force

_PREFIX = "text_index_"
_TRIGRAM = 3

logger = logging.getLogger(__name__)


class Holds(Lookup[Any]):
    """`column__holds=[word, …]`: the text holds every word, in any letter case."""

    lookup_name = "holds"
    prepare_rhs = False

    def as_sql(self, compiler: SQLCompiler, connection: BaseDatabaseWrapper) -> tuple[str, Any]:
        parts = [compiler.compile(IContains(self.lhs, word)) for word in self.rhs]
        return f"({' AND '.join(sql for sql, _ in parts)})", [one for _, values in parts for one in values]

    def as_sqlite(self, compiler: SQLCompiler, connection: BaseDatabaseWrapper) -> tuple[str, Any]:
        sql, values = self.as_sql(compiler, connection)
        field = self.lhs.target
        phrases = ['"{}"'.format(word.replace('"', '""')) for word in self.rhs if len(word) >= _TRIGRAM]
        if not (phrases and getattr(field.model, "indexed_text", "") == field.name and _sqlite_can_index()):
            return sql, values
        index = _PREFIX + field.model._meta.db_table
        key = compiler.compile(field.model._meta.pk.get_col(self.lhs.alias))[0]
        found = f'SELECT rowid FROM "{index}" WHERE "{index}" MATCH %s'
        return f"({key} IN ({found}) AND {sql})", [" ".join(phrases), *values]


def is_part_of_an_index(table: str) -> bool:
    """SQLite keeps each index in a few tables."""
    return table.startswith(_PREFIX)


def install_after_migrate(using: str, **kwargs: Any) -> None:
    connection = connections[using]
    if connection.vendor == "postgresql":
        _install_on_postgresql(connection)
    elif _sqlite_can_index():
        _install_on_sqlite(connection)


def remove(connection: BaseDatabaseWrapper) -> None:
    """For dropping every table. PostgreSQL drops an index with its table, and SQLite only the triggers."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("SELECT name FROM sqlite_master WHERE sql LIKE 'CREATE VIRTUAL TABLE%'")
            for (index,) in cursor.fetchall():
                if is_part_of_an_index(index):
                    cursor.execute(f'DROP TABLE "{index}"')


def _wanted(connection: BaseDatabaseWrapper) -> list[tuple[str, str, str]]:
    """The name, table and column of each index."""
    existing = set(connection.introspection.table_names())
    return [
        (_PREFIX + table, table, column)
        for model in apps.get_models()
        if (column := getattr(model, "indexed_text", "")) and (table := model._meta.db_table) in existing
    ]


def _install_on_postgresql(connection: BaseDatabaseWrapper) -> None:
    try:
        with transaction.atomic(connection.alias), connection.cursor() as cursor:
            cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            for index, table, column in _wanted(connection):
                # Every search reads the whole pending list, so it is kept short.
                cursor.execute(
                    f'CREATE INDEX IF NOT EXISTS "{index}" ON "{table}" '
                    f'USING gin (UPPER("{column}"::text) gin_trgm_ops) WITH (gin_pending_list_limit = 128)'
                )
    except DatabaseError as error:
        logger.warning("Searching a large register is slower without the pg_trgm extension: %s", error)


def _install_on_sqlite(connection: BaseDatabaseWrapper) -> None:
    present = triggers_in_force(connection)
    for index, table, column in _wanted(connection):
        insert = f'INSERT INTO "{index}" ("{index}", rowid, "{column}") VALUES'
        add = f'{insert} (NULL, new.id, new."{column}");'
        drop = f"""{insert} ('delete', old.id, old."{column}");"""
        triggers = {
            f"{index}_insert": f'INSERT ON "{table}" BEGIN {add} END',
            f"{index}_delete": f'DELETE ON "{table}" BEGIN {drop} END',
            f"{index}_update": f'UPDATE OF "{column}" ON "{table}" BEGIN {drop} {add} END',
        }
        if present.issuperset(triggers):
            continue
        # A table that was rebuilt has lost its triggers, and may have been changed since.
        with transaction.atomic(connection.alias), connection.cursor() as cursor:
            cursor.execute(
                f'CREATE VIRTUAL TABLE IF NOT EXISTS "{index}" USING fts5 ("{column}", '
                f"content='{table}', content_rowid='id', tokenize='trigram', columnsize=0)"
            )
            for name, action in triggers.items():
                cursor.execute(f'CREATE TRIGGER IF NOT EXISTS "{name}" AFTER {action}')
            cursor.execute(f"""INSERT INTO "{index}" ("{index}") VALUES ('rebuild')""")


@cache
def _sqlite_can_index() -> bool:
    with closing(sqlite3.connect(":memory:")) as database:
        try:
            database.execute("CREATE VIRTUAL TABLE trial USING fts5 (text, tokenize='trigram')")
        except sqlite3.OperationalError:
            return False
    return True
