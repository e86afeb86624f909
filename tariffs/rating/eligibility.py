"""Who may have a tariff, what else they may choose, and when their yearly use moves them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from tariffs.rating.figures import shown
from tariffs.rating.schema import Move, Tariff, Version
from utility.messages import Message


@dataclass(frozen=True, slots=True)
class Situation:
    """What is known of an installation. None is unknown, and never counts against it."""

    home: bool | None = None
    cottage: bool | None = None
    farm: bool | None = None
    # Set or installed.
    kw: Decimal | None = None
    yearly_kwh: Decimal | None = None
    has_agreement: bool | None = None
    has_contract: bool | None = None
    # The tariffs of the other installations on its service connection.
    beside: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class ProposedMove:
    to: str
    # False where the price list only allows the move.
    required: bool
    reason: Message
    clause: str


def objections(version: Version, code: str, situation: Situation) -> list[Message]:
    """Every reason why the installation may not have this tariff. Empty where it may."""
    tariff = version.tariffs[code]
    rules = tariff.eligibility
    found = list(_kind_objections(code, tariff, situation))
    if objection := power_objection(code, tariff, situation.kw):
        found.append(objection)
    found += _use_objections(code, tariff, situation.yearly_kwh)
    if rules.needs == "interruptible-agreement" and situation.has_agreement is False:
        found.append(Message("Tariff %(tariff)s needs an agreement on interruptible supply.", tariff=code))
    if rules.needs == "special-contract" and situation.has_contract is False:
        found.append(Message("Tariff %(tariff)s needs a special contract.", tariff=code))
    found += [
        Message(
            "Tariffs %(tariff)s and %(other)s cannot share a service connection.", tariff=code, other=other
        )
        for other in dict.fromkeys(situation.beside)
        if exclude_each_other(version, code, other)
    ]
    return found


def _kind_objections(code: str, tariff: Tariff, situation: Situation) -> Iterator[Message]:
    rules = tariff.eligibility
    if rules.homes == "only" and situation.home is False:
        yield Message("Tariff %(tariff)s is only for homes.", tariff=code)
    if rules.homes == "never" and situation.home:
        yield Message("Tariff %(tariff)s is not for homes.", tariff=code)
    if rules.cottages == "only" and situation.cottage is False:
        yield Message("Tariff %(tariff)s is only for cottages.", tariff=code)
    if rules.cottages == "never" and situation.cottage:
        yield Message("Tariff %(tariff)s is not for cottages.", tariff=code)
    if rules.farms == "only" and situation.farm is False:
        yield Message("Tariff %(tariff)s is only for farms.", tariff=code)
    if rules.farms == "never" and situation.farm:
        yield Message("Tariff %(tariff)s is not for farms.", tariff=code)


def power_objection(code: str, tariff: Tariff, kw: Decimal | None) -> Message | None:
    rules = tariff.eligibility
    if kw is None:
        return None
    if rules.least_kw and kw < rules.least_kw:
        return Message(
            "Tariff %(tariff)s is for at least %(limit)s kW, not %(kw)s kW.",
            tariff=code,
            limit=rules.least_kw,
            kw=shown(kw),
        )
    if rules.above_kw and kw <= rules.above_kw:
        return Message(
            "Tariff %(tariff)s is for more than %(limit)s kW, not %(kw)s kW.",
            tariff=code,
            limit=rules.above_kw,
            kw=shown(kw),
        )
    if rules.most_kw and kw > rules.most_kw:
        return Message(
            "Tariff %(tariff)s is for at most %(limit)s kW, not %(kw)s kW.",
            tariff=code,
            limit=rules.most_kw,
            kw=shown(kw),
        )
    return None


def _use_objections(code: str, tariff: Tariff, kwh: Decimal | None) -> Iterator[Message]:
    least, below = tariff.eligibility.least_yearly_kwh, tariff.eligibility.below_yearly_kwh
    if kwh is not None and least and kwh < least:
        yield Message("Tariff %(tariff)s is for at least %(limit)s kWh a year.", tariff=code, limit=least)
    if kwh is not None and below and kwh >= below:
        yield Message("Tariff %(tariff)s is for less than %(limit)s kWh a year.", tariff=code, limit=below)


def exclude_each_other(version: Version, code: str, other: str) -> bool:
    """Whether either tariff rules the other out on one service connection."""

    def rules_out(one: str, another: str) -> bool:
        if one not in version.tariffs:
            return False
        rules = version.tariffs[one].eligibility
        return another in rules.excludes or (
            rules.only_beside is not None and another not in rules.only_beside
        )

    return code != other and (rules_out(code, other) or rules_out(other, code))


def alternatives(version: Version, code: str, situation: Situation) -> list[str]:
    """The other tariffs that an installation on this one may choose."""
    listed = version.tariffs[code].eligibility.alternatives
    return [other for other in listed if not objections(version, other, situation)]


def proposed_move(
    version: Version, code: str, yearly_kwh: Decimal, yearly_cost: Callable[[str], Decimal | None]
) -> ProposedMove | None:
    """The move that a year's use calls for. A required move comes before one that is only allowed.

    `yearly_cost` gives what that use costs on a tariff, or None where it cannot be priced.
    """
    tariff = version.tariffs[code]
    for move in sorted(tariff.moves, key=lambda move: (move.optional, move.if_cheaper)):
        if not (reason := _reason(move, yearly_kwh)):
            continue
        costs = {other: cost for other in move.to if (cost := yearly_cost(other)) is not None}
        target = min(costs, key=costs.__getitem__, default=move.to[0])
        if move.if_cheaper:
            own = yearly_cost(code)
            if own is None or target not in costs or costs[target] >= own:
                continue
            reason = Message("%(reason)s Tariff %(tariff)s is cheaper.", reason=reason, tariff=target)
        return ProposedMove(target, not move.optional, reason, tariff.clause)
    return None


def _reason(move: Move, kwh: Decimal) -> Message | None:
    if (move.above_kwh and kwh <= move.above_kwh) or (move.from_kwh and kwh < move.from_kwh):
        return None
    if move.below_kwh:
        below = Message(
            "The yearly use of %(kwh)s kWh is below %(limit)s kWh.", kwh=shown(kwh), limit=move.below_kwh
        )
        return below if kwh < move.below_kwh else None
    limit = move.above_kwh or move.from_kwh or kwh
    return Message("The yearly use of %(kwh)s kWh has reached %(limit)s kWh.", kwh=shown(kwh), limit=limit)
