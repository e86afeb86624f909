"""The rules of a tariff and its charges, in words."""

from collections.abc import Iterable, Iterator

from django.utils.dates import MONTHS, WEEKDAYS
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from tariffs.price_lists.facts import LABELS
from tariffs.rating import charges
from tariffs.rating.schema import Band, Eligibility, Move, PaymentDay, Tariff, Version
from utility import formats
from utility.messages import Message

_DAYS = {
    "working": _("working days"),
    "off": _("weekends and holidays"),
    "holiday": _("public holidays"),
    **dict(zip(("mon", "tue", "wed", "thu", "fri", "sat", "sun"), WEEKDAYS.values(), strict=True)),
}
_MEASURES = {
    "kwh-a-year": Message("kWh a year"),
    "kwh-in-year": Message("kWh of the calendar year"),
    "kwh-a-month": Message("kWh a month"),
    "hours-of-use": Message("hours of use at the chargeable kW"),
}
_WHO = {
    ("homes", "only"): Message("Only for homes."),
    ("homes", "never"): Message("Not for homes."),
    ("cottages", "only"): Message("Only for cottages."),
    ("cottages", "never"): Message("Not for cottages."),
    ("farms", "only"): Message("Only for farms."),
    ("farms", "never"): Message("Not for farms."),
    ("needs", "interruptible-agreement"): Message("Needs an agreement on interruptible supply."),
    ("needs", "special-contract"): Message("Needs a special contract."),
}


def of_tariff(version: Version, tariff: Tariff) -> list[str]:
    return [formats.say(rule) for rule in _tariff_rules(version, tariff)]


def of_charge(version: Version, tariff: Tariff, charge: charges.Charge) -> list[str]:
    return [formats.say(rule) for rule in _charge_rules(version, tariff, charge)]


def day_of_year(day: str) -> str:
    month = MONTHS[int(day[:2])]
    if day == "02-29":
        return formats.say(Message("the end of February"))
    return formats.say(Message("%(day)s %(month)s", day=int(day[3:]), month=str(month)))


def _season(version: Version, key: str) -> str:
    season = version.all_seasons[key]
    return f"{day_of_year(season.first)} – {day_of_year(season.last)}"


def _tariff_rules(version: Version, tariff: Tariff) -> Iterator[Message]:
    if tariff.season:
        yield Message("Supplied only %(season)s.", season=_season(version, tariff.season))
    for band in tariff.bands.values():
        yield Message(
            "Time band %(band)s: %(times)s.", band=band.name.pick(get_language()), times=_times(version, band)
        )
    yield from _eligibility(version, tariff.eligibility)
    yield from map(_move, tariff.moves)
    if tariff.instalments:
        yield Message(
            "Paid in twelfths of an agreed estimate, and settled in December: %(charges)s (%(clause)s).",
            charges=_names(version, tariff, tariff.instalments.of),
            clause=tariff.instalments.clause,
        )
    if terms := tariff.payment_terms:
        yield Message(
            "Due date: %(due)s. Final due date: %(final)s (%(clause)s).",
            due=_payment_day(terms.due),
            final=_payment_day(terms.final_due),
            clause=terms.clause,
        )


def _times(version: Version, band: Band) -> str:
    times = []
    for window in band.times:
        every_day = set(window.days) == {"working", "off"}
        parts = [
            _season(version, window.season) if window.season else "",
            *([] if every_day else [str(_DAYS[day]) for day in window.days]),
            *(hours.replace("-", "–") for hours in window.hours),
        ]
        times.append(", ".join(filter(None, parts)))
    return "; ".join([*times, *([str(_("all other hours"))] if band.otherwise else [])])


def _payment_day(day: PaymentDay) -> Message:
    if day.day == "first":
        return Message("the first day of month %(count)s after the use", count=day.months_after)
    return Message("the last day of month %(count)s after the use", count=day.months_after)


