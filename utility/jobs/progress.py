"""Who is working on a job, and how far it has come.

Neither can be written in the job's own transaction, where nobody would see it until the end.
On PostgreSQL they go through a second connection, so workers can be on any machine. SQLite has one
writer and one machine, so there they are files. Either way the claim ends with the worker that held it.
"""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import ModuleType
from typing import Protocol

from django.db import connection

from utility.jobs import claims_in_files, claims_in_postgresql
from utility.messages import Message

_SECONDS_BETWEEN_WRITES = 0.25


class Progress(Protocol):
    """Cheap enough to call for every row. A `total` of 0 means that it is not known."""

    def __call__(self, done: int, total: int, step: Message | None = None, /) -> None: ...


def no_progress(done: int, total: int, step: Message | None = None, /) -> None:
    """For work that nobody watches."""


@dataclass(frozen=True)
class Standing:
    done: int = 0
    total: int = 0
    step: Message | None = None


class _Writer:
    def __init__(self, write: Callable[[str], None]) -> None:
        self._write = write
        self._step: Message | None = None
        self._next_write = 0.0

    def __call__(self, done: int, total: int, step: Message | None = None, /) -> None:
        now = time.monotonic()
        if now < self._next_write and step == self._step and done != total:
            return
        self._step, self._next_write = step, now + _SECONDS_BETWEEN_WRITES
        self._write(json.dumps([done, total, step.to_json() if step else None]))


@contextmanager
def claim(job_id: int) -> Iterator[Progress | None]:
    """The sole right to work on a job, as its progress callback. None if another process has it."""
    with _claims().claim(job_id) as write:
        yield _Writer(write) if write else None


def is_claimed(job_id: int) -> bool:
    with claim(job_id) as progress:
        return progress is None


def standing_of(job_id: int) -> Standing:
    if not (report := _claims().last_report(job_id)):
        return Standing()
    done, total, step = json.loads(report)
    return Standing(done, total, Message.from_json(step) if step else None)


def _claims() -> ModuleType:
    return claims_in_postgresql if connection.vendor == "postgresql" else claims_in_files
