"""The tariffs that share a service connection."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from functools import cached_property

from connections.installations.models import Installation, Terms


class Neighbours:
    """Fetched for all these connections at once, and only if some tariff's rules ask."""

    def __init__(self, connection_ids: Collection[int]) -> None:
        self._connection_ids = connection_ids

    def tariffs_beside(self, installation: Installation, schedule: str, day: date) -> tuple[str, ...]:
        """Those of the other installations that have a customer now."""
        in_force = {
            other: (its_schedule, tariff)
            for other, start, its_schedule, tariff in self._terms[installation.connection_id]
            if other != installation.pk and start <= day
        }
        return tuple(tariff for its_schedule, tariff in in_force.values() if its_schedule == schedule)

    @cached_property
    def _terms(self) -> dict[int, list[tuple[int, date, str, str]]]:
        rows = Terms.objects.filter(
            installation__connection__in=self._connection_ids,
            installation__tenancies__end=None,
            installation__tenancies__isnull=False,
        ).values_list("installation__connection", "installation", "start", "schedule", "tariff")
        found = defaultdict(list)
        for row in rows:
            found[row[0]].append(row[1:])
        return found
