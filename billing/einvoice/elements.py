"""Small builders for UBL's XML. Peppol forbids empty elements, so a builder given nothing makes nothing."""

import re
from datetime import date
from decimal import Decimal
from xml.etree.ElementTree import Element, indent, tostring

from utility.money import round_to_aurar
from utility.periods import ONE_DAY, Period

CURRENCY = "ISK"
_SCHEMA = "urn:oasis:names:specification:ubl:schema:xsd:"
# Control characters, and the rest of what XML 1.0 cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def one_line(text: str) -> str:
    return " ".join(_UNPRINTABLE.sub(" ", text).split())


def field(name: str, value: str | int | date | None, **attributes: str) -> Element | None:
    if value is None or not (text := one_line(str(value))):
        return None
    element = Element(f"cbc:{name}", attributes)
    element.text = text
    return element


def money(name: str, amount: Decimal) -> Element | None:
    return field(name, str(round_to_aurar(amount)), currencyID=CURRENCY)


def group(name: str, *children: Element | None) -> Element | None:
    element = Element(f"cac:{name}")
    element.extend(child for child in children if child is not None)
    return element if len(element) else None


def days(period: Period | None) -> Element | None:
    """UBL's periods include their last day."""
    if period is None:
        return None
    return group("InvoicePeriod", field("StartDate", period.start), field("EndDate", period.end - ONE_DAY))


def vat_scheme() -> Element | None:
    return group("TaxScheme", field("ID", "VAT"))


def document(name: str, *children: Element | None) -> bytes:
    namespaces = {
        "xmlns": f"{_SCHEMA}{name}-2",
        "xmlns:cac": f"{_SCHEMA}CommonAggregateComponents-2",
        "xmlns:cbc": f"{_SCHEMA}CommonBasicComponents-2",
    }
    root = Element(name, namespaces)
    root.extend(child for child in children if child is not None)
    indent(root)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, "unicode").encode() + b"\n"
