"""The faults that show only when a version's parts are held against each other."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import product

from tariffs.rating import charges
from tariffs.rating.faults import Fault, Location
from tariffs.rating.prices import Slot, slots_of
from tariffs.rating.schema import Tariff, Version
from tariffs.rating.timetable import DAY_KINDS, Timetable
from tariffs.rating.undertakings import check_undertakings
from tariffs.rating.values import LEAP_YEAR
from utility.messages import Message

_LONGEST_CHAIN = 4


def check_version(version: Version) -> list[Fault]:
    faults = [*_check_header(version), *_check_prices(version)]
    for code, tariff in version.tariffs.items():
        found = list(_check_names(version, tariff))
        # The calendar cannot be walked with seasons or bands that do not exist.
        if not found:
            found += [*_check_bands(version, tariff), *_check_energy(version, tariff)]
        found += _check_charges(tariff)
        faults += [Fault(("tariffs", code, *fault.location), fault.cause) for fault in found]
    return [*faults, *check_undertakings(version)]


def _check_header(version: Version) -> Iterator[Fault]:
    if version.valid_until and version.valid_until < version.valid_from:
        yield Fault(("valid_until",), Message("The version ends before it starts."))
    if (version.prices_are == "with-tax") != bool(version.included_tax):
        yield Fault(("included_tax",), Message("Give included_tax when prices are with-tax, and only then."))
    for code in sorted(version.tariffs.keys() & {"shared", "rentals", "fees", "connections"}):
        yield Fault(("tariffs", code), Message("This word is reserved, and cannot be a tariff's code."))


def _check_prices(version: Version) -> Iterator[Fault]:
    slots = {slot.path: slot for slot in slots_of(version)}
    for slot in slots.values():
        if slot.price.by:
            yield Fault(slot.location, Message("Only the price of a tariff's charge can be a choice."))
        if slot.price.points is not None and not version.points:
            yield Fault(slot.location, Message("The price is in points, but the version has no point value."))
        if slot.tax == "heating" and (version.prices_are == "with-tax" or slot.type == "fees"):
            cause = Message("This price cannot be split by heating share. Use standard, exempt or none.")
            yield Fault((*slot.location[:-1], "tax"), cause)
        for path in sorted(slot.followed.keys() - slots.keys()):
            yield Fault(slot.location, Message("There is no price %(path)s to follow.", path=path))
        if _follows_too_far(slot, slots):
            cause = Message(
                "The price follows itself, or a chain of more than %(most)s others.", most=_LONGEST_CHAIN
            )
            yield Fault(slot.location, cause)


def _follows_too_far(slot: Slot, slots: dict[str, Slot]) -> bool:
    reached = {slot.path}
    for _ in range(_LONGEST_CHAIN + 1):
        reached = {other for path in reached for other in slots[path].followed if other in slots}
    return bool(reached)


def _check_names(version: Version, tariff: Tariff) -> Iterator[Fault]:
    for location, season in seasons_named(tariff):
        if season not in version.all_seasons:
            yield Fault(location, Message("There is no season %(season)s.", season=season))
    for index, charge in enumerate(tariff.charges):
        if isinstance(charge, charges.Energy) and charge.band and charge.band not in tariff.bands:
            cause = Message("The tariff has no time band %(band)s.", band=charge.band)
            yield Fault(("charges", index, "band"), cause)
    rules = tariff.eligibility
    codes: list[tuple[Location, tuple[str, ...]]] = [
        (("eligibility", "excludes"), rules.excludes),
        (("eligibility", "only_beside"), rules.only_beside or ()),
        (("eligibility", "alternatives"), rules.alternatives),
        *((("moves", index, "to"), move.to) for index, move in enumerate(tariff.moves)),
    ]
    for location, named in codes:
        for code in sorted(set(named) - version.tariffs.keys()):
            yield Fault(location, Message("There is no tariff %(tariff)s.", tariff=code))
    for rental in sorted(set(rules.needs_rental) - version.rentals.keys()):
        yield Fault(("eligibility", "needs_rental"), Message("There is no rental %(rental)s.", rental=rental))


def seasons_named(tariff: Tariff) -> Iterator[tuple[Location, str]]:
    if tariff.season:
        yield ("season",), tariff.season
    for name, band in tariff.bands.items():
        for index, window in enumerate(band.times):
            if window.season:
                yield ("bands", name, "times", index, "season"), window.season
    for index, charge in enumerate(tariff.charges):
        for key in ("season", "peak_season"):
            if season := getattr(charge, key, None):
                yield ("charges", index, key), season
        for key in ("peak_divisors", "daily_cap_in"):
            yield from ((("charges", index, key), season) for season in getattr(charge, key, ()))


def _check_charges(tariff: Tariff) -> Iterator[Fault]:
    earlier: dict[str, charges.Charge] = {}
    for index, charge in enumerate(tariff.charges):
        for key, cause in _check_charge(tariff, charge, earlier):
            yield Fault(("charges", index, key), cause)
        earlier[charge.id] = charge
    for name in tariff.instalments.of if tariff.instalments else ():
        if not _can_be_estimated(earlier.get(name)):
            cause = Message(
                "Instalments cover only a tariff's own fixed, demand and energy charges "
                "that have no season or band, and %(charge)s is not one.",
                charge=name,
            )
            yield Fault(("instalments", "of"), cause)


def _check_charge(
    tariff: Tariff, charge: charges.Charge, earlier: dict[str, charges.Charge]
) -> Iterator[tuple[str, Message]]:
    if charge.id in earlier:
        yield "id", Message("Another charge is already called %(id)s. Give each its own id.", id=charge.id)
    for name in getattr(charge, "of", ()):
        if name not in earlier or isinstance(earlier[name], charges.Relief):
            yield "of", Message("No charge above this one, other than relief, is called %(id)s.", id=name)
    if isinstance(charge, charges.Timed) and charge.per == "season" and not (charge.season or tariff.season):
        yield "per", Message("A price per season needs a season, on the charge or on its tariff.")
    options = set(charge.price.options or ())
    if charge.price.by == "cutoff_season" and options != set(tariff.cutoff_seasons):
        yield "price", Message("The options must be the same as the tariff's cutoff_seasons.")
    if charge.price.by == "price_step" and options != {str(step + 1) for step in range(len(options))}:
        yield "price", Message("Price steps must be numbered from 1, with none left out.")
    types = {other.type for other in tariff.charges}
    block = getattr(charge, "block", None)
    if block and block.measure == "hours-of-use" and "demand" not in types:
        yield "block", Message("Hours of use need a demand charge, which gives the kW.")
    if charge.type in ("excess", "shortfall", "subsidy", "discount") and "energy" not in types:
        yield "type", Message("This charge needs an energy charge beside it.")


def _can_be_estimated(charge: charges.Charge | None) -> bool:
    if not isinstance(charge, charges.Fixed | charges.Demand | charges.Energy):
        return False
    return not (charge.season or getattr(charge, "band", None) or getattr(charge, "per", "") == "season")


def _telling_days(version: Version, tariff: Tariff) -> list[date]:
    """One day from each stretch of the year in which the tariff's seasons stand still."""
    seasons = version.all_seasons
    turns = {day for _, name in seasons_named(tariff) for day in seasons[name].turns(LEAP_YEAR)}
    return sorted(day for day in {date(LEAP_YEAR, 1, 1), *turns} if day.year == LEAP_YEAR)


