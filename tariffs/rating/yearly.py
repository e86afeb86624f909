"""What a stint's charges come to so far. Each depends only on the use up to the stint's end."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_HALF_DOWN, Decimal

from tariffs.rating import charges, running
from tariffs.rating.assembly import rounded_sum
from tariffs.rating.figures import NOTHING, ONE, money, shown
from tariffs.rating.instalments import has_estimate, instalment
from tariffs.rating.pieces import Part, Piece
from tariffs.rating.stint import Stint
from utility.messages import Message
from utility.periods import Period


def parts_of(stint: Stint) -> list[Part]:
    """Every charge but relief and rent, on every piece of the stint."""
    parts: list[Part] = []
    later: dict[str, list[tuple[Piece, charges.Charge]]] = {}
    for piece in stint.pieces:
        on_estimate = () if stint.settled or not has_estimate(piece) else piece.plan.instalment_headings
        for charge in piece.plan.tariff.charges:
            if not piece.pays(charge):
                continue
            if isinstance(charge, charges.Minimum | charges.Surcharge):
                later.setdefault(charge.id, []).append((piece, charge))
            elif charge.id in on_estimate:
                parts.append(instalment(piece, charge))
            elif part := _part(stint, piece, charge):
                parts.append(part)
    # These are charges on other charges, so they come last, in the order that the tariff lists them.
    for paying in sorted(
        later.values(), key=lambda pairs: pairs[-1][0].plan.headings[pairs[-1][1].id].position
    ):
        parts += _top_ups([(piece, own) for piece, own in paying if isinstance(own, charges.Minimum)], parts)
        for piece, own in paying:
            if isinstance(own, charges.Surcharge):
                parts += list(_surcharge(piece, own, parts))
    return parts


def _part(stint: Stint, piece: Piece, charge: charges.Charge) -> Part | None:
    match charge:
        case charges.Energy(block=None):
            return running.energy_part(piece, charge)
        case charges.Fixed():
            return running.timed_part(piece, charge, piece.rate(charge))
        case charges.Energy(block=charges.Block() as block):
            return _block(stint, piece, charge, block)
        case charges.Excess():
            return running.excess_part(piece, charge)
        case charges.Capacity():
            return running.capacity_part(piece, charge)
        case charges.Demand():
            chargeable = stint.chargeable(piece, charge)
            part = running.timed_part(
                piece, charge, piece.rate(charge), chargeable.kw, "kW-day", chargeable.working
            )
            part.tag = piece.period.start.month if charge.window == "month" else None
            return part
        case charges.Reactive():
            return _reactive(stint, piece, charge)
        case charges.Shortfall() if stint.settled and piece is stint.pieces[-1]:
            return _shortfall(stint, piece, charge)
    return None


def _block(stint: Stint, piece: Piece, charge: charges.Energy, block: charges.Block) -> Part | None:
    month = piece.period.start.month if block.measure == "kwh-a-month" else None
    pooled = [
        other
        for other in stint.pieces
        if month in (None, other.period.start.month)
        and (not charge.season or other.period.start in piece.plan.seasons[charge.season])
        and other.switched_on(charge)
    ]
    used, own = sum((other.kwh_in(charge.band) for other in pooled), NOTHING), piece.kwh_in(charge.band)
    if block.measure in ("kwh-a-year", "kwh-a-month"):
        days, whole = sum(other.days for other in pooled), piece.month_days if month else piece.year_days
        scale = Decimal(days) / whole
        steps = [
            Message("The block limits have accrued for %(days)s of %(whole)s days.", days=days, whole=whole)
        ]
        kwh = block.kwh_within(scale, NOTHING, used) * own / used if used else NOTHING
    else:
        scale, steps = ONE, []
        if block.measure == "hours-of-use":
            demand = next(other for other in piece.plan.tariff.charges if isinstance(other, charges.Demand))
            scale = stint.chargeable(piece, demand).kw
            steps = [
                Message("The block limits are hours of use × the chargeable %(kw)s kW.", kw=shown(scale))
            ]
        before = sum((other.kwh_in(charge.band) for other in pooled[: pooled.index(piece)]), NOTHING)
        kwh = block.kwh_within(scale, before, before + own)
    if not kwh:
        return None
    above, used = shown(block.above * scale), shown(used)
    if block.up_to is None:
        steps.append(
            Message(
                "Of the %(used)s kWh so far, this block takes those above %(above)s.", used=used, above=above
            )
        )
    else:
        steps.append(
            Message(
                "Of the %(used)s kWh so far, this block takes those from %(above)s to %(up_to)s.",
                used=used,
                above=above,
                up_to=shown(block.up_to * scale),
            )
        )
    rate, sold = piece.rate(charge), NOTHING if charge.on_top else kwh
    heading = piece.plan.headings[charge.id]
    return Part(heading, piece, kwh, "kWh", rate.amount, rate.contract, (*steps, *rate.working), sold, month)


def highest_reactive(stint: Stint, piece: Piece) -> tuple[Decimal, Decimal]:
    """The year's highest kVAr and its highest kW."""
    year, minutes = Period.year_of(piece.period.start), piece.plan.tariff.peak_minutes
    kvar, kw = (
        max((peak.value for peak in stint.peaks(register, minutes, year)), default=NOTHING)
        for register in ("kvar", "kw")
    )
    return kvar, kw


