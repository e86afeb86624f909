"""Goes through one customer's events by date, and finds what paid for what, and the interest.

The result depends on the events alone, not on the order in which they were entered. So a payment that
is entered late, a reversal and a new rate need no rules of their own: the account is replayed.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from billing.payments.events import Billed, Credited, Event, Notified, Paid, Refunded, WrittenOff, in_order
from billing.payments.interest import Accrual, Rates, Turn
from utility.money import ZERO, round_to_kronur

Source = Paid | Credited | WrittenOff


class Allocation(NamedTuple):
    """Money that went to an invoice or a refund."""

    source: Source
    target: Billed | Refunded
    day: date
    interest: Decimal
    principal: Decimal


@dataclass
class Debt:
    bill: Billed
    # The invoice's total, less the credit notes that name it.
    rightly_billed: Decimal
    principal: Decimal
    accrual: Accrual
    booked: Decimal = ZERO
    collected_by_bank: Decimal = ZERO
    written_off: dict[int, Decimal] = field(default_factory=dict)

    @property
    def interest_left(self) -> Decimal:
        return self.booked - self.accrual.paid

    @property
    def unbooked(self) -> Decimal:
        return self.accrual.total - self.booked if self.accrual.is_late else ZERO

    def run_until(self, day: date) -> None:
        self.accrual.run_until(day, self.principal)


@dataclass
class _Money:
    source: Source
    left: Decimal


class Replay:
    """An account, after all of its events."""

    def __init__(self, events: list[Event], rates: Rates) -> None:
        self.debts: dict[int, Debt] = {}
        self.allocations: list[Allocation] = []
        # The interest to book, by invoice and the day that it runs to.
        self.interest: dict[tuple[int, date], Decimal] = defaultdict(Decimal)
        # What each write-off was needed for in the end.
        self.written_off: dict[int, Decimal] = {}
        # Refunds that the account turned out to have no credit for, as when their payment is reversed.
        self.overdrawn: dict[Refunded, Decimal] = {}
        self.last_day = max((event.day for event in events), default=None)
        # The last day that interest was worked out to, with or without a rate.
        self.interest_until: date | None = None
        self.lacks_rate = False
        self._rates = rates
        self._live: list[Debt] = []
        self._spare: list[_Money] = []
        self._kept_for: dict[int, list[_Money]] = defaultdict(list)
        self._play(in_order(events))

    @property
    def credit(self) -> Decimal:
        return sum((money.left for money in self._spare), ZERO)

    def run_until(self, day: date) -> None:
        """Let interest accrue to a day after the last event, without booking it."""
        for debt in self._live:
            debt.run_until(day)

    def _play(self, events: list[Event]) -> None:
        bills = {event.id: event for event in events if isinstance(event, Billed)}
        self._amounts = {pk: bill.amount for pk, bill in bills.items()}
        self._replacements = {bill.replaces: pk for pk, bill in bills.items() if bill.replaces}
        # What was wrongly billed was never owed, so a credit note lowers its invoice from the start.
        used = {}
        for event in events:
            if isinstance(event, Credited) and event.invoice in bills:
                used[event.id] = amount = min(event.amount, self._amounts[event.invoice])
                self._amounts[event.invoice] -= amount
                if amount:
                    self.allocations.append(Allocation(event, bills[event.invoice], event.day, ZERO, amount))
        for event in events:
            match event:
                case Billed():
                    self._bill(event)
                case Credited():
                    self._spare.append(_Money(event, event.amount - used.get(event.id, ZERO)))
                case Paid():
                    self._pay(event)
                case Notified():
                    self._book(self._live, event.day)
                case WrittenOff():
                    self._write_off(event)
                case Refunded():
                    self._refund(event)
            for money in self._spare:
                self._spread(money, event.day)
            self._spare = [money for money in self._spare if money.left]
            self._live = [
                debt for debt in self._live if debt.principal or debt.interest_left or debt.unbooked
            ]

    def _bill(self, bill: Billed) -> None:
        # Nobody is late with a bill that has not been issued, whatever dates its tariff gives it.
        accrual = Accrual(max(bill.due, bill.day), max(bill.final_due, bill.day), self._rates)
        debt = self.debts[bill.id] = Debt(bill, self._amounts[bill.id], self._amounts[bill.id], accrual)
        self._live.append(debt)
        self._live.sort(key=lambda debt: (not debt.bill.is_fee, debt.bill.due, debt.bill.number))
        for money in self._kept_for.pop(bill.id, []):
            self._apply(money, debt, bill.day)

    def _pay(self, payment: Paid) -> None:
        money, day, named = _Money(payment, payment.amount), payment.day, payment.invoice
        while named in self._replacements and not self._amounts.get(named):
            named = self._replacements[named]
        debt = self.debts.get(named) if named else None
        if payment.bank_interest and not named:
            debt = next((debt for debt in self._live if debt.principal and not debt.bill.is_fee), None)
        if debt:
            if payment.bank_interest and debt.principal and payment.invoice in (None, named):
                self._take_banks_interest(debt, payment)
            self._book([debt], day)
            self._apply(money, debt, day)
            self._recover(money, debt, day)
        elif named in self._amounts:
            # It waits for its invoice, such as the one that replaces the invoice that was paid.
            kept = self._kept_for[named]
            share = min(money.left, self._amounts[named] - sum(earlier.left for earlier in kept))
            kept.append(_Money(payment, share))
            money.left -= share
        # A debt that credit has paid off has no payment of its own coming, so any payment books its interest.
        self._book([debt for debt in self._live if money.left or not debt.principal], day)
        self._spare.append(money)

    def _take_banks_interest(self, debt: Debt, payment: Paid) -> None:
        """The bank's figure stands. It may or may not know of interest that was paid to us."""
        collected = payment.bank_interest
        if debt.rightly_billed != debt.bill.amount:
            collected = round_to_kronur(collected * debt.rightly_billed / debt.bill.amount)
        debt.collected_by_bank += collected
        debt.run_until(payment.day)
        accrual = debt.accrual
        total = max(debt.collected_by_bank, accrual.paid, min(accrual.total, accrual.paid + collected))
        accrual.set_total(payment.day, round_to_kronur(total), Turn.SET_BY_BANK)

    def _book(self, debts: list[Debt], day: date) -> None:
        for debt in debts:
            debt.run_until(day)
            if debt.accrual.is_late:
                self.interest_until = day
                self.lacks_rate = self.lacks_rate or debt.accrual.lacks_rate
                if amount := debt.unbooked:
                    self.interest[debt.bill.id, day] += amount
                    debt.booked += amount

    def _spread(self, money: _Money, day: date) -> None:
        for debt in self._live:
            self._apply(money, debt, day)
        for refund, short in list(self.overdrawn.items()):
            if amount := min(money.left, short):
                self.allocations.append(Allocation(money.source, refund, day, ZERO, amount))
                money.left -= amount
                self.overdrawn[refund] -= amount
                if amount == short:
                    del self.overdrawn[refund]

    def _apply(self, money: _Money, debt: Debt, day: date) -> None:
        interest = min(money.left, debt.interest_left)
        principal = min(money.left - interest, debt.principal)
        if not interest and not principal:
            return
        debt.run_until(day)
        if interest:
            debt.accrual.pay(interest)
        debt.principal -= principal
        money.left -= interest + principal
        self.allocations.append(Allocation(money.source, debt.bill, day, interest, principal))
        if isinstance(money.source, WrittenOff):
            pk = money.source.id
            debt.written_off[pk] = debt.written_off.get(pk, ZERO) + interest + principal
            if not debt.principal and debt.unbooked:
                debt.accrual.set_total(day, debt.booked, Turn.FORGIVEN)

    def _write_off(self, write_off: WrittenOff) -> None:
        """It covers only what is owed, and so never turns into credit."""
        money = _Money(write_off, write_off.amount)
        if write_off.invoice is None:
            self._spread(money, write_off.day)
        elif debt := self.debts.get(write_off.invoice):
            self._apply(money, debt, write_off.day)
        self.written_off[write_off.id] = write_off.amount - money.left

    def _recover(self, money: _Money, debt: Debt, day: date) -> None:
        """A payment that names an invoice undoes what was written off on it."""
        for pk, lost in debt.written_off.items():
            if amount := min(money.left, lost):
                money.left -= amount
                debt.written_off[pk] -= amount
                self.written_off[pk] -= amount
                self.allocations.append(Allocation(money.source, debt.bill, day, ZERO, amount))

    def _refund(self, refund: Refunded) -> None:
        short = refund.amount
        for money in [*self._spare, *(money for kept in self._kept_for.values() for money in kept)]:
            if amount := min(money.left, short):
                self.allocations.append(Allocation(money.source, refund, refund.day, ZERO, amount))
                money.left -= amount
                short -= amount
        if short:
            self.overdrawn[refund] = short
