"""Listing a version's prices, and making a new version with other prices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import reduce
from operator import getitem
from typing import Any

from tariffs.rating.charges import TaxClass
from tariffs.rating.figures import NOTHING, ONE
from tariffs.rating.loading import version_from_data
from tariffs.rating.prices import PriceTable, Slot, rounded_to
from tariffs.rating.schema import Points, Version
from tariffs.rating.values import Text
from utility.messages import Message, Refusal
from utility.money import EYRIR

_UNIT_LABELS = {
    "kWh": Message("kr./kWh"),
    "kW": Message("kr./kW"),
    "kVAr": Message("kr./kVAr"),
    "m2": Message("kr./m²"),
    "room": Message("kr./room"),
    "m": Message("kr./m"),
    "pole": Message("kr./pole"),
    "kVA": Message("kr./kVA"),
    "m-kVA": Message("kr./m for each kVA"),
    "percent": Message("per cent"),
    None: Message("kr."),
}
# A general rise leaves these alone: relief is not a price, and a percentage rises with its base.
_NOT_RAISED = ("subsidy", "discount", "surcharge")


@dataclass(frozen=True, slots=True)
class ListedPrice:
    path: str
    # Empty for a price outside the tariffs.
    tariff: str
    # The type of its charge, or else "shared", "rentals", "fees" or "connections".
    type: str
    label: Text
    unit: Message
    clause: str
    tax: TaxClass
    # None where it is unpriced, or left to a contract.
    amount: Decimal | None
    by_contract: bool
    points: Decimal | None
    inferred: bool
    # The paths of the prices that it follows, and how many times each.
    follows: Mapping[str, Decimal]

    @property
    def editable(self) -> bool:
        return not self.follows


def list_prices(version: Version) -> list[ListedPrice]:
    table = PriceTable(version)
    return [
        ListedPrice(
            path=path,
            tariff=slot.tariff,
            type=slot.type,
            label=slot.label,
            unit=_unit(slot),
            clause=slot.clause,
            tax=slot.tax,
            amount=table.amount(path),
            by_contract=slot.price.missing == "by-contract",
            points=slot.price.points,
            inferred=slot.price.inferred,
            follows=slot.followed,
        )
        for path, slot in table.slots.items()
    ]


def _unit(slot: Slot) -> Message:
    unit = _UNIT_LABELS[slot.unit]
    return {
        "year": Message("%(unit)s a year", unit=unit),
        "month": Message("%(unit)s a month", unit=unit),
        "day": Message("%(unit)s a day", unit=unit),
        "season": Message("%(unit)s a season", unit=unit),
    }.get(slot.per or "", unit)


def starting_on(version: Version, day: date) -> Version:
    """A copy that starts on another day, and has no end."""
    return version_from_data(_data(version) | {"valid_from": day, "valid_until": None, "date_assumed": False})


def with_prices(version: Version, prices: Mapping[str, Decimal], *, unlink: bool = False) -> Version:
    """A copy with these prices. One that follows others changes only through them, unless `unlink`."""
    table, data = PriceTable(version), _data(version)
    for path, amount in prices.items():
        if path not in table.slots:
            raise Refusal(Message("There is no price %(path)s.", path=path), path)
        slot = table.slots[path]
        if unlink and slot.followed:
            _put(data, slot, {"amount": amount})
            continue
        if amount == table.amount(path):
            continue
        if slot.followed:
            others = ", ".join(sorted(slot.followed))
            message = Message(
                "The price %(path)s follows %(others)s. Change that instead.", path=path, others=others
            )
            raise Refusal(message, path)
        _put(data, slot, {"amount": amount, "points": slot.price.points, "round_to": slot.price.round_to})
    return version_from_data(data)


def with_points(version: Version, points: Mapping[str, Decimal]) -> Version:
    """A copy in which these prices are so many points."""
    slots, data = PriceTable(version).slots, _data(version)
    for path, count in points.items():
        if path not in slots or slots[path].price.points is None:
            raise Refusal(Message("There is no price %(path)s.", path=path), path)
        if count != slots[path].price.points:
            _put(data, slots[path], {"points": count, "round_to": slots[path].price.round_to})
    return version_from_data(data)


def raised_by(version: Version, percent: Decimal) -> Version:
    """A copy with every price raised. Each keeps its decimals, and has at least two."""
    if not percent.is_finite() or not -100 < percent <= 10_000:
        raise Refusal(Message("The change must be above -100 and at most 10000 per cent."), "percent")
    if not percent:
        return version
    factor = 1 + percent / 100
    if version.points:
        version = with_point_value(version, version.points.value * factor)
    raised = {}
    for path, slot in PriceTable(version).slots.items():
        amount = slot.price.amount
        if amount is not None and slot.price.points is None and slot.type not in _NOT_RAISED:
            raised[path] = rounded_to(
                amount * factor, min(EYRIR, ONE.scaleb(int(amount.as_tuple().exponent)))
            )
    return with_prices(version, raised)


def with_point_value(version: Version, value: Decimal) -> Version:
    """A copy priced by the formula. Printed prices belong to the value that they were printed with."""
    points = _points_of(version)
    if not value.is_finite() or not points.value_round_to / 2 <= value < 10**9:
        raise Refusal(Message("A point cannot be worth %(value)s kr.", value=str(value)), "value")
    value = rounded_to(value, points.value_round_to)
    if value == points.value:
        return version
    data = _data(version)
    data["points"]["value"] = value
    for item in data["points"]["cost_items"]:
        item["amount"] = rounded_to(Decimal(item["amount"]) * value / points.value, Decimal("0.001"))
    for slot in PriceTable(version).slots.values():
        if slot.price.points is not None:
            _put(data, slot, {"points": slot.price.points, "round_to": slot.price.round_to})
    return version_from_data(data)


def with_costs(version: Version, factors: Sequence[Decimal]) -> Version:
    """A copy at the point value that these changes in cost give, which keeps each new cost."""
    data = _data(with_point_value(version, point_value_from_costs(version, factors)))
    items = zip(data["points"]["cost_items"], _points_of(version).cost_items, factors, strict=True)
    for item, before, factor in items:
        item["amount"] = rounded_to(before.amount * factor, Decimal("0.001"))
    return version_from_data(data)


def point_value_from_costs(version: Version, factors: Sequence[Decimal]) -> Decimal:
    """The value that follows when each cost item has changed by its factor, if they have moved enough."""
    points = _points_of(version)
    if not points.cost_items or len(factors) != len(points.cost_items):
        raise Refusal(
            Message("Give one factor for each of the %(count)s cost items.", count=len(points.cost_items))
        )
    before = sum((item.amount for item in points.cost_items), NOTHING)
    after = sum(
        (item.amount * factor for item, factor in zip(points.cost_items, factors, strict=True)), NOTHING
    )
    if abs(after - before) * 100 < before * points.least_change_percent:
        raise Refusal(
            Message(
                "The point value may change only once costs have moved by %(percent)s%%.",
                percent=points.least_change_percent,
            )
        )
    return rounded_to(after, points.value_round_to)


def _points_of(version: Version) -> Points:
    if not version.points:
        raise Refusal(Message("This price list is not stated in points."))
    return version.points


def _data(version: Version) -> dict[str, Any]:
    return version.model_dump(mode="json", by_alias=True)


def _put(data: dict[str, Any], slot: Slot, price: dict[str, Any]) -> None:
    holder: Any = reduce(getitem, slot.location[:-1], data)  # type: ignore[arg-type]
    holder[slot.location[-1]] = price
