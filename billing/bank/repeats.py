"""Telling a payment that is counted already from another one just like it."""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from billing.bank.matching import Match
from billing.bank.models import BankRow
from billing.payments.models import Payment
from utility.icelandic import fold
from utility.messages import Message
from utility.money import plain


class Keys:
    """A row's key is its id. Without one, it is what the row says and how often the file has said that."""

    def __init__(self) -> None:
        self._seen: Counter[str] = Counter()

    def of(self, row: BankRow) -> str:
        if row.bank_id:
            return _digest(row.layout, _bare(row.bank_id))
        balance = None if row.balance is None else plain(row.balance)
        said = _digest(row.layout, row.date, plain(row.amount), balance, _wording(row))
        self._seen[said] += 1
        return _digest(said, self._seen[said])


class Twins:
    """Payments stored earlier under another key: from another export of the same bank, or typed at the desk.

    Each stands for one row of the file at most, so a second real payment like it still counts.
    """

    def __init__(self, rows: Sequence[BankRow], *, follows_on: bool) -> None:
        self._follows_on = follows_on
        alike = {"date__in": {row.date for row in rows}, "amount__in": {row.amount for row in rows}}
        self._rows: dict[tuple[date, Decimal], list[BankRow]] = defaultdict(list)
        self._typed: dict[tuple[date, Decimal, int | None], list[Payment]] = defaultdict(list)
        in_file = {row.key for row in rows}
        counted = BankRow.objects.filter(**alike, amount__gt=0).exclude(outcome=BankRow.Outcome.DUPLICATE)
        for row in counted.select_related("payment").order_by("pk"):
            if row.key not in in_file:
                self._rows[row.date, row.amount].append(row)
        for one in Payment.objects.filter(**alike, method=Payment.Method.BANK, bank_row=None, reversal=None):
            self._typed[one.date, one.amount, one.customer_id].append(one)

    def take(self, row: BankRow, match: Match) -> Message | None:
        """Why the row looks counted already, if it does."""
        earlier = self._rows[row.date, row.amount]
        for twin in earlier:
            if self._are_one(row, match, twin):
                earlier.remove(twin)
                return Message("A file imported on %(day)s had this payment.", day=twin.imported_at.date())
        typed = self._typed[row.date, row.amount, match.customer_id]
        if typed:
            return Message("Payment %(number)s, entered at the desk, is the same.", number=typed.pop().pk)
        return None

    def _are_one(self, row: BankRow, match: Match, twin: BankRow) -> bool:
        if row.layout == twin.layout:
            are_told_apart = self._follows_on or (row.bank_id and twin.bank_id)
            return not are_told_apart and _wording(row) == _wording(twin)
        if _bank(row) != _bank(twin):
            return False
        if not (twin.payment and match.customer_id):
            return bool(row.payer) and fold(row.payer) == fold(twin.payer)
        invoices = {twin.payment.invoice_id, match.invoice and match.invoice.pk} - {None}
        return twin.payment.customer_id == match.customer_id and len(invoices) < 2


def follows_on(rows: Sequence[tuple[Decimal | None, Decimal]], layout: str, first_day: date) -> bool:
    """Whether rows, as balances and amounts, start at the balance where the stored ones end."""
    after = {balance for balance, _amount in rows}
    openings = {balance - amount for balance, amount in rows if balance is not None} - after
    stored = list(BankRow.objects.filter(layout=layout, date=first_day).values_list("balance", "amount"))
    ends = {balance for balance, _amount in stored}
    ends -= {balance - amount for balance, amount in stored if balance is not None}
    return len(openings) == 1 and openings <= ends


def _bank(row: BankRow) -> str:
    return row.layout.partition("-")[0]


def _wording(row: BankRow) -> list[str]:
    return [row.kennitala or fold(row.payer), _bare(row.reference), _bare(row.slip)]


def _bare(number: str) -> str:
    """A spreadsheet may have dropped the zeros in one copy of the file."""
    return number.lstrip("0")


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()
