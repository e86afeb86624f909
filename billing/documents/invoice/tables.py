"""The invoice's tables. A row is its CSS class and its text. Widths and sizes match invoice.css."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.utils.translation import gettext as _

from billing.invoices.models import Invoice, InvoiceLine, Part
from tariffs.price_lists.naming import shown_code
from tariffs.rating.lines import Kind, Tax
from utility import formats
from utility.pdf.rows import Column, Ruler

Row = tuple[str, str]

_FACTS = Ruler([Column(68)])
_TO_PAY = Ruler([Column(68)], points=13)
_READINGS = Ruler([Column(48), Column(72), Column(98), Column(122), Column(144), Column(168)])
_LINES = Ruler([Column(56, "left"), Column(104), Column(105, "left"), Column(136), Column(147), Column(168)])
_SUMS = Ruler([Column(104), Column(136), Column(168)])
_BOLD = {"head", "group", "total"}
_NOT_SALES = {Kind.SUBSIDY, Kind.DISCOUNT, Kind.EQUALISATION}
_TAXED, _EXEMPT, _NO_SALE = range(3)
# Until this day the tax inside a price was sales tax.
_VAT_BEGAN = date(1990, 1, 1)


def _row(ruler: Ruler, style: str, *cells: str) -> Row:
    return style, ruler.row(*cells, bold=style in _BOLD)


def _signed(figure: str) -> str:
    return figure.replace("-", "\N{MINUS SIGN}")


def _money(amount: Decimal) -> str:
    return _signed(formats.number(amount, 2))


def _kronur(amount: Decimal) -> str:
    return _signed(formats.kronur(amount))


def joined(rows: Iterable[Row]) -> Iterator[Row]:
    """Plain rows of one line each share an element, which is quicker to lay out."""
    for is_plain, group in groupby(rows, lambda row: not row[0] and "\n" not in row[1]):
        if is_plain:
            yield "several", "\n".join(text for _style, text in group)
        else:
            yield from group


def facts(pairs: Sequence[tuple[str, str]]) -> str:
    return "\n".join(_FACTS.row(label, value) for label, value in pairs)


def to_pay(label: str, amount: Decimal) -> str:
    return _TO_PAY.row(label, _kronur(amount), bold=True)


def readings(invoice: Invoice) -> Iterator[Row]:
    if not (spans := invoice.details.get("readings")):
        return
    multiplied = any(Decimal(span["multiplier"]) != 1 for span in spans)
    heads = (
        _("From"),
        _("Earlier reading"),
        _("To"),
        _("Later reading"),
        _("Multiplier") if multiplied else "",
    )
    yield _row(_READINGS, "head", _("Meter"), *heads, _("Use"))
    names = invoice.details.get("installation", {}).get("bands", {})
    for span in spans:
        start, end = (formats.day(date.fromisoformat(span[key])) for key in ("from", "to"))
        opening, closing, multiplier, kwh = (
            formats.number(Decimal(span[key])) for key in ("opening", "closing", "multiplier", "kwh")
        )
        cells = span["meter"], start, opening, end, closing, multiplier if multiplied else "", f"{kwh} kWh"
        yield _row(_READINGS, "", *cells)
        if registers := " · ".join(_registers(span, names, invoice.language)):
            yield _row(_READINGS, "remark", registers)


def _registers(span: dict[str, Any], names: dict[str, dict[str, str]], language: str) -> Iterator[str]:
    for band, kwh in span.get("bands", {}).items():
        name = names[band][language] if band in names else band
        yield f"{name[:1].upper()}{name[1:]} {formats.number(Decimal(kwh))} kWh"
    for key, label, unit in (
        ("kw", _("Peak"), "kW"),
        ("kvar", _("Reactive peak"), "kVAr"),
        ("excess_kwh", _("Excess use"), "kWh"),
    ):
        if key in span:
            yield f"{label} {formats.number(Decimal(span[key]))} {unit}"


def line_heads(lines: Sequence[InvoiceLine]) -> str:
    period = _("Period") if any(line.period_start for line in lines) else ""
    tax = _("Tax") if _holds_sales_tax(lines) else _("VAT")
    return _LINES.row(_("Item"), period, _("Quantity"), "", _("Unit price"), tax, _("Amount"), bold=True)


def charges(lines: Sequence[InvoiceLine]) -> Iterator[Row]:
    """Estimates that are taken back come last. Exempt sales stand apart from the rest, as the law asks."""
    several_tariffs, before = len({line.tariff for line in lines} - {""}) > 1, (False, _TAXED)
    for section, group in groupby(sorted(lines, key=_section), _section):
        is_taken_back, standing = section
        if is_taken_back and not before[0]:
            yield _row(_LINES, "group", _("Billed earlier on estimate"))
        if standing == _EXEMPT:
            yield _row(_LINES, "group", _("Exempt from tax"))
        elif before == (is_taken_back, _EXEMPT):
            yield _row(_LINES, "group", _("Items that bear no tax"))
        before = section
        for contract, under_it in groupby(group, lambda line: line.contract):
            for line in under_it:
                yield _charge(
                    line, f"{shown_code(line.tariff)} " if several_tariffs else "", " *" if contract else ""
                )
            if contract:
                yield _row(_LINES, "remark", "* " + _("Under contract: %(name)s") % {"name": contract})


def _section(line: InvoiceLine) -> tuple[bool, int]:
    is_no_sale = line.tax == Tax.NONE and line.kind in _NOT_SALES
    standing = _EXEMPT if line.tax == Tax.EXEMPT else _NO_SALE if is_no_sale else _TAXED
    return line.part == Part.TAKEN_BACK, standing


def _charge(line: InvoiceLine, before: str, after: str) -> Row:
    return _row(
        _LINES,
        "",
        f"{before}{line.description}{after}",
        formats.days(line.period_start, line.period_end) if line.period_start and line.period_end else "",
        _signed(formats.number(line.quantity)),
        line.unit_label,
        _signed(formats.price(line.unit_price)),
        f"{formats.number(line.tax_rate)}%" if line.tax in (Tax.ADDED, Tax.INCLUDED) else "–",
        _money(line.amount),
    )


def sums(invoice: Invoice, lines: Sequence[InvoiceLine]) -> Iterator[Row]:
    """Each rate's sales before tax, its tax, and the two together."""
    groups, is_sales_tax = invoice.totals.groups, _holds_sales_tax(lines)
    is_taxed = any(group.tax in (Tax.ADDED, Tax.INCLUDED) for group in groups)
    if is_sales_tax:
        yield _row(_SUMS, "head", _("Summary"), _("Before tax"), _("Tax"), _("With tax"))
    elif is_taxed:
        yield _row(_SUMS, "head", _("Summary"), _("Before VAT"), _("VAT"), _("With VAT"))
    else:
        yield _row(_SUMS, "head", _("Summary"))
    labels = {
        Tax.ADDED: _("Sales with %(rate)s%% VAT added"),
        Tax.INCLUDED: _("Sales with %(rate)s%% sales tax in the price")
        if is_sales_tax
        else _("Sales with %(rate)s%% VAT in the price"),
        Tax.EXEMPT: _("Exempt from tax"),
        Tax.NONE: _untaxed_label(lines),
    }
    for group in sorted(groups, key=lambda group: group.tax == Tax.NONE):
        parts = (_money(group.net), _money(group.amount)) if is_taxed else ("", "")
        label = labels[group.tax] % {"rate": formats.number(group.rate)}
        yield _row(_SUMS, "", label, *parts, _money(group.net + group.amount))
    if invoice.rounding:
        yield _row(_SUMS, "", _("Rounding"), "", "", _money(invoice.rounding))
    parts = (_money(invoice.net), _money(invoice.tax)) if is_taxed else ("", "")
    yield _row(_SUMS, "total", _("Total"), *parts, _kronur(invoice.total))


def _untaxed_label(lines: Sequence[InvoiceLine]) -> str:
    kinds = {line.kind for line in lines if line.tax == Tax.NONE}
    return _("Items that bear no tax") if kinds <= _NOT_SALES else _("No tax stated")


def settlement(invoice: Invoice) -> Iterator[Row]:
    if not (estimates := invoice.details.get("taken_back")):
        return
    billed = sum((Decimal(total) for _number, total in estimates), Decimal(0))
    numbers = ", ".join(str(number) for number, _total in estimates)
    yield _row(_SUMS, "head", _("Settlement"))
    yield _row(_SUMS, "", _("The period's cost by readings"), "", "", _kronur(invoice.total + billed))
    yield _row(
        _SUMS, "", _("Billed on estimate, no. %(numbers)s") % {"numbers": numbers}, "", "", _kronur(-billed)
    )
    yield _row(_SUMS, "total", _("Difference"), "", "", _kronur(invoice.total))


def _holds_sales_tax(lines: Sequence[InvoiceLine]) -> bool:
    return any(line.tax == Tax.INCLUDED and line.version and line.version < _VAT_BEGAN for line in lines)
