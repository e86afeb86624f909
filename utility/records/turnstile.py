"""Fair turns at SQLite's one write lock.

SQLite lets those who wait poll for the lock, so a worker that goes straight on to its next chunk
keeps it for a whole run, and a clerk's save times out. Here a writer holds a file lock while it
waits. Whoever has just finished must take that lock too, and so queues behind.
"""

import fcntl
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper

_WRITES = ("BEGIN IMMEDIATE", "INSERT", "UPDATE", "DELETE")


def install(connection: BaseDatabaseWrapper, **signal: Any) -> None:
    if connection.vendor == "sqlite" and _take_turns not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, _take_turns)


def _take_turns(
    execute: Callable[..., Any], sql: str, params: Any, many: bool, context: dict[str, Any]
) -> Any:
    database = context["connection"]
    if database.connection.in_transaction or not sql.startswith(_WRITES) or database.is_in_memory_db():
        return execute(sql, params, many, context)
    with Path(f"{database.settings_dict['NAME']}-turn").open("a") as turnstile:
        fcntl.flock(turnstile, fcntl.LOCK_EX)
        return execute(sql, params, many, context)
