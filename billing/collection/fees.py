"""The warning's fee, which no price list holds, and what a price list says about closing."""

from datetime import date
from decimal import Decimal

from billing.collection.cases import Case
from tariffs.rating.book import PriceBook
from tariffs.rating.fees import tax_on
from tariffs.rating.lines import Kind, Line, Tax
from utility.messages import Message, Refusal
from utility.money import round_to_aurar


def warning_fee_lines(case: Case, book: PriceBook) -> tuple[Line, ...]:
    """The setting is what the customer pays, so that tax cannot take the fee past its ceiling."""
    if not (price := case.rules.warning_fee):
        return ()
    known = [
        case.schedules[one.installation_id] for one in case.tenancies if one.installation_id in case.schedules
    ]
    tax, rate = (
        tax_on(book, known[-1], case.day) if known else (Tax.ADDED, book.tax_rates_on(case.day).standard)
    )
    amount = round_to_aurar(price * 100 / (100 + rate)) if tax is Tax.ADDED else price
    line = Line(
        kind=Kind.FEE,
        description_is="Gjald fyrir innheimtuviðvörun",
        description_en="Warning fee",
        period=None,
        quantity=Decimal(1),
        unit="each",
        unit_price=amount,
        amount=amount,
        tax=tax,
        tax_rate=rate,
        charge="fees/warning",
        working=(Message("The collection settings put it at %(price)s kr., with tax.", price=price),),
    )
    return (line,)


def closes_for_fuses(book: PriceBook, schedule: str, day: date) -> bool:
    """A fee for reopening alone is what lets a price list charge for a closing that no debt caused."""
    try:
        return "reopening" in book.version_on(schedule, day).fees
    except Refusal:
        return False
