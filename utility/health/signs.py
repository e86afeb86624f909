"""Signs of life: short-lived keys in the broker, which workers and the scheduler keep renewing."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress

import redis
from django.conf import settings

SCHEDULER = "scheduler"
SECONDS_BETWEEN_SIGNS = 10
_SECONDS_A_SIGN_LASTS = 60


def give(names: Iterable[str]) -> None:
    # Celery itself reports a broker that is away.
    with suppress(redis.RedisError), _broker() as broker:
        for name in names:
            broker.set(_key(name), 1, ex=_SECONDS_A_SIGN_LASTS)


def seen(names: Sequence[str]) -> set[str]:
    with _broker() as broker:
        return {name for name in names if broker.exists(_key(name))}


def _broker() -> redis.Redis:
    return redis.Redis.from_url(settings.REDIS_URL, socket_connect_timeout=2, socket_timeout=2)


def _key(name: str) -> str:
    prefix = os.environ.get("RAFVEITA_REDIS_PREFIX") or "rafveita:"
    return f"{prefix}alive:{name}"
