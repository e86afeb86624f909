"""The checks behind `verify`. An app adds its own in its `verification.py`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from django.db import connection, transaction
from django.utils.module_loading import autodiscover_modules

from utility.jobs.progress import Progress, no_progress
from utility.messages import Message
from utility.records import guards

_Check = Callable[[], Iterable[Message]]
_MOST_BREAKS_LISTED = 50
_checks: list[tuple[Message, _Check]] = []


def verifies(claim: Message) -> Callable[[_Check], _Check]:
    """Register a check, which yields a message for each break of its claim."""

    def register(check: _Check) -> _Check:
        _checks.append((claim, check))
        return check

    return register


def verify(progress: Progress = no_progress) -> list[tuple[Message, list[Message]]]:
    """Each claim, with its first breaks."""
    autodiscover_modules("verification")
    results = []
    with snapshot():
        for done, (claim, check) in enumerate(_checks):
            progress(done, len(_checks), claim)
            results.append((claim, list(islice(check(), _MOST_BREAKS_LISTED))))
    return results


@contextmanager
def snapshot() -> Iterator[None]:
    """Read the database as it stood at one moment, without holding up those who write."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield
    else:
        # `atomic` would take SQLite's one write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")


@verifies(Message("The database refuses to change the books"))
def _guards_are_in_force() -> Iterator[Message]:
    for name, _table, _event in guards.missing(connection):
        yield Message("The guard %(name)s is missing. `setup` puts it back.", name=name)
