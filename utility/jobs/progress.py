"""Who is working on a job, and how far it has come.

Both live in a file in the home folder, because a row written inside the job's transaction would not
be seen until the end. The worker holds a lock on the file, which the system drops if the worker dies.
"""

import fcntl
import json
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from django.conf import settings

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
    def __init__(self, path: Path) -> None:
        self._path = path
        self._step: Message | None = None
        self._next_write = 0.0

    def __call__(self, done: int, total: int, step: Message | None = None, /) -> None:
        now = time.monotonic()
        if now < self._next_write and step == self._step and done != total:
            return
        self._step, self._next_write = step, now + _SECONDS_BETWEEN_WRITES
        draft = self._path.with_suffix(".draft")
        draft.write_text(json.dumps([done, total, step.to_json() if step else None]))
        draft.replace(self._path)


@contextmanager
def claim(job_id: int) -> Iterator[Progress | None]:
    """The sole right to work on a job, as its progress callback. None if another process has it."""
    lock, standing = _file(job_id, "lock"), _file(job_id, "json")
    lock.parent.mkdir(exist_ok=True)
    with lock.open("a") as held:
        if not _take(held.fileno(), lock):
            yield None
            return
        try:
            yield _Writer(standing)
        finally:
            standing.unlink(missing_ok=True)
            lock.unlink()


def is_claimed(job_id: int) -> bool:
    with claim(job_id) as progress:
        return progress is None


def standing_of(job_id: int) -> Standing:
    try:
        done, total, step = json.loads(_file(job_id, "json").read_text())
    except FileNotFoundError:
        return Standing()
    return Standing(done, total, Message.from_json(step) if step else None)


def _take(descriptor: int, path: Path) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        # The last holder may have removed the file since it was opened here.
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except (BlockingIOError, FileNotFoundError):
        return False


def _file(job_id: int, suffix: str) -> Path:
    return Path(settings.HOME, "jobs", f"{job_id}.{suffix}")
