"""What agreements and contracts have in common as things to approve."""

from collections.abc import Iterator
from datetime import date
from typing import Any, cast

from django.forms import model_to_dict

from connections.agreements import queries
from connections.agreements.models import Undertaking
from connections.installations.operations import check_terms
from tariffs.price_lists import facts
from tariffs.price_lists.naming import code_for_message
from tariffs.price_lists.queries import price_book
from tariffs.rating.book import PriceBook
from tariffs.rating.inputs import Facts
from tariffs.rating.schema import Text, Version
from utility.approvals.kinds import all_kinds
from utility.approvals.models import Approval
from utility.messages import Message, Refusal
from utility.web.slots import Panel, panels_for


class UndertakingKind:
    """Mixed into an `ApprovalKind`, which adds the rules of its own."""

    pdf_template: str

    def conditions(self, subject: Any, version: Version) -> dict[str, Text]:
        raise NotImplementedError

    def own_objections(self, subject: Any, book: PriceBook, today: date) -> Iterator[Message]:
        raise NotImplementedError

    def particulars(self, subject: Any) -> dict[str, Any]:
        """What its page and its PDF show."""
        book = price_book()
        version = queries.version_of(book, subject)
        conditions = queries.in_words(self.conditions(subject, version)) if version else []
        return {
            "record": subject,
            "customer": subject.tenancy.customer,
            "version": version,
            "tariff": version and version.tariffs[subject.tariff],
            "stated_facts": facts.describe(Facts(**subject.facts)),
            "conditions": [(text, key in subject.conditions_met) for key, text in conditions],
        }

    def objections(self, subject: Undertaking, today: date) -> list[Message]:
        """Every reason why it cannot be approved as it stands."""
        book = price_book()
        try:
            book.plan_on(subject.schedule, subject.tariff, subject.start)
            version = book.version_on(subject.schedule, subject.start)
            unmet = [
                Message("This condition is not confirmed: %(condition)s", condition=text)
                for key, text in queries.in_words(self.conditions(subject, version))
                if key not in subject.conditions_met
            ]
            return [*self.own_objections(subject, book, today), *unmet, *_obstacles(subject, book)]
        except Refusal as refusal:
            return [refusal.message]

    def content(self, subject: Any) -> object:
        attached = queries.attachments_of(subject).values_list("pk", flat=True)
        return [model_to_dict(subject, exclude=["state", "authors"]), list(attached)]

    def authors(self, subject: Any) -> set[int]:
        return set(subject.authors.values_list("pk", flat=True))

    def panels(self, subject: Any, today: date) -> list[Panel]:
        found = panels_for(subject._meta.model_name, subject, today)
        return [panel for panel in found if panel.template != "utility/approvals/trail.html"]

    def declined(self, subject: Any, approval: Approval, today: date) -> None:
        is_rejected = approval.state == Approval.State.REJECTED
        subject.state = Undertaking.State.REJECTED if is_rejected else Undertaking.State.DRAFT
        subject.save()


def kind_of(undertaking: Undertaking) -> UndertakingKind:
    return cast(UndertakingKind, all_kinds()[undertaking.NEED])


def must_end_first(other: Undertaking) -> Message:
    return Message(
        "%(number)s holds on tariff %(tariff)s, and must be ended first.",
        number=other.number,
        tariff=code_for_message(other.tariff),
    )


def later_terms(tariff: str, day: date) -> Message:
    return Message(
        "The installation has terms on tariff %(tariff)s from %(day)s. Remove those first.",
        tariff=code_for_message(tariff),
        day=day,
    )


def _obstacles(subject: Undertaking, book: PriceBook) -> Iterator[Message]:
    """What stands in its way in the register."""
    installation, terms = subject.installation, queries.terms_under(book, subject)
    if queries.tenancy_on(installation, subject.start) != subject.tenancy:
        yield Message("The installation has changed hands since this was drafted.")
    if not subject.allows(book, terms.schedule, terms.tariff):
        yield Message(
            "The installation is on tariff %(tariff)s on %(day)s.",
            tariff=code_for_message(terms.tariff),
            day=terms.start,
        )
    for later in installation.terms.filter(start__gt=subject.start, start__lt=subject.stops):
        if not subject.allows(book, later.schedule, later.tariff):
            yield later_terms(later.tariff, later.start)
    for other in queries.displaced_by(book, installation, terms):
        if not other.GIVES_WAY:
            yield must_end_first(other)
    try:
        check_terms(book, terms)
    except Refusal as refusal:
        yield refusal.message
