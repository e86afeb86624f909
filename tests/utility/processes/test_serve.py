import os
import re
import signal
import socket
import subprocess
from http.client import HTTPConnection
from pathlib import Path

import pytest

from tests.support.processes import MANAGE, process_environment, wait_for

pytestmark = pytest.mark.worker


def processes():
    """Every live process, as id: (parent, command)."""
    listing = subprocess.check_output(["ps", "-Aww", "-o", "pid=,ppid=,stat=,args="], text=True)
    rows = [line.split(maxsplit=3) for line in listing.splitlines()]
    return {int(row[0]): (int(row[1]), row[-1]) for row in rows if not row[2].startswith("Z")}


class Serve:
    def __init__(self, home, **environment):
        self.home = home
        self.environment = {
            "RAFVEITA_HOME": str(home),
            "DJANGO_SETTINGS_MODULE": "tests.support.probe.settings",
            **environment,
        }
        self.log = home / "log"
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*MANAGE, "serve", "--port", "0"],
                env=process_environment(**self.environment),
                cwd=home,
                stdout=log,
                stderr=log,
            )

    def wait_for_port(self):
        wait_for(lambda: "Ctrl-C" in self.log.read_text() or self.process.poll() is not None)
        return int(re.search(r"running at http://127\.0\.0\.1:(\d+)/", self.log.read_text())[1])

    def status(self, path="/static/bootstrap/css/bootstrap.min.css"):
        connection = HTTPConnection("127.0.0.1", self.wait_for_port(), timeout=60)
        connection.request("GET", path)
        with connection.getresponse() as response:
            connection.close()
            return response.status

    def wait_for_tick(self):
        """The scheduler sends a task to the billing worker, which sends one to the documents worker."""
        tick = self.home / "tick"
        tick.unlink(missing_ok=True)
        return wait_for(lambda: tick.exists() and tick.read_text())

    def child(self, words):
        mine = {pid: command for pid, (parent, command) in processes().items() if parent == self.process.pid}
        return next((pid, command) for pid, command in mine.items() if re.search(words, command))

    def descendants(self):
        everything, found = processes(), {self.process.pid}
        while more := {pid for pid, (parent, _) in everything.items() if parent in found} - found:
            found |= more
        return found


@pytest.fixture
def serve(transactional_db, tmp_path):
    started = []

    def start(**environment):
        started.append(Serve(tmp_path, **environment))
        return started[-1]

    yield start
    for server in started:
        server.process.terminate()
        server.process.wait()
        print(server.log.read_text())


def test_serve_answers_runs_tasks_restarts_what_dies_and_stops_on_ctrl_c(serve, manage):
    server = serve()
    assert server.status() == 200
    assert server.wait_for_tick() == "documents"
    wait_for(lambda: server.status("/health/") == 200)
    first_run = re.search(r"/first-run/\S+", server.log.read_text())[0]
    assert (server.status(first_run), server.status("/first-run/guess/")) == (200, 404)

    second = manage("serve", "--port", "0", env=server.environment)
    assert second.returncode == 1
    assert "already running" in second.stderr
    assert f"process {server.process.pid}, at http://127.0.0.1:{server.wait_for_port()}/" in second.stderr

    everyone = server.descendants()
    broker, broker_command = server.child("(valkey|redis)-server")
    broker_folder = Path(re.search(r"(/\S+)/broker", broker_command)[1])
    for victim in (broker, server.child("gunicorn")[0]):
        os.kill(victim, signal.SIGKILL)
    wait_for(lambda: server.log.read_text().count("It starts again") == 2)
    assert server.status() == 200
    assert server.wait_for_tick() == "documents"

    everyone |= server.descendants()
    server.process.send_signal(signal.SIGINT)

    assert server.process.wait(60) == 0
    assert wait_for(lambda: everyone.isdisjoint(processes()))
    assert not broker_folder.exists()


def test_serve_uses_the_given_broker_and_leaves_no_process_when_it_is_killed(broker, serve):
    server = serve()
    assert server.wait_for_tick() == "documents"
    everyone = server.descendants()
    assert not [pid for pid in everyone if "-server" in processes().get(pid, (0, ""))[1]]

    server.process.kill()

    assert wait_for(lambda: everyone.isdisjoint(processes()))


def test_a_taken_port_is_named(manage):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = manage("serve", "--port", port)

    assert result.returncode == 1
    assert f"Port {port} is taken" in result.stderr
    assert "Traceback" not in result.stderr


def test_a_broker_that_does_not_answer_is_named(manage, tmp_path):
    result = manage("serve", "--port", "0", env={"REDIS_URL": f"unix://{tmp_path}/none"})

    assert result.returncode == 1
    assert "REDIS_URL does not answer" in result.stderr
