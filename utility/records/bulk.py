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

_Record = TypeVar("_Record", bound=models.Model)
# SQLite takes 32,766 values in a statement.
_MOST_VALUES = 32_000
_STORED_AS_THEY_ARE = (models.ForeignKey, models.IntegerField, models.BooleanField)


def insert_all(records: Iterable[_Record], *, updating: Sequence[str] = ()) -> list[_Record]:
    """Insert new records of one model, and give them their ids.

    With `updating`, the records are stored ones, and those fields of theirs are written.
    """
    records = list(records)
    if not records:
        return records
    connection, options = connections[DEFAULT_DB_ALIAS], records[0]._meta
    quote = connection.ops.quote_name
    fields = [field for field in options.concrete_fields if updating or not field.primary_key]
    columns = [_column(field, records, connection) for field in fields]
    head = (
        f"INSERT INTO {quote(options.db_table)} ({', '.join(quote(str(field.column)) for field in fields)})"
    )
    key = quote(str(options.pk.column))
    tail = f"RETURNING {key}"
    if updating:
        changed = [quote(str(field.column)) for field in fields if field.name in updating]
        tail = (
            f"ON CONFLICT ({key}) DO UPDATE SET {', '.join(f'{name} = EXCLUDED.{name}' for name in changed)}"
        )
    rows, places, at_once = (
        list(zip(*columns, strict=True)),
        f"({', '.join(['%s'] * len(fields))})",
        _MOST_VALUES // len(fields),
    )
    with connection.cursor() as cursor:
        for first in range(0, len(rows), at_once):
            some = rows[first : first + at_once]
            cursor.execute(
                f"{head} VALUES {', '.join([places] * len(some))} {tail}",
                [value for row in some for value in row],
            )
            if not updating:
                # Ids rise in the order of the rows, whatever order they are returned in.
                for record, (pk,) in zip(
                    records[first : first + at_once], sorted(cursor.fetchall()), strict=True
                ):
                    record.pk, record._state.adding, record._state.db = pk, False, DEFAULT_DB_ALIAS
    return records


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
