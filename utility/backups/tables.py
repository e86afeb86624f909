"""Rows on their way out of and into a table, in a form that does not depend on the database.

It works beneath the models' fields, so a backup does not depend on what their code does in any release.
"""

import json
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from decimal import Context, Decimal
from typing import Any
from uuid import UUID

from django.db import connection
from django.db.models import Field, Model
from django.utils.duration import duration_microseconds

_ROWS_AT_A_TIME = 500
_PART_SIZE = 2_000_000
_Converter = Callable[[Any], Any]


def columns_of(model: type[Model]) -> list[str]:
    return [str(field.column) for field in _fields(model)]


def count_rows(table: str) -> int:
    return int(_ask(f"SELECT count(*) FROM {_quoted(table)}"))


def read_parts(model: type[Model]) -> Iterator[bytes]:
    """The table in parts of about the same size. Each line is a row, as a JSON list."""
    converters = [(place, to) for place, field in enumerate(_fields(model)) if (to := _outward(field))]
    encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=str).encode
    part = bytearray()
    with connection.chunked_cursor() as cursor:
        cursor.execute(f"SELECT {_column_list(model)} FROM {_quoted(model._meta.db_table)}")
        while rows := cursor.fetchmany(_ROWS_AT_A_TIME):
            for row in rows:
                part += encode(_converted(row, converters)).encode() + b"\n"
                if len(part) >= _PART_SIZE:
                    yield bytes(part)
                    part.clear()
    if part:
        yield bytes(part)


def write_part(model: type[Model], part: bytes) -> None:
    converters = [(place, to) for place, field in enumerate(_fields(model)) if (to := _inward(field))]
    rows = (_converted(json.loads(line), converters) for line in part.splitlines())
    target = f"{_quoted(model._meta.db_table)} ({_column_list(model)})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            places = ", ".join(["%s"] * len(_fields(model)))
            cursor.executemany(f"INSERT INTO {target} VALUES ({places})", list(rows))


def last_id(model: type[Model]) -> int:
    """The last id given out. Its row may be gone, and its history must not pass to a new record."""
    if not (field := model._meta.auto_field):
        return 0
    table = model._meta.db_table
    if connection.vendor == "postgresql":
        given = _ask(
            "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", _quoted(table), field.column
        )
    else:
        given = _ask("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", table)
    return max(given or 0, _ask(f"SELECT max({_quoted(str(field.column))}) FROM {_quoted(table)}") or 0)


def set_last_id(model: type[Model], last: int) -> None:
    if not last or not (field := model._meta.auto_field):
        return
    table = model._meta.db_table
    if connection.vendor == "postgresql":
        _ask("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", _quoted(table), field.column, last)
    else:
        with connection.cursor() as cursor:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])


def empty(table: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {_quoted(table)}")


def drop_all() -> None:
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"DROP TABLE {_quoted(table)}{cascade}")


def _outward(field: "Field[Any, Any]") -> _Converter | None:
    """Dates and times need none. JSON stays text, which keeps its `null` apart from the database's."""
    while field.is_relation:
        field = field.target_field  # type: ignore[attr-defined]
    converters: dict[str, _Converter] = {
        "BinaryField": lambda value: b64encode(value).decode(),
        "BooleanField": bool,
        "DateTimeField": _in_utc,
        "DecimalField": lambda value: _exact(value, field.decimal_places),  # type: ignore[attr-defined]
        "DurationField": lambda value: value if isinstance(value, int) else duration_microseconds(value),
        "UUIDField": lambda value: UUID(str(value)).hex,
    }
    return converters.get(field.get_internal_type())


def _inward(field: "Field[Any, Any]") -> _Converter | None:
    kind = field.get_internal_type()
    if kind == "DurationField" and connection.features.has_native_duration_field:
        return lambda value: timedelta(microseconds=value)
    return b64decode if kind == "BinaryField" else None


def _in_utc(moment: datetime) -> str:
    # SQLite compares times as text, so this is just how Django writes them there.
    return str(moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment)


def _exact(value: Decimal | float, places: int) -> str:
    # SQLite hands over a float, of which Django trusts 15 digits.
    number = Context(prec=15).create_decimal_from_float(value) if isinstance(value, float) else Decimal(value)
    return f"{number:.{places}f}"


def _converted(row: Sequence[Any], converters: list[tuple[int, _Converter]]) -> list[Any]:
    values = list(row)
    for place, convert in converters:
        if values[place] is not None:
            values[place] = convert(values[place])
    return values


def _fields(model: type[Model]) -> list["Field[Any, Any]"]:
    stored = [field for field in model._meta.local_concrete_fields if not field.generated]
    return sorted(stored, key=lambda field: str(field.column))


def _column_list(model: type[Model]) -> str:
    return ", ".join(map(_quoted, columns_of(model)))


def _quoted(name: str) -> str:
    return connection.ops.quote_name(name)


def _ask(query: str, *values: Any) -> Any:
    with connection.cursor() as cursor:
        cursor.execute(query, values or None)
        return cursor.fetchone()[0]
