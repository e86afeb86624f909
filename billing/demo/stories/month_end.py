"""What last month's run will meet: doubtful readings, a huge bill, and one that cannot be worked out."""

from decimal import Decimal

from billing.demo.town import Story
from connections.metering.operations import accept_reading
from utility.periods import Period


class MonthEndSnags(Story):
    def begin(self) -> None:
        town = self.town
        self.extra_digit, self.idle, self.swapped = (town.add_site("A.1", kwh) for kwh in (4200, 5100, 3600))
        self.heater = town.add_site("A.1", 16_000, company="Harðfiskverkunin Hjallur ehf.")
        self.forgotten = town.add_site("A.4", 4000, heating_share=Decimal(1))
        self.forgotten.reading_months = frozenset()

    def during(self, month: Period) -> None:
        town = self.town
        if month.start != town.last_month:
            return
        # New, with no reading and no expected use to estimate from.
        town.add_site("A.1", 0, start=month.start.replace(day=12)).reading_months = frozenset()
        misread = {
            self.extra_digit.installation.pk: self.extra_digit.value + 3600,
            self.idle.installation.pk: self.idle.value,
            self.swapped.installation.pk: self.swapped.value - 270,
            self.heater.installation.pk: self.heater.value + 14_500,
        }
        sites = [self.extra_digit, self.idle, self.swapped, self.heater]
        readings = town.read(
            [
                (site, town.turn(site, month.end)._replace(value=Decimal(misread[site.installation.pk])))
                for site in sites
            ]
        )
        # The clerk has rung the fish dryer, who really did use that much.
        accept_reading(readings[-1], by=town.clerk)
