from collections import Counter
from decimal import Decimal
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from tablib import Dataset

from billing.bank import layouts
from billing.bank.matching import Incoming, Match, Matcher, kennitala_in
from billing.bank.models import BankRow
from billing.bank.operations import take_in
from billing.bank.repeats import Keys, Twins, follows_on
from billing.payments.models import Reckoning
from billing.payments.operations import check_day
from utility.imports.importer import Importer, Record
from utility.messages import Message, Refusal
from utility.money import ZERO
from utility.profile.queries import current_profile
from utility.web.slots import Link

_Outcome = BankRow.Outcome


class PaymentImporter(Importer):
    name = "payments"
    label = _("Payments")
    description = _("Our own format, or an export from Landsbankinn, Arion or Íslandsbanki as it comes.")
    order = 60
    columns = layouts.OWN
    other_layouts = layouts.BANKS

    def begin(self) -> None:
        self._layout = BankRow.Layout(self.table.layout or BankRow.Layout.OWN)
        self._our_kennitala = current_profile().kennitala
        self._keys = Keys()
        self._counts: Counter[str] = Counter()
        self._lines: dict[str, int] = {}
        self._paid: set[int] = set()
        rows = self.table.rows
        self._follows_on = (
            "balance" in self.table.headers
            and bool(rows)
            and follows_on(
                list(zip(rows.column("balance"), rows.column("amount"), strict=True)),
                self._layout,
                min(rows.column("date")),
            )
        )
        if self.table.layout:
            # A bank's file has many columns that we have no use for, and lines above its header.
            expected = ("These columns were ignored", "The header is on line")
            self.outcome.file_warnings = [
                one for one in self.table.warnings if not one.template.startswith(expected)
            ]

    def sort_keys(self) -> list[tuple[Any, ...]]:
        # Rows that may be the same payment meet in one batch.
        rows = self.table.rows
        return [(pair,) for pair in zip(rows.column("date"), rows.column("amount"), strict=True)]

    def load(self, batch: Dataset) -> None:
        self._incoming = {values["line"]: self._read(values) for values in batch.dict}
        rows = [one.row for one in self._incoming.values()]
        self._known = BankRow.objects.in_bulk([row.key for row in rows], field_name="key")
        self._matcher = Matcher(list(self._incoming.values()))
        self._twins = Twins(rows, follows_on=self._follows_on)
        self._new: list[tuple[BankRow, Match]] = []
        for one in self._incoming.values():
            if (stored := self._known.get(one.row.key)) and stored.outcome == _Outcome.DUPLICATE:
                self._twins.take(one.row, self._matcher.match(one))

    def is_stored(self, record: Record) -> bool:
        row = self._incoming[record.line].row
        if not (stored := self._known.get(row.key)):
            return False
        if row.bank_id:
            given, known = (
                {"date": one.date, "amount": one.amount, "kennitala": one.kennitala} for one in (row, stored)
            )
            self.refuse_if_different(row.bank_id, given, known, self._lines.get(row.key))
        return True

    def add(self, record: Record) -> None:
        incoming = self._incoming[record.line]
        row, match = incoming.row, Match(None, None, Message("No money came in."))
        if row.amount <= 0:
            row.outcome = _Outcome.OUTGOING
        else:
            self._check(record, row)
            match = self._matcher.match(incoming)
            row.outcome = _Outcome.MATCHED if match.customer_id else _Outcome.UNMATCHED
            if repeat := self._twins.take(row, match):
                row.outcome, match = _Outcome.DUPLICATE, match._replace(reason=repeat)
                self.warn(record, None, Message("Not counted again. %(why)s", why=repeat))
            elif self._layout == BankRow.Layout.OWN and row.reference and not match.invoice:
                self.warn(
                    record,
                    "invoice",
                    Message("There is no invoice %(number)s to pay.", number=row.reference[:40]),
                )
        row.reason = match.reason.to_json()
        self._known[row.key], self._lines[row.key] = row, record.line
        self._counts[row.outcome] += 1
        self._new.append((row, match))
        if match.customer_id:
            self._paid.add(match.customer_id)

    def save(self) -> None:
        take_in(self._new, by=self.by, today=self.today)
        self._new = []

    def finish(self) -> None:
        counts, outcome = self._counts, self.outcome
        outcome.new = counts[_Outcome.MATCHED] + counts[_Outcome.UNMATCHED]
        outcome.skipped += counts[_Outcome.DUPLICATE]
        lacking = self._paid.intersection(
            Reckoning.objects.filter(lacks_rate=True).values_list("pk", flat=True)
        )
        notes = (
            Message("Matched to customers: %(count)s.", count=counts[_Outcome.MATCHED]),
            Message("Unmatched, and waiting in the queue: %(count)s.", count=counts[_Outcome.UNMATCHED]),
            Message("Outgoing rows, skipped: %(count)s.", count=counts[_Outcome.OUTGOING]),
            Message(
                "Customers with late days that have no interest rate: %(count)s. "
                "That interest is booked once the rate is entered.",
                count=len(lacking),
            ),
        )
        outcome.notes += [note for note in notes if note.values["count"]]

    @classmethod
    def links(cls) -> list[Link]:
        return [
            Link(_("Payments"), reverse("payments:list")),
            Link(_("Unmatched payments"), reverse("bank:unmatched")),
        ]

    def _read(self, values: dict[str, Any]) -> Incoming:
        def text(name: str) -> str:
            return " ".join((values.get(name) or "").split())[:300]

        kennitala = kennitala_in(text("kennitala"))
        row = BankRow(
            layout=self._layout,
            date=values["date"],
            amount=values.get("in_kronur") or values["amount"],
            balance=values.get("balance"),
            kennitala="" if kennitala == self._our_kennitala and self.table.layout else kennitala,
            payer=text("payer"),
            reference=text("reference") or text("invoice"),
            slip=text("slip"),
            text=text("text"),
            bank_id=text("id").lstrip("0") and text("id"),
        )
        incoming = Incoming(row)
        if self._layout == BankRow.Layout.PAID_CLAIMS:
            incoming.final_due, incoming.claimed = values["final_due"], values["amount"]
            row.bank_interest = values["bank_interest"] or ZERO
            row.tax_withheld = abs(values["tax_withheld"] or ZERO)
            row.amount = _paid_on_claim(row, values["paid"], values["deposited"])
        row.key = self._keys.of(row)
        return incoming

    def _check(self, record: Record, row: BankRow) -> None:
        check_day(row.date, self.today)
        if (vars(record).get("currency") or "ISK").upper().rstrip(".") not in ("ISK", "KR"):
            raise Refusal(Message("Only payments in krónur can be imported."), "currency")
        for column in ("bank_interest", "tax_withheld"):
            if not 0 <= getattr(row, column) <= row.amount:
                raise Refusal(Message("This does not fit inside the amount paid."), column)


def _paid_on_claim(row: BankRow, paid: Decimal | None, deposited: Decimal | None) -> Decimal:
    """What the customer paid us: with the tax that the bank kept, and without the bank's own fees."""
    in_full: Decimal = row.amount + row.bank_interest
    if paid is None:
        return in_full
    arrived = in_full - row.tax_withheld
    return in_full if paid == arrived or (paid > in_full and deposited == arrived) else paid
