"""A job's claim as a locked file in the home folder, with its progress in a file beside it."""

import fcntl
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings


@contextmanager
def claim(job_id: int) -> Iterator[Callable[[str], None] | None]:
    lock, report, draft = (_file(job_id, suffix) for suffix in ("lock", "json", "draft"))

    def write(text: str) -> None:
        draft.write_text(text)
        draft.replace(report)

    lock.parent.mkdir(exist_ok=True)
    with lock.open("a") as held:
        if not _take(held.fileno(), lock):
            yield None
            return
        try:
            yield write
        finally:
            report.unlink(missing_ok=True)
            lock.unlink()


def last_report(job_id: int) -> str | None:
    try:
        return _file(job_id, "json").read_text()
    except FileNotFoundError:
        return None


def _take(descriptor: int, path: Path) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        # The last holder may have removed the file since it was opened here.
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except (BlockingIOError, FileNotFoundError):
        return False


def _file(job_id: int, suffix: str) -> Path:
    return Path(settings.HOME, "jobs", f"{job_id}.{suffix}")
