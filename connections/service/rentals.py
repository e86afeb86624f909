"""Meters and switches that a customer rents. They are facts of an installation's terms."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction

from connections.installations.models import Installation, Terms
from connections.installations.operations import set_terms
from connections.installations.queries import lock, terms_on
from tariffs.rating import inputs
from tariffs.rating.book import PriceBook
from tariffs.rating.schema import Version
from tariffs.rating.values import Text
from utility.messages import Message, Refusal


@dataclass(frozen=True)
class Rent:
    # None for equipment that is rented by its value.
    name: Text | None
    yearly: Decimal | None


def version_renting(book: PriceBook, terms: Terms | None, day: date) -> Version | None:
    """The version that these terms are priced by, if it rents anything out."""
    try:
        version = book.version_on(terms.schedule, max(day, terms.start)) if terms else None
    except Refusal:
        return None
    return version if version and (version.rentals or version.rent_by_value) else None


def rents(book: PriceBook, version: Version, terms: Terms) -> list[Rent]:
    facts, prices = inputs.Facts(**terms.facts), book.prices_of(version)
    found = [
        Rent(version.rentals[name].name, prices.amount(f"rentals/{name}"))
        for name in facts.rentals
        if name in version.rentals
    ]
    if facts.rented_value and version.rent_by_value:
        found.append(Rent(None, facts.rented_value * version.rent_by_value.percent / 100))
    return found


def terms_with_rentals(
    installation: Installation, day: date, rentals: Collection[str], value: Decimal | None
) -> list[inputs.Terms]:
    """The terms from that day, and any later ones, with the same rentals started and ended."""
    present = terms_on(installation, day)
    if present is None or day < present.start:
        raise Refusal(Message("The installation has no tariff on that day."), "date")
    before, changed = inputs.Facts(**present.facts), []
    started = [name for name in rentals if name not in before.rentals]
    ended = set(before.rentals) - set(rentals)
    if not (started or ended or value != before.rented_value):
        raise Refusal(Message("That is what is rented on that day already."))
    for terms in [present, *installation.terms.filter(start__gt=day)]:
        facts = inputs.Facts(**terms.facts)
        kept = [name for name in facts.rentals if name not in ended]
        changes = {
            "rentals": (*kept, *(name for name in started if name not in kept)),
            "rented_value": value if value != before.rented_value else facts.rented_value,
        }
        if terms.schedule == present.schedule:
            facts = facts.model_copy(update=changes)
            changed.append(inputs.Terms(max(day, terms.start), terms.schedule, terms.tariff, facts))
    return changed


@transaction.atomic
def set_rentals(
    installation: Installation, day: date, rentals: Collection[str], value: Decimal | None
) -> None:
    """From that day on, just these are rented, and other equipment of that value."""
    lock([installation.pk])
    for terms in terms_with_rentals(installation, day, rentals, value):
        set_terms(installation, terms)
