"""Runs all of Rafveita on one machine, and keeps it running."""

import contextlib
import errno
import fcntl
import http.client
import logging
import os
import signal
import socket
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from types import FrameType
from typing import IO

from django.conf import settings
from django.http.request import validate_host

from utility.processes import programs
from utility.processes.broker import broker_answers, embedded_broker
from utility.processes.child import Child, StartError, stop

logger = logging.getLogger(__name__)

_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}
_LONGEST_PAUSE = 60


@contextlib.contextmanager
def until_told_to_stop() -> Iterator[None]:
    """Ends the block quietly on Ctrl-C, SIGTERM or a closed terminal."""
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # as it is under nohup
        numbers.append(signal.SIGHUP)

    def interrupt(_number: int, _frame: FrameType | None) -> None:
        # A second signal, such as the one that make passes on, must not cut the clean-up short.
        for number in numbers:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    before = {number: signal.signal(number, interrupt) for number in numbers}
    try:
        with contextlib.suppress(KeyboardInterrupt):
            yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextlib.contextmanager
def sole_use(home: Path) -> Iterator[IO[str]]:
    """Claims the data folder. The system frees it when this process ends, however it does."""
    with (home / "serve.lock").open("a+") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            lock.seek(0)
            raise StartError(f"Rafveita is already running on the data in {home}. {lock.read()}") from None
        lock.truncate(0)
        yield lock


@contextlib.contextmanager
def sole_listener(home: Path, host: str, port: int) -> Iterator[socket.socket]:
    """Claims the data folder and the port."""
    with sole_use(home) as lock, _listen(host, port) as listener:
        lock.write(f"It is process {os.getpid()}, at {address_of(listener)}")
        lock.flush()
        yield listener


def address_of(listener: socket.socket) -> str:
    host, port = _reachable(listener)
    return f"http://{_bracketed(host)}:{port}/"


@contextlib.contextmanager
def running(listener: socket.socket, host: str, first_run_digest: str) -> Iterator[list[Child]]:
    """Starts everything, and gives the processes once the web server answers."""
    with contextlib.ExitStack() as stack:
        brokers = []
        if not (url := settings.REDIS_URL):
            broker, url = stack.enter_context(embedded_broker())
            brokers.append(broker)
        elif not broker_answers(url):
            raise StartError("The server in REDIS_URL does not answer. Start it, or unset REDIS_URL.")
        environment = programs.child_environment(
            REDIS_URL=url,
            ALLOWED_HOSTS=_allowed_hosts(listener, host),
            RAFVEITA_SERVED_AT=address_of(listener),
            RAFVEITA_FIRST_RUN_DIGEST=first_run_digest,
        )
        web = programs.web_server(listener, environment)
        processes = min(os.cpu_count() or 1, 4)
        children = [
            web,
            programs.worker(["billing"], processes, environment),
            programs.worker(["documents", "mail"], processes, environment),
            programs.scheduler(environment),
        ]
        # They stop before the broker does, so that workers can hand back what they have not begun.
        stack.callback(stop, children)
        web.start()
        web.wait_until(lambda: _answers(listener))
        for child in children[1:]:
            child.start()
        yield brokers + children


def keep_running(children: Sequence[Child]) -> None:
    """Restarts any that dies, for ever. One that keeps dying is restarted less and less often."""
    started = {child.name: time.monotonic() for child in children}
    pause = dict.fromkeys(started, 0.0)
    due: dict[str, float] = {}
    while True:
        time.sleep(0.25)
        for child in children:
            name, now = child.name, time.monotonic()
            if name not in due and not child.is_running:
                child.kill()
                was_steady = now - started[name] > _LONGEST_PAUSE
                pause[name] = 1 if was_steady else min(pause[name] * 2 or 1, _LONGEST_PAUSE)
                due[name] = now + pause[name]
                logger.warning("The %s stopped. It starts again in %g s.", name, pause[name])
            elif name in due and due[name] <= now:
                del due[name]
                started[name] = now
                try:
                    child.start()
                except OSError as error:
                    logger.error("The %s cannot be started: %s", name, error)


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise StartError(
                f"Port {port} is taken. Choose another with --port, or `make run PORT=…`."
            ) from None
        raise StartError(f"Cannot listen on {host}, port {port}: {error.strerror}") from None


def _reachable(listener: socket.socket) -> tuple[str, int]:
    host, port = listener.getsockname()[:2]
    return _EVERY_ADDRESS.get(host, host), port


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _allowed_hosts(listener: socket.socket, host: str) -> str:
    """Whoever names a host means it to be used, and the address that is printed must work."""
    allowed = list(settings.ALLOWED_HOSTS)
    for name in (socket.gethostname() if host in _EVERY_ADDRESS else host, _reachable(listener)[0]):
        if not validate_host(_bracketed(name).lower(), allowed):
            allowed.append(_bracketed(name))
    return ",".join(allowed)


def _answers(listener: socket.socket) -> bool:
    with contextlib.closing(http.client.HTTPConnection(*_reachable(listener), timeout=3)) as connection:
        try:
            connection.request("GET", "/")
            connection.getresponse().read()
        except (OSError, http.client.HTTPException):
            return False
    return True
