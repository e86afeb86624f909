import multiprocessing
import os
import signal
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from tests.support.processes import wait_for
from utility.jobs.kinds import JobKind
from utility.jobs.models import Job
from utility.jobs.operations import run_job, start_job
from utility.jobs.progress import Standing, claim, is_claimed, standing_of
from utility.jobs.tasks import wake_abandoned_jobs
from utility.messages import Message, Refusal
from utility.staff.access import Access


class Division(JobKind):
    name = "test-division"
    label = "Division"
    access = Access.CLERK

    def run(self, job, progress):
        if job.parameters["by"] < 0:
            raise Refusal(Message("Not by %(number)s.", number=job.parameters["by"]))
        return 12 // job.parameters["by"]

    def result_url(self, job):
        return f"/search/?q={job.result}"


@pytest.fixture
def committing(django_capture_on_commit_callbacks):
    return lambda: django_capture_on_commit_callbacks(execute=True)


def abandoned(**fields):
    long_ago = timezone.now() - timedelta(minutes=1)
    return Job.objects.create(kind=Division.name, parameters={"by": 4}, started_at=long_ago, **fields)


def test_a_job_runs_once_and_leads_to_its_result(office, committing):
    with committing():
        job = start_job(Division.name, {"by": 4}, by=office.clerk)
    run_job(job.pk)
    job.refresh_from_db()
    assert (job.state, job.result, job.attempts) == ("done", 3, 1)
    client, url = office.client(), job.get_absolute_url()
    assert client.get(url).url == "/search/?q=3"
    assert client.get(url, headers={"HX-Request": "true"})["HX-Redirect"] == "/search/?q=3"
    assert office.client(office.auditor).get(url).status_code == 403


@pytest.mark.parametrize(("divisor", "shown"), [(-1, "Not by -1."), (0, "An unexpected fault")])
def test_a_failure_is_shown(office, committing, divisor, shown):
    with committing():
        job = start_job(Division.name, {"by": divisor}, by=None)
    page = office.client().get(job.get_absolute_url()).text
    assert shown in page
    assert "hx-trigger" not in page


def test_a_job_in_hand_shows_progress_and_is_left_alone(office, committing):
    job = abandoned()
    with claim(job.pk) as progress:
        progress(1200, 5000, Message("Dividing"))
        with committing():
            wake_abandoned_jobs()
        run_job(job.pk)
        page = office.client().get(job.get_absolute_url()).text
    assert "Dividing" in page
    assert 'max="5000" value="1200"' in page
    assert Job.objects.get().attempts == 0


def _die_holding(job_id):
    with claim(job_id):
        os.kill(os.getpid(), signal.SIGKILL)


def test_the_sweep_finishes_the_job_of_a_killed_worker(db, committing):
    job = abandoned(state="running", attempts=1)
    worker = multiprocessing.get_context("fork").Process(target=_die_holding, args=[job.pk])
    worker.start()
    worker.join()
    assert worker.exitcode == -signal.SIGKILL
    wait_for(lambda: not is_claimed(job.pk), seconds=5)
    with committing():
        wake_abandoned_jobs()
    assert Job.objects.values_list("state", "result").get() == ("done", 3)


def test_a_job_that_keeps_killing_workers_is_given_up(db):
    run_job(abandoned(state="running", attempts=3).pk)
    assert "cut short 3 times" in str(Message.from_json(Job.objects.get().refusal))


on_postgresql = pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one machine.")


@on_postgresql
def test_another_machine_sees_the_claim_and_the_progress(db, settings, tmp_path):
    job = abandoned()
    with claim(job.pk) as progress:
        progress(3, 8)
        settings.HOME = tmp_path
        assert (is_claimed(job.pk), standing_of(job.pk)) == (True, Standing(3, 8))
    assert (is_claimed(job.pk), standing_of(job.pk)) == (False, Standing())


@on_postgresql
def test_a_job_that_loses_its_claim_stops_and_is_done_again(db, monkeypatch):
    def cut_off(self, job, progress):
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT pg_terminate_backend(pid, 5000) FROM pg_locks WHERE locktype = 'advisory' "
                "AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
            )
        progress(1, 2)

    job = abandoned()
    with monkeypatch.context() as patch:
        patch.setattr(Division, "run", cut_off)
        run_job(job.pk)
    assert Job.objects.get().state == "running"
    run_job(job.pk)
    assert Job.objects.values_list("state", "result", "attempts").get() == ("done", 3, 2)
