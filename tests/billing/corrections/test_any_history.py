"""A customer's life in random order. However it goes, each day and each kWh is billed once."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from random import Random

import pytest
from django.db import transaction

from billing.bills.budget import set_estimate
from billing.corrections import changes
from billing.corrections.operations import confirm, propose
from billing.invoices.models import InvoiceLine
from billing.invoices.queries import standing
from billing.ledger.queries import balance
from connections.changeovers.queries import latest
from connections.customers.models import Customer
from connections.installations.moves import Move, Newcomer
from connections.metering.meters import NewMeter, exchange_meter
from connections.metering.models import Reading
from connections.metering.operations import accept_reading
from connections.metering.spans import Figures
from tariffs.rating.engine import rate
from tariffs.rating.inputs import Facts, Terms, Usage
from tariffs.rating.lines import add_up
from tariffs.rating.loading import bundled_price_book
from utility.periods import Period, add_months
from utility.profile.models import Profile

START = date(1990, 9, 1)
HEATED = Facts(heating_share=Decimal("0.8"), subsidised=True)
TARIFFS = [("A.1", Facts()), ("C.1", HEATED), ("D.3", Facts(heating_share=1)), ("B.1", Facts())]


class Life:
    """Keeps its own record of the truth, beside what it tells Rafveita."""

    def __init__(self, office, seed):
        self.office, self.random, self.today = office, Random(seed), START
        tariff, facts = self.random.choice(TARIFFS)
        self.installation = office.installation(
            tariff, start=START, annual_kwh=30_000, start_reading=95_000, digits=5, **facts.model_dump()
        )
        office.agree(self.installation, "C.1")
        self.terms = {START: Terms(START, "rarik", tariff, facts)}
        # By day of reading: all the kWh used since the start, and the peak since the reading before.
        self.used, self.peaks = {START: 0}, {}
        # By day of installing: what the meter shows above the kWh used.
        self.offsets = {START: 95_000}
        self.moves = [START]
        # The moves and exchanges that stand, as kind and day, in the order in which they were entered.
        self.entered = []

    def figures(self, day):
        offset = self.offsets[max(since for since in self.offsets if since < day)]
        return Figures(day, Decimal((self.used[day] + offset) % 100_000), kw=Decimal(self.peaks[day]))

    def run_meter(self):
        last = max(self.used)
        self.used[self.today] = self.used[last] + (self.today - last).days * self.random.randint(40, 120)
        self.peaks[self.today] = self.random.randint(10, 60)
        return self.figures(self.today)

    def make(self, change):
        clerk = self.office.clerk
        confirm(propose(change, by=clerk, today=self.today), by=clerk, today=self.today, note="Why")

    def read(self):
        figures = self.run_meter()
        self.office.read(self.installation, self.today, figures.value, kw=figures.kw)

    def exchange(self):
        start = self.random.randrange(100_000)
        new = NewMeter(f"X{self.today}", Decimal(start), 5)
        exchange_meter(self.installation.meters.last(), self.run_meter(), new, by=None, today=self.today)
        self.offsets[self.today] = start - self.used[self.today]
        self.entered.append(("exchange", self.today))

    def move(self, day=None):
        figures = self.figures(day) if day else self.run_meter()
        newcomer = Newcomer(f"0202{len(self.moves):05}9", "Nýr Íbúi")
        details = Move(figures.date, figures, newcomer=newcomer, keeps_subsidy=True)
        self.make(changes.Move(installation=self.installation.pk, move=details))
        self.moves.append(figures.date)
        self.entered.append(("move", figures.date))

    def undo(self, kind):
        self.make(changes.Undoing(changeover=latest(self.installation.pk, kind).pk))

    def move_by_mistake(self):
        """Someone else's move is entered here, billed perhaps, and undone."""
        figures = self.run_meter()
        newcomer = self.random.choice([None, Newcomer("0303000009", "Rangur Íbúi")])
        self.make(
            changes.Move(installation=self.installation.pk, move=Move(self.today, figures, None, newcomer))
        )
        del self.used[self.today]
        self.today += timedelta(self.random.randint(1, 40))
        self.month_end()
        self.undo("move")

    def enter_again(self):
        """The latest move or exchange is undone, whatever has been billed since, and entered as it was."""
        if not self.entered:
            return
        kind, day = self.entered[-1]
        if kind == "move":
            self.undo(kind)
            del self.moves[-1], self.entered[-1]
            self.move(day)
            # A subsidy that was given since went with the undoing.
            for terms in self.terms.values():
                if terms.start >= day and terms.facts.subsidised:
                    self.make(changes.TermsChange(installation=self.installation.pk, terms=terms))
        elif day > self.moves[-1]:
            self.undo(kind)
            new = NewMeter(f"X{day}", Decimal((self.offsets[day] + self.used[day]) % 100_000), 5)
            meter = exchange_meter(
                self.installation.meters.last(), self.figures(day), new, by=None, today=day
            )
            for reading in meter.readings.filter(status="doubtful"):
                accept_reading(reading, by=None)

    def report_a_move_late(self):
        if days := [day for day in self.plain_readings() if day > self.moves[-1]]:
            self.move(self.random.choice(days))

    def plain_readings(self):
        return [day for day in self.used if day not in self.offsets]

    def stored(self, day):
        return Reading.objects.get(meter__installation=self.installation, date=day, status="accepted").pk

    def correct(self):
        if days := self.plain_readings():
            day = self.random.choice(days)
            before = max(used for other, used in self.used.items() if other < day)
            self.used[day] = self.random.randint(before, self.used[day])
            self.peaks[day] = self.random.randint(10, 60)
            self.make(
                changes.ReadingChange(reading=self.stored(day), decision="correct", figures=self.figures(day))
            )

    def withdraw(self):
        if days := [day for day in self.plain_readings() if day not in self.moves]:
            day = self.random.choice(days)
            self.make(changes.ReadingChange(reading=self.stored(day), decision="reject"))
            del self.used[day]

    def change_tariff(self):
        day = START + timedelta(self.random.randint(0, (self.today - START).days))
        self.terms[day] = Terms(day, "rarik", *self.random.choice(TARIFFS))
        self.make(changes.TermsChange(installation=self.installation.pk, terms=self.terms[day]))

    def adjust_estimate(self):
        choices = {"yearly_kwh": [None, Decimal(9000)], "monthly_payment": [None, Decimal(7000)]}
        chosen = {name: self.random.choice(options) for name, options in choices.items()}
        set_estimate(self.installation.tenancies.get(end=None), today=self.today, **chosen)

    def month_end(self):
        self.office.run(f"{add_months(self.today, -1):%Y-%m}", self.today)

    def usage(self, period):
        days = sorted(day for day in self.used if period.start <= day <= period.end)
        return [
            Usage(Period(start, end), Decimal(self.used[end] - self.used[start]), kw=Decimal(self.peaks[end]))
            for start, end in pairwise(days)
        ]


