"""Charges that depend only on the days being billed: energy, fixed fees, sizes, rent and relief."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, Decimal
from itertools import groupby

from tariffs.rating import charges
from tariffs.rating.figures import NOTHING, ONE, shown, shown_price
from tariffs.rating.pieces import Part, Piece, Rate, origin, unpriced
from tariffs.rating.plan import Heading
from utility.messages import Message


def energy_part(piece: Piece, charge: charges.Energy) -> Part:
    rate, kwh = piece.rate(charge), piece.kwh_in(charge.band)
    working = (_band_step(piece, charge.band, kwh), *rate.working) if charge.band else rate.working
    sold = NOTHING if charge.on_top else kwh
    return Part(piece.plan.headings[charge.id], piece, kwh, "kWh", rate.amount, rate.contract, working, sold)


def _band_step(piece: Piece, band: str, kwh: Decimal) -> Message:
    first, last, kwh = piece.period.start, piece.period.last_day, shown(kwh)
    if piece.metered.steps:
        return Message(
            "From %(first)s to %(last)s the intervals put %(kwh)s kWh in the band %(band)s.",
            first=first,
            last=last,
            kwh=kwh,
            band=band,
        )
    if piece.metered.usage.estimated:
        return Message(
            "From %(first)s to %(last)s the band %(band)s gets %(kwh)s kWh, by its share of the hours.",
            first=first,
            last=last,
            kwh=kwh,
            band=band,
        )
    return Message(
        "From %(first)s to %(last)s the register of the band %(band)s gives %(kwh)s kWh.",
        first=first,
        last=last,
        kwh=kwh,
        band=band,
    )


def excess_part(piece: Piece, charge: charges.Excess) -> Part:
    rate = piece.rate(charge)
    kwh = piece.metered.excess(piece.period, piece.facts.set_kw) or NOTHING
    step = Message(
        "From %(first)s to %(last)s, %(kwh)s kWh were above the set demand, and pay this price as well.",
        first=piece.period.start,
        last=piece.period.last_day,
        kwh=shown(kwh),
    )
    heading = piece.plan.headings[charge.id]
    return Part(heading, piece, kwh, "kWh", rate.amount, rate.contract, (step, *rate.working))


def daily_price(piece: Piece, charge: charges.Timed, price: Decimal) -> tuple[Decimal, Message]:
    """What one day of the piece costs, and why."""
    listed = shown_price(price)
    if charge.per == "day":
        return price, Message("The price is %(price)s kr. a day.", price=listed)
    if charge.per == "month":
        days = piece.month_days
        return price / days, Message(
            "The price is %(price)s kr. a month of %(days)s days.", price=listed, days=days
        )
    if charge.per == "season":
        season = piece.plan.seasons[charge.season or piece.plan.tariff.season or ""]
        days = season.days_in(piece.period.start.year)
        return price / days, Message(
            "The price is %(price)s kr. a season of %(days)s days.", price=listed, days=days
        )
    return _daily_share(price, charge.year_days or piece.year_days)


def _daily_share(price: Decimal, days: int) -> tuple[Decimal, Message]:
    return price / days, Message(
        "The price is %(price)s kr. a year of %(days)s days.", price=shown_price(price), days=days
    )


def timed_part(
    piece: Piece,
    charge: charges.Timed,
    rate: Rate,
    size: Decimal = ONE,
    unit: str = "day",
    steps: Sequence[Message] = (),
) -> Part:
    price, step = daily_price(piece, charge, rate.amount)
    working = (*steps, *rate.working, step)
    return Part(piece.plan.headings[charge.id], piece, size * piece.days, unit, price, rate.contract, working)


def capacity_part(piece: Piece, charge: charges.Capacity) -> Part:
    given = {term.fact for term in charge.count if _is_given(piece, term.fact)}
    if not given:
        raise piece.missing_fact(" / ".join(term.fact for term in charge.count))
    size, steps = NOTHING, []
    for term in charge.count:
        if term.fact in given and not (term.unless_given and _is_given(piece, term.unless_given)):
            count, step = _count(piece, term)
            size += count * term.times
            steps.append(step)
            if term.times != 1:
                counted = shown(count * term.times)
                steps.append(
                    Message(
                        "At %(times)s each, that counts as %(size)s.", times=shown(term.times), size=counted
                    )
                )
    if size < charge.at_least:
        size = charge.at_least
        steps.append(Message("At least %(least)s must be paid for.", least=shown(size)))
    if charge.free:
        size = max(size - charge.free, NOTHING)
        steps.append(Message("The first %(free)s are covered by another charge.", free=shown(charge.free)))
    steps.append(Message("The quantity is %(size)s for each day.", size=shown(size)))
    part = timed_part(piece, charge, piece.rate(charge), size, f"{charge.unit}-day", steps)
    part.tag = size
    return part


def _is_given(piece: Piece, fact: str) -> bool:
    return getattr(piece.facts, fact) not in (None, ())


def _count(piece: Piece, term: charges.Term) -> tuple[Decimal, Message]:
    value = getattr(piece.facts, term.fact)
    if term.fact == "rooms_m2":
        count = sum((_rooms(area, term.rooms) for area in value), NOTHING)
        areas = "; ".join(str(shown(area)) for area in value)
        return count, Message(
            "Rooms of %(areas)s m² count as %(count)s rooms.", areas=areas, count=shown(count)
        )
    count = shown(value // 1 if term.whole else value)
    return count, {
        "set_kw": Message("The set or installed power is %(count)s kW.", count=count),
        "contracted_kw": Message("The contracted power is %(count)s kW.", count=count),
        "machine_kw": Message("The machines count as %(count)s kW.", count=count),
        "floor_m2": Message("The floor area counts as %(count)s m².", count=count),
        "half_rate_m2": Message("The further area at a lower rate is %(count)s m².", count=count),
    }[term.fact]


def _rooms(area: Decimal, rules: charges.Rooms) -> Decimal:
    if rules.half_below_m2 and area < rules.half_below_m2:
        return Decimal("0.5")
    count = (area / rules.one_for_each_m2).to_integral_value(ROUND_CEILING) if rules.one_for_each_m2 else ONE
    return min(count, rules.at_most or count)


def rental_parts(piece: Piece) -> Iterator[Part]:
    plan, facts = piece.plan, piece.facts
    for name, count in sorted(Counter(facts.rentals).items()):
        if name not in plan.version.rentals:
            continue  # flagged, or refused, by the input checks
        path = f"rentals/{name}"
        price = plan.prices.amount(path)
        if price is None:
            raise unpriced(plan, path)
        steps = list(origin(plan, path))
        if count > 1:
            steps.append(Message("%(count)s such devices are rented.", count=count))
        yield _rent(piece, plan.rental_headings[name], price, count, steps)
    if facts.rented_value and (by_value := plan.version.rent_by_value):
        step = Message(
            "The yearly rent is %(percent)s%% of the devices' value of %(value)s kr.",
            percent=shown(by_value.percent),
            value=shown(facts.rented_value),
        )
        yield _rent(piece, plan.rental_headings[""], facts.rented_value * by_value.percent / 100, 1, [step])


def _rent(piece: Piece, heading: Heading, yearly: Decimal, count: int, steps: list[Message]) -> Part:
    price, step = _daily_share(yearly, piece.year_days)
    return Part(heading, piece, Decimal(count * piece.days), "day", price, "", (*steps, step), tag=count)


def relief_parts(pieces: Sequence[Piece]) -> Iterator[Part]:
    """Caps are pooled over the part of each reading period that lies in one version."""
    for (_, plan), group in groupby(pieces, lambda piece: (piece.metered, piece.plan)):
        pooled = list(group)
        for charge in plan.tariff.charges:
            if isinstance(charge, charges.Relief) and (
                own := [piece for piece in pooled if piece.pays(charge)]
            ):
                yield from _relief(own, charge)


def _relief(pieces: list[Piece], charge: charges.Relief) -> Iterator[Part]:
    used = sum((piece.kwh for piece in pieces), NOTHING)
    covered, steps = used, []
    if charge.daily_cap:
        days_at: Counter[Decimal] = Counter()
        for piece in pieces:
            seasons, day = piece.plan.seasons, piece.period.start
            caps = [cap for name, cap in charge.daily_cap_in.items() if day in seasons[name]]
            days_at[max(caps, default=charge.daily_cap)] += piece.days
        covered = min(used, sum((cap * days for cap, days in days_at.items()), NOTHING))
        steps = [
            Message(
                "%(days)s days at %(cap)s kWh a day allow %(kwh)s kWh.", days=days, cap=cap, kwh=cap * days
            )
            for cap, days in days_at.items()
        ]
    steps.append(
        Message(
            "From %(first)s to %(last)s it covers %(covered)s of the %(used)s kWh used.",
            first=pieces[0].period.start,
            last=pieces[-1].period.last_day,
            covered=shown(covered),
            used=shown(used),
        )
    )
    for piece in pieces:
        rate = piece.rate(charge)
        kwh = covered * piece.kwh / used if used else NOTHING
        yield Part(
            piece.plan.headings[charge.id],
            piece,
            kwh,
            "kWh",
            -rate.amount,
            rate.contract,
            (*steps, *rate.working),
        )
