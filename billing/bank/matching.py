"""Whose payment a row is: by invoice or claim number, and then by kennitala."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from billing.bank.claims import claim_number_in, invoices_with_claim_numbers
from billing.bank.models import BankRow
from billing.invoices.models import Invoice
from billing.payments.queries import left_to_pay
from connections.customers.models import Customer
from utility import kennitala
from utility.icelandic import fold
from utility.messages import Message, Refusal

_NAMED_IN_WORDS = re.compile(r"\b(?:reikn\w*|invoice)\W*(?:n[ro]\W*|numer\W*)?([0-9]{1,12})\b")
_KENNITALA = re.compile(r"(?<![0-9])[0-9]{5,6}[- ]?[0-9]{4}(?![0-9])")


@dataclass
class Incoming:
    """An unsaved row. A paid claim also gives its final due date, and the amount claimed."""

    row: BankRow
    final_due: date | None = None
    claimed: Decimal | None = None


class Match(NamedTuple):
    customer_id: int | None
    invoice: Invoice | None
    reason: Message


def kennitala_in(text: str) -> str:
    for digits in _KENNITALA.findall(text):
        try:
            return kennitala.clean(digits)
        except Refusal:
            continue
    return ""


class Matcher:
    """Makes its queries once, for all the rows."""

    def __init__(self, incoming: Sequence[Incoming]) -> None:
        rows = [one.row for one in incoming]
        customers = Customer.objects.only("kennitala").in_bulk(
            {number for row in rows for number in _kennitolur(row)}, field_name="kennitala"
        )
        self._customers = {number: customer.pk for number, customer in customers.items()}
        invoices = Invoice.objects.defer("details")
        self._invoices = invoices.in_bulk(
            {_invoice_number(row) for row in rows} - {None}, field_name="number"
        )
        self._claims = invoices_with_claim_numbers({claim for row in rows for claim in _claim_numbers(row)})
        self._left = left_to_pay([invoice.pk for invoice in self._invoices.values()])
        self._by_terms: dict[tuple[object, ...], list[Invoice]] = defaultdict(list)
        days = {one.final_due for one in incoming if one.final_due}
        for invoice in invoices.filter(customer__in=self._customers.values(), final_due__in=days):
            self._by_terms[invoice.customer_id, invoice.final_due, invoice.total].append(invoice)

    def match(self, incoming: Incoming) -> Match:
        row = incoming.row
        payer = next((self._customers[one] for one in _kennitolur(row) if one in self._customers), None)
        if named := self._invoices.get(_invoice_number(row)):
            # A payer's own reference, such as a month, may happen to be a stranger's old invoice.
            is_meant = row.layout == BankRow.Layout.OWN or self._left[named.pk] or named.total == row.amount
            if is_meant or payer in (None, named.customer_id):
                invoice = named if named.total > 0 else None
                return Match(named.customer_id, invoice, Message("By invoice number"))
        claims = [invoice for claim in _claim_numbers(row) for invoice in self._claims.get(claim, [])]
        claims.sort(key=lambda invoice: invoice.final_due != incoming.final_due)
        by_claim = Message("By claim number")
        alike = self._by_terms.get((payer, incoming.final_due, incoming.claimed))
        for invoice in claims:
            if invoice.customer_id == payer and (not alike or invoice.final_due == incoming.final_due):
                return Match(payer, invoice, by_claim)
        if alike:
            # Two claims alike in all three then pay one invoice each.
            alike.append(alike.pop(0))
            return Match(payer, alike[-1], Message("By kennitala, final due date and amount"))
        # A slip has a number even where it is not one of ours, so something else must agree.
        for invoice in claims:
            has_no_payer = not payer and not row.kennitala
            if has_no_payer or invoice.total == (incoming.claimed or row.amount):
                return Match(invoice.customer_id, invoice, by_claim)
        if payer:
            return Match(payer, None, Message("By kennitala"))
        if row.kennitala:
            return Match(None, None, Message("No customer has this kennitala."))
        return Match(None, None, Message("It names no invoice or customer of ours."))


def _kennitolur(row: BankRow) -> Iterator[str]:
    """The reference says whom the money is for, which need not be who sent it."""
    found = (kennitala_in(row.reference), row.kennitala, kennitala_in(row.text), kennitala_in(row.payer))
    return filter(None, found)


def _invoice_number(row: BankRow) -> int | None:
    digits = row.reference.lstrip("#0")
    if re.fullmatch(r"[0-9]{1,8}", digits):
        return int(digits)
    found = _NAMED_IN_WORDS.search(fold(f"{row.reference} ; {row.text}"))
    return int(found[1]) if found else None


def _claim_numbers(row: BankRow) -> Iterator[str]:
    # A slip's seven digits are a claim number with a zero in front.
    slip = row.slip.lstrip("0") if len(row.slip) <= 10 else row.slip
    whole_claim = row.reference if len(row.reference) > 10 else ""
    return filter(None, (claim_number_in(slip), claim_number_in(whole_claim)))
