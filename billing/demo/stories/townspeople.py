"""The ordinary homes and firms that fill the town up to its size."""

from decimal import Decimal

from billing.demo import names
from billing.demo.town import Site, Story
from connections.customers.models import Customer, Note
from utility.periods import Period

_HEATED_HOME = {"heating_share": Decimal(1), "subsidised": True}
# Each kind of customer, with how many in a hundred are like that.
_KINDS = {"home": 68, "heated home": 14, "cottage": 6, "firm": 9, "building site": 2, "lighting": 1}
# Left unread last month, so that there is a sheet to type.
_UNREAD_STREET = "Öldugata"


class Townspeople(Story):
    order = 90

    def begin(self) -> None:
        town, first = self.town, len(self.town.sites)
        for _ in range(max(town.size - Customer.objects.count(), 1)):
            self._add(town.random.choices(list(_KINDS), list(_KINDS.values()))[0])
        self.sites = town.sites[first:]
        Note.objects.create(
            customer=self.sites[0].customer,
            text="Mælirinn er í bílskúrnum. Hringja á undan, hundur á heimilinu.",
            written_by=town.clerk,
        )

    def during(self, month: Period) -> None:
        if month.start == self.town.last_month:
            for site in self.sites:
                if site.installation.street == _UNREAD_STREET:
                    site.reading_months = frozenset()

    def _add(self, kind: str) -> None:
        add, random = self.town.add_site, self.town.random
        if kind == "cottage":
            self._read_yearly(add("A.4", random.randrange(3000, 9000, 100), heating_share=Decimal(1)))
        elif kind == "building site":
            add("A.2", random.randrange(6000, 14000, 100), company=names.company(random))
        elif kind == "lighting":
            add("A.3", random.randrange(1500, 4000, 100), company=names.company(random))
        elif kind == "firm":
            firm = add("A.1", random.randrange(9000, 50000, 100), company=names.company(random))
            if random.random() < 0.5:
                tariff = random.choice(["D.1", "D.2", "D.3"])
                add(tariff, random.randrange(30000, 60000, 100), beside=firm, heating_share=Decimal(1))
        else:
            home = add("A.1", random.randrange(2800, 6800, 100))
            if kind == "heated home":
                tariff = random.choice(["C.1", "C.1", "C.1", "C.2", "C.3"])
                facts = {"heating_share": Decimal(1)} if tariff == "C.3" else _HEATED_HOME
                add(tariff, random.randrange(22000, 46000, 100), beside=home, **facts)
            elif random.random() < 0.2:
                self._read_yearly(home)

    def _read_yearly(self, site: Site) -> None:
        site.reading_months = frozenset([self.town.random.randint(1, 12)])
