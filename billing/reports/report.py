"""What every report answers with."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django_stubs_ext import StrOrPromise

Row = dict[str, Any]


@dataclass(frozen=True)
class Check:
    """A total of the report, beside the ledger's own figure."""

    label: StrOrPromise
    reported: Decimal
    booked: Decimal

    @property
    def difference(self) -> Decimal:
        return self.reported - self.booked


@dataclass(frozen=True)
class Report:
    # At the finest level. Several may have the same keys, so they are read through `by`.
    facts: list[Row]
    # The names in a fact that can be added up.
    figures: Sequence[str]
    checks: list[Check]

    def by(self, *keys: str) -> list[Row]:
        """One row for each combination of these keys, in their order."""
        rows: dict[tuple[Any, ...], Row] = {}
        for fact in self.facts:
            key = tuple(fact[name] for name in keys)
            if (row := rows.get(key)) is None:
                row = rows[key] = dict(zip(keys, key, strict=True)) | dict.fromkeys(self.figures, Decimal(0))
            for name in self.figures:
                if name in fact:
                    row[name] += fact[name]
        return [rows[key] for key in sorted(rows)]


def total(facts: Sequence[Row], name: str) -> Decimal:
    return sum((fact.get(name, 0) for fact in facts), Decimal(0))
