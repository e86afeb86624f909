from collections.abc import Iterator
from datetime import date

from django.apps import apps
from django.db.models import Q, QuerySet
from django.utils.translation import get_language

from connections.agreements.cover import covers, need_on
from connections.agreements.models import Attachment, Undertaking
from connections.installations.models import Installation, Tenancy
from connections.installations.queries import terms_on
from tariffs.price_lists.queries import needs_if_known
from tariffs.rating.book import PriceBook
from tariffs.rating.inputs import Facts, Terms
from tariffs.rating.schema import Text, Version
from utility.messages import Message, Refusal

# Each has a way of its own to be changed, so an agreement or a contract leaves them as they are.
KEPT_FACTS = ("subsidised", "charge_reactive")


def undertaking_models() -> dict[str, type[Undertaking]]:
    """By what a tariff's `needs` calls them."""
    return {model.NEED: model for model in apps.get_models() if issubclass(model, Undertaking)}


def undertakings_of(installation: Installation) -> list[Undertaking]:
    return [
        one
        for model in undertaking_models().values()
        for one in model.objects.filter(installation=installation).select_related("tenancy")
    ]


def approved_from(installation: Installation, day: date) -> list[Undertaking]:
    """Those that hold on that day or later."""
    return [
        one
        for one in undertakings_of(installation)
        if one.state == one.State.APPROVED and one.stops > max(day, one.start)
    ]


def unmet_need(
    book: PriceBook, installation: Installation, terms: Terms, without: Undertaking | None = None
) -> str | None:
    """What these terms need on their first day, and the installation does not have."""
    if not needs_if_known(book, terms.schedule, terms.tariff, terms.start):
        return None
    if not (need := need_on(book, terms.schedule, terms.tariff, terms.start)):
        return None
    held = (one for one in approved_from(installation, terms.start) if need == one.NEED and one != without)
    return None if any(covers(one, book, terms.schedule, terms.tariff, terms.start) for one in held) else need


def displaced_by(book: PriceBook, installation: Installation, terms: Terms) -> Iterator[Undertaking]:
    """Those that would be left without their tariff, were these terms to hold until the next."""
    following = installation.terms.filter(start__gt=terms.start).first()
    for one in approved_from(installation, terms.start):
        if not one.allows(book, terms.schedule, terms.tariff) and not (
            following and following.start <= one.start
        ):
            yield one


def tenancy_on(installation: Installation, day: date) -> Tenancy:
    if tenancy := installation.tenancies.filter(Q(end=None) | Q(end__gt=day), start__lte=day).first():
        return tenancy
    raise Refusal(Message("The installation has no customer on %(day)s.", day=day), "start")


def stored_terms(installation: Installation, day: date) -> Terms:
    """The register's terms on a day, as if they began then, and with no contract laid over them."""
    stored = terms_on(installation, day)
    assert stored
    return Terms(day, stored.schedule, stored.tariff, Facts(**stored.facts))


def terms_under(book: PriceBook, undertaking: Undertaking) -> Terms:
    """What the register is to hold from its first day."""
    present = stored_terms(undertaking.installation, undertaking.start)
    if not brings_its_tariff(book, undertaking):
        return present
    place = (undertaking.schedule, undertaking.tariff)
    asked = needs_if_known(book, *place, undertaking.start)
    kept = {name: getattr(present.facts, name) for name in KEPT_FACTS if asked and name in asked.facts}
    return Terms(undertaking.start, *place, Facts(**undertaking.facts | kept))


def brings_its_tariff(book: PriceBook, one: Undertaking) -> bool:
    """False for a contract that only changes the tariff which the installation has anyway."""
    return need_on(book, one.schedule, one.tariff, one.start) == one.NEED


def version_of(book: PriceBook, undertaking: Undertaking) -> Version | None:
    """The one whose rules it is held to. None if that has since been replaced by one without its tariff."""
    if needs_if_known(book, undertaking.schedule, undertaking.tariff, undertaking.start):
        return book.version_on(undertaking.schedule, undertaking.start)
    return None


def in_words(conditions: dict[str, Text]) -> list[tuple[str, str]]:
    return [(key, text.pick(get_language())) for key, text in sorted(conditions.items())]


def attachments_of(undertaking: Undertaking) -> QuerySet[Attachment]:
    return Attachment.objects.filter(owner=undertaking.number).defer("data").select_related("added_by")
