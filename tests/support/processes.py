"""Fixtures that run the real parts: a broker, a Celery worker and `manage.py`.

Tests are marked by what they use, as `worker` and `database`, so CI can pick those to repeat on PostgreSQL.
"""

import os
import re
import secrets
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import pytest
import redis
from django.conf import settings as django_settings
from django.db import connection

from utility.celery import QUEUES
from utility.processes import programs
from utility.processes.broker import broker_answers, embedded_broker
from utility.processes.child import Child, stop

MANAGE = [sys.executable, str(Path(__file__).parents[2] / "manage.py")]
_DATABASE_FIXTURES = {"db", "transactional_db", "live_server"}


def pytest_configure(config):
    config.addinivalue_line("markers", "database: uses the database")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "broker" in item.fixturenames:
            item.add_marker("worker")
        if item.get_closest_marker("django_db") or _DATABASE_FIXTURES.intersection(item.fixturenames):
            item.add_marker("database")


def wait_for(condition, seconds=60):
    """Polls until `condition()` is true, and returns its value."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Still waiting after {seconds} seconds."
        time.sleep(0.05)
    return result


def process_environment(**overrides):
    """For a process with the product's own settings, on this test's database, home and broker."""
    name = quote(str(connection.settings_dict["NAME"]))
    if connection.vendor == "sqlite":
        database_url = f"sqlite:///{name}"
    else:
        database_url = re.sub(r"(://[^/?]*)[^?]*", rf"\1/{name}", os.environ["DATABASE_URL"], count=1)
    defaults = {
        "DJANGO_SETTINGS_MODULE": "utility.settings",
        "DATABASE_URL": database_url,
        "REDIS_URL": django_settings.REDIS_URL,
    }
    return programs.child_environment(**defaults | overrides)


@dataclass
class Broker:
    url: str
    prefix: str
    # None for the server in REDIS_URL, which is not ours to stop.
    server: Child | None = None

    def waiting(self, queue="billing"):
        with redis.Redis.from_url(self.url) as client:
            return client.llen(self.prefix + queue)

    def forget(self):
        """Loses every task, as a restart of the server would."""
        with redis.Redis.from_url(self.url) as client:
            for key in client.scan_iter(f"{self.prefix}*"):
                client.delete(key)

    def kill(self):
        if not self.server:
            pytest.skip("The server in REDIS_URL is not the tests' own to stop.")
        self.server.kill()

    def start(self):
        self.server.start()
        self.server.wait_until(lambda: broker_answers(self.url))


class Worker:
    """One Celery worker on all queues. It can be stopped or killed, and started again."""

    def __init__(self, log, processes=1):
        environment = process_environment(RAFVEITA_LOG_LEVEL="INFO")
        self._child = programs.worker(QUEUES, processes, environment, "--include=tests.support.probe.tasks")
        self._child.log = log
        log.touch()

    @property
    def log(self):
        return self._child.log.read_text(errors="replace")

    def start(self):
        starts = self.log.count(" ready.")
        self._child.start()
        self._child.wait_until(lambda: self.log.count(" ready.") > starts)

    def stop(self):
        stop([self._child])

    def kill(self):
        self._child.kill()


@pytest.fixture
def broker(settings, monkeypatch):
    """An empty broker that `enqueue` sends to: the server in REDIS_URL, or else an embedded one."""
    prefix = f"rafveita-test-{secrets.token_hex(6)}:"
    monkeypatch.setenv("RAFVEITA_REDIS_PREFIX", prefix)
    if url := os.environ.get("REDIS_URL"):
        settings.REDIS_URL = url
        shared = Broker(url, prefix)
        yield shared
        shared.forget()
    else:
        with embedded_broker() as (server, url):
            settings.REDIS_URL = url
            yield Broker(url, prefix, server)


@pytest.fixture
def start_worker(broker, transactional_db, tmp_path_factory):
    """Starts a worker each time that it is called. Their logs are shown if the test fails."""
    workers = []

    def start(processes=1):
        workers.append(Worker(tmp_path_factory.mktemp("worker") / "log", processes))
        workers[-1].start()
        return workers[-1]

    yield start
    for started in workers:
        started.kill()
        print(started.log)


@pytest.fixture
def worker(start_worker):
    return start_worker()


@pytest.fixture
def manage(transactional_db):
    """Runs `manage.py` on the test database. It uses the broker if the test has one."""

    def run(*arguments, env=None, text=True, timeout=300, **options):
        command = [*MANAGE, *map(str, arguments)]
        environment = process_environment(**env or {})
        return subprocess.run(
            command, env=environment, capture_output=True, text=text, timeout=timeout, **options
        )

    return run
