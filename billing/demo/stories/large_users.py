"""Customers whose meters have more than one register, and two who are on the wrong tariff."""

from datetime import timedelta
from decimal import Decimal
from random import Random

from billing.advice.operations import find_moves
from billing.demo.town import Site, Story
from connections.installations.models import Installation
from connections.intervals.operations import record_intervals
from connections.intervals.queries import midnight
from connections.metering.spans import Figures
from tariffs.price_lists.operations import publish_version
from tariffs.rating.loading import version_from_data
from utility.periods import Period

# RARIK's list moves nobody by yearly use, so the town has a small one of its own that does.
_HARBOUR = {
    "schedule": "hofn",
    "valid_from": "1991-01-01",
    "name": {"is": "Hafnarsvæðið (tilbúin verð)", "en": "The harbour (invented prices)"},
    "source": {
        "is": "Tilbúið dæmi. Verðin eiga sér enga heimild.",
        "en": "An invented example with no source.",
    },
    "prices_are": "before-vat",
    "tariffs": {
        "H1": {
            "name": {"is": "Almenn notkun", "en": "General use"},
            "clause": "1. gr.",
            "charges": [{"type": "energy", "price": "5.00"}, {"type": "fixed", "price": "4000"}],
            "eligibility": {"alternatives": ["H2"]},
            "moves": [
                {"to": ["H2"], "above_kwh": "220000"},
                {"to": ["H2"], "from_kwh": "200000", "if_cheaper": True, "optional": True},
            ],
        },
        "H2": {
            "name": {"is": "Stórnotkun", "en": "Large use"},
            "clause": "2. gr.",
            "charges": [{"type": "energy", "price": "4.00"}, {"type": "fixed", "price": "204000"}],
            "eligibility": {"least_yearly_kwh": "200000", "alternatives": ["H1"]},
            "moves": [{"to": ["H1"], "below_kwh": "180000"}],
        },
    },
}
# The bakery's kW in each hour of a working day.
_BAKERY_KW = (6, 6, 9, 28, 36, 34, 30, 22, 17, 15, 15, 16, 14, 13, 12, 12, 10, 8, 6, 6, 6, 6, 6, 6)
_Premises = Installation.Premises


class LargeUsers(Story):
    def begin(self) -> None:
        add = self.town.add_site
        self.random, self.excess = Random(15), 0
        self.farm = add("A.5", 52_000, set_kw=Decimal(12), heating_share=Decimal("0.6"), subsidised=True)
        self.plant = add("B.1", 720_000, company="Frystihúsið Brimnes hf.", charge_reactive=True)
        self.bakery = add("B.1", 110_000, company="Bakaríið Snúður ehf.")
        for site in (self.farm, self.plant, self.bakery):
            site.reading_months = frozenset()
        # A farm on set demand may have no other tariff on its line, so the barn has its own.
        barn = add("B.2", 14_000, customer=self.farm.customer, set_kw=Decimal(11))
        cottage = add("A.1", 11_000, heating_share=Decimal(1))
        publish_version(version_from_data(_HARBOUR))
        ice = add("H1", 245_000, company="Ísstöðin Klaki ehf.", schedule=str(_HARBOUR["schedule"]))
        for premises, sites in {
            _Premises.FARM: [self.farm, barn],
            _Premises.COTTAGE: [cottage],
            _Premises.OTHER: [self.plant, self.bakery, ice],
        }.items():
            Installation.objects.filter(pk__in=[site.installation.pk for site in sites]).update(
                premises=premises
            )

    def during(self, month: Period) -> None:
        town, random = self.town, self.random
        self.excess += random.randint(20, 140)
        kw = random.randint(170, 260)
        readings: list[tuple[Site, Figures]] = [
            (self.farm, town.turn(self.farm, month.end)._replace(excess_value=Decimal(self.excess))),
            (
                self.plant,
                town.turn(self.plant, month.end)._replace(kw=Decimal(kw), kvar=Decimal(kw * 7 // 10)),
            ),
        ]
        town.read(readings)
        self._send_intervals(month)

    def end(self) -> None:
        today = self.town.today
        if today.day > 1:
            self._send_intervals(Period(today.replace(day=1), today), lost=range(38, 47))
        find_moves(today)

    def _send_intervals(self, days: Period, lost: range = range(0)) -> None:
        kwh = {}
        for index in range(days.days * 96):
            start = midnight(days.start) + timedelta(minutes=15 * index)
            kw = 6 if start.weekday() == 6 else _BAKERY_KW[start.hour]
            if index not in lost:
                kwh[start] = Decimal(kw * self.random.randint(85, 115) // 4).scaleb(-2)
        if self.bakery.meter:
            record_intervals(self.bakery.meter, 15, kwh, by=None, today=self.town.today)
