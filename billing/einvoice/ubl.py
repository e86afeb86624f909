"""The document. UBL's schema fixes the order of the elements."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from xml.etree.ElementTree import Element

from django.utils import translation
from django.utils.translation import gettext as _

from billing.claims.numbers import claim_of
from billing.claims.queries import is_collected_by_claim
from billing.documents.invoice.page import remarks
from billing.einvoice.elements import CURRENCY, days, document, field, group, money, one_line, vat_scheme
from billing.einvoice.lines import line_elements, period_of
from billing.einvoice.taxes import is_outside_vat, tax_total
from billing.invoices.models import Invoice, InvoiceLine
from utility import formats
from utility.messages import Message, Refusal
from utility.periods import Period

_CUSTOMIZATION = "urn:cen.eu:en16931:2017#compliant#urn:fdc:peppol.eu:2017:poacc:billing:3.0"
_PROFILE = "urn:fdc:peppol.eu:2017:poacc:billing:01:1.0"
_KENNITALA_SCHEME = "0196"
_INVOICED_OBJECT = "130"
_BY_CLAIM, _BY_TRANSFER = "9", "42"


def ubl_of(invoice: Invoice) -> bytes:
    """The e-invoice, from what the invoice stored. A credit note states its amounts with the sign turned."""
    _refuse_incomplete(invoice)
    with translation.override(invoice.language):
        return _document(invoice, list(invoice.lines.all()))


def _refuse_incomplete(invoice: Invoice) -> None:
    seller, buyer = invoice.details["seller"], invoice.details["buyer"]
    needed = [party[key] for party in (seller, buyer) for key in ("name", "kennitala", "address", "postcode")]
    if not all(map(one_line, [*needed, seller["vat_number"], seller["bank_account"]])):
        raise Refusal(
            Message(
                "An e-invoice needs the name, kennitala, street and postcode of both parties, and the "
                "utility's VAT number and account. Invoice %(number)s was issued without one of them.",
                number=invoice.number,
            )
        )


def _document(invoice: Invoice, lines: list[InvoiceLine]) -> bytes:
    details, totals, is_credit = invoice.details, invoice.totals, invoice.kind == Invoice.Kind.CREDIT
    name, code, sign = ("CreditNote", 381, -1) if is_credit else ("Invoice", 380, 1)
    place = details.get("installation", {})
    return document(
        name,
        field("CustomizationID", _CUSTOMIZATION),
        field("ProfileID", _PROFILE),
        field("ID", invoice.number),
        field("IssueDate", invoice.issued),
        None if is_credit else field("DueDate", invoice.due),
        field(f"{name}TypeCode", code),
        field("Note", _note(invoice, lines)),
        field("DocumentCurrencyCode", CURRENCY),
        field("BuyerReference", place.get("number") or details["buyer"]["kennitala"]),
        days(_whole_period(invoice, lines)),
        *_references(invoice),
        # A document that is wholly outside VAT may not name a VAT number (BR-O-02).
        group("AccountingSupplierParty", _party(details["seller"], with_vat=not is_outside_vat(totals))),
        group("AccountingCustomerParty", _party(details["buyer"])),
        group("Delivery", group("DeliveryLocation", _address("Address", place))) if place else None,
        *_payment(invoice),
        tax_total(totals, sign),
        group(
            "LegalMonetaryTotal",
            money("LineExtensionAmount", sign * totals.net),
            money("TaxExclusiveAmount", sign * totals.net),
            money("TaxInclusiveAmount", sign * (totals.net + totals.tax)),
            money("PayableRoundingAmount", sign * totals.rounding),
            money("PayableAmount", sign * totals.total),
        ),
        *line_elements(lines, totals, sign),
    )


def _note(invoice: Invoice, lines: Sequence[InvoiceLine]) -> str:
    """Peppol allows one note (R002)."""
    readings = [_reading(span) for span in invoice.details.get("readings", [])]
    note = one_line(" ".join([*remarks(invoice, lines), *readings, invoice.details.get("note", "")]))
    # Three characters between the first two # would be read as a subject code. AAI is "general information".
    return f"#AAI#{note}" if re.match(r"[^#]*#[^#]{3}#", note) else note


def _reading(span: dict[str, str]) -> str:
    return _("Meter %(meter)s read %(opening)s on %(from)s and %(closing)s on %(to)s: %(kwh)s kWh.") % {
        "meter": span["meter"],
        **{key: formats.number(Decimal(span[key])) for key in ("opening", "closing", "kwh")},
        **{key: formats.day(date.fromisoformat(span[key])) for key in ("from", "to")},
    }


def _whole_period(invoice: Invoice, lines: Sequence[InvoiceLine]) -> Period | None:
    """It must hold every line's period (R110, R111), and a charge billed to date may reach further back."""
    periods = [period for period in (invoice.period, *map(period_of, lines)) if period]
    if not periods:
        return None
    return Period(min(period.start for period in periods), max(period.end for period in periods))


