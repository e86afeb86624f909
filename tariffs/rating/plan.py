"""What the engine works out once about a tariff in one version, and then reuses for every bill."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from tariffs.rating import charges
from tariffs.rating.checks import seasons_named
from tariffs.rating.lines import Kind
from tariffs.rating.prices import PriceTable
from tariffs.rating.schema import Version
from tariffs.rating.timetable import Timetable
from tariffs.rating.values import Text
from utility.periods import add_months

_KINDS = {"excess": Kind.ENERGY, "reactive": Kind.SURCHARGE, "shortfall": Kind.MINIMUM}
_TO_DATE = (charges.Demand, charges.Reactive, charges.Minimum, charges.Shortfall, charges.Surcharge)


@dataclass(frozen=True, slots=True, eq=False)
class Heading:
    """What all the lines of one charge have in common. Parts merge only under the same heading."""

    charge: str
    kind: Kind
    name: Text
    clause: str
    tax: charges.TaxClass
    position: int
    # Billed as the year so far, less what the year has already billed.
    to_date: bool = False


class Plan:
    def __init__(self, version: Version, code: str, prices: PriceTable) -> None:
        self.version, self.code, self.prices = version, code, prices
        self.tariff = tariff = version.tariffs[code]
        self.seasons = version.all_seasons
        self.metered = tariff.metered
        self.headings = {
            charge.id: self._heading(charge, index) for index, charge in enumerate(tariff.charges)
        }
        self.to_date = any(heading.to_date for heading in self.headings.values())
        rules = tariff.eligibility
        self.looks_back = self.to_date or bool(rules.least_yearly_kwh or rules.below_yearly_kwh)
        self.by_step = any(charge.price.by == "price_step" for charge in tariff.charges)
        self._turning = [self.seasons[name] for name in {name for _, name in seasons_named(tariff)}]
        self._monthly = bool(tariff.instalments) or any(map(_goes_by_month, tariff.charges))

    def next_turn(self, day: date) -> date:
        """The first later day on which a season, the year or (where it matters) the month turns."""
        turn = add_months(day, 1) if self._monthly else date(day.year + 1, 1, 1)
        for season in self._turning:
            turn = min(turn, *(other if other > day else turn for other in season.turns(day.year)))
        return turn

    def supplies_on(self, day: date) -> bool:
        return self.tariff.season is None or day in self.seasons[self.tariff.season]

    @cached_property
    def timetable(self) -> Timetable:
        return Timetable(self.version, self.tariff)

    @cached_property
    def instalment_headings(self) -> dict[str, Heading]:
        instalments = self.tariff.instalments
        if not instalments:
            return {}
        suffix = Text.of("innborgun", "instalment")
        return {
            name: Heading(
                name, own.kind, own.name.followed_by(suffix), instalments.clause, own.tax, own.position, True
            )
            for name, own in self.headings.items()
            if name in instalments.of
        }

    @cached_property
    def rental_headings(self) -> dict[str, Heading]:
        headings = {
            name: Heading(f"rentals/{name}", Kind.RENTAL, rental.name, rental.clause, rental.tax, 200)
            for name, rental in self.version.rentals.items()
        }
        if by_value := self.version.rent_by_value:
            name = Text.of("Leiga annarra mælitækja", "Rent of other metering devices")
            headings[""] = Heading("rent_by_value", Kind.RENTAL, name, by_value.clause, "standard", 201)
        return headings

    def _heading(self, charge: charges.Charge, position: int) -> Heading:
        tariff = self.tariff
        kind = charge.kind if isinstance(charge, charges.Capacity) else _KINDS.get(charge.type, charge.type)
        to_date = (
            isinstance(charge, _TO_DATE)
            or (isinstance(charge, charges.Energy) and charge.block is not None)
            or (tariff.instalments is not None and charge.id in tariff.instalments.of)
        )
        name, clause = self.version.name_of(tariff, charge), charge.clause or tariff.clause
        return Heading(charge.id, Kind(kind), name, clause, charge.tax, position, to_date)


def _goes_by_month(charge: charges.Charge) -> bool:
    block = getattr(charge, "block", None)
    units = (getattr(charge, "per", None), getattr(charge, "window", None), block and block.measure)
    return "month" in units or "kwh-a-month" in units
