"""Life between readings: moves, an exchange, a rollover, equal payments and corrections."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from billing.bills.budget import set_estimate
from billing.corrections import changes
from billing.corrections.operations import confirm, propose
from billing.demo import names
from billing.demo.town import Site, Story
from connections.installations import moves
from connections.metering.meters import NewMeter, exchange_meter
from connections.metering.models import Reading
from connections.metering.spans import Figures
from utility.periods import Period, add_months


class Changes(Story):
    def begin(self) -> None:
        town = self.town
        self.sold, self.vacated, self.exchanged, self.misread = (
            town.add_site("A.1", kwh) for kwh in (4800, 3900, 5600, 4400)
        )
        town.add_site("A.1", 6100, start_reading=995_000)
        self.equal = town.add_site("C.1", 34_000, heating_share=Decimal(1), subsidised=True)
        self.equal.reading_months = frozenset([add_months(town.last_month, -2).month])
        tenancy = self.equal.installation.tenancies.get()
        set_estimate(tenancy, yearly_kwh=None, monthly_payment=Decimal(8_300), today=town.first_month)
        self.workshop = town.add_site("A.2", 48_000, company="Vélsmiðjan Neisti ehf.")

    def during(self, month: Period) -> None:
        town, day = self.town, month.start.replace(day=15)
        if month.start == add_months(town.last_month, -6):
            buyer = town.add_customer(self.sold.installation.address)
            self._move(self.sold, town.turn(self.sold, day), moves.Newcomer(buyer.kennitala, buyer.name))
        elif month.start == add_months(town.last_month, -4) and self.exchanged.meter:
            new = NewMeter("520001", Decimal(0), 7)
            last = town.turn(self.exchanged, day)
            self.exchanged.meter = exchange_meter(self.exchanged.meter, last, new, by=town.clerk, today=day)
            self.exchanged.value = 0
        elif month.start == add_months(town.last_month, -2):
            self._move(self.vacated, town.turn(self.vacated, day), None)
            self.vacated.reading_months = frozenset()
        elif month.start == add_months(town.last_month, -1):
            reading = Reading.objects.get(meter=self.misread.meter, date=add_months(month.start, -1))
            figures = Figures(reading.date, reading.value - 90)
            change = changes.ReadingChange(reading=reading.pk, decision="correct", figures=figures)
            self._make(change, day, note="Tölustafir víxluðust við álestur.")

    def end(self) -> None:
        """The building work ended long ago, so the workshop is owed more than a clerk may credit."""
        town, site = self.town, self.workshop
        terms = replace(site.terms, tariff="A.1", start=add_months(town.last_month, -8))
        change = changes.TermsChange(installation=site.installation.pk, terms=terms)
        self._make(change, town.today, note="Framkvæmdum lauk og almennur taxti átti að gilda.")

    def _move(self, site: Site, figures: Figures, newcomer: moves.Newcomer | None) -> None:
        move = moves.Move(
            figures.date,
            figures,
            moves.Address(self.town.new_address()[0], names.POSTCODE, names.TOWN),
            newcomer,
        )
        self._make(changes.Move(installation=site.installation.pk, move=move), figures.date)

    def _make(self, change: changes.BaseChange, day: date, note: str = "") -> None:
        clerk = self.town.clerk
        confirm(propose(change, by=clerk, today=day), by=clerk, today=day, note=note)
