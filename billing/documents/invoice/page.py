import textwrap
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from billing.claims.numbers import printed_claim
from billing.documents.invoice import tables
from billing.documents.invoice.chart import use_chart
from billing.invoices.models import Invoice, InvoiceLine, Part
from tariffs.rating.lines import Kind
from utility import formats, kennitala
from utility.pdf import render_pdf

# This many lines of text end on the first page, and so can do without a heading that repeats, which is slow.
_LINES_ON_ONE_PAGE = 20


def render_invoice(invoice: Invoice) -> bytes:
    """Lays the PDF out afresh. `billing.documents.operations.invoice_pdf` gives the stored one."""
    with translation.override(invoice.language):
        context = _context(invoice)
    return render_pdf(
        "billing/documents/invoice.html",
        context,
        language=invoice.language,
        stylesheets=["billing/documents/invoice.css"],
    )


def _context(invoice: Invoice) -> dict[str, Any]:
    details, lines = invoice.details, list(invoice.lines.all())
    place = details.get("installation", {})
    readings, charges = list(tables.readings(invoice)), list(tables.charges(lines))
    texts = [text for _style, text in (*readings, *charges)] + textwrap.wrap(details.get("note", ""), 60)
    height = sum(text.count("\n") + 1 for text in texts) + details.get("note", "").count("\n")
    return {
        "title": invoice.get_kind_display(),
        "subtitle": " · ".join(
            filter(None, [_("No. %(number)s") % {"number": invoice.number}, _sort(invoice)])
        ),
        "seller": details["seller"],
        "recipient": details["buyer"],
        "invoice": invoice,
        "fact_rows": tables.facts(list(_facts(invoice))),
        "to_pay": tables.to_pay(
            _("In your favour") if invoice.total < 0 else _("To pay"), abs(invoice.total)
        ),
        "place": place,
        "tariff_name": place.get(f"tariff_{invoice.language}"),
        "remarks": " ".join(remarks(invoice, lines)),
        "readings": tables.joined(readings),
        "line_heads": tables.line_heads(lines),
        "lines": tables.joined(charges),
        "is_long": height > _LINES_ON_ONE_PAGE,
        "sums": tables.joined([*tables.sums(invoice, lines), *tables.settlement(invoice)]),
        "chart": use_chart(details.get("use", [])),
        "payment": tables.facts(list(_payment(invoice))),
    }


def _sort(invoice: Invoice) -> str:
    if invoice.credits_id:
        return ""
    if invoice.details.get("final"):
        return _("Final bill")
    if invoice.estimated:
        return _("Estimated bill")
    return _("Settlement") if "taken_back" in invoice.details else ""


def _facts(invoice: Invoice) -> Iterator[tuple[str, str]]:
    yield _("Buyer's kennitala"), kennitala.display(invoice.details["buyer"]["kennitala"])
    yield _("Issue date"), formats.day(invoice.issued)
    if period := invoice.period:
        yield _("Period"), formats.days(period.start, period.end)
    if invoice.total > 0:
        yield _("Due date"), formats.day(invoice.due)
        yield _("Final due date"), formats.day(invoice.final_due)


def _payment(invoice: Invoice) -> Iterator[tuple[str, str]]:
    seller = invoice.details["seller"]
    yield _("Claim number"), printed_claim(invoice)
    yield _("Bank account"), seller["bank_account"]
    yield _("Payee's kennitala"), kennitala.display(seller["kennitala"])
    yield _("Payment reference"), str(invoice.number)


def remarks(invoice: Invoice, lines: Sequence[InvoiceLine]) -> Iterator[str]:
    details, earlier = invoice.details, invoice.details.get("refers_to", {})
    if invoice.credits_id:
        yield _("This cancels invoice no. %(number)s in full.") % {"number": earlier["credits"]}
        return
    if "credits" in earlier:
        yield _("This is a credit against invoice no. %(number)s.") % {"number": earlier["credits"]}
    if "replaces" in earlier:
        yield _("This replaces invoice no. %(number)s.") % {"number": earlier["replaces"]}
    if estimate := details.get("estimate"):
        yield _("The use is estimated at %(kwh)s kWh, and is settled when the meter is next read.") % {
            "kwh": formats.number(Decimal(estimate["kwh"]))
        }
        if yearly := Decimal(estimate["yearly_kwh"]):
            yield _("The expected use is %(kwh)s kWh a year.") % {"kwh": formats.number(yearly)}
    if any(line.kind == Kind.EQUALISATION and line.part == Part.ESTIMATE for line in lines):
        yield _("The total is adjusted to your equal monthly payment.")
    if details.get("final"):
        yield _("This is your last bill for this installation.")
