from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from connections.agreements import queries
from connections.agreements.kinds import UndertakingKind
from connections.agreements.models import Agreement
from connections.agreements.operations import put_in_force
from connections.agreements.wording import cutoff_times
from connections.installations.models import Installation
from connections.installations.neighbours import Neighbours
from tariffs.rating.book import PriceBook
from tariffs.rating.eligibility import Situation, objections
from tariffs.rating.schema import Text, Version
from utility.approvals.kinds import ApprovalKind
from utility.approvals.models import Approval
from utility.messages import Message

_Premises = Installation.Premises


class Application(UndertakingKind, ApprovalKind[Agreement]):
    name = Agreement.NEED
    label = _("Interruptible supply")
    model = Agreement
    pdf_template = "connections/agreements/agreement_pdf.html"

    def summary(self, subject: Agreement) -> Message:
        return Message(
            "%(number)s: tariff %(tariff)s at %(installation)s",
            number=subject.number,
            tariff=subject.tariff,
            installation=str(subject.installation),
        )

    def conditions(self, subject: Agreement, version: Version) -> dict[str, Text]:
        return version.interruptible.conditions if version.interruptible else {}

    def particulars(self, subject: Agreement) -> dict[str, Any]:
        shown = super().particulars(subject)
        return {**shown, "cutoff_times": cutoff_times(shown["tariff"], subject.facts.get("cutoff_season"))}

    def own_objections(self, subject: Agreement, book: PriceBook, today: date) -> Iterator[Message]:
        installation, version = subject.installation, book.version_on(subject.schedule, subject.start)
        if not queries.brings_its_tariff(book, subject):
            yield Message("Tariff %(tariff)s needs no agreement.", tariff=subject.tariff)
        if not subject.applied_on or subject.applied_on > today:
            yield Message("The written application must have been received.")
        neighbours = Neighbours([installation.connection_id])
        situation = Situation(
            # A farm may or may not be lived on.
            home=None if subject.premises == _Premises.FARM else subject.premises == _Premises.HOME,
            cottage=subject.premises == _Premises.COTTAGE,
            farm=subject.premises == _Premises.FARM,
            kw=subject.installed_kw,
            yearly_kwh=subject.yearly_kwh,
            # Also what they are already due to go over to.
            beside=tuple(
                tariff
                for day in (subject.start, date.max)
                for tariff in neighbours.tariffs_beside(installation, subject.schedule, day)
            ),
        )
        yield from objections(version, subject.tariff, situation)
        wanted = version.tariffs[subject.tariff].eligibility.needs_rental
        if wanted and not set(wanted) & set(subject.facts.get("rentals", ())):
            names = "; ".join(version.rentals[key].name.pick(get_language()) for key in wanted)
            yield Message("One of these must be rented: %(rentals)s.", rentals=names)

    def approved(self, subject: Agreement, approval: Approval, today: date) -> None:
        put_in_force(subject, today)
        installation = Installation.objects.get(pk=subject.installation_id)
        installation.premises = subject.premises
        installation.annual_kwh = installation.annual_kwh or subject.yearly_kwh
        installation.save()
