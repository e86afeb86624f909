"""A reading that the customer asks for."""

from datetime import date

from django.db import transaction

from billing.invoices.models import Invoice
from billing.invoices.operations import issue_one_off
from connections.installations.queries import lock
from connections.metering.loading import load_supply
from connections.metering.models import Meter, Reading
from connections.metering.operations import record_reading
from connections.metering.spans import Figures
from tariffs.rating.fees import fee_lines
from tariffs.rating.lines import Line
from utility.messages import Message, Refusal
from utility.staff.models import User


def extra_reading_fee(meter: Meter, day: date) -> tuple[Line, ...]:
    """Empty where the price list has no such fee."""
    supply = load_supply(meter.installation_id, day)
    return fee_lines(supply.book, supply.terms_on(day).schedule, "extra-reading", day)


@transaction.atomic
def record_extra_reading(
    meter: Meter, figures: Figures, *, by: User | None, today: date
) -> tuple[Reading, Invoice | None]:
    """Record it like any other, and invoice its fee. A move's reading goes through the move, and is free."""
    lock([meter.installation_id])
    if meter.readings.filter(
        date=figures.date, status__in=[Reading.Status.ACCEPTED, Reading.Status.DOUBTFUL]
    ):
        raise Refusal(Message("That day already has another reading"), "date")
    reading = record_reading(meter, figures, by=by, today=today, kind=Reading.Kind.EXTRA)
    tenancy = load_supply(meter.installation_id, figures.date).tenancy_on(figures.date)
    if not tenancy or not (lines := extra_reading_fee(meter, figures.date)):
        return reading, None
    return reading, issue_one_off(tenancy.customer, lines, today, by=by, installation=meter.installation)
