"""How a charge's tax class becomes the tax on its lines."""

from decimal import Decimal

from tariffs.rating.book import TaxRates
from tariffs.rating.charges import TaxClass
from tariffs.rating.figures import NOTHING
from tariffs.rating.lines import Tax
from tariffs.rating.schema import Version


def tax_of(version: Version, rates: TaxRates | None, tax_class: TaxClass) -> tuple[Tax, Decimal]:
    """Here "heating" means the part that does heat a house. Only prices before VAT need `rates`."""
    if version.prices_are == "as-paid" or tax_class == "none":
        return Tax.NONE, NOTHING
    if tax_class == "exempt":
        return Tax.EXEMPT, NOTHING
    if rates is None:
        return (
            (Tax.EXEMPT, NOTHING)
            if tax_class == "heating"
            else (Tax.INCLUDED, version.included_tax or NOTHING)
        )
    if tax_class == "heating":
        return (Tax.EXEMPT, NOTHING) if rates.heating is None else (Tax.ADDED, rates.heating)
    return Tax.ADDED, rates.standard
