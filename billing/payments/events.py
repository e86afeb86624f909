"""What can happen on a customer's account. `replay` works out the rest from these."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from utility.money import ZERO


@dataclass(frozen=True, slots=True)
class Billed:
    """An invoice. Its `id` is the invoice's, and so is every `invoice` below."""

    id: int
    day: date
    amount: Decimal
    number: int
    due: date
    final_due: date
    is_fee: bool = False
    replaces: int | None = None


@dataclass(frozen=True, slots=True)
class Credited:
    id: int
    day: date
    amount: Decimal
    number: int
    invoice: int | None = None


@dataclass(frozen=True, slots=True)
class Paid:
    id: int
    day: date
    amount: Decimal
    invoice: int | None = None
    # The part of the amount that the bank collected as late interest.
    bank_interest: Decimal = ZERO


@dataclass(frozen=True, slots=True)
class Notified:
    id: int
    day: date


@dataclass(frozen=True, slots=True)
class WrittenOff:
    id: int
    day: date
    amount: Decimal
    invoice: int | None = None


@dataclass(frozen=True, slots=True)
class Refunded:
    id: int
    day: date
    amount: Decimal


Event = Billed | Credited | Paid | Notified | WrittenOff | Refunded
_WITHIN_A_DAY = {Billed: 0, Credited: 1, Paid: 2, Notified: 3, WrittenOff: 4, Refunded: 5}


def in_order(events: list[Event]) -> list[Event]:
    return sorted(events, key=lambda event: (event.day, _WITHIN_A_DAY[type(event)], event.id))
