"""Rounding of krónur. Ties round away from zero."""

from decimal import ROUND_HALF_UP, Decimal

ZERO = Decimal("0.00")
EYRIR = Decimal("0.01")
KRONA = Decimal(1)


def round_to_aurar(amount: Decimal) -> Decimal:
    # Adding zero turns -0.00 into 0.00.
    return amount.quantize(EYRIR, ROUND_HALF_UP) + 0


def round_to_kronur(amount: Decimal) -> Decimal:
    return amount.quantize(KRONA, ROUND_HALF_UP) + 0


def plain(number: Decimal) -> str:
    """A number for JSON and files: no exponent, and no trailing zeros."""
    return format(number.normalize() + 0, "f")
