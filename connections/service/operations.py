from django.db import transaction

from connections.service.models import NUMBER_PREFIX, ServiceConnection
from utility.messages import Message, Refusal
from utility.records.counters import free_numbers


@transaction.atomic
def register_connection(connection: ServiceConnection) -> ServiceConnection:
    """Store a connection, and give it a number if it has none."""
    connection.number = connection.number or free_numbers(ServiceConnection, NUMBER_PREFIX)[0]
    connection.save()
    return connection


def refuse_if_removed(connection: ServiceConnection) -> None:
    if day := connection.removed_on:
        message = Message(
            "Service connection %(number)s was removed on %(day)s.", number=connection.number, day=day
        )
        raise Refusal(message, "connection")
