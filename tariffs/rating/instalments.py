"""Monthly payments on an agreed estimate, which stand in for a charge until the year is settled."""

from decimal import Decimal

from tariffs.rating import charges
from tariffs.rating.figures import NOTHING, ONE, shown, shown_price
from tariffs.rating.pieces import Part, Piece
from tariffs.rating.stint import Stint
from utility.messages import Message


def _estimated_kw(piece: Piece) -> Decimal | None:
    return piece.facts.agreed_kw or piece.facts.contracted_kw


def has_estimate(piece: Piece) -> bool:
    """Whether the tariff is paid in instalments, and the facts hold the estimate that they need."""
    tariff = piece.plan.tariff
    if not tariff.instalments:
        return False
    needs_kw = any(charge.type == "demand" for charge in tariff.charges)
    needs_kwh = any(
        charge.type == "energy" and charge.id in tariff.instalments.of for charge in tariff.charges
    )
    return bool((_estimated_kw(piece) or not needs_kw) and (piece.facts.agreed_kwh or not needs_kwh))


def instalment(piece: Piece, charge: charges.Charge) -> Part:
    """A twelfth a month of what the charge would cost in the agreed year, at the piece's own prices."""
    rate, kw, sold = piece.rate(charge), _estimated_kw(piece) or NOTHING, NOTHING
    steps: list[Message] = []
    demand = next((other for other in piece.plan.tariff.charges if isinstance(other, charges.Demand)), None)
    if demand and not isinstance(charge, charges.Fixed):
        steps.append(Message("The agreed estimate of demand is %(kw)s kW.", kw=shown(kw)))
        kw = Stint.raised_to_floors(
            piece, charge if isinstance(charge, charges.Demand) else demand, kw, steps
        )
    if isinstance(charge, charges.Energy):
        agreed, block = piece.facts.agreed_kwh or ONE, charge.block or charges.Block()
        scale = {"hours-of-use": kw, "kwh-a-month": Decimal(12)}.get(block.measure, ONE)
        yearly = block.kwh_within(scale, NOTHING, agreed)
        sold = NOTHING if charge.on_top else piece.kwh * yearly / agreed
        steps.append(
            Message(
                "Of the agreed %(agreed)s kWh a year, %(kwh)s have this price.",
                agreed=shown(agreed),
                kwh=shown(yearly),
            )
        )
    else:
        times = {"month": 12, "day": piece.year_days}.get(getattr(charge, "per", ""), 1)
        yearly = times * (kw if isinstance(charge, charges.Demand) else ONE)
    steps.append(
        Message(
            "A month's instalment is a twelfth of %(quantity)s × %(price)s kr.",
            quantity=shown(yearly),
            price=shown_price(rate.amount),
        )
    )
    months, heading = Decimal(piece.days) / piece.month_days, piece.plan.instalment_headings[charge.id]
    return Part(
        heading,
        piece,
        months,
        "month",
        yearly * rate.amount / 12,
        rate.contract,
        (*rate.working, *steps),
        sold,
    )