def _eligibility(version: Version, rules: Eligibility) -> Iterator[Message]:
    yield from (message for (key, value), message in _WHO.items() if getattr(rules, key) == value)
    if rules.least_kw:
        yield Message("For at least %(kw)s kW.", kw=rules.least_kw)
    if rules.above_kw:
        yield Message("For more than %(kw)s kW.", kw=rules.above_kw)
    if rules.most_kw:
        yield Message("For at most %(kw)s kW.", kw=rules.most_kw)
    if rules.least_yearly_kwh:
        yield Message("For at least %(kwh)s kWh a year.", kwh=rules.least_yearly_kwh)
    if rules.below_yearly_kwh:
        yield Message("For less than %(kwh)s kWh a year.", kwh=rules.below_yearly_kwh)
    if rules.needs_rental:
        names = "; ".join(version.rentals[key].name.pick(get_language()) for key in rules.needs_rental)
        yield Message("One of these is rented as well: %(rentals)s.", rentals=names)
    if rules.excludes:
        yield Message("Cannot share a service connection with %(codes)s.", codes=", ".join(rules.excludes))
    if rules.only_beside:
        yield Message(
            "Can share a service connection only with %(codes)s.", codes=", ".join(rules.only_beside)
        )
    elif rules.only_beside is not None:
        yield Message("No other tariff can share its service connection.")
    if rules.alternatives:
        yield Message("Those who qualify may choose %(codes)s instead.", codes=", ".join(rules.alternatives))


def _move(move: Move) -> Message:
    limits = [
        move.above_kwh and Message("above %(kwh)s kWh", kwh=move.above_kwh),
        move.from_kwh and Message("at least %(kwh)s kWh", kwh=move.from_kwh),
        move.below_kwh and Message("below %(kwh)s kWh", kwh=move.below_kwh),
        move.if_cheaper and Message("if that is cheaper"),
    ]
    when = ", ".join(formats.say(limit) for limit in limits if isinstance(limit, Message))
    if move.optional:
        return Message(
            "May move to %(codes)s when the yearly use is %(when)s.", codes=" / ".join(move.to), when=when
        )
    return Message(
        "Moves to %(codes)s when the yearly use is %(when)s.", codes=" / ".join(move.to), when=when
    )


def _names(version: Version, tariff: Tariff, ids: Iterable[str]) -> str:
    named = (charge for charge in tariff.charges if charge.id in ids)
    return " + ".join(version.name_of(tariff, charge).pick(get_language()) for charge in named)


def _charge_rules(version: Version, tariff: Tariff, charge: charges.Charge) -> Iterator[Message]:
    if charge.season:
        yield Message("Applies %(season)s.", season=_season(version, charge.season))
    if charge.only_if:
        yield Message("Only if: %(fact)s.", fact=str(LABELS[charge.only_if]))
    if charge.unless:
        yield Message("Not if: %(fact)s.", fact=str(LABELS[charge.unless]))
    match charge:
        case charges.Energy():
            yield from _energy(charge)
        case charges.Excess():
            yield Message("Paid on top of the energy charge.")
        case charges.Capacity():
            yield from _capacity(charge)
        case charges.Demand():
            yield from _demand(version, tariff, charge)
        case charges.Reactive():
            yield Message(
                "For the kVAr above %(percent)s%% of the year's highest kW.", percent=charge.free_percent
            )
        case charges.Minimum(window="month"):
            yield Message(
                "The least that is paid each month for: %(charges)s.",
                charges=_names(version, tariff, charge.of),
            )
        case charges.Minimum():
            yield Message(
                "The least that is paid for: %(charges)s.", charges=_names(version, tariff, charge.of)
            )
        case charges.Shortfall():
            yield Message(
                "For %(percent)s%% of what the year's use falls short of %(kwh)s kWh.",
                percent=(charge.share * 100).normalize(),
                kwh=charge.kwh,
            )
        case charges.Surcharge():
            yield Message("Added to: %(charges)s.", charges=_names(version, tariff, charge.of))
            yield from _surcharge(charge)
        case charges.Relief():
            yield Message("Taken off the bill.")
            if charge.daily_cap:
                yield Message("At most %(kwh)s kWh a day.", kwh=charge.daily_cap)
            for key, cap in charge.daily_cap_in.items():
                yield Message("At most %(kwh)s kWh a day %(season)s.", kwh=cap, season=_season(version, key))
    if isinstance(charge, charges.Timed) and charge.year_days:
        yield Message("A year counts as %(days)s days.", days=charge.year_days)


