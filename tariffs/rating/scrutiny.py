"""What the engine refuses to price, and what it prices but wants a person to see."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby

from tariffs.rating import charges, yearly
from tariffs.rating.book import PriceBook
from tariffs.rating.eligibility import power_objection
from tariffs.rating.figures import NOTHING, shown
from tariffs.rating.instalments import has_estimate
from tariffs.rating.lines import Flag
from tariffs.rating.metering import READING_SLACK_DAYS
from tariffs.rating.pieces import Piece
from tariffs.rating.stint import Stint, possible_divisors
from utility.messages import Message, Refusal

_REGISTER_NAMES = {
    "kw": Message("the peak (kw)"),
    "kvar": Message("the reactive peak (kvar)"),
    "power_factor": Message("the power factor"),
    "excess": Message("the excess register"),
}


def refuse_gaps(book: PriceBook, piece: Piece) -> None:
    """Refuse a piece that lacks what its tariff needs, or names what its price list does not have."""
    plan, metered = piece.plan, piece.metered
    if plan.metered and metered.kwh is None:
        raise metered.refusal(Message("Tariff %(tariff)s needs the energy used.", tariff=plan.code), "kwh")
    for name in piece.facts.rentals:
        if not any(name in version.rentals for version in book.versions(plan.version.schedule)):
            message = Message(
                "The price list %(schedule)s has no rental %(rental)s.",
                schedule=plan.version.schedule,
                rental=name,
            )
            raise Refusal(message, "rentals")
    for name, price in piece.terms.contract.prices.items() if piece.terms.contract else ():
        _refuse_odd_price(piece, name, price)
    if metered.usage.estimated:
        return
    for charge in plan.tariff.charges:
        if (register := _missing_register(piece, charge)) and piece.pays(charge):
            cause = Message(
                "Tariff %(tariff)s needs a reading of %(register)s.",
                tariff=plan.code,
                register=_REGISTER_NAMES.get(register, register),
            )
            raise metered.refusal(cause, register)


def _refuse_odd_price(piece: Piece, name: str, price: Decimal) -> None:
    plan = piece.plan
    if name not in plan.headings and (
        name.endswith("/floor") or f"{plan.code}/{name}" not in plan.prices.slots
    ):
        message = Message(
            "Tariff %(tariff)s has no price called %(name)s. It has %(names)s.",
            tariff=plan.code,
            name=name,
            names=", ".join(plan.headings),
        )
        raise Refusal(message, "prices")
    if price < 0:
        raise Refusal(Message("The agreed price for %(name)s is negative.", name=name), "prices")


def _missing_register(piece: Piece, charge: charges.Charge) -> str | None:
    metered, usage = piece.metered, piece.metered.usage
    if charge.type in ("demand", "reactive") and usage.kw is None and not metered.steps:
        return "kw"
    if charge.type == "reactive" and usage.kvar is None:
        return "kvar"
    if charge.type == "excess" and metered.excess(piece.period, piece.facts.set_kw) is None:
        return "excess"
    if charge.type == "surcharge" and charge.only_if and usage.power_factor is None:
        # Someone has switched this charge on, so it must not lapse for want of a reading.
        if getattr(charge, "kvar_from_percent", None):
            return "kvar" if usage.kvar is None else None
        return "power_factor" if getattr(charge, "power_factor_below", None) else None
    return None


def flags_of_pieces(pieces: Sequence[Piece]) -> Iterator[Flag]:
    for _, group in groupby(pieces, lambda piece: (piece.metered, piece.terms.schedule, piece.terms.tariff)):
        own = list(group)
        yield from _out_of_season(own)
        yield from (Flag(notice, holds=False) for notice in _metering_notices(own[0]))
    for piece in pieces:
        if objection := power_objection(piece.plan.code, piece.plan.tariff, piece.facts.set_kw):
            yield Flag(objection, holds=True)
        yield from (Flag(notice, holds=False) for notice in _rental_notices(piece))


def _out_of_season(pieces: list[Piece]) -> Iterator[Flag]:
    outside = [piece for piece in pieces if not piece.plan.supplies_on(piece.period.start)]
    if not (kwh := sum((piece.kwh for piece in outside), NOTHING)):
        return
    days = sum(piece.days for piece in outside)
    read_late = len(outside) < len(pieces) and days <= READING_SLACK_DAYS and not pieces[0].metered.steps
    message = Message(
        "Tariff %(tariff)s has no supply on %(days)s of the days from %(first)s to %(last)s, "
        "yet %(kwh)s kWh fall on them. They are priced as if in season.",
        tariff=pieces[0].plan.code,
        days=days,
        first=pieces[0].period.start,
        last=pieces[-1].period.last_day,
        kwh=shown(kwh),
    )
    yield Flag(message, holds=not read_late)


def _metering_notices(piece: Piece) -> Iterator[Message]:
    plan, metered = piece.plan, piece.metered
    if piece.kwh and not plan.metered:
        yield Message("Tariff %(tariff)s has no meter, so the energy given is not billed.", tariff=plan.code)
    if abs(metered.scale - 1) * 100 > 1:
        yield Message(
            "The intervals add up to %(total)s kWh, and were scaled to the metered %(kwh)s kWh.",
            total=shown(sum(metered.steps, NOTHING)),
            kwh=shown(metered.kwh or NOTHING),
        )
    if not plan.to_date:
        return
    minutes = plan.tariff.peak_minutes
    for charge in plan.tariff.charges:
        if not isinstance(charge, charges.Demand):
            continue
        if metered.steps and metered.too_coarse_for(minutes) and metered.usage.kw is None:
            yield Message(
                "Intervals of %(given)s minutes cannot show a peak of %(wanted)s minutes, "
                "so it may be too low.",
                given=metered.minutes,
                wanted=minutes,
            )
        if any(len(possible_divisors(plan, charge, peak.days)) > 1 for peak in metered.peaks("kw", minutes)):
            yield Message(
                "The peak read on %(day)s has no date, so it counts as if it fell in the dearest season.",
                day=metered.period.end,
            )


def _rental_notices(piece: Piece) -> Iterator[Message]:
    plan, facts = piece.plan, piece.facts
    unlisted = [name for name in facts.rentals if name not in plan.version.rentals]
    if facts.rented_value and not plan.version.rent_by_value:
        unlisted.append("rented_value")
    for name in unlisted:
        yield Message(
            "The version from %(day)s has no rent for %(rental)s, so none is charged.",
            day=plan.version.valid_from,
            rental=name,
        )
    if (wanted := plan.tariff.eligibility.needs_rental) and not set(wanted) & set(facts.rentals):
        yield Message(
            "Tariff %(tariff)s calls for the rent of one of %(rentals)s, but none is recorded.",
            tariff=plan.code,
            rentals=", ".join(wanted),
        )


def flags_of_stint(stint: Stint) -> Iterator[Flag]:
    notices = list(_yearly_use_notices(stint))
    for piece in stint.pieces:
        if piece.billed_now:
            notices += _reactive_notices(stint, piece)
    last = stint.pieces[-1]
    if last.plan.tariff.instalments and not stint.settled and not has_estimate(last):
        notices.append(
            Message("No estimate is agreed for instalments, so the year so far is billed as measured.")
        )
    return (Flag(notice, holds=False) for notice in notices)


def _yearly_use_notices(stint: Stint) -> Iterator[Message]:
    plan, year, used = stint.pieces[-1].plan, str(stint.period.start.year), stint.kwh
    rules = plan.tariff.eligibility
    before = sum((piece.kwh for piece in stint.pieces if not piece.billed_now), NOTHING)
    if rules.below_yearly_kwh and before < rules.below_yearly_kwh <= used:
        yield Message(
            "The use in %(year)s has reached %(kwh)s kWh, "
            "and tariff %(tariff)s is for less than %(limit)s kWh a year.",
            year=year,
            kwh=shown(used),
            tariff=plan.code,
            limit=shown(rules.below_yearly_kwh),
        )
    if rules.least_yearly_kwh and stint.settled and used < rules.least_yearly_kwh * stint.share_of_year:
        yield Message(
            "The use in %(days)s days of %(year)s was %(kwh)s kWh, "
            "and tariff %(tariff)s is for at least %(limit)s kWh a year.",
            days=stint.period.days,
            year=year,
            kwh=shown(used),
            tariff=plan.code,
            limit=shown(rules.least_yearly_kwh),
        )


def _reactive_notices(stint: Stint, piece: Piece) -> Iterator[Message]:
    for charge in piece.plan.tariff.charges:
        if not (cause := _poor_power_factor(stint, piece, charge)) or not piece.in_season_for(charge):
            continue
        if not piece.switched_on(charge):
            yield Message("%(cause)s The charge for it is not switched on.", cause=cause)
        elif piece.rate_or_none(charge) is None:
            yield Message("%(cause)s No price is agreed for it, so nothing is charged.", cause=cause)


def _poor_power_factor(stint: Stint, piece: Piece, charge: charges.Charge) -> Message | None:
    if isinstance(charge, charges.Surcharge) and (charge.power_factor_below or charge.kvar_from_percent):
        found = yearly.surcharge_cause(piece, charge)
        return found[1] if found else None
    if isinstance(charge, charges.Reactive) and piece.metered.usage.kvar:
        kvar, kw = yearly.highest_reactive(stint, piece)
        if kvar * 100 >= kw * charge.free_percent:
            return Message(
                "The year's highest %(kvar)s kVAr has reached %(percent)s%% of its highest %(kw)s kW.",
                kvar=shown(kvar),
                percent=shown(charge.free_percent),
                kw=shown(kw),
            )
    return None
