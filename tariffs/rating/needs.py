"""What must be read and known before a tariff can be billed."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from tariffs.rating import charges
from tariffs.rating.book import PriceBook
from tariffs.rating.inputs import Facts
from tariffs.rating.plan import Plan
from tariffs.rating.values import Season, Text

REGISTERS = ("kw", "kvar", "excess", "power_factor", "peak_on")


@dataclass(frozen=True, slots=True)
class Needs:
    metered: bool
    registers: tuple[str, ...]
    required_registers: tuple[str, ...]
    bands: dict[str, Text]
    facts: tuple[str, ...]
    required_facts: tuple[str, ...]
    choices: dict[str, dict[str, Text]]
    peak_minutes: int
    heating: bool
    season: Season | None

    def supplies_on(self, day: date) -> bool:
        return self.season is None or day in self.season


def needs(book: PriceBook, schedule: str, code: str, day: date) -> Needs:
    plan = book.plan_on(schedule, code, day)
    tariff = plan.tariff
    found = list(_needs_of_tariff(plan))
    for charge in tariff.charges:
        always = not (charge.only_if or charge.unless)
        found += [(name, required and always) for name, required in _needs_of_charge(plan, charge)]
    asked = {name for name, _ in found}
    required = {name for name, is_required in found if is_required}
    choices = {
        "rentals": {name: rental.name for name, rental in plan.version.rentals.items()},
        "cutoff_season": dict(sorted(tariff.cutoff_seasons.items())),
    }
    priced_bands = [charge.band for charge in tariff.charges if isinstance(charge, charges.Energy)]
    return Needs(
        metered=plan.metered,
        registers=tuple(name for name in REGISTERS if name in asked),
        required_registers=tuple(name for name in REGISTERS if name in required),
        bands={name: tariff.bands[name].name for name in (*priced_bands, *sorted(tariff.bands)) if name},
        facts=tuple(name for name in Facts.model_fields if name in asked),
        required_facts=tuple(name for name in Facts.model_fields if name in required),
        choices={name: options for name, options in choices.items() if options},
        peak_minutes=tariff.peak_minutes,
        heating=tariff.heating,
        season=plan.seasons[tariff.season] if tariff.season else None,
    )


def _needs_of_tariff(plan: Plan) -> Iterator[tuple[str, bool]]:
    """Each register or fact that matters, and whether the tariff cannot be billed without it."""
    tariff, rules = plan.tariff, plan.tariff.eligibility
    if plan.version.rentals:
        yield "rentals", False
    if plan.version.rent_by_value:
        yield "rented_value", False
    if rules.least_kw or rules.above_kw or rules.most_kw:
        yield "set_kw", False
    for charge in tariff.charges:
        if tariff.instalments and charge.id in tariff.instalments.of and charge.type != "fixed":
            yield "agreed_kwh" if charge.type == "energy" else "agreed_kw", False


def _needs_of_charge(plan: Plan, charge: charges.Charge) -> Iterator[tuple[str, bool]]:
    yield from ((switch, False) for switch in (charge.only_if, charge.unless) if switch)
    if charge.tax == "heating" and plan.version.prices_are == "before-vat":
        yield "heating_share", False
    if charge.price.by:
        # A price step can also come from the dated table.
        yield charge.price.by, charge.price.by == "cutoff_season"
    match charge:
        case charges.Excess():
            yield "excess", True
        case charges.Capacity():
            yield from ((term.fact, len(charge.count) == 1) for term in charge.count)
        case charges.Demand():
            yield "kw", True
            yield from ((switch, False) for switch in charge.peaks_if)
            if charge.peak_divisors:
                yield "peak_on", False
            if charge.at_least_contracted_percent:
                yield "contracted_kw", True
            if charge.on_estimate:
                yield "agreed_kw", False
        case charges.Reactive():
            yield from (("kw", True), ("kvar", True))
        case charges.Surcharge():
            if charge.voltage_below_kv:
                yield "voltage_kv", True
            if charge.power_factor_below:
                yield "power_factor", False
            if charge.kvar_from_percent:
                yield from (("kw", False), ("kvar", False))
