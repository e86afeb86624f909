from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.db.models import Case, Value, When

from connections.customers.models import Customer
from connections.installations.billed import refuse_if_billed
from connections.installations.models import NUMBER_PREFIX, Installation, Tenancy, Terms
from connections.installations.queries import lock
from connections.metering.meters import NewMeter, install_meter
from connections.service.models import ServiceConnection
from connections.service.operations import refuse_if_removed, register_connection
from tariffs.price_lists.facts import LABELS, stored_form
from tariffs.price_lists.queries import price_book
from tariffs.rating import inputs
from tariffs.rating.book import PriceBook
from tariffs.rating.needs import Needs, needs
from utility.messages import Message, Refusal
from utility.records.counters import free_numbers
from utility.staff.models import User


@transaction.atomic
def open_installation(
    installation: Installation,
    customer: Customer,
    terms: inputs.Terms,
    meter: NewMeter | None,
    *,
    by: User | None,
) -> Installation:
    """Register a new installation with its first customer, tariff and meter.

    It gets a number and a service connection of its own, unless it has them.
    """
    if check_terms(price_book(), terms).metered and meter is None:
        raise Refusal(Message("This tariff needs a meter."), "meter")
    if installation.connection_id is None:
        installation.connection = register_connection(ServiceConnection(address=installation.address))
    installation.number = installation.number or free_numbers(Installation, NUMBER_PREFIX)[0]
    installation.save()
    start_tenancy(installation, customer, terms.start)
    set_terms(installation, terms)
    if meter:
        install_meter(installation, meter, terms.start, by=by)
    return installation


def check_terms(book: PriceBook, terms: inputs.Terms) -> Needs:
    """Refuse terms that could not be billed. Returns what their tariff needs."""
    try:
        wanted = needs(book, terms.schedule, terms.tariff, terms.start)
    except Refusal as refusal:
        raise Refusal(refusal.message, "tariff") from refusal
    for name in wanted.required_facts:
        if getattr(terms.facts, name) in (None, ()):
            raise Refusal(
                Message(
                    "Tariff %(tariff)s needs this: %(fact)s.", tariff=terms.tariff, fact=str(LABELS[name])
                ),
                name,
            )
    return wanted


@transaction.atomic
def set_terms(installation: Installation, terms: inputs.Terms, *, correcting: bool = False) -> Terms:
    """Change the tariff or facts from a day on. Terms that start on the same day are replaced."""
    lock([installation.pk])
    check_terms(price_book(), terms)
    refuse_if_billed(installation.pk, terms.start, correcting=correcting)
    stored, _is_new = Terms.objects.update_or_create(
        installation=installation,
        start=terms.start,
        defaults={"schedule": terms.schedule, "tariff": terms.tariff, "facts": stored_form(terms.facts)},
    )
    return stored


@transaction.atomic
def remove_terms(terms: Terms, *, correcting: bool = False) -> None:
    """Undo a change of tariff, so that the terms before it go on."""
    lock([terms.installation_id])
    if not Terms.objects.filter(installation=terms.installation, start__lt=terms.start).exists():
        raise Refusal(Message("An installation's first terms can be changed, but not removed."))
    refuse_if_billed(terms.installation_id, terms.start, correcting=correcting)
    terms.delete()


@transaction.atomic
def start_tenancy(installation: Installation, customer: Customer, day: date) -> Tenancy:
    lock([installation.pk])
    refuse_if_removed(ServiceConnection.objects.get(installations=installation))
    if (last := installation.tenancies.last()) and (last.end is None or last.end > day):
        raise Refusal(
            Message("%(customer)s still has this installation on that day.", customer=last.customer.name)
        )
    return Tenancy.objects.create(
        installation=installation, customer=customer, start=day, settled_until=day, billed_until=day
    )


def record_billing(tenancies: Sequence[Tenancy]) -> None:
    """Store how far these tenancies are now settled and billed, in one query."""
    if not tenancies:
        return
    changes = {}
    for field in ("settled_until", "billed_until"):
        # A chunk has few different dates, so this is far quicker than `bulk_update`.
        by_day = defaultdict(list)
        for tenancy in tenancies:
            by_day[getattr(tenancy, field)].append(tenancy.pk)
        changes[field] = Case(*(When(pk__in=ids, then=Value(day)) for day, ids in by_day.items()))
    Tenancy.objects.filter(pk__in=[tenancy.pk for tenancy in tenancies]).update(**changes)
