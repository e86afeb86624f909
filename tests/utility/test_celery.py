import os
import socket
import sys
from datetime import date
from decimal import Decimal

import pytest
from django.contrib.contenttypes.models import ContentType
from django.db import transaction

from tests.support.probe import tasks as probe
from tests.support.processes import wait_for
from utility import celery
from utility.celery import app, crontab, enqueue, periodic, task

pytestmark = pytest.mark.django_db(transaction=True)
done = []


@task
def note(*values):
    done.append(values)


@task
def count_down(number):
    if number:
        enqueue(count_down, number - 1)
    done.append(number)


@task
def fail():
    enqueue(note, "never")
    raise ZeroDivisionError


@pytest.fixture(autouse=True)
def _nothing_done():
    done.clear()


def test_without_a_broker_work_is_done_at_the_commit_with_the_values_a_worker_would_get():
    with transaction.atomic():
        enqueue(note, (1, 2), Decimal("1.50"), date(1991, 2, 1))
        assert done == []
    assert done == [([1, 2], Decimal("1.50"), date(1991, 2, 1))]


def test_work_asked_for_in_a_transaction_that_rolls_back_is_not_done():
    with transaction.atomic():
        enqueue(note, 1)
        transaction.set_rollback(True)
    assert done == []


def test_a_chain_of_tasks_longer_than_the_stack_runs_in_order():
    length = sys.getrecursionlimit()
    enqueue(count_down, length)
    assert done == list(range(length, -1, -1))


def test_a_failure_on_the_spot_reaches_the_caller_and_does_not_block_later_work():
    with pytest.raises(ZeroDivisionError):
        enqueue(fail)
    enqueue(note, "later")
    assert done == [("later",)]


def test_a_task_waits_on_its_own_queue(broker):
    enqueue(note, 1)
    enqueue(probe.note_queue, "unused")
    enqueue(probe.note_queue, "unused")

    assert [broker.waiting(queue) for queue in ("billing", "documents", "mail")] == [1, 2, 0]
    assert done == []


def test_a_dead_broker_is_logged_and_the_caller_goes_on(settings, tmp_path, caplog):
    settings.REDIS_URL = f"unix://{tmp_path}/none"
    enqueue(note, 1)
    assert "note is left for a sweep: the broker cannot be reached" in caplog.text
    assert done == []


def test_a_silent_broker_is_waited_for_only_once(settings, monkeypatch, caplog):
    monkeypatch.setattr(celery, "_PUBLISH_TIMEOUT", 0.2)
    monkeypatch.setattr(celery, "_silent_until", {})
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings.REDIS_URL = f"redis://127.0.0.1:{silent.getsockname()[1]}"
        for number in range(3):
            enqueue(note, number)

    assert caplog.text.count("cannot be reached") == 1
    assert caplog.text.count("did not answer a moment ago") == 2


def test_periodic_tasks_join_the_schedule():
    @periodic(crontab(minute=0, hour=6), queue="mail")
    def every_morning():
        pass

    assert app.conf.beat_schedule.pop(every_morning.name)["schedule"] == crontab(minute=0, hour=6)
    assert app.conf.beat_schedule[probe.tick.name]["options"] == {"expires": 1}
    with pytest.raises(TypeError, match="either"):
        periodic()


def test_a_real_worker_shares_the_database_and_can_be_killed_and_started_again(worker, tmp_path):
    ContentType.objects.create(app_label="original", model="probe")
    enqueue(probe.hang, str(tmp_path / "pid"))
    pid = wait_for(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text())
    assert int(pid) != os.getpid()

    worker.kill()
    enqueue(probe.copy_content_type, "probe")
    worker.start()

    assert wait_for(ContentType.objects.filter(app_label="copy", model="probe").exists)


def test_manage_runs_on_the_test_database(manage):
    ContentType.objects.create(app_label="original", model="probe")
    result = manage("dumpdata", "contenttypes")
    assert '"app_label": "original"' in result.stdout, result.stderr
