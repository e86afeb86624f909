"""What only contracts have. Drafting, sending and attaching are in `connections.agreements.operations`."""

from datetime import date
from typing import Any

from django.db import transaction

from connections.agreements import operations as shared
from connections.agreements.queries import stored_terms, version_of
from connections.contracts.models import Consent, Contract
from connections.contracts.queries import months_after, price_rows, rules_of
from tariffs.price_lists.facts import stored_form
from tariffs.price_lists.queries import price_book
from tariffs.rating.inputs import Terms
from utility.messages import Message, Refusal
from utility.periods import add_months
from utility.staff.models import User

_RENEWED = (
    *("installation", "schedule", "tariff", "kind", "note"),
    *("prices", "discount_percent", "discount_energy_only", "peaks", "peak_months"),
)


@transaction.atomic
def draft_contract(contract: Contract, *, by: User, today: date) -> Contract:
    """Save a draft, with what its kind in the price list implies."""
    book = price_book()
    tariff = book.tariff_on(contract.schedule, contract.tariff, contract.start)
    version = book.version_on(contract.schedule, contract.start)
    if not (rules := rules_of(contract, version)):
        raise Refusal(Message("The price list has no such contract on that day."), "offer")
    if contract.agreed_end and contract.agreed_end <= contract.start:
        raise Refusal(Message("The last day cannot be before the first."), "last_day")
    contract.end, contract.notice_months = contract.agreed_end, rules.notice_months
    contract.name_is, contract.name_en = rules.name.is_, rules.name.en
    season = version.all_seasons[rules.discount_season] if rules.discount_season else None
    contract.discount_season = [season.first, season.last] if season else []
    contract.discount_energy_only |= bool(season)
    if "reactive" in rules.sets:
        contract.facts = {**contract.facts, "charge_reactive": True}
    is_whole = tariff.eligibility.needs == Contract.NEED or "voltage" in rules.sets or bool(contract.peaks)
    rows = price_rows(contract, version)
    named = (row for row in rows if is_whole or (row.is_reactive and "reactive" in rules.sets))
    contract.covers = sorted({row.charge.id for row in named})
    shared.save_draft(contract, by=by, today=today)
    contract.consents.exclude(body__in=rules.consents).delete()
    return contract


def renewal_of(contract: Contract, today: date) -> Contract:
    """An unsaved draft on the same terms and as long. Its conditions and consents must be had afresh."""
    fields: dict[str, Any] = {name: getattr(contract, name) for name in _RENEWED}
    start, end = contract.end or max(add_months(today, 1), contract.start), contract.agreed_end
    if end:
        months = (end.year - contract.start.year) * 12 + end.month - contract.start.month
        is_whole = months_after(contract.start, months) == end
        end = months_after(start, months) if is_whole else start + (end - contract.start)
    # The register may have a newer estimate, and has all the facts of a contract that was taken over.
    fields["facts"] = contract.facts | stored_form(stored_terms(contract.installation, start).facts)
    return Contract(renews=contract, start=start, agreed_end=end, **fields)


@transaction.atomic
def record_consent(
    contract: Contract, body: str, given_on: date, reference: str, *, by: User, today: date
) -> Consent:
    shared.reopen(contract, by=by, today=today)
    rules = rules_of(contract, version_of(price_book(), contract))
    if not rules or body not in rules.consents:
        raise Refusal(Message("The price list asks for no such consent."), "body")
    if given_on > today:
        raise Refusal(Message("Record the consent once it has been given."), "given_on")
    details = {"given_on": given_on, "reference": reference}
    return Consent.objects.update_or_create(contract=contract, body=body, defaults=details)[0]


@transaction.atomic
def end_contract(
    contract: Contract, terms: Terms, reason: str, *, by: User, today: date, notice_on: date | None = None
) -> None:
    if not by.is_manager:
        raise Refusal(Message("Only a manager can end a contract."))
    if contract.notice_months and terms.start < contract.stops:
        if not notice_on or notice_on > today:
            raise Refusal(Message("Notice must have been given. Enter the day."), "notice_on")
        if objection := short_notice(contract, notice_on, terms.start):
            raise Refusal(objection, "start")
    shared.end(contract, terms, reason)
    if notice_on:
        contract.notice_on = notice_on
        contract.save()


def short_notice(contract: Contract, notice_on: date, end: date) -> Message | None:
    earliest = min(months_after(notice_on, contract.notice_months or 0), contract.stops)
    if not contract.notice_months or end >= earliest:
        return None
    return Message(
        "%(number)s takes %(months)s months' notice, so it cannot stop before %(day)s.",
        number=contract.number,
        months=contract.notice_months,
        day=earliest,
    )
