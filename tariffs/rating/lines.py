"""What the engine answers: lines, flags, and the totals of any list of lines."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from utility.messages import Message
from utility.money import ZERO, round_to_aurar, round_to_kronur
from utility.periods import Period

# What a line's quantity may count, with the short label that a bill prints.
UNITS: dict[str, Message] = {
    "kWh": Message("kWh"),
    "day": Message("days"),
    "month": Message("months"),
    "kW-day": Message("kW-days"),
    "kVAr-day": Message("kVAr-days"),
    "m2-day": Message("m²-days"),
    "room-day": Message("room-days"),
    "m": Message("m"),
    "kr": Message("kr."),
    "each": Message("pcs"),
}


class Kind(StrEnum):
    """What a line is for. It decides the ledger account."""

    ENERGY = "energy"
    FIXED = "fixed"
    DEMAND = "demand"
    MINIMUM = "minimum"
    SURCHARGE = "surcharge"
    RENTAL = "rental"
    SUBSIDY = "subsidy"
    DISCOUNT = "discount"
    CONNECTION = "connection"
    FEE = "fee"
    EQUALISATION = "equalisation"  # brings an estimate to an agreed monthly payment


class Tax(StrEnum):
    """How a line stands to tax."""

    ADDED = "added"  # VAT at the line's rate comes on top of its amount
    INCLUDED = "included"  # the amount already holds tax at the line's rate
    EXEMPT = "exempt"
    NONE = "none"  # outside tax, or the price list states no rate


@dataclass(frozen=True, slots=True)
class Line:
    kind: Kind
    description_is: str
    description_en: str
    period: Period | None
    quantity: Decimal
    unit: str
    unit_price: Decimal
    amount: Decimal
    tax: Tax
    # In per cent, and zero unless the tax is added or included.
    tax_rate: Decimal
    # The metered energy that this line sells. Over a bill it adds up to the use, counted once.
    kwh: Decimal = Decimal(0)
    schedule: str = ""
    version: date | None = None
    tariff: str = ""
    charge: str = ""
    clause: str = ""
    contract: str = ""
    # How the amount was worked out, a step at a time.
    working: tuple[Message, ...] = ()


@dataclass(frozen=True, slots=True)
class Flag:
    """Something that a person should know about a bill. One that `holds` keeps it from going out."""

    message: Message
    holds: bool


@dataclass(frozen=True, slots=True)
class Rating:
    lines: tuple[Line, ...]
    flags: tuple[Flag, ...] = ()


@dataclass(frozen=True, slots=True)
class TaxGroup:
    tax: Tax
    rate: Decimal
    net: Decimal
    amount: Decimal


@dataclass(frozen=True, slots=True)
class Totals:
    """`net + tax + rounding == total`, and the total is in whole krónur."""

    groups: tuple[TaxGroup, ...]
    net: Decimal
    tax: Decimal
    rounding: Decimal
    total: Decimal


def add_up(lines: Iterable[Line]) -> Totals:
    """Work out tax once per rate, on the sum of its lines."""
    sums: dict[tuple[Decimal, Tax], Decimal] = defaultdict(Decimal)
    for line in lines:
        sums[line.tax_rate, line.tax] += line.amount
    groups = tuple(_tax_group(tax, rate, sums[rate, tax]) for rate, tax in sorted(sums, reverse=True))
    net = sum((group.net for group in groups), ZERO)
    tax = sum((group.amount for group in groups), ZERO)
    total = round_to_kronur(net + tax)
    return Totals(groups, net, tax, total - net - tax, total)


def _tax_group(tax: Tax, rate: Decimal, amount: Decimal) -> TaxGroup:
    if tax is Tax.INCLUDED:
        inside = round_to_aurar(amount * rate / (100 + rate))
        return TaxGroup(tax, rate, amount - inside, inside)
    return TaxGroup(tax, rate, amount, round_to_aurar(amount * rate / 100))
