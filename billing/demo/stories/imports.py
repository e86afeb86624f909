"""Last month, two homes' readings came in a meter reader's file."""

from billing.demo.town import Story
from utility import formats
from utility.imports.models import Import
from utility.imports.operations import import_file
from utility.periods import Period


class ReadingsFromAFile(Story):
    def begin(self) -> None:
        self.sites = [self.town.add_site("A.1", kwh) for kwh in (3900, 5600)]

    def during(self, month: Period) -> None:
        town = self.town
        if month.start != town.last_month:
            return
        rows = [
            f"{site.meter};{formats.day(month.end)};{town.turn(site, month.end).value}" for site in self.sites
        ]
        data = "\n".join(["Mælir;Dagsetning;Álestur", *rows]).encode()
        entry = Import(kind="readings", file_name=f"álestrar-{month.end}.csv", by=town.clerk)
        import_file("readings", data, by=town.clerk, today=town.today, entry=entry)
