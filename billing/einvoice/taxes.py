"""How our four ways of standing to tax become EN 16931's VAT categories."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from xml.etree.ElementTree import Element

from django.utils.translation import gettext as _

from billing.einvoice.elements import field, group, money, vat_scheme
from tariffs.rating.lines import Line, Tax, TaxGroup, Totals
from utility.money import ZERO, plain, round_to_aurar

_STANDARD, _EXEMPT, _OUTSIDE = "S", "E", "O"


@dataclass(frozen=True)
class Category:
    code: str
    rate: Decimal

    def element(self, name: str, reason: str = "") -> Element | None:
        percent = None if self.code == _OUTSIDE else plain(self.rate)
        return group(
            name,
            field("ID", self.code),
            field("Percent", percent),
            field("TaxExemptionReason", reason),
            vat_scheme(),
        )


def is_outside_vat(totals: Totals) -> bool:
    return bool(totals.groups) and all(one.tax is Tax.NONE for one in totals.groups)


def category_of(rate: Decimal, totals: Totals) -> Category:
    """Category O may not stand beside another (BR-O-11), so there an untaxed line counts as exempt."""
    if rate:
        return Category(_STANDARD, rate)
    return Category(_OUTSIDE if is_outside_vat(totals) else _EXEMPT, ZERO)


def net_amounts(lines: Sequence[Line], totals: Totals) -> list[Decimal]:
    """Each line before tax. Of the lines that hold one rate, the last takes what rounding leaves."""
    amounts = [line.amount for line in lines]
    for taxed in (one for one in totals.groups if one.tax is Tax.INCLUDED):
        *others, last = [
            index for index, line in enumerate(lines) if (line.tax, line.tax_rate) == (taxed.tax, taxed.rate)
        ]
        for index in others:
            amounts[index] = round_to_aurar(amounts[index] * 100 / (100 + taxed.rate))
        amounts[last] = taxed.net - sum(amounts[index] for index in others)
    return amounts


def tax_total(totals: Totals, sign: int) -> Element | None:
    return group("TaxTotal", money("TaxAmount", sign * totals.tax), *_subtotals(totals, sign))


def _subtotals(totals: Totals, sign: int) -> Iterator[Element | None]:
    by_rate: dict[Decimal, list[TaxGroup]] = defaultdict(list)
    for one in totals.groups or [TaxGroup(Tax.NONE, ZERO, ZERO, ZERO)]:
        by_rate[one.rate].append(one)
    for rate, groups in by_rate.items():
        reasons = [] if rate else sorted({untaxed_because(one.tax) for one in groups})
        yield group(
            "TaxSubtotal",
            money("TaxableAmount", sign * sum((one.net for one in groups), ZERO)),
            money("TaxAmount", sign * sum((one.amount for one in groups), ZERO)),
            category_of(rate, totals).element("TaxCategory", "; ".join(reasons)),
        )


def untaxed_because(tax: Tax) -> str:
    return _("Exempt from tax") if tax is Tax.EXEMPT else _("No tax stated")
