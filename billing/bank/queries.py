"""Unmatched payments, and whose they may be."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from django.db.models import Q, QuerySet, Sum

from billing.bank.models import BankRow
from billing.invoices.models import Invoice
from billing.payments.models import OpenItem
from connections.customers.models import Customer
from utility.icelandic import fold
from utility.messages import Message

_MOST_SUGGESTED = 5
# A clue that fits more customers than this points at nobody.
_MOST_ALIKE = 20
_ROWS_AT_A_TIME = 200


@dataclass
class Suggestion:
    customer: Customer
    invoice: Invoice | None = None
    reasons: list[Message] = field(default_factory=list)
    weight: int = 0


_Clue = tuple[BankRow, int, int | None, int, Message]


def unmatched() -> QuerySet[BankRow]:
    return BankRow.objects.filter(outcome=BankRow.Outcome.UNMATCHED)


def possible_payments(customer_ids: Collection[int] | None = None) -> dict[int, list[BankRow]]:
    """By customer, the unmatched payments suggested as theirs. The cost follows the queue's length."""
    rows, found = list(unmatched()), defaultdict(list)
    wanted = None if customer_ids is None else set(customer_ids)
    for start in range(0, len(rows), _ROWS_AT_A_TIME):
        some = rows[start : start + _ROWS_AT_A_TIME]
        suggested = suggestions(some)
        for row in some:
            for suggestion in suggested[row.pk]:
                if wanted is None or suggestion.customer.pk in wanted:
                    found[suggestion.customer.pk].append(row)
    return dict(found)


def suggestions(rows: Sequence[BankRow]) -> dict[int, list[Suggestion]]:
    """By row, the likeliest first."""
    clues = [*_by_number(rows), *_by_payer(rows), *_by_earlier_payments(rows), *_by_amount(rows)]
    customers = Customer.objects.in_bulk({clue[1] for clue in clues})
    invoices = Invoice.objects.defer("details").in_bulk({clue[2] for clue in clues} - {None})
    found: dict[int, dict[int, Suggestion]] = {row.pk: {} for row in rows}
    for row, customer, invoice, weight, reason in clues:
        one = found[row.pk].setdefault(customer, Suggestion(customers[customer]))
        if all(reason.template != given.template for given in one.reasons):
            one.invoice = one.invoice or invoices.get(invoice)
            one.reasons.append(reason)
            one.weight += weight
    return {
        pk: sorted(some.values(), key=lambda one: (-one.weight, one.customer.pk))[:_MOST_SUGGESTED]
        for pk, some in found.items()
    }


def _by_number(rows: Sequence[BankRow]) -> Iterator[_Clue]:
    mentioned = {
        row: {
            int(digits) for digits in re.findall(r"\b[0-9]{1,9}\b", f"{row.reference} {row.slip} {row.text}")
        }
        for row in rows
    }
    items = OpenItem.objects.filter(invoice__number__in=set().union(*mentioned.values()))
    for customer, invoice, number in items.values_list("customer", "invoice", "invoice__number"):
        for row, numbers in mentioned.items():
            if number in numbers:
                yield row, customer, invoice, 3, Message("It mentions invoice %(number)s.", number=number)


def _by_payer(rows: Sequence[BankRow]) -> Iterator[_Clue]:
    names = {row: fold(row.payer) for row in rows if len(row.payer) > 5}
    wanted = Q(kennitala__in={row.kennitala for row in rows})
    for name in set(names.values()):
        # A customer's search text starts with their name, which the bank may have cut short.
        wanted |= Q(search_text__startswith=name)
    candidates = list(Customer.objects.filter(wanted).values_list("pk", "kennitala", "search_text"))
    for row in rows:
        for pk, kennitala, _text in candidates:
            if kennitala == row.kennitala:
                yield row, pk, None, 5, Message("The kennitala is theirs.")
        alike = [pk for pk, _kennitala, text in candidates if row in names and text.startswith(names[row])]
        for pk in alike if len(alike) <= _MOST_ALIKE else ():
            yield row, pk, None, 3, Message("The payer has their name.")


def _by_earlier_payments(rows: Sequence[BankRow]) -> Iterator[_Clue]:
    earlier = BankRow.objects.filter(
        kennitala__in={row.kennitala for row in rows} - {""}, payment__isnull=False, payment__reversal=None
    )
    for kennitala, customer in earlier.order_by().values_list("kennitala", "payment__customer").distinct():
        for row in rows:
            if row.kennitala == kennitala:
                yield row, customer, None, 4, Message("This payer has paid for them before.")


def _by_amount(rows: Sequence[BankRow]) -> Iterator[_Clue]:
    amounts = {row.amount - row.bank_interest for row in rows}
    fitting: dict[Decimal, list[tuple[int, int | None, Message]]] = defaultdict(list)
    items = OpenItem.objects.filter(amount__in=amounts, invoice__isnull=False)
    for amount, customer, invoice, number in items.values_list(
        "amount", "customer", "invoice", "invoice__number"
    ):
        words = Message("The amount is what is left of invoice %(number)s.", number=number)
        fitting[amount].append((customer, invoice, words))
    debts = OpenItem.objects.order_by().values_list("customer").annotate(owed=Sum("amount"))
    for customer, amount in debts.filter(owed__in=amounts):
        if all(customer != other for other, _invoice, _words in fitting[amount]):
            fitting[amount].append((customer, None, Message("The amount is all that they owe.")))
    for row in rows:
        alike = fitting[row.amount - row.bank_interest]
        for debtor, bill, words in alike if len(alike) <= _MOST_ALIKE else ():
            yield row, debtor, bill, 2, words
