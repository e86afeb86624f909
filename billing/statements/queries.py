from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from billing.ledger.queries import balance, entries
from connections.customers.models import Customer
from utility.money import ZERO
from utility.periods import ONE_DAY


@dataclass(frozen=True)
class Movement:
    day: date
    # A stored message.
    description: dict[str, Any]
    charged: Decimal
    paid: Decimal
    balance: Decimal
    invoice_number: int | None
    payment_id: int | None


@dataclass(frozen=True)
class Statement:
    customer: Customer
    first_day: date
    last_day: date
    opening: Decimal
    movements: list[Movement]

    @property
    def charged(self) -> Decimal:
        return sum((one.charged for one in self.movements), ZERO)

    @property
    def paid(self) -> Decimal:
        return sum((one.paid for one in self.movements), ZERO)

    @property
    def closing(self) -> Decimal:
        return self.opening + self.charged - self.paid


def statement_of(customer: Customer, first_day: date, last_day: date) -> Statement:
    """From the ledger. Both days are included."""
    opening = running = balance(customer, first_day - ONE_DAY)
    rows = entries(last_day).filter(customer=customer, transaction__date__gte=first_day)
    linked = ("invoice__number", "interest_charge__invoice__number", "payment", "reversal__payment")
    values: Any = rows.values_list(
        "amount", *(f"transaction__{name}" for name in ("date", "description", *linked))
    )
    movements = []
    # Interest is booked after the payment that calls for it, but reads better before it.
    for amount, day, words, invoice, interest_on, payment, reversed_payment in sorted(
        values, key=lambda row: (row[1], row[5] is not None or row[6] is not None)
    ):
        running += amount
        charged, paid = max(amount, ZERO), max(-amount, ZERO)
        movements.append(
            Movement(day, words, charged, paid, running, invoice or interest_on, payment or reversed_payment)
        )
    return Statement(customer, first_day, last_day, opening, movements)
