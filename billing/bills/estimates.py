"""The lines that only estimated bills, and their settlements, have."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from billing.invoices.drafts import negated
from tariffs.rating.lines import Kind, Line, Tax, add_up
from utility.messages import Message
from utility.money import ZERO, round_to_kronur
from utility.periods import Period


def taken_back(lines: Sequence[Line], numbers: Sequence[int]) -> list[Line]:
    """The estimated lines negated, with those that differ only in their days made into one."""
    merged: dict[object, Line] = {}
    for line in lines:
        key = (
            line.kind,
            line.description_is,
            line.unit,
            line.unit_price,
            line.tax,
            line.tax_rate,
            line.version,
            line.tariff,
        )
        merged[key] = _joined(merged[key], line) if key in merged else line
    working = (
        Message(
            "This was billed on estimate, on invoices %(numbers)s.", numbers=", ".join(map(str, numbers))
        ),
    )
    return [replace(negated(line), working=working) for line in merged.values()]


def _joined(first: Line, second: Line) -> Line:
    period = Period(first.period.start, second.period.end) if first.period and second.period else None
    return replace(
        first,
        period=period,
        quantity=first.quantity + second.quantity,
        amount=first.amount + second.amount,
        kwh=first.kwh + second.kwh,
    )


def equalising(lines: Sequence[Line], period: Period, monthly_payment: Decimal) -> list[Line]:
    """The line that brings an estimate to the agreed payment. It is money on account, so it bears no tax."""
    months = sum(Decimal(part.days) / Period.month_of(part.start).days for part in period.by_month())
    agreed, totals = round_to_kronur(monthly_payment * months), add_up(lines)
    if not (amount := agreed - totals.net - totals.tax):
        return []
    working = Message(
        "The agreed payment for these days is %(agreed)s kr., and the estimate comes to %(estimate)s kr.",
        agreed=agreed,
        estimate=totals.net + totals.tax,
    )
    return [
        Line(
            Kind.EQUALISATION,
            "Jöfnun að föstum mánaðargreiðslum",
            "Adjustment to equal monthly payments",
            period,
            # As krónur at 1 kr. each, so that a year's adjustments are taken back as one line.
            quantity=amount,
            unit="kr",
            unit_price=Decimal(1),
            amount=amount,
            tax=Tax.NONE,
            tax_rate=ZERO,
            working=(working,),
        )
    ]
