"""Taking a temporary line down."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Q, QuerySet

from connections.installations.models import Tenancy
from connections.installations.queries import lock
from connections.metering.meters import remove_meter
from connections.metering.models import Meter, Reading
from connections.metering.spans import Figures
from connections.service.models import ServiceConnection
from connections.service.operations import refuse_if_removed
from utility.messages import Message, Refusal
from utility.staff.models import User


def meters_on(connection: ServiceConnection) -> QuerySet[Meter]:
    return Meter.objects.filter(installation__connection=connection, removed_on=None)


def tenancies_on(connection: ServiceConnection, day: date) -> QuerySet[Tenancy]:
    """Those that have not ended by that day."""
    lasting = Tenancy.objects.filter(Q(end=None) | Q(end__gt=day), installation__connection=connection)
    return lasting.select_related("customer", "installation")


def last_figures(meter: Meter) -> Figures:
    return Figures.of(meter.readings.filter(status=Reading.Status.ACCEPTED).latest("date", "id"))


@transaction.atomic
def remove_connection(
    connection: ServiceConnection,
    day: date,
    readings: Mapping[int, Decimal] | None = None,
    *,
    by: User | None,
    today: date,
) -> ServiceConnection:
    """Its meters come down with it. `readings` has what each showed, by its id, if it has moved."""
    connection = ServiceConnection.objects.select_for_update().get(pk=connection.pk)
    lock(connection.installations.values_list("pk", flat=True))
    if not connection.is_temporary:
        raise Refusal(Message("Only a temporary connection can be removed."))
    refuse_if_removed(connection)
    if day > today:
        raise Refusal(Message("Enter this once it has happened."), "date")
    if connection.connected_on and day < connection.connected_on:
        raise Refusal(Message("It was connected on %(day)s.", day=connection.connected_on), "date")
    if tenancy := tenancies_on(connection, day).first():
        message = Message(
            "%(customer)s still has installation %(installation)s on that day. Enter the move out first.",
            customer=tenancy.customer.name,
            installation=str(tenancy.installation),
        )
        raise Refusal(message)
    for meter in meters_on(connection):
        last = last_figures(meter)
        final = Figures(day, (readings or {}).get(meter.pk, last.value), last.excess_value, last.bands)
        try:
            remove_meter(meter, final, by=by, today=today)
        except Refusal as refusal:
            field = "date" if refusal.field == "date" else f"meter_{meter.pk}"
            raise Refusal(refusal.message, field) from refusal
    connection.removed_on = day
    connection.save()
    return connection
