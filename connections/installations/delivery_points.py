"""Letting an installation be a further delivery point of another, and so billed on that one's bill."""

from django.db import transaction

from connections.installations.billed import refuse_if_billed
from connections.installations.models import Installation, Tenancy
from connections.installations.queries import lock, terms_on
from utility.messages import Message, Refusal


@transaction.atomic
def set_main_point(point: Installation, main: Installation | None) -> None:
    """It holds for the customer's whole time at the point. With no `main`, the point is billed by itself."""
    lock([point.pk, *([main.pk] if main else [])])
    if not (tenancy := point.tenancies.filter(end=None).first()):
        raise Refusal(Message("The installation has no customer."))
    target = _main_tenancy(tenancy, main) if main else None
    if target == tenancy.billed_with:
        return
    if tenancy.billed_until > tenancy.start:
        raise Refusal(
            Message("This installation has had bills of its own, so it cannot be added to another.")
        )
    for other in filter(None, (tenancy.billed_with, target)):
        refuse_if_billed(other.installation_id, tenancy.start)
    tenancy.billed_with = target
    tenancy.save(update_fields=["billed_with"])


def _main_tenancy(tenancy: Tenancy, main: Installation) -> Tenancy:
    others = main.tenancies.filter(end=None, customer=tenancy.customer, start__lte=tenancy.start)
    if not (target := others.exclude(pk=tenancy.pk).first()):
        message = Message("Choose another installation, which this customer has had at least as long.")
        raise Refusal(message, "main")
    if target.billed_with_id or tenancy.delivery_points.exists():
        raise Refusal(Message("A delivery point cannot have delivery points of its own."), "main")
    both = [terms_on(installation, tenancy.start) for installation in (main, tenancy.installation)]
    if len({(terms.schedule, terms.tariff) for terms in both if terms}) > 1:
        raise Refusal(Message("Delivery points must be on the same tariff."), "main")
    return target
