from django.db.models import QuerySet

from connections.changeovers.models import Changeover
from connections.metering.models import Meter


def standing(installation_id: int) -> QuerySet[Changeover]:
    """Those that have not been undone, in the order in which they were entered."""
    return Changeover.objects.filter(installation=installation_id, undoing__isnull=True)


def latest(installation_id: int, kind: str) -> Changeover | None:
    """The one of its kind that can be undone."""
    found = standing(installation_id).filter(kind=kind)
    return found.select_related("left__customer", "came__customer", "meter").last()


def new_meter(exchange: Changeover) -> Meter | None:
    """The one that went up after the old one came down, on that day or later."""
    return Meter.objects.filter(installation=exchange.installation_id, installed_on__gte=exchange.day).first()
