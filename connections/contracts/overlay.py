"""Laying approved contracts over an installation's terms, for the rating engine."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from connections.contracts.models import Contract
from tariffs.rating import inputs
from tariffs.rating.values import Season

# While a contract that states one of these holds, the register cannot change it.
_BINDING_FACTS = ("contracted_kw", "voltage_kv", "charge_reactive")


def with_contracts(terms: list[inputs.Terms], contracts: Sequence[Contract]) -> list[inputs.Terms]:
    """The terms, split where a contract begins or ends. One that was taken over changes nothing."""
    own = [one for one in contracts if not one.taken_over and one.start < one.stops]
    if not own:
        return terms
    edges = {one.start for one in own} | {one.stops for one in own if one.end or one.tenancy.end}
    found = []
    for day in sorted({*(one.start for one in terms), *(day for day in edges if day > terms[0].start)}):
        plain = replace(terms[bisect_right(terms, day, key=lambda one: one.start) - 1], start=day)
        holding = (one for one in own if one.start <= day < one.stops)
        contract = next(
            (one for one in holding if (one.schedule, one.tariff) == (plain.schedule, plain.tariff)), None
        )
        found.append(under(plain, contract) if contract else plain)
    return found


def under(terms: inputs.Terms, contract: Contract) -> inputs.Terms:
    stated = inputs.Facts(**contract.facts)
    facts = terms.facts.model_copy(
        update={name: getattr(stated, name) for name in _BINDING_FACTS if name in contract.facts}
    )
    rated = inputs.Contract(
        name=f"{contract.number} {contract.name.pick(contract.tenancy.customer.language)}",
        prices={name: Decimal(price) for name, price in contract.prices.items()},
        discount=discount_of(contract),
        peak_rule=inputs.PeakRule(contract.peaks, tuple(contract.peak_months)) if contract.peaks else None,
        covers=tuple(contract.covers),
    )
    return replace(terms, facts=facts, contract=rated)


def discount_of(contract: Contract) -> inputs.Discount | None:
    if not contract.discount_percent:
        return None
    days = contract.discount_season
    season = Season(first=days[0], last=days[1]) if days else None
    return inputs.Discount(contract.discount_percent, contract.discount_energy_only, season)
