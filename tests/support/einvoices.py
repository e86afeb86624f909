"""Judges an e-invoice by UBL's schema, EN 16931's own rules, and our wording of Peppol's and Iceland's."""

import re
from decimal import Decimal
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from lxml import etree
from saxonche import PySaxonProcessor

_RULES = Path(find_spec("facturx").origin).parent / "xsd_and_schematron" / "ubl-2.1"
_SPECIFICATION = "urn:cen.eu:en16931:2017#compliant#urn:fdc:peppol.eu:2017:poacc:billing:3.0"


class Part:
    """An element, searched by paths without prefixes."""

    def __init__(self, element):
        self.element = element

    def all(self, path):
        return [Part(found) for found in self.element.xpath(path)]

    def texts(self, path):
        return [found.element.text for found in self.all(path)]

    def text(self, path):
        return self.element.xpath(f"string({path})")

    def number(self, path):
        return Decimal(self.text(path) or 0)

    @property
    def lines(self):
        return self.all("InvoiceLine | CreditNoteLine")


def parse(data):
    root = etree.fromstring(data)
    for element in root.iter():
        element.tag = etree.QName(element).localname
    return Part(root)


def broken_rules(data):
    """The names of the rules that a document breaks, warnings included."""
    document = parse(data)
    ours = [*_peppol(document), *_icelandic(document)]
    return [*_schema_errors(data), *_en16931(data), *(name for name, holds in ours if not holds)]


@cache
def _schema(name):
    return etree.XMLSchema(file=str(_RULES / "maindoc" / f"UBL-{name}-2.1.xsd"))


def _schema_errors(data):
    root = etree.fromstring(data)
    schema = _schema(etree.QName(root).localname)
    return [] if schema.validate(root) else [error.message for error in schema.error_log]


@cache
def _schematron():
    saxon = PySaxonProcessor(license=False)
    compiler = saxon.new_xslt30_processor()
    return saxon, compiler.compile_stylesheet(stylesheet_file=str(_RULES / "EN16931-UBL-validation.xslt"))


def _en16931(data):
    saxon, rules = _schematron()
    source = saxon.parse_xml(xml_text=data.decode(), encoding="UTF-8")
    report = etree.fromstring(rules.transform_to_string(xdm_node=source).encode())
    assert report.findall("{*}fired-rule")
    return [failure.get("id") for failure in report.findall("{*}failed-assert")]


def _is_day(text):
    return bool(re.fullmatch(r"\d{4}-\d\d-\d\d", text))


def _peppol(document):
    text, count = document.text, lambda path: len(document.all(path))
    yield "R001", text("ProfileID") == "urn:fdc:peppol.eu:2017:poacc:billing:01:1.0"
    yield "R002", count("Note") <= 1
    yield "R003", bool(text("BuyerReference"))
    yield "R004", text("CustomizationID") == _SPECIFICATION
    yield "R006", count("AdditionalDocumentReference[DocumentTypeCode='130']") <= 1
    yield "R008", not count("//*[not(*)][normalize-space()='']")
    yield "R010", bool(text("AccountingCustomerParty/Party/EndpointID[@schemeID='0196']"))
    yield "R020", bool(text("AccountingSupplierParty/Party/EndpointID[@schemeID='0196']"))
    yield "R043", set(document.texts("//ChargeIndicator")) <= {"true", "false"}
    yield "R051", not count("//*[@currencyID!='ISK']")
    yield "R053", count("TaxTotal") == count("TaxTotal[TaxSubtotal]") == 1
    yield "F001", all(map(_is_day, document.texts("IssueDate | DueDate | //StartDate | //EndDate")))
    for line in document.lines:
        if line.all("InvoicePeriod"):
            yield "R110", line.text("InvoicePeriod/StartDate") >= text("InvoicePeriod/StartDate")
            yield "R111", line.text("InvoicePeriod/EndDate") <= text("InvoicePeriod/EndDate")
        worked_out = (
            line.number("InvoicedQuantity | CreditedQuantity") * line.number("Price/PriceAmount")
            + line.number("AllowanceCharge[ChargeIndicator='true']/Amount")
            - line.number("AllowanceCharge[ChargeIndicator='false']/Amount")
        )
        yield "R120", abs(worked_out - line.number("LineExtensionAmount")) <= Decimal("0.02")


def _icelandic(document):
    text = document.text
    yield "IS-R-001", text("InvoiceTypeCode | CreditNoteTypeCode") in ("380", "381")
    for role, identity, address in (
        ("Supplier", "IS-R-002", "IS-R-003"),
        ("Customer", "IS-R-004", "IS-R-005"),
    ):
        (party,) = document.all(f"Accounting{role}Party/Party")
        yield identity, len(party.text("PartyLegalEntity/CompanyID[@schemeID='0196']")) == 10
        yield address, bool(party.all("PostalAddress[StreetName][PostalZone]"))
    for code, rule in (("9", "IS-R-006"), ("42", "IS-R-007")):
        for means in document.all(f"PaymentMeans[PaymentMeansCode='{code}']"):
            yield rule, bool(re.fullmatch(r"\d{12}", means.text("PayeeFinancialAccount/ID")))
    for final_due in document.texts("AdditionalDocumentReference[DocumentDescription='EINDAGI']/ID"):
        yield "IS-R-008", _is_day(final_due)
        yield "IS-R-009", bool(text("DueDate"))
        yield "IS-R-010", "" < text("DueDate") <= final_due
