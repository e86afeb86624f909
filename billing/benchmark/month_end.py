"""How fast month end and the reading import are."""

import time
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from threading import Thread

from django.conf import settings
from django.db import connection, transaction
from django.test import override_settings

from billing.benchmark import memory
from billing.benchmark.town import TODAY
from billing.runs.models import Item, Run
from billing.runs.operations import open_run, work_through
from billing.runs.tasks import advance_run
from connections.metering.models import Meter, Reading
from connections.metering.queries import with_last_reading
from utility.celery import enqueue
from utility.imports.operations import import_file
from utility.periods import add_months
from utility.processes import programs
from utility.processes.broker import embedded_broker
from utility.processes.child import stop

WORKERS = 2


@dataclass(frozen=True)
class Timing:
    count: int
    seconds: float
    megabytes: int = 0


def bulk_create_seconds(rows: int) -> float:
    """What Django takes to build and insert so many readings. They are rolled back afterwards."""
    meters = list(Meter.objects.values_list("pk", flat=True)[:rows])
    with transaction.atomic():
        started = time.perf_counter()
        for first in range(0, rows, 2000):
            Reading.objects.bulk_create(
                Reading(
                    meter_id=meters[row % len(meters)],
                    date=date(2100, 1, 1) + timedelta(row // len(meters)),
                    value=Decimal(row),
                )
                for row in range(first, min(first + 2000, rows))
            )
        if connection.vendor == "postgresql":
            # It checks foreign keys at the commit, which every real insert pays for.
            connection.check_constraints()
        seconds = time.perf_counter() - started
        transaction.set_rollback(True)
    return seconds


def bill_in_this_process(month: date) -> Timing:
    started = time.perf_counter()
    run = open_run(month, add_months(month, 1), by=None, make_documents=False)
    work_through(run)
    return Timing(_billed(run), time.perf_counter() - started)


def bill_on_workers(month: date, meanwhile: Thread | None = None) -> Timing:
    """The memory is the largest that any worker process reached."""
    with embedded_broker() as (_server, url), override_settings(REDIS_URL=url):
        log = Path(settings.HOME, "benchmark-worker.log")
        log.write_text("")
        worker = programs.worker(
            ["billing"], WORKERS, programs.child_environment(REDIS_URL=url, RAFVEITA_LOG_LEVEL="INFO")
        )
        worker.log = log
        worker.start()
        try:
            worker.wait_until(lambda: " ready." in log.read_text())
            started = time.perf_counter()
            run = open_run(month, add_months(month, 1), by=None, make_documents=False)
            enqueue(advance_run, run.pk)
            if meanwhile:
                meanwhile.start()
            megabytes = 0
            while not run.is_finished:
                time.sleep(0.2)
                megabytes = max(megabytes, memory.peak_of_children(worker.pid))
                run.refresh_from_db()
            seconds = time.perf_counter() - started
        finally:
            stop([worker])
    return Timing(_billed(run), seconds, megabytes)


def import_readings(day: date) -> Timing:
    """One reading for every meter, from a CSV file."""
    last = with_last_reading(Meter.objects.order_by("id")).values_list("number", "last_value")  # type: ignore[misc]
    rows = "".join(f"{number},{day},{int(value) + 380}\n" for number, value in last.iterator(5000))
    before, started = Reading.objects.count(), time.perf_counter()
    import_file("readings", f"meter,date,reading\n{rows}".encode(), by=None, today=TODAY)
    seconds = time.perf_counter() - started
    return Timing(Reading.objects.count() - before, seconds, memory.peak_megabytes())


def _billed(run: Run) -> int:
    return run.items.filter(state=Item.State.BILLED).count()
