from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from billing.advice.last_year import LastYear, last_year
from billing.advice.models import Move
from connections.installations.models import Installation
from connections.metering.loading import load_supply
from connections.metering.supply import Supply
from tariffs.rating.eligibility import Situation, objections
from tariffs.rating.schema import Eligibility, Tariff
from utility.messages import Message, Refusal

# Whether each kind of premises is a home, a cottage and a farm. A farm may or may not be lived on.
_KINDS: dict[str, tuple[bool | None, ...]] = {
    Installation.Premises.HOME: (True, False, False),
    Installation.Premises.COTTAGE: (False, True, False),
    Installation.Premises.FARM: (None, False, True),
    Installation.Premises.OTHER: (False, False, False),
}


@dataclass(frozen=True)
class Option:
    code: str
    tariff: Tariff
    cost: Decimal | None
    # Against the present tariff.
    saving: Decimal | None
    # Why it is closed to the installation, or cannot be priced.
    obstacles: list[Message]
    # What must be found out or agreed first.
    conditions: list[Message]

    @property
    def is_open(self) -> bool:
        return not (self.obstacles or self.conditions)


@dataclass(frozen=True)
class Advice:
    year: LastYear
    present: Option
    # Cheapest first.
    others: list[Option]

    @property
    def best(self) -> Option | None:
        """The cheapest that is sure to be open, if it saves anything."""
        return next((one for one in self.others if one.is_open and (one.saving or 0) > 0), None)

    @property
    def possible(self) -> Option | None:
        """One that would save still more, if its conditions are met."""
        least = (self.best and self.best.saving) or 0
        return next((one for one in self.others if one.conditions and (one.saving or 0) > least), None)


def advice_for(installation: Installation, today: date) -> Advice:
    """Refuses, with the reason, where there is nothing to go by."""
    supply = load_supply(installation.pk, today)
    if not (tenancy := next((one for one in supply.tenancies if not one.end), None)):
        raise Refusal(Message("The installation has no customer."))
    if not supply.spans or (today - supply.spans[-1].period.end).days > 30:
        # A year is counted back from the last reading, however old that is.
        supply = load_supply(installation.pk, supply.spans[-1].period.end if supply.spans else tenancy.start)
    year = last_year(supply, tenancy, today)
    code, situation = year.terms.tariff, _situation(supply, year, today)
    tariff, cost = year.version.tariffs[code], year.cost_on(code)
    others = [_option(year, other, situation, cost) for other in tariff.eligibility.alternatives]
    others.sort(key=lambda one: (one.cost is None, one.cost or 0))
    return Advice(year, Option(code, tariff, cost, None, [], []), others)


def waiting_moves() -> QuerySet[Move]:
    return Move.objects.filter(state=Move.State.WAITING)


def _situation(supply: Supply, year: LastYear, today: date) -> Situation:
    rules, facts = year.version.tariffs[year.terms.tariff].eligibility, year.terms.facts
    # Where the premises are not recorded, the present tariff tells something of them.
    implied = tuple({"only": True, "never": False}.get(rule) for rule in _kind_rules(rules))
    home, cottage, farm = _KINDS.get(supply.installation.premises, implied)
    peak = max((one.kw for one in year.usage if one.kw), default=None)
    return Situation(
        home=True if home is None and facts.subsidised else home,
        cottage=cottage,
        farm=farm,
        kw=facts.set_kw or peak,
        yearly_kwh=year.kwh,
        beside=supply.tariffs_beside(max(today, year.terms.start)),
    )


def _kind_rules(rules: Eligibility) -> tuple[str, ...]:
    return rules.homes, rules.cottages, rules.farms


def _option(year: LastYear, code: str, situation: Situation, present_cost: Decimal) -> Option:
    tariff = year.version.tariffs[code]
    if obstacles := objections(year.version, code, situation):
        return Option(code, tariff, None, None, obstacles, [])
    try:
        cost = year.cost_on(code)
    except Refusal as refusal:
        return Option(code, tariff, None, None, [refusal.message], [])
    return Option(
        code, tariff, cost, present_cost - cost, [], list(_conditions(tariff.eligibility, situation))
    )


def _conditions(rules: Eligibility, situation: Situation) -> Iterator[Message]:
    known = (situation.home, situation.cottage, situation.farm)
    if any(rule != "any" and fact is None for rule, fact in zip(_kind_rules(rules), known, strict=True)):
        yield Message("It is only for some kinds of premises, and the installation's kind is not known.")
    if situation.kw is None and (rules.least_kw or rules.above_kw or rules.most_kw):
        yield Message("It has limits on installed kW, which are not recorded.")
    if rules.needs == "interruptible-agreement":
        yield Message("The customer must agree to its cut-off times, and have equipment that bears them.")
    if rules.needs == "special-contract":
        yield Message("It takes a special contract.")
