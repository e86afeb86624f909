"""One-off fees, and the tax on one-off lines."""

from datetime import date
from decimal import Decimal
from typing import cast, get_args

from tariffs.rating.book import PriceBook
from tariffs.rating.charges import TaxClass
from tariffs.rating.figures import ONE, money, shown_price
from tariffs.rating.lines import Kind, Line, Tax
from tariffs.rating.schema import FeeName
from tariffs.rating.taxes import tax_of
from utility.messages import Message, Refusal

FEES: tuple[str, ...] = get_args(FeeName)


def fee_lines(book: PriceBook, schedule: str, fee: str, day: date) -> tuple[Line, ...]:
    """The fee in force on that day, or nothing where the price list has no such fee."""
    if fee not in FEES:
        raise Refusal(Message("There is no fee called %(fee)s.", fee=fee), "fee")
    version = book.version_on(schedule, day)
    entry = version.fees.get(cast(FeeName, fee))
    if entry is None:
        return ()
    price = book.prices_of(version).amount(f"fees/{fee}")
    if price is None:
        raise Refusal(
            Message(
                "The fee %(fee)s has no price in the version of %(schedule)s from %(day)s.",
                fee=fee,
                schedule=schedule,
                day=version.valid_from,
            )
        )
    tax, tax_rate = _tax(book, schedule, day, entry.tax)
    line = Line(
        kind=Kind.FEE,
        description_is=entry.name.is_,
        description_en=entry.name.en,
        period=None,
        quantity=ONE,
        unit="each",
        unit_price=shown_price(price),
        amount=money(price),
        tax=tax,
        tax_rate=tax_rate,
        schedule=schedule,
        version=version.valid_from,
        charge=f"fees/{fee}",
        clause=entry.clause,
        working=(Message("The fee in force on %(day)s is %(price)s kr.", day=day, price=shown_price(price)),),
    )
    return (line,)


def tax_on(book: PriceBook, schedule: str, day: date, heating: bool = False) -> tuple[Tax, Decimal]:
    """The tax on an amount that is stated the way this price list states its prices."""
    return _tax(book, schedule, day, "heating" if heating else "standard")


def _tax(book: PriceBook, schedule: str, day: date, tax_class: TaxClass) -> tuple[Tax, Decimal]:
    version = book.version_on(schedule, day)
    return tax_of(version, book.tax_rates_on(day) if version.prices_are == "before-vat" else None, tax_class)
