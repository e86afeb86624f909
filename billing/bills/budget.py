"""What a clerk can decide about a tenancy's estimates."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from connections.installations.models import Tenancy
from connections.installations.queries import lock
from connections.metering.loading import load_supply
from tariffs.rating.engine import rate
from tariffs.rating.inputs import Usage
from tariffs.rating.lines import add_up
from utility.messages import Refusal
from utility.money import round_to_kronur
from utility.periods import Period, add_months


@transaction.atomic
def set_estimate(
    tenancy: Tenancy, *, yearly_kwh: Decimal | None, monthly_payment: Decimal | None, today: date
) -> None:
    """Adjust the yearly use until the next reading, and choose equal monthly payments. None undoes either."""
    lock([tenancy.installation_id])
    tenancy.refresh_from_db()
    if yearly_kwh != adjustment_in_force(tenancy):
        tenancy.adjusted_kwh, tenancy.adjusted_on = yearly_kwh, None if yearly_kwh is None else today
    tenancy.monthly_payment = monthly_payment
    tenancy.save()


def adjustment_in_force(tenancy: Tenancy) -> Decimal | None:
    if not tenancy.adjusted_on:
        return None
    spans = load_supply(tenancy.installation_id, tenancy.adjusted_on).spans_of(tenancy)
    return None if spans and spans[-1].period.end > tenancy.adjusted_on else tenancy.adjusted_kwh


def coming_year(tenancy: Tenancy, today: date) -> tuple[Decimal, Decimal] | None:
    """The kWh expected over the next twelve months, and a twelfth of what they would cost."""
    known_on = max(today, tenancy.start)
    supply = load_supply(tenancy.installation_id, known_on)
    months = list(Period(add_months(known_on, 1), add_months(known_on, 13)).by_month())
    if supply.yearly_use(known_on) is None:
        return None
    usage = [Usage(month, supply.expected_use(month, known_on), estimated=True) for month in months]
    try:
        total = add_up(rate(supply.book, supply.terms, usage).lines).total
    except Refusal:
        return None
    return sum((month.kwh or Decimal(0) for month in usage), Decimal(0)), round_to_kronur(total / 12)
