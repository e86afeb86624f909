"""Background work. The database holds the state of all work; the broker only wakes workers.

An app declares its work in its own `tasks.py`:

    @task(queue="documents")
    def make_documents(invoice_ids: list[int]) -> None: ...

    @periodic(seconds=30)
    def requeue_stalled_work() -> None: ...

and asks for it with `enqueue(make_documents, [1, 2])`. A task may be delivered twice or not at all,
so it must be safe to repeat, and a periodic sweep must find what went missing.
"""

import logging
import os
import threading
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any, Literal, ParamSpec, Protocol, get_args, overload

from celery import Celery, signals
from celery.schedules import crontab
from django.conf import settings
from django.db import transaction
from kombu.exceptions import OperationalError
from kombu.utils import json
from redis import RedisError

__all__ = ["QUEUES", "Task", "app", "crontab", "enqueue", "periodic", "task"]

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "utility.settings")
logger = logging.getLogger(__name__)

_Queue = Literal["billing", "documents", "mail"]
QUEUES: tuple[str, ...] = get_args(_Queue)
_PUBLISH_TIMEOUT = 2
_P = ParamSpec("_P")

_schedule: dict[str, dict[str, Any]] = {}
_queue_of: dict[str, str] = {}
_silent_until: dict[str, float] = {}
_on_the_spot = threading.local()


class Task(Protocol[_P]):
    """A declared task. Calling it does the work here and now; `enqueue` hands it to a worker."""

    name: str

    def __call__(self, *args: _P.args, **kwargs: _P.kwargs) -> object: ...


def _broker_url() -> str:
    url: str = settings.REDIS_URL
    if url.startswith("unix://"):
        # Celery has a spelling of its own for Redis on a socket.
        return url.replace("unix://", "redis+socket://", 1).replace("?db=", "?virtual_host=")
    return url


def _transport_options() -> dict[str, Any]:
    return {
        # Redis hands a task to another worker if it is not finished by then. Tasks are short chunks.
        "visibility_timeout": 600,
        "global_keyprefix": os.environ.get("RAFVEITA_REDIS_PREFIX") or "rafveita:",
    }


def _route(name: str, *args: Any, **kwargs: Any) -> dict[str, str] | None:
    return {"queue": _queue_of[name]} if name in _queue_of else None


def _configuration() -> dict[str, Any]:
    return {
        "broker_url": _broker_url() or "memory://",
        "broker_transport_options": _transport_options(),
        "broker_connection_retry_on_startup": True,
        "broker_connection_max_retries": None,
        "task_queues": {name: {"exchange": name, "routing_key": name} for name in QUEUES},
        "task_default_queue": "billing",
        "task_routes": [_route],
        "task_ignore_result": True,
        # A task whose process dies is left to the sweeps: requeued at once, it could kill the next one too.
        "task_acks_late": True,
        "worker_prefetch_multiplier": 1,
        "worker_cancel_long_running_tasks_on_connection_loss": False,
        # PDF layout holds on to memory, so processes are replaced after so many tasks or kilobytes.
        "worker_max_tasks_per_child": 100,
        "worker_max_memory_per_child": 300_000,
        "worker_proc_alive_timeout": 30,
        "worker_hijack_root_logger": False,
        "timezone": settings.TIME_ZONE,
        "beat_schedule": _schedule,
        "beat_schedule_filename": str(settings.HOME / "scheduler-state"),
    }


app = Celery("rafveita")
app.add_defaults(_configuration)
app.autodiscover_tasks()


@signals.celeryd_init.connect
@signals.beat_init.connect
def _require_broker(**_: Any) -> None:
    if not settings.REDIS_URL:
        raise SystemExit("Workers and the scheduler need REDIS_URL. `serve` starts them with its own broker.")


@overload
def task(function: Callable[_P, object], /) -> Task[_P]: ...
@overload
def task(*, queue: _Queue = ..., **options: Any) -> Callable[[Callable[_P, object]], Task[_P]]: ...
def task(function: Any = None, /, *, queue: _Queue = "billing", **options: Any) -> Any:
    """Declares a task, as `@task` or `@task(queue="mail")`. Other options are Celery's own."""

    def declare(function: Callable[..., object]) -> Any:
        declared = app.task(function, shared=False, lazy=False, **options)
        _queue_of[declared.name] = queue
        return declared

    return declare(function) if function else declare


def periodic(
    when: crontab | None = None, /, *, seconds: float | None = None, queue: _Queue = "billing"
) -> Callable[[Callable[[], object]], Task[[]]]:
    """Declares a task for the scheduler: `@periodic(seconds=30)` or `@periodic(crontab(0, 6))`."""
    if (when is None) == (seconds is None):
        raise TypeError("Give either a crontab or seconds.")

    def declare(function: Callable[[], object]) -> Task[[]]:
        declared: Task[[]] = task(queue=queue)(function)
        # A tick that is overtaken by the next one is dropped, so ticks do not pile up behind a long run.
        options = {"expires": seconds} if seconds else {}
        _schedule[declared.name] = {"task": declared.name, "schedule": when or seconds, "options": options}
        return declared

    return declare


def enqueue(work: Task[_P], /, *args: _P.args, **kwargs: _P.kwargs) -> None:
    """Asks for the work once the current transaction has committed.

    Without a broker the caller does the work itself. If the broker is down, that is logged and the
    work is left for a sweep.
    """
    # Arguments go through JSON either way, so a task sees the same values with a broker and without.
    args, kwargs = json.loads(json.dumps([args, kwargs]))
    transaction.on_commit(partial(_dispatch, work, args, kwargs))


def _dispatch(work: Any, args: Any, kwargs: Any) -> None:
    if url := _broker_url():
        _publish(url, work, args, kwargs)
    else:
        _run_on_the_spot(partial(work, *args, **kwargs))


def _publish(url: str, work: Any, args: Any, kwargs: Any) -> None:
    started = time.monotonic()
    if started < _silent_until.get(url, 0):
        logger.warning("%s is left for a sweep: the broker did not answer a moment ago.", work.name)
        return
    options = _transport_options() | {
        "max_retries": 0,
        "socket_connect_timeout": _PUBLISH_TIMEOUT,
        "socket_timeout": _PUBLISH_TIMEOUT,
    }
    try:
        with app.connection_for_write(url, transport_options=options) as connection:
            work.apply_async(args, kwargs, connection=connection, retry=False)
    except (OperationalError, RedisError, OSError) as error:
        logger.warning("%s is left for a sweep: the broker cannot be reached (%s).", work.name, error)
        # A page that asks for many tasks waits for a silent broker once, not once for each.
        if time.monotonic() - started >= _PUBLISH_TIMEOUT:
            _silent_until[url] = time.monotonic() + 10


def _run_on_the_spot(call: Callable[[], object]) -> None:
    # Work that a task asks for waits its turn, as on a worker. A long chain would overflow the stack.
    if waiting := getattr(_on_the_spot, "waiting", None):
        waiting.append(call)
        return
    waiting = _on_the_spot.waiting = deque([call])
    try:
        while waiting:
            waiting[0]()
            waiting.popleft()
    finally:
        waiting.clear()