def _reactive(stint: Stint, piece: Piece, charge: charges.Reactive) -> Part | None:
    kvar, kw = highest_reactive(stint, piece)
    excess = kvar - kw * charge.free_percent / 100
    if excess <= 0 or not (rate := piece.rate_or_none(charge)):
        return None
    step = Message(
        "The year's highest %(kvar)s kVAr, less %(percent)s%% of its highest %(kw)s kW, is %(excess)s kVAr.",
        kvar=shown(kvar),
        percent=shown(charge.free_percent),
        kw=shown(kw),
        excess=shown(excess),
    )
    return running.timed_part(piece, charge, rate, excess, "kVAr-day", [step])


def _shortfall(stint: Stint, piece: Piece, charge: charges.Shortfall) -> Part | None:
    least, used = charge.kwh * stint.share_of_year, stint.kwh
    if used >= least:
        return None
    rate = piece.rate(charge)
    steps = (
        Message(
            "The least use of %(yearly)s kWh a year is %(least)s kWh for %(days)s days.",
            yearly=shown(charge.kwh),
            least=shown(least),
            days=stint.period.days,
        ),
        Message(
            "The use was %(used)s kWh, and this line bills %(percent)s%% of the %(short)s kWh short.",
            used=shown(used),
            percent=shown(charge.share * 100),
            short=shown(least - used),
        ),
    )
    kwh, heading = (least - used) * charge.share, piece.plan.headings[charge.id]
    return Part(heading, piece, kwh, "kWh", rate.amount, rate.contract, (*steps, *rate.working))


def _top_ups(paying: Sequence[tuple[Piece, charges.Minimum]], parts: Sequence[Part]) -> list[Part]:
    by_month: dict[int | None, list[tuple[Piece, charges.Minimum]]] = {}
    for piece, charge in paying:
        month = piece.period.start.month if charge.window == "month" else None
        by_month.setdefault(month, []).append((piece, charge))
    return [replace(part, tag=month) for month, own in by_month.items() for part in _top_up(own, parts)]


def _top_up(paying: Sequence[tuple[Piece, charges.Minimum]], parts: Sequence[Part]) -> list[Part]:
    accrued = [running.timed_part(piece, charge, piece.rate(charge)) for piece, charge in paying]
    covered = dict(paying)
    least = money(sum((part.amount for part in accrued), NOTHING))
    charged = rounded_sum(
        [part for part in parts if part.piece in covered and part.heading.charge in covered[part.piece].of]
    )
    if charged >= least:
        return []
    days = sum(piece.days for piece in covered)
    step = Message(
        "The minimum for %(days)s days is %(least)s kr., and the other charges come to %(charged)s kr.",
        days=days,
        least=least,
        charged=charged,
    )
    return [
        Part(
            part.heading,
            part.piece,
            (least - charged) * part.piece.days / days,
            "each",
            None,
            part.contract,
            (*part.working, step),
        )
        for part in accrued
    ]


def surcharge_cause(piece: Piece, charge: charges.Surcharge) -> tuple[Decimal, Message] | None:
    """How many times over the surcharge applies to a piece, and why. None where it does not."""
    usage, tests = (
        piece.metered.usage,
        (charge.voltage_below_kv, charge.power_factor_below, charge.kvar_from_percent),
    )
    if not any(tests):
        return ONE, Message("The surcharge applies to all use on this tariff.")
    if limit := charge.voltage_below_kv:
        if (voltage := piece.facts.voltage_kv) is None:
            raise piece.missing_fact("voltage_kv")
        if voltage < limit:
            return ONE, Message(
                "Supply is at %(kv)s kV, below %(limit)s kV.", kv=shown(voltage), limit=shown(limit)
            )
    if usage.estimated:
        return None
    first, last, factor = usage.period.start, usage.period.last_day, usage.power_factor
    if (limit := charge.power_factor_below) and factor is not None and factor < limit:
        times = ((limit - factor) * 100).to_integral_value(ROUND_HALF_DOWN) if charge.per_point else ONE
        cause = Message(
            "From %(first)s to %(last)s the power factor was %(factor)s, below %(limit)s.",
            first=first,
            last=last,
            factor=shown(factor),
            limit=shown(limit),
        )
        return (times, cause) if times else None
    if (limit := charge.kvar_from_percent) and usage.kvar:
        kw = max(
            (peak.value for peak in piece.metered.peaks("kw", piece.plan.tariff.peak_minutes)), default=None
        )
        if kw is not None and usage.kvar * 100 >= kw * limit:
            return ONE, Message(
                "From %(first)s to %(last)s, %(kvar)s kVAr reached %(percent)s%% of the peak of %(kw)s kW.",
                first=first,
                last=last,
                kvar=shown(usage.kvar),
                percent=shown(limit),
                kw=shown(kw),
            )
    return None


def _surcharge(piece: Piece, charge: charges.Surcharge, parts: Sequence[Part]) -> Iterator[Part]:
    if not (cause := surcharge_cause(piece, charge)) or not (rate := piece.rate_or_none(charge)):
        return
    percent = rate.amount * cause[0]
    base = sum(
        (part.amount for part in parts if part.piece is piece and part.heading.charge in charge.of), NOTHING
    )
    step = Message(
        "The surcharge is %(percent)s%% of these charges: %(charges)s.",
        percent=shown(percent),
        charges=", ".join(charge.of),
    )
    working = (cause[1], *rate.working, step)
    yield Part(piece.plan.headings[charge.id], piece, base, "kr", percent / 100, rate.contract, working)
