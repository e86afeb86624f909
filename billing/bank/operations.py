"""Booking the bank's rows, and dealing with those that matched nobody."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.bank.matching import Match
from billing.bank.models import BankRow
from billing.invoices.models import Invoice
from billing.ledger.models import Account
from billing.ledger.operations import Posting, post
from billing.payments.models import Payment
from billing.payments.operations import record_payments, reverse_payment
from billing.payments.settling import lock_accounts
from connections.customers.models import Customer
from utility.messages import Message, Refusal
from utility.staff.models import User

_Outcome = BankRow.Outcome


@transaction.atomic
def take_in(rows: Sequence[tuple[BankRow, Match]], *, by: User | None, today: date) -> None:
    """Save new rows that have their outcomes, and book the money."""
    lock_accounts([], and_more=True)
    paid = [
        (row, _payment(row, match.customer_id, match.invoice))
        for row, match in rows
        if row.outcome == _Outcome.MATCHED and match.customer_id
    ]
    record_payments([payment for _row, payment in paid], by=by, today=today)
    for row, payment in paid:
        row.payment = payment
    post([_arrival(row, row.date) for row, _match in rows if row.outcome == _Outcome.UNMATCHED], by=by)
    BankRow.objects.bulk_create(row for row, _match in rows)


@transaction.atomic
def match_row(
    row: BankRow, customer: Customer, invoice: Invoice | None = None, *, by: User | None, today: date
) -> Payment:
    """The payment counts from the day that it came in."""
    if invoice and invoice.customer_id != customer.pk:
        raise Refusal(Message("This customer has no invoice of that number."))
    row = _locked(row, _Outcome.UNMATCHED)
    payment = _payment(row, customer.pk, invoice)
    record_payments([payment], by=by, today=today, from_unmatched=True)
    _change(row, _Outcome.MATCHED, Message("By staff"), payment)
    return payment


@transaction.atomic
def set_aside(row: BankRow, reason: str, *, by: User | None, today: date) -> None:
    """It is no payment from a customer, or it has been sent back. It leaves these books."""
    row = _locked(row, _Outcome.UNMATCHED)
    amounts = {account: -amount for account, amount in _amounts(row).items()}
    post([Posting(today, Message("Bank row of %(day)s set aside", day=row.date), amounts)], by=by)
    _change(row, _Outcome.SET_ASIDE, Message("Set aside: %(reason)s", reason=reason))


@transaction.atomic
def return_to_queue(row: BankRow, reason: str, *, by: User | None, today: date) -> None:
    """For a row that was matched to the wrong customer, set aside by mistake, or no repeat after all."""
    row = _locked(row, _Outcome.MATCHED, _Outcome.SET_ASIDE, _Outcome.DUPLICATE)
    if row.payment:
        reverse_payment(row.payment, reason, by=by, today=today, to_unmatched=True)
    else:
        post([_arrival(row, row.date if row.outcome == _Outcome.DUPLICATE else today)], by=by)
    _change(row, _Outcome.UNMATCHED, Message("Put in the queue: %(reason)s", reason=reason))


def _locked(row: BankRow, *outcomes: str) -> BankRow:
    row = BankRow.objects.select_for_update().get(pk=row.pk)
    if row.outcome not in outcomes:
        raise Refusal(Message("This row has already been dealt with."))
    return row


def _change(row: BankRow, outcome: str, reason: Message, payment: Payment | None = None) -> None:
    row.outcome, row.reason, row.payment = outcome, reason.to_json(), payment
    row.save()


def _payment(row: BankRow, customer_id: int, invoice: Invoice | None) -> Payment:
    return Payment(
        customer_id=customer_id,
        date=row.date,
        amount=row.amount,
        method=Payment.Method.BANK,
        invoice=invoice,
        bank_interest=row.bank_interest,
        tax_withheld=row.tax_withheld,
    )


def _amounts(row: BankRow) -> dict[str, Decimal]:
    return {
        Account.BANK: row.amount - row.tax_withheld,
        Account.TAX_WITHHELD: row.tax_withheld,
        Account.UNMATCHED: -row.amount,
    }


def _arrival(row: BankRow, day: date) -> Posting:
    return Posting(day, Message("Unmatched payment of %(day)s", day=row.date), _amounts(row))
