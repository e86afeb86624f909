"""Which bills a person should see before they go out."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from billing.bills.planning import Bill, expected_use, price
from billing.bills.standing import Standing
from billing.invoices.models import Part
from tariffs.rating.inputs import Usage
from tariffs.rating.lines import Kind, Line, add_up
from utility.messages import Message
from utility.profile.models import Profile


def reason_to_hold(standing: Standing, bill: Bill, profile: Profile) -> Message | None:
    if flag := next((flag for flag in bill.flags if flag.holds), None):
        return flag.message
    if bill.coverage.estimated:
        return None
    # The estimates taken back are left out of both sides.
    lines = [line for part, line in bill.draft.lines if part == Part.CHARGE]
    charged = add_up(lines).total
    if charged <= profile.hold_margin or (usual := _expected_lines(standing, bill, profile)) is None:
        return None
    expected = add_up(usual).total
    if _gross(lines) > _gross(usual) * profile.hold_factor and charged > expected + profile.hold_margin:
        return Message(
            "The period comes to %(total)s kr., where about %(expected)s kr. was expected.",
            total=charged,
            expected=expected,
        )
    return None


def _gross(lines: Iterable[Line]) -> Decimal:
    """Without what a charge billed to date gives back, which can bring an ordinary month near to zero."""
    return add_up(
        line for line in lines if line.amount > 0 or line.kind in (Kind.SUBSIDY, Kind.DISCOUNT)
    ).total


def _expected_lines(standing: Standing, bill: Bill, profile: Profile) -> Sequence[Line] | None:
    """The same days at the expected use, and with no peak far above the earlier ones."""
    period, supply = bill.coverage.period, standing.supply
    usage, expected = supply.usage(period), expected_use(supply, period, period.start)
    used = sum((one.kwh or 0 for one in usage), Decimal(0))
    if expected is None or not used:
        return None
    peaks = [span.closing.kw for span in supply.spans if span.closing.kw and span.period.end <= period.start]
    highest = max(peaks) * profile.high_use_factor if peaks and not supply.points else None
    return price(standing, [_scaled(one, expected / used, highest) for one in usage]).lines


def _scaled(usage: Usage, factor: Decimal, highest_kw: Decimal | None) -> Usage:
    if usage.kwh is None:
        return usage
    bands = usage.bands and {name: round(kwh * factor, 3) for name, kwh in usage.bands.items()}
    return replace(
        usage,
        kwh=sum(bands.values(), Decimal(0)) if bands else round(usage.kwh * factor, 3),
        bands=bands,
        excess_kwh=usage.excess_kwh and round(usage.excess_kwh * factor, 3),
        kw=min(usage.kw, highest_kw) if usage.kw and highest_kw else usage.kw,
    )