def _check_bands(version: Version, tariff: Tariff) -> Iterator[Fault]:
    if not tariff.bands:
        return
    timetable, seen = Timetable(version, tariff), set()
    for day, kind in product(_telling_days(version, tariff), DAY_KINDS):
        for start, end, bands in timetable.on_kind(day, kind):
            if len(bands) == 1 or (start, end, bands) in seen:
                continue
            seen.add((start, end, bands))
            hours = f"{start // 60:02}:{start % 60:02}-{end // 60:02}:{end % 60:02}"
            where = {"hours": hours, "day": f"{day:%m-%d}", "kind": kind}
            if bands:
                cause = Message(
                    "The hours %(hours)s on %(day)s (%(kind)s) are in more than one band: %(bands)s.",
                    bands=", ".join(bands),
                    **where,
                )
            else:
                cause = Message("The hours %(hours)s on %(day)s (%(kind)s) are in no band.", **where)
            yield Fault(("bands",), cause)


def _check_energy(version: Version, tariff: Tariff) -> Iterator[Fault]:
    """Every kWh must have exactly one ordinary price, whenever it is used and whatever the facts."""
    energy = [charge for charge in tariff.charges if isinstance(charge, charges.Energy)]
    if not energy:
        return
    ordinary = [charge for charge in energy if not charge.on_top]
    switches = sorted({name for charge in ordinary for name in (charge.only_if, charge.unless) if name})
    seasons, seen = version.all_seasons, set()
    bands: list[str | None] = [*tariff.bands] or [None]
    settings = list(product((False, True), repeat=len(switches)))
    for day, band, states in product(_telling_days(version, tariff), bands, settings):
        on = {name for name, state in zip(switches, states, strict=True) if state}
        found = [
            charge
            for charge in ordinary
            if (not charge.season or day in seasons[charge.season])
            and charge.band in (None, band)
            and charge.only_if in (None, *on)
            and charge.unless not in on
        ]
        names = ", ".join(charge.id for charge in found)
        if (band, names) in seen or _price_each_kwh_once(found):
            continue
        seen.add((band, names))
        when = f"{day:%m-%d}" + "".join(f", {word}" for word in (band, *sorted(on)) if word)
        if not found:
            cause = Message("Energy has no price on %(when)s.", when=when)
        elif any(charge.block for charge in found):
            cause = Message(
                "The blocks %(charges)s must share a measure, season and band, "
                "and run from zero upwards with no gap, overlap or end.",
                charges=names,
            )
        else:
            cause = Message(
                "Energy has more than one price on %(when)s: %(charges)s.", when=when, charges=names
            )
        yield Fault(("charges",), cause)


def _price_each_kwh_once(found: list[charges.Energy]) -> bool:
    blocks = sorted((charge.block or charges.Block() for charge in found), key=lambda block: block.above)
    scopes = {(charge.season, charge.band, charge.only_if, charge.unless) for charge in found}
    if len(scopes) != 1 or len({block.measure for block in blocks}) != 1:
        return False
    return [*(block.above for block in blocks), None] == [Decimal(0), *(block.up_to for block in blocks)]
