"""Doing things at the same moment."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connections

from utility.messages import Refusal


def at_once(*deeds):
    """Runs each in its own thread and database connection. Says which were not refused."""
    ready = Barrier(len(deeds))

    def run(deed):
        try:
            ready.wait(10)
            deed()
        except Refusal:
            return False
        finally:
            connections.close_all()
        return True

    with ThreadPoolExecutor(len(deeds)) as pool:
        return sorted(pool.map(run, deeds))
