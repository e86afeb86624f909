"""A job's claim as an advisory lock, held by a connection of its own, which also writes the progress."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress

from django.db import Error, connection

from utility.jobs.models import Report

# The first half of the lock's key: "jobs" in ASCII.
_JOBS = 0x6A6F6273
_TABLE = Report._meta.db_table
# So the server notices within a minute that a worker's machine is gone, and drops its lock.
_WATCH = "SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3"


@contextmanager
def claim(job_id: int) -> Iterator[Callable[[str], None] | None]:
    with closing(connection.copy()) as own, own.cursor() as cursor:

        def write(text: str) -> None:
            cursor.execute(
                f"INSERT INTO {_TABLE} (job_id, text) VALUES (%s, %s) "
                "ON CONFLICT (job_id) DO UPDATE SET text = EXCLUDED.text",
                [job_id, text],
            )

        cursor.execute(_WATCH)
        cursor.execute("SELECT pg_try_advisory_lock(%s, %s)", [_JOBS, job_id])
        if not cursor.fetchone()[0]:
            yield None
            return
        try:
            yield write
        finally:
            # A broken connection has lost the lock already. Closing alone would free it a moment late.
            with suppress(Error):
                cursor.execute(f"DELETE FROM {_TABLE} WHERE job_id = %s", [job_id])
                cursor.execute("SELECT pg_advisory_unlock_all()")


def last_report(job_id: int) -> str | None:
    return Report.objects.filter(pk=job_id).values_list("text", flat=True).first()
