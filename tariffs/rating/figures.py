"""Exact figures, and how they are rounded and shown."""

from decimal import ROUND_HALF_UP, Decimal

from utility.money import EYRIR, round_to_aurar

NOTHING = Decimal(0)
ONE = Decimal(1)
_STEPS = {places: ONE.scaleb(-places) for places in (4, 6, 9)}


def shown(number: Decimal, places: int = 4) -> Decimal:
    """At most that many decimals, and no trailing zeros."""
    number = number.quantize(_STEPS[places], ROUND_HALF_UP)
    whole = number.to_integral_value()
    return (whole if number == whole else number.normalize()) + 0


def shown_price(price: Decimal) -> Decimal:
    """Two to six decimals."""
    aurar = price.quantize(EYRIR)
    return aurar + 0 if aurar == price else shown(price, 6)


def money(exact: Decimal) -> Decimal:
    # A third of 0.015 comes out as 0.00499…9. Dropping that noise first keeps a true tie a tie.
    return round_to_aurar(exact.quantize(_STEPS[9], ROUND_HALF_UP))
