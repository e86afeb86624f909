"""How the web server, the workers and the scheduler are started."""

import os
import socket
import sys
from collections.abc import Mapping, Sequence

from django.conf import settings

from utility.environment import ASSETS, IN_CHECKOUT
from utility.processes.child import Child


def child_environment(**overrides: str) -> dict[str, str]:
    """Gives a child this process's code and data, whichever folder it was started from."""
    environment = {**os.environ, "RAFVEITA_HOME": str(settings.HOME), **overrides}
    # Django's checks import every page, which no worker needs.
    environment["CELERY_SKIP_CHECKS"] = "1"
    if IN_CHECKOUT:
        _append(environment, "PYTHONPATH", os.pathsep, str(ASSETS))
    # In a container everything runs as root, and each worker would spend five lines on saying so.
    _append(environment, "PYTHONWARNINGS", ",", "ignore:You're running the worker with superuser")
    return environment


def web_server(listener: socket.socket, environment: Mapping[str, str]) -> Child:
    command = [
        *(sys.executable, "-m", "gunicorn", "utility.wsgi"),
        f"--bind=fd://{listener.fileno()}",
        *("--workers=2", "--worker-class=gthread", "--threads=4", "--preload"),
        *("--timeout=120", "--graceful-timeout=3", "--log-level=warning", "--no-control-socket"),
    ]
    return Child("web server", command, environment, inherited_files=[listener.fileno()])


def worker(queues: Sequence[str], processes: int, environment: Mapping[str, str], *options: str) -> Child:
    command = _celery(
        environment,
        "worker",
        f"--queues={','.join(queues)}",
        f"--concurrency={processes}",
        f"--hostname={queues[0]}-{os.getpid()}@%h",
        # Workers have nothing to tell each other, and listening for it only slows the start.
        *("--without-gossip", "--without-mingle", "--without-heartbeat"),
        *options,
    )
    return Child(f"{queues[0]} worker", command, environment)


def scheduler(environment: Mapping[str, str]) -> Child:
    return Child("scheduler", _celery(environment, "beat"), environment)


def _celery(environment: Mapping[str, str], *arguments: str) -> list[str]:
    level = environment.get("RAFVEITA_LOG_LEVEL", "WARNING")
    return [sys.executable, "-m", "celery", "--app=utility.celery", "-q", *arguments, f"--loglevel={level}"]


def _append(environment: dict[str, str], name: str, separator: str, value: str) -> None:
    environment[name] = separator.join(filter(None, [environment.get(name), value]))
