"""Month end with real processes that die, repeat themselves or get in each other's way.

The town has 300 installations in 30 chunks. Each uses 470 kWh in January 1991, for 3,854 kr.
"""

import subprocess
import time
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.db.models import Count

from billing.benchmark.town import multiply
from billing.corrections.changes import ReadingChange
from billing.corrections.operations import confirm, propose
from billing.invoices.models import Invoice
from billing.invoices.queries import standing
from billing.ledger.queries import balance
from billing.payments.operations import record_payment
from billing.runs import chunks, tasks
from billing.runs.models import Item, Run
from billing.runs.operations import open_run
from connections.customers.models import Customer
from connections.metering.models import Reading
from connections.metering.spans import Figures
from tests.support.processes import MANAGE, process_environment, wait_for
from utility.celery import enqueue

JANUARY, FEBRUARY = date(1991, 1, 1), date(1991, 2, 1)
BILL = ["bill", "1991-01", "--date", "1991-02-01", "--no-documents"]
SIZE = 300


@pytest.fixture(autouse=True)
def town(transactional_db, office, monkeypatch):
    monkeypatch.setenv("RAFVEITA_CHUNK_SIZE", "10")
    monkeypatch.setattr(chunks, "CHUNK_SIZE", 10)
    for _ in range(5):
        office.read(office.installation(), FEBRUARY, 1470)
    multiply(SIZE // 5)


@pytest.fixture
def start_bill():
    started = []

    def start(*arguments):
        command = [*MANAGE, *(arguments or BILL)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        started.append(subprocess.Popen(command, env=process_environment(), **pipes))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


def start_on_workers():
    run = open_run(JANUARY, FEBRUARY, by=None, make_documents=False)
    enqueue(tasks.advance_run, run.pk)


def wait_until_under_way():
    wait_for(Invoice.objects.exists)


def is_finished():
    return not Run.objects.exclude(state=Run.State.FINISHED).exists()


def sweep_until_finished():
    """As the scheduler does. One sweep may pass over the run, because a worker has just stirred it."""

    def swept():
        sweep()
        time.sleep(0.5)
        return is_finished()

    wait_for(swept)


def assert_cut_short():
    assert Item.objects.filter(state=Item.State.PENDING).exists(), "The fault came too late to matter."


def assert_everyone_is_billed_once(office):
    assert list(Invoice.objects.values_list("number", "total")) == [(n, 3854) for n in range(1, SIZE + 1)]
    assert Invoice.objects.values("tenancy").distinct().count() == SIZE
    assert is_finished() and office.breaks() == []


def sweep():
    """What the scheduler does once a run has been quiet for a while."""
    Run.objects.update(stirred_at=Run.objects.get().started_at.replace(year=2000))
    tasks.wake_quiet_runs()


def test_a_killed_worker(office, worker):
    start_on_workers()
    wait_until_under_way()
    worker.kill()
    assert_cut_short()
    worker.start()
    sweep_until_finished()
    assert_everyone_is_billed_once(office)


def test_a_killed_bill_command(office, start_bill, manage):
    first = start_bill()
    wait_until_under_way()
    first.kill()
    first.wait()
    assert_cut_short()
    assert manage(*BILL).returncode == 0
    assert_everyone_is_billed_once(office)


def test_a_broker_that_dies_with_its_queue(office, broker, worker, start_bill):
    command = start_bill()
    wait_until_under_way()
    if broker.server:
        broker.kill()
    else:
        broker.forget()
    assert_cut_short()
    assert command.wait(120) == 0
    assert_everyone_is_billed_once(office)


def test_a_dropped_database_connection(office, worker):
    if connection.vendor != "postgresql":
        pytest.skip("SQLite has no connection to drop.")
    start_on_workers()
    wait_until_under_way()
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity"
            " WHERE datname = current_database() AND pid <> pg_backend_pid()"
        )
        assert cursor.fetchone()[0]
    assert_cut_short()
    sweep_until_finished()
    assert_everyone_is_billed_once(office)


def test_every_task_delivered_twice(office, start_worker):
    worker = start_worker(processes=2)
    run = open_run(JANUARY, FEBRUARY, by=None, make_documents=False)
    waiting = chunks.lay_out(run.pk)
    for chunk in sorted(waiting * 2):
        enqueue(tasks.bill_chunk, run.pk, chunk)
    for _ in range(2):
        enqueue(tasks.advance_run, run.pk)
    wait_for(lambda: is_finished() and worker.log.count("succeeded") >= 2 * len(waiting) + 2)
    assert "Traceback" not in worker.log
    assert_everyone_is_billed_once(office)


def test_two_months_at_once(office, start_bill):
    both = [start_bill(), start_bill("bill", "1991-02", "--date", "1991-03-01", "--no-documents")]
    assert [command.wait(120) for command in both] == [0, 0], [command.stderr.read() for command in both]
    # Whichever month reached an installation first settled January.
    settled = Invoice.objects.filter(estimated=False).values_list("period_start", "period_end", "total")
    assert list(settled.order_by().annotate(Count("pk"))) == [(JANUARY, FEBRUARY, 3854, SIZE)]
    assert office.breaks() == []


def test_a_payment_and_a_correction_during_a_run(office, start_worker):
    start_worker(processes=2)
    start_on_workers()
    wait_until_under_way()
    billed, unbilled = Invoice.objects.get(number=1), Item.objects.filter(state="pending").last().tenancy
    record_payment(
        Customer.objects.get(pk=unbilled.customer_id), Decimal(4000), FEBRUARY, by=None, today=FEBRUARY
    )
    assert_cut_short()
    reading = Reading.objects.get(meter__installation=billed.tenancy.installation, date=FEBRUARY)
    change = ReadingChange(reading=reading.pk, decision="correct", figures=Figures(FEBRUARY, Decimal(1400)))
    confirm(propose(change, by=office.clerk, today=FEBRUARY), by=office.clerk, today=FEBRUARY)
    wait_for(is_finished)
    assert (balance(billed.customer), balance(unbilled.customer)) == (3329, 3854 - 4000)
    assert (standing().count(), Invoice.objects.count(), office.breaks()) == (SIZE, SIZE + 2, [])
