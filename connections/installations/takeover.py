"""Stores installations that are taken over from an earlier register, in bulk."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

from django.db.models import Model
from simple_history.utils import bulk_create_with_history

from connections.customers.imports import FROM_A_FILE
from connections.installations.dossiers import Dossier
from connections.installations.models import Installation, Tenancy, Terms
from connections.installations.signals import installations_taken_over
from connections.metering.models import Meter, Reading
from connections.service.models import NUMBER_PREFIX, ServiceConnection
from utility.records.counters import free_numbers
from utility.staff.models import User


def take_over(
    dossiers: Sequence[Dossier], *, reserved: Collection[str], by: User | None, today: date
) -> None:
    """Store unsaved dossiers. A connection without a number gets one that is not `reserved`."""

    def create(model: type[Model], records: list[Any]) -> None:
        bulk_create_with_history(records, model, default_user=by, default_change_reason=FROM_A_FILE)

    if not dossiers:
        return
    installations = [dossier.installation for dossier in dossiers]
    # Installations may share a connection, and an unsaved record has no hash.
    connections = list(
        {id(one.connection): one.connection for one in installations if not one.connection.pk}.values()
    )
    _number([connection for connection in connections if not connection.number], reserved)
    for record in (*connections, *installations):
        record.index()
    terms = [one for dossier in dossiers for one in dossier.terms]
    starts = [one for dossier in dossiers for one in dossier.starts]
    create(ServiceConnection, connections)
    create(Installation, installations)
    create(Tenancy, [one for dossier in dossiers for one in dossier.tenancies])
    create(Terms, terms)
    create(Meter, [start.meter for start in starts])
    Reading.objects.bulk_create(starts)
    installations_taken_over.send(Installation, installations=installations, terms=terms, by=by, today=today)


def _number(connections: list[ServiceConnection], reserved: Collection[str]) -> None:
    numbers: list[str] = []
    while (missing := len(connections) - len(numbers)) > 0:
        # Numbers to spare, so that a long run of reserved ones is passed in few queries.
        count = max(missing, min(len(reserved), 1000))
        numbers += [
            one for one in free_numbers(ServiceConnection, NUMBER_PREFIX, count) if one not in reserved
        ]
    for connection, number in zip(connections, numbers, strict=False):
        connection.number = number