def _energy(charge: charges.Energy) -> Iterator[Message]:
    if charge.on_top:
        yield Message("Paid on top of the energy charge.")
    if not (block := charge.block):
        return
    unit = _MEASURES[block.measure]
    if block.up_to is None:
        yield Message("Above %(start)s %(unit)s.", start=block.above, unit=unit)
    else:
        yield Message("From %(start)s to %(end)s %(unit)s.", start=block.above, end=block.up_to, unit=unit)


def _capacity(charge: charges.Capacity) -> Iterator[Message]:
    terms = []
    for term in charge.count:
        fact = str(_("Number of rooms") if term.fact == "rooms_m2" else LABELS[term.fact])
        fact = fact if term.times == 1 else f"{formats.number(term.times)} × {fact}"
        if term.whole:
            fact = formats.say(Message("%(fact)s in whole units", fact=fact))
        if term.unless_given:
            other = str(LABELS[term.unless_given])
            fact = formats.say(Message("%(fact)s, unless “%(other)s” is given", fact=fact, other=other))
        terms.append(fact)
    yield Message("Paid for: %(terms)s.", terms=" + ".join(terms))
    for rooms in (term.rooms for term in charge.count):
        if rooms.half_below_m2:
            yield Message("A room under %(area)s m² is half a room.", area=rooms.half_below_m2)
        if rooms.one_for_each_m2:
            yield Message("A room counts once for each %(area)s m² begun.", area=rooms.one_for_each_m2)
        if rooms.at_most:
            yield Message("A room counts at most %(count)s times.", count=rooms.at_most)
    unit = Message("rooms") if charge.unit == "room" else charge.unit.replace("2", "²")
    if charge.at_least:
        yield Message("At least %(size)s %(unit)s are paid for.", size=charge.at_least, unit=unit)
    if charge.free:
        yield Message("Another charge covers the first %(size)s %(unit)s.", size=charge.free, unit=unit)


def _demand(version: Version, tariff: Tariff, charge: charges.Demand) -> Iterator[Message]:
    if charge.window == "month":
        yield Message("Each month pays for its own peak.")
    elif charge.peaks == 1:
        yield Message("For the year's highest peak.")
    else:
        yield Message("For the mean of the year's %(count)s highest monthly peaks.", count=charge.peaks)
    for fact, count in charge.peaks_if.items():
        yield Message("%(fact)s: the %(count)s highest.", fact=str(LABELS[fact]), count=count)
    yield Message("A peak is a mean over %(minutes)s minutes.", minutes=tariff.peak_minutes)
    if charge.peak_season:
        yield Message("Only peaks %(season)s count.", season=_season(version, charge.peak_season))
    for key, divisor in charge.peak_divisors.items():
        yield Message(
            "Peaks %(season)s are divided by %(divisor)s.", season=_season(version, key), divisor=divisor
        )
    if charge.at_least:
        yield Message("At least %(size)s %(unit)s are paid for.", size=charge.at_least, unit="kW")
    if percent := charge.at_least_contracted_percent:
        yield Message("At least %(percent)s%% of the contracted kW are paid for.", percent=percent)
    if charge.on_estimate:
        yield Message("Paid on an agreed estimate until a peak exceeds it.")


def _surcharge(charge: charges.Surcharge) -> Iterator[Message]:
    if charge.voltage_below_kv:
        yield Message("Applies below %(kv)s kV.", kv=charge.voltage_below_kv)
    if charge.power_factor_below and charge.per_point:
        yield Message(
            "Once for each 0,01 that the power factor is under %(limit)s.", limit=charge.power_factor_below
        )
    elif charge.power_factor_below:
        yield Message("Applies when the power factor is under %(limit)s.", limit=charge.power_factor_below)
    if charge.kvar_from_percent:
        yield Message(
            "Applies when the kVAr reach %(percent)s%% of the kW.", percent=charge.kvar_from_percent
        )
