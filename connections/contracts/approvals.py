from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils.dates import MONTHS
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from connections.agreements.kinds import UndertakingKind
from connections.agreements.operations import put_in_force
from connections.agreements.queries import approved_from, brings_its_tariff
from connections.agreements.wording import cutoff_times, days_of
from connections.contracts.models import Contract
from connections.contracts.operations import short_notice
from connections.contracts.overlay import discount_of
from connections.contracts.queries import consent_rows, months_after, price_rows, rules_of
from connections.installations.neighbours import Neighbours
from tariffs.rating.book import PriceBook
from tariffs.rating.eligibility import Situation, objections
from tariffs.rating.schema import Text, Version
from tariffs.rating.undertakings import ContractKind
from utility.approvals.kinds import ApprovalKind
from utility.approvals.models import Approval
from utility.messages import Message
from utility.periods import ONE_DAY


class SpecialContract(UndertakingKind, ApprovalKind[Contract]):
    name = Contract.NEED
    label = _("Special contract")
    model = Contract
    pdf_template = "connections/contracts/contract_pdf.html"

    def summary(self, subject: Contract) -> Message:
        return Message(
            "Contract %(number)s with %(customer)s",
            number=subject.number,
            customer=subject.tenancy.customer.name,
        )

    def content(self, subject: Contract) -> object:
        return [super().content(subject), list(subject.consents.values_list("body", "given_on", "reference"))]

    def conditions(self, subject: Contract, version: Version) -> dict[str, Text]:
        return rules.conditions if (rules := rules_of(subject, version)) else {}

    def particulars(self, subject: Contract) -> dict[str, Any]:
        shown = super().particulars(subject)
        version, discount = shown["version"], discount_of(subject)
        rules = rules_of(subject, version)
        rows = price_rows(subject, version) if version else []
        return {
            **shown,
            "rules": rules,
            "prices": [
                one
                for one in rows
                if not one.is_reactive or one.name in subject.prices or "charge_reactive" in subject.facts
            ],
            "consents": consent_rows(subject, rules) if rules and not subject.taken_over else [],
            "discount_season": days_of(discount.season) if discount and discount.season else "",
            "peak_months": ", ".join(str(MONTHS[month]) for month in subject.peak_months),
            "cutoff_times": cutoff_times(shown["tariff"]) if subject.covers or subject.taken_over else [],
        }

    def own_objections(self, subject: Contract, book: PriceBook, today: date) -> Iterator[Message]:
        version = book.version_on(subject.schedule, subject.start)
        if not (rules := rules_of(subject, version)):
            yield Message("The price list has no such contract on that day.")
            return
        yield from _beyond_its_kind(subject, rules)
        yield from _wrong_prices(subject, version, rules)
        for row in consent_rows(subject, rules):
            if row.is_needed and not row.given:
                yield Message(
                    "This must be recorded first: %(consent)s.", consent=row.name.pick(get_language())
                )
        if subject.tenancy.billed_with_id:
            yield Message("This is a further delivery point. Make the contract for its main installation.")
        if brings_its_tariff(book, subject):
            place = subject.installation
            beside = Neighbours([place.connection_id]).tariffs_beside(place, subject.schedule, subject.start)
            yield from objections(version, subject.tariff, Situation(beside=beside))
        elif not (subject.prices or subject.discount_percent or subject.covers):
            yield Message("The contract changes nothing. Give a price or a discount.")
        yield from _overlaps(subject, today)

    def approved(self, subject: Contract, approval: Approval, today: date) -> None:
        put_in_force(subject, today)


def _beyond_its_kind(contract: Contract, rules: ContractKind) -> Iterator[Message]:
    if rules.longest_months:
        latest = months_after(contract.start, rules.longest_months)
        if (contract.agreed_end or date.max) > latest:
            yield Message(
                "The price list allows at most %(months)s months, so the last day is %(day)s at the latest.",
                months=rules.longest_months,
                day=latest - ONE_DAY,
            )
    if contract.discount_percent and "discount" not in rules.sets:
        yield Message("This kind of contract cannot give a discount.")
    if contract.peaks and "peak-rule" not in rules.sets:
        yield Message("This kind of contract cannot have its own peak rule.")
    if contract.peak_months and not 0 < (contract.peaks or 0) <= len(contract.peak_months):
        yield Message("Say how many peaks count. They cannot be more than the months that count.")


def _wrong_prices(contract: Contract, version: Version, rules: ContractKind) -> Iterator[Message]:
    for row in price_rows(contract, version):
        name = row.listed.label.pick(get_language())
        if row.name in contract.prices and not (row.listed.by_contract or "prices" in rules.sets):
            yield Message("This kind of contract cannot set this price: %(price)s.", price=name)
        if row.amount is None:
            if row.listed.by_contract and (not row.is_reactive or "reactive" in rules.sets):
                yield Message("The contract must give this price: %(price)s.", price=name)
        elif row.floor is not None and row.amount < row.floor:
            yield Message("%(price)s cannot be lower than %(floor)s kr.", price=name, floor=row.floor)


def _overlaps(contract: Contract, today: date) -> Iterator[Message]:
    for other in approved_from(contract.installation, contract.start):
        if not isinstance(other, Contract) or other == contract or other.start >= contract.stops:
            continue
        if other.pk != contract.renews_id:
            yield Message(
                "%(number)s holds for some of these days, and an installation has one contract at a time. "
                "Renew that one, or end it.",
                number=other.number,
            )
        # A short renewal must not be a way round the notice.
        elif objection := short_notice(other, today, contract.stops):
            yield objection