def _references(invoice: Invoice) -> Iterator[Element | None]:
    for number in invoice.details.get("refers_to", {}).values():
        yield group("BillingReference", group("InvoiceDocumentReference", field("ID", number)))
    if invoice.kind == Invoice.Kind.INVOICE:
        yield group(
            "AdditionalDocumentReference",
            field("ID", invoice.final_due),
            field("DocumentDescription", "EINDAGI"),
        )
    if place := invoice.details.get("installation"):
        yield group(
            "AdditionalDocumentReference",
            field("ID", place["number"]),
            field("DocumentTypeCode", _INVOICED_OBJECT),
        )


def _party(party: dict[str, str], *, with_vat: bool = False) -> Element | None:
    vat_number = "IS" + re.sub(r"^IS|\W", "", party.get("vat_number", "").strip().upper())
    return group(
        "Party",
        field("EndpointID", party["kennitala"], schemeID=_KENNITALA_SCHEME),
        group("PartyName", field("Name", party["name"])),
        _address("PostalAddress", party),
        group("PartyTaxScheme", field("CompanyID", vat_number), vat_scheme()) if with_vat else None,
        group(
            "PartyLegalEntity",
            field("RegistrationName", party["name"]),
            field("CompanyID", party["kennitala"], schemeID=_KENNITALA_SCHEME),
        ),
        group("Contact", field("Telephone", party.get("phone")), field("ElectronicMail", party.get("email"))),
    )


def _address(name: str, place: dict[str, str]) -> Element | None:
    return group(
        name,
        field("StreetName", place["address"]),
        field("CityName", place.get("town")),
        field("PostalZone", place.get("postcode")),
        group("Country", field("IdentificationCode", "IS")),
    )


def _payment(invoice: Invoice) -> Iterator[Element | None]:
    """A document may state only one means of payment (UBL-SR-47), so the account goes in the terms."""
    account = invoice.details["seller"]["bank_account"].replace("-", "")
    by_claim = is_collected_by_claim(invoice)
    means, digits = (_BY_CLAIM, claim_of(invoice)) if by_claim else (_BY_TRANSFER, account)
    yield group(
        "PaymentMeans",
        field("PaymentMeansCode", means),
        field("PaymentID", invoice.number),
        group("PayeeFinancialAccount", field("ID", digits)),
    )
    yield group("PaymentTerms", field("Note", " ".join(_terms(invoice, by_claim))))


def _terms(invoice: Invoice, by_claim: bool) -> Iterator[str]:
    if invoice.total <= 0:
        yield _("The amount is credited to your account with us.") if invoice.total else _("Nothing to pay")
        return
    how = (
        _("Pay the claim, or transfer the amount to account %(account)s with the reference %(number)s.")
        if by_claim
        else _("Transfer the amount to account %(account)s with the reference %(number)s.")
    )
    yield how % {"account": invoice.details["seller"]["bank_account"], "number": invoice.number}
    yield _(
        "If you pay after the final due date, %(final)s, late interest runs from the due date, %(due)s."
    ) % {
        "final": formats.day(invoice.final_due),
        "due": formats.day(invoice.due),
    }
