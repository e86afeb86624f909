"""The check that every reading gets, whichever way it comes in."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from connections.metering.models import Meter, Reading
from connections.metering.spans import Figures
from connections.metering.supply import Supply
from utility.messages import Message, Refusal
from utility.periods import Period
from utility.profile.models import Profile

# A difference this small is no cause for doubt, whatever the ratio.
_TRIFLE_KWH = 10
# Energy below this part of what the peak could have given is too little to be borne out by it.
_LEAST_LOAD_FACTOR = Decimal("0.1")


@dataclass(frozen=True)
class Verdict:
    """`doubt` is empty for a reading that looks right."""

    doubt: str
    previous: Figures | None = None
    kwh: Decimal | None = None
    expected: Decimal | None = None


def refuse_impossible(meter: Meter, figures: Figures, today: date) -> None:
    """What no review could make right. Each refusal names the `Figures` field at fault."""
    refuse_if_undone(meter)
    if figures.date > today:
        raise Refusal(Message("A reading cannot be dated in the future."), "date")
    if figures.date < meter.installed_on:
        raise Refusal(Message("The meter was not installed until %(day)s.", day=meter.installed_on), "date")
    if meter.removed_on and figures.date > meter.removed_on:
        raise Refusal(Message("The meter was removed on %(day)s.", day=meter.removed_on), "date")
    refuse_unshowable(meter, figures)
    if figures.power_factor is not None and not 0 < figures.power_factor <= 1:
        raise Refusal(Message("A power factor is above 0, and at most 1."), "power_factor")
    if figures.peak_on and figures.peak_on >= figures.date:
        raise Refusal(Message("The peak must come before the day of the reading."), "peak_on")


def refuse_if_undone(meter: Meter) -> None:
    if meter.is_undone:
        raise Refusal(
            Message("The exchange that put up meter %(meter)s has been undone.", meter=meter.number)
        )


def refuse_unshowable(meter: Meter, figures: Figures) -> None:
    for name in ("value", "excess_value", "kw", "kvar"):
        if (getattr(figures, name) or 0) < 0:
            raise Refusal(Message("A meter shows no negative figures."), name)
    for name in ("value", "excess_value"):
        if meter.digits and (getattr(figures, name) or 0) >= 10**meter.digits:
            raise Refusal(Message("This meter has only %(digits)s digits.", digits=meter.digits), name)


def judge(supply: Supply, meter: Meter, figures: Figures, profile: Profile) -> Verdict:
    """Compare figures with the meter's accepted readings, and with the use that was expected."""
    accepted = [] if meter.is_undone else supply.readings[meter.pk]
    previous = next((one for one in reversed(accepted) if one.date < figures.date), None)
    kwh = expected = None
    if previous:
        kwh = meter.advance(previous.value, figures.value)
        expected = supply.expected_use(Period(previous.date, figures.date))
    if accepted and accepted[-1].date >= figures.date:
        is_repeat = any(one.date == figures.date for one in accepted)
        doubt: str = Reading.Doubt.REPEAT if is_repeat else Reading.Doubt.OUT_OF_ORDER
    elif previous is None or kwh is None:
        doubt = ""
    elif figures.value < previous.value:
        plausible = is_rollover(meter, previous.value, figures.value) and not _use_doubt(
            kwh, expected, profile
        )
        doubt = "" if plausible else Reading.Doubt.BACKWARDS
    elif figures.excess_value is not None and not runs_forward(
        meter, previous.excess_value or Decimal(0), figures.excess_value
    ):
        doubt = Reading.Doubt.BACKWARDS
    elif _fits_its_peak(kwh, figures, previous):
        doubt = ""
    else:
        doubt = _use_doubt(kwh, expected, profile)
    if previous and not runs_forward(meter, previous.value, figures.value):
        kwh = (figures.value - previous.value) * meter.multiplier
    return Verdict(doubt, previous, kwh, expected)


def is_rollover(meter: Meter, earlier: Decimal, later: Decimal) -> bool:
    """A lower value can only have rolled over if forwards is the shorter way round the dial."""
    return bool(meter.digits) and earlier - later > Decimal(10) ** (meter.digits or 0) / 2


def runs_forward(meter: Meter, earlier: Decimal, later: Decimal) -> bool:
    return later >= earlier or is_rollover(meter, earlier, later)


def _fits_its_peak(kwh: Decimal, figures: Figures, previous: Figures) -> bool:
    """A plant's use follows the catch, not the calendar. Its peak is the better witness."""
    most = (figures.kw or 0) * 24 * (figures.date - previous.date).days
    return bool(kwh) and most * _LEAST_LOAD_FACTOR <= kwh <= most


def _use_doubt(kwh: Decimal, expected: Decimal | None, profile: Profile) -> str:
    if expected is None or abs(kwh - expected) <= _TRIFLE_KWH:
        return ""
    if not kwh:
        return Reading.Doubt.NO_USE
    if kwh < expected * profile.low_use_factor:
        return Reading.Doubt.LOW
    return Reading.Doubt.HIGH if kwh > expected * profile.high_use_factor else ""
