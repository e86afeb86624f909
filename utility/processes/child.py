"""A process that cannot outlive the one that started it."""

import contextlib
import os
import signal
import subprocess
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

# Only the parent holds the pipe that this reads, so the read ends when the parent does, even by SIGKILL.
_GUARD = 'read -r _; kill -s KILL -- "-$1" 2>/dev/null'


class StartError(Exception):
    """Something could not be started. The message is for whoever runs the server."""


@dataclass
class Child:
    """A command in a process group of its own, so that whatever it forks ends with it."""

    name: str
    command: Sequence[str]
    environment: Mapping[str, str] | None = field(default=None, repr=False)
    inherited_files: Sequence[int] = ()
    log: Path | None = None
    _process: subprocess.Popen[bytes] | None = field(default=None, init=False)
    _guard: subprocess.Popen[bytes] | None = field(default=None, init=False)

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    @property
    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def start(self) -> None:
        self.kill()
        # Without a log, all output goes to standard error: standard output is kept for results.
        with self.log.open("ab") if self.log else contextlib.nullcontext(2) as output:
            self._process = subprocess.Popen(
                self.command,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                pass_fds=self.inherited_files,
                start_new_session=True,
            )
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", _GUARD, "rafveita-guard", str(self._process.pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            start_new_session=True,
        )

    def wait_until(self, is_ready: Callable[[], object], seconds: float = 120) -> None:
        deadline = time.monotonic() + seconds
        while not is_ready():
            if not self.is_running:
                raise StartError(f"The {self.name} stopped as soon as it started.")
            if time.monotonic() > deadline:
                raise StartError(f"The {self.name} did not answer within {seconds:g} seconds.")
            time.sleep(0.05)

    def terminate(self) -> None:
        """Asks the process to finish what it is doing and stop."""
        if self._process:
            self._process.terminate()

    def kill(self) -> None:
        """Ends the whole group at once. That includes what a dead process has left behind."""
        if self._process:
            # An empty group is no fault. macOS reports one that holds only the dead as a refusal.
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
        if self._guard:
            self._guard.kill()
            self._guard.communicate()
        self._process = self._guard = None


def stop(children: Collection[Child], grace_seconds: float = 5) -> None:
    """Stops them together, and kills those that take too long. All work is safe to cut short."""
    try:
        for child in children:
            child.terminate()
        deadline = time.monotonic() + grace_seconds
        while any(child.is_running for child in children) and time.monotonic() < deadline:
            time.sleep(0.05)
    finally:
        for child in children:
            child.kill()
