"""An invoice's lines in UBL, where a price is before tax and never negative (BR-27)."""

from collections.abc import Iterator
from decimal import Decimal
from xml.etree.ElementTree import Element

from django.utils.translation import gettext as _

from billing.einvoice.elements import CURRENCY, days, field, group, money, one_line
from billing.einvoice.taxes import category_of, net_amounts, untaxed_because
from billing.invoices.models import InvoiceLine, Part
from tariffs.rating.lines import Tax, Totals
from utility.money import EYRIR, ZERO, plain, round_to_aurar
from utility.periods import Period

# UN/ECE Recommendation 20. It has no code for a kW-day and the like, so those count as plain units.
_UNIT_CODES = {"kWh": "KWH", "day": "DAY", "month": "MON", "each": "H87", "m": "MTR"}
_PLAIN_UNIT = "C62"
_PRICE_PLACES = Decimal("1e-8")


def line_elements(lines: list[InvoiceLine], totals: Totals, sign: int) -> Iterator[Element | None]:
    amounts = net_amounts([line.as_rated() for line in lines], totals)
    if not lines:
        # A document needs a line (BR-16), though a bill for no use may have none.
        lines, amounts = [_empty_line(_("Nothing to pay"))], [ZERO]
    for place, (line, net) in enumerate(zip(lines, amounts, strict=True), 1):
        yield _line(place, line, sign * net, totals, sign)


def period_of(line: InvoiceLine) -> Period | None:
    return Period(line.period_start, line.period_end) if line.period_start and line.period_end else None


def _empty_line(name: str) -> InvoiceLine:
    figures = dict.fromkeys(("quantity", "unit_price", "tax_rate"), ZERO)
    return InvoiceLine(description_is=name, description_en=name, unit="each", tax=Tax.NONE, **figures)


def _line(place: int, line: InvoiceLine, net: Decimal, totals: Totals, sign: int) -> Element | None:
    price = abs(line.unit_price)
    if line.tax == Tax.INCLUDED:
        price = (price * 100 / (100 + line.tax_rate)).quantize(_PRICE_PLACES)
    quantity = sign * (-line.quantity if line.unit_price < 0 else line.quantity)
    name, counted = (
        ("InvoiceLine", "InvoicedQuantity") if sign > 0 else ("CreditNoteLine", "CreditedQuantity")
    )
    return group(
        name,
        field("ID", place),
        field("Note", ". ".join(_remarks(line))),
        field(counted, plain(quantity), unitCode=_UNIT_CODES.get(line.unit, _PLAIN_UNIT)),
        money("LineExtensionAmount", net),
        days(period_of(line)),
        _rounding(net - quantity * price),
        group(
            "Item",
            field("Name", one_line(line.description) or _("Item")),
            group("SellersItemIdentification", field("ID", line.tariff)),
            category_of(line.tax_rate, totals).element("ClassifiedTaxCategory"),
        ),
        group("Price", field("PriceAmount", plain(price), currencyID=CURRENCY)),
    )


def _rounding(difference: Decimal) -> Element | None:
    """Peppol allows two aurar between quantity × price and the amount (R120). More is stated outright."""
    if abs(difference) <= EYRIR:
        return None
    return group(
        "AllowanceCharge",
        field("ChargeIndicator", "true" if difference > 0 else "false"),
        field("AllowanceChargeReason", _("Rounding")),
        money("Amount", abs(round_to_aurar(difference))),
    )


def _remarks(line: InvoiceLine) -> Iterator[str]:
    if line.part == Part.TAKEN_BACK:
        yield _("Billed earlier on estimate")
    if line.unit not in _UNIT_CODES:
        yield _("Unit: %(unit)s") % {"unit": line.unit_label.rstrip(".")}
    if line.contract:
        yield _("Under contract: %(name)s") % {"name": line.contract}
    if not line.tax_rate:
        yield untaxed_because(Tax(line.tax))
