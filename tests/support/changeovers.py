"""Short ways to enter and undo a move or an exchange, and what the days between them should cost."""

from datetime import date
from decimal import Decimal

from billing.corrections import changes
from billing.corrections.operations import confirm, propose
from billing.invoices.queries import standing
from billing.ledger.queries import balance
from connections.changeovers.queries import latest
from connections.installations.moves import Move, Newcomer
from connections.metering.meters import NewMeter, exchange_meter
from connections.metering.models import Reading
from connections.metering.spans import Figures
from tests.support.office import day

NEWCOMER = Newcomer("0204012068", "Sæunn Ólafsdóttir")


def move(installation, on, value, newcomer=NEWCOMER, kw=None, **more):
    details = Move(day(on), Figures(day(on), Decimal(value), kw=kw), newcomer=newcomer, **more)
    return changes.Move(installation=installation.pk, move=details)


def exchange(installation, on, last, number="N1", start=0):
    figures, new = Figures(day(on), Decimal(last)), NewMeter(number, Decimal(start), 6)
    return exchange_meter(installation.meters.last(), figures, new, by=None, today=day(on))


def make(office, change, today=date(1992, 6, 1), note=""):
    """Propose and confirm a change, and return what it issued."""
    proposed = propose(change, by=office.clerk, today=today)
    return list(confirm(proposed, by=office.clerk, today=today, note=note).invoices.all())


def undo(office, installation, kind="move", **when):
    """Undo the latest move or exchange, and return what that issued. The books must hold."""
    changeover = latest(installation.pk, kind)
    issued = make(office, changes.Undoing(changeover=changeover.pk), note="Entered by mistake", **when)
    assert latest(installation.pk, kind) != changeover
    assert office.breaks() == [], office.breaks()
    return issued


def holder(installation):
    return installation.tenancies.get(end=None).customer


def readings(installation, status="accepted"):
    found = Reading.objects.filter(meter__installation=installation, status=status)
    return list(found.values_list("value", flat=True))


def owes_for(customer, kwh, days):
    """A.1 in 1991 costs (kWh × 6.03 + 3080 × days/365) × 1.245. Each bill that stands rounds to a króna."""
    due = (kwh * Decimal("6.03") + Decimal(3080) * days / 365) * Decimal("1.245")
    return abs(balance(customer) - due) <= Decimal("0.55") * standing().filter(customer=customer).count()
