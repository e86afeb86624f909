"""Inserting many rows with less work than `bulk_create` does.

Django's SQL compiler inspects every value for expressions, and that was half the time of month end.
Here each column's conversion is looked up once. So values must be plain, and no signal is sent.
"""

import gc
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from operator import attrgetter
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models.base import ModelState

_Record = TypeVar("_Record", bound=models.Model)
_Columns = dict[str, list[Any]]
# SQLite takes 32,766 values in a statement.
_MOST_VALUES = 32_000
_STORED_AS_THEY_ARE = (models.ForeignKey, models.IntegerField, models.BooleanField)


def unsaved(model: type[_Record], **values: Any) -> _Record:
    """As `model(**values)`, in a fraction of the time. A relation is given by its id."""
    fixed, made = _defaults(model)
    record = model.__new__(model)
    record.__dict__ = {**fixed, **{name: make() for name, make in made.items()}, **values}
    if len(record.__dict__) != len(fixed):
        raise TypeError(f"{model.__name__} has no column {', '.join(values.keys() - fixed.keys())}.")
    record._state = ModelState()
    return record


@cache
def _defaults(model: type[models.Model]) -> tuple[dict[str, Any], dict[str, Callable[[], Any]]]:
    """Each column's default, and what makes those that must be made anew for each record."""
    fields = model._meta.concrete_fields
    made = {
        field.attname: field.default for field in fields if field.has_default() and callable(field.default)
    }
    return {field.attname: field.get_default() for field in fields}, made


def insert_all(records: Iterable[_Record], *, updating: Sequence[str] = ()) -> list[_Record]:
    """Insert new records of one model, and give them their ids.

    With `updating`, the records are stored ones, and those fields of theirs are written.
    """
    records = list(records)
    if not records:
        return records
    connection, options = connections[DEFAULT_DB_ALIAS], records[0]._meta
    fields = [field for field in options.concrete_fields if updating or not field.primary_key]
    columns = {str(field.column): _column(field, records, connection) for field in fields}
    table, key = options.db_table, str(options.pk.column)
    if updating:
        changed = [f'"{one.column}" = EXCLUDED."{one.column}"' for one in fields if one.name in updating]
        _insert(connection, table, columns, f'ON CONFLICT ("{key}") DO UPDATE SET {", ".join(changed)}')
        return records
    if connection.vendor == "postgresql":
        ids = _copy(connection, table, key, columns, len(records))
    else:
        # Ids rise in the order of the rows, whatever order they are returned in.
        ids = sorted(pk for (pk,) in _insert(connection, table, columns, f'RETURNING "{key}"'))
    for record, pk in zip(records, ids, strict=True):
        record.pk, record._state.adding, record._state.db = pk, False, DEFAULT_DB_ALIAS
    return records


def _insert(connection: Any, table: str, columns: _Columns, ending: str) -> list[Any]:
    rows = list(zip(*columns.values(), strict=True))
    returned: list[Any] = []
    places, at_once = f"({', '.join(['%s'] * len(columns))})", _MOST_VALUES // len(columns)
    with connection.cursor() as cursor:
        for first in range(0, len(rows), at_once):
            some = rows[first : first + at_once]
            cursor.execute(
                f"INSERT INTO {_target(table, columns)} VALUES {', '.join([places] * len(some))} {ending}",
                [value for row in some for value in row],
            )
            returned += cursor.fetchall() if cursor.description else []
    return returned


def _copy(connection: Any, table: str, key: str, columns: _Columns, count: int) -> list[int]:
    """COPY spares both sides the parsing of a huge statement. It returns no ids, so they are drawn first."""
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.execute(
            "SELECT nextval((SELECT pg_get_serial_sequence(%s, %s)::regclass)) FROM generate_series(1, %s)",
            [f'"{table}"', key, count],
        )
        ids = sorted(pk for (pk,) in cursor.fetchall())
        columns = {key: ids, **columns}
        with cursor.copy(f"COPY {_target(table, columns)} FROM STDIN") as copy:
            for row in zip(*columns.values(), strict=True):
                copy.write_row(row)
    return ids


def _target(table: str, columns: _Columns) -> str:
    names = ", ".join(f'"{name}"' for name in columns)
    return f'"{table}" ({names})'


@contextmanager
def no_garbage_collection() -> Iterator[None]:
    """For one batch. Its objects all live until it ends, so searching them for cycles is wasted time."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def _column(field: "models.Field[Any, Any]", records: Sequence[models.Model], connection: Any) -> list[Any]:
    if getattr(field, "auto_now_add", False):
        now = field.pre_save(records[0], add=True)
        for record in records:
            setattr(record, field.attname, now)
    values = list(map(attrgetter(field.attname), records))
    if isinstance(field, _STORED_AS_THEY_ARE):
        return values
    convert: Callable[[Any], Any] = partial(field.get_db_prep_save, connection=connection)
    if isinstance(field, models.CharField | models.TextField | models.DateField):
        # A chunk repeats a few dates and words many times.
        convert = cache(convert)
    return list(map(convert, values))
