"""Makes workers and the scheduler give signs of life."""

from typing import Any

from celery import bootsteps, signals

from utility.celery import app
from utility.health import signs


class _Pulse(bootsteps.StartStopStep):
    """It runs in the worker's main process, so a worker that is busy with a long queue still counts."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    _timer: Any = None

    def start(self, consumer: Any) -> None:
        queues = [queue.name for queue in consumer.task_consumer.queues]
        signs.give(queues)
        self._timer = consumer.timer.call_repeatedly(signs.SECONDS_BETWEEN_SIGNS, signs.give, [queues])

    def stop(self, consumer: Any) -> None:
        if self._timer:
            self._timer.cancel()


app.steps["consumer"].add(_Pulse)


@signals.beat_init.connect
def _watch_scheduler(**kwargs: Any) -> None:
    # The sweeps make it send something every few seconds.
    _scheduler_is_alive()
    signals.after_task_publish.connect(_scheduler_is_alive)


def _scheduler_is_alive(**kwargs: Any) -> None:
    signs.give([signs.SCHEDULER])
