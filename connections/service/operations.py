from django.db import transaction

from connections.service.models import NUMBER_PREFIX, ServiceConnection
from utility.records.counters import free_numbers


@transaction.atomic
def register_connection(connection: ServiceConnection) -> ServiceConnection:
    """Store a connection, and give it a number if it has none."""
    connection.number = connection.number or free_numbers(ServiceConnection, NUMBER_PREFIX)[0]
    connection.save()
    return connection
