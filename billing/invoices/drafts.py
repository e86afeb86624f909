"""An invoice before it has a number."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any

from billing.invoices.models import Invoice
from connections.customers.models import Customer
from connections.installations.models import Tenancy
from tariffs.rating.lines import Line, Totals, add_up
from utility.periods import Period


@dataclass(frozen=True)
class Coverage:
    """The days of a tenancy that a bill is for."""

    tenancy: Tenancy
    sequence: int
    period: Period
    estimated: bool
    settled_until: date
    month: date | None = None


@dataclass
class Draft:
    customer: Customer
    # Each line with its `Part`.
    lines: Sequence[tuple[str, Line]]
    details: dict[str, Any] = field(default_factory=dict)
    coverage: Coverage | None = None
    credits: Invoice | None = None
    replaces: Invoice | None = None
    # The due date and final due date, if not the utility's usual ones. Neither falls before the issue.
    dues: tuple[date, date] | None = None

    @cached_property
    def totals(self) -> Totals:
        return add_up(line for _part, line in self.lines)


def negated(line: Line) -> Line:
    return replace(line, quantity=-line.quantity, amount=-line.amount, kwh=-line.kwh)