@pytest.mark.parametrize("seed", range(5))
def test_every_day_and_kwh_is_billed_once(office, seed):
    Profile.objects.update(large_credit=10**9, hold_margin=10**9)
    life = Life(office, seed)
    events = {
        life.month_end: 7,
        life.read: 5,
        life.correct: 2,
        **dict.fromkeys(
            [
                life.exchange,
                life.move,
                life.report_a_move_late,
                life.move_by_mistake,
                life.enter_again,
                life.withdraw,
                life.change_tariff,
                life.adjust_estimate,
            ],
            1,
        ),
    }
    life.today = add_months(START, 1)
    for event in life.random.choices(list(events), list(events.values()), k=30):
        life.today += timedelta(life.random.randint(5, 28))
        with transaction.atomic():
            event()
    assert office.breaks() == []
    life.today += timedelta(1)
    life.move()
    assert office.breaks() == []

    assert not any(balance(one) for one in Customer.objects.filter(name="Rangur Íbúi"))
    terms = [life.terms[day] for day in sorted(life.terms)]
    for tenancy in life.installation.tenancies.exclude(end=None):
        period = Period(tenancy.start, tenancy.end)
        assert (
            sum(bill.period.days for bill in standing().filter(tenancy=tenancy, estimated=False))
            == period.days
        )
        billed = InvoiceLine.objects.filter(invoice__tenancy=tenancy).values_list("kwh", flat=True)
        assert sum(billed) == life.used[period.end] - life.used[period.start]
        at_once = add_up(rate(bundled_price_book(), terms, life.usage(period), final=True).lines).total
        # Each bill that stands has rounded by up to half a króna, and a few aurar in its lines.
        rounding = Decimal("0.55") * (standing().filter(tenancy=tenancy).count() + 1)
        assert abs(balance(tenancy.customer) - at_once) <= rounding
