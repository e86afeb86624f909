import logging

from django.conf import settings
from django.db import Error
from redis import RedisError

from utility.celery import QUEUES
from utility.health import signs
from utility.profile.models import Profile

logger = logging.getLogger(__name__)

OK, DOWN, UNKNOWN, UNUSED = "ok", "down", "unknown", "unused"


def state_of_parts() -> dict[str, str]:
    """One word for each, as anyone may ask. The reasons go to the log."""
    return {"database": _database(), **_background()}


def _database() -> str:
    try:
        Profile.objects.exists()
    except Error as error:
        logger.error("The database cannot be used: %s", error)
        return DOWN
    return OK


def _background() -> dict[str, str]:
    if not settings.REDIS_URL:
        return dict.fromkeys(["broker", "workers", "scheduler"], UNUSED)
    try:
        alive = signs.seen([*QUEUES, signs.SCHEDULER])
    except (RedisError, ValueError) as error:
        logger.error("The broker cannot be reached: %s", error)
        return {"broker": DOWN, "workers": UNKNOWN, "scheduler": UNKNOWN}
    if unattended := [queue for queue in QUEUES if queue not in alive]:
        logger.error("No worker serves these queues: %s.", ", ".join(unattended))
    return {
        "broker": OK,
        "workers": DOWN if unattended else OK,
        "scheduler": OK if signs.SCHEDULER in alive else DOWN,
    }
