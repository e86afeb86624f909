"""Taking and reversing payments, and booking interest."""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.invoices.models import Invoice
from billing.ledger.models import Account
from billing.ledger.operations import Posting, post
from billing.payments.models import InterestDay, Payment, Reversal
from billing.payments.settling import lock_accounts, settle
from connections.customers.models import Customer
from utility.messages import Message, Refusal
from utility.money import round_to_aurar
from utility.staff.models import User

LARGEST_AMOUNT = 10**12 - 1


def record_payment(
    customer: Customer,
    amount: Decimal,
    day: date,
    *,
    by: User | None,
    today: date,
    invoice: Invoice | None = None,
    method: str = Payment.Method.BANK,
    note: str = "",
) -> Payment:
    """`day` is when the customer paid, however long ago that was."""
    if invoice and invoice.customer_id != customer.pk:
        raise Refusal(Message("This customer has no invoice of that number."), "invoice")
    payment = Payment(customer=customer, date=day, amount=amount, invoice=invoice, method=method, note=note)
    return record_payments([payment], by=by, today=today)[0]


@transaction.atomic
def record_payments(
    payments: Sequence[Payment], *, by: User | None, today: date, from_unmatched: bool = False
) -> Sequence[Payment]:
    """Save, book and allocate unsaved payments, in a fixed number of queries for each thousand customers.

    `from_unmatched` says that the money is in the books already, as an unmatched payment.
    """
    since: dict[int, date] = {}
    for payment in payments:
        check_amount(payment.amount)
        check_day(payment.date, today)
        since[payment.customer_id] = min(payment.date, since.get(payment.customer_id, date.max))
    lock_accounts(since)
    postings = [
        Posting(one.date, _description(one), _amounts(one, unmatched=from_unmatched), one.customer_id)
        for one in payments
    ]
    for payment, booked in zip(payments, post(postings, by=by), strict=True):
        payment.posting = booked
    Payment.objects.bulk_create(payments)
    settle(since, by=by)
    return payments


@transaction.atomic
def reverse_payment(
    payment: Payment, reason: str, *, by: User | None, today: date, to_unmatched: bool = False
) -> Reversal:
    """Undo a payment. With `to_unmatched` the money stays in the books, for its right owner."""
    lock_accounts([payment.customer_id])
    if Reversal.objects.filter(payment=payment).exists():
        raise Refusal(Message("This payment has already been reversed."))
    if not reason.strip():
        raise Refusal(Message("Say why the payment is reversed."), "reason")
    day = max(today, payment.date)
    amounts = {account: -amount for account, amount in _amounts(payment, unmatched=to_unmatched).items()}
    words = Message("Reversal of the payment of %(day)s", day=payment.date)
    [booked] = post([Posting(day, words, amounts, payment.customer_id)], by=by)
    reversal = Reversal.objects.create(payment=payment, date=day, reason=reason, posting=booked)
    settle({payment.customer_id: day}, by=by)
    return reversal


@transaction.atomic
def book_interest(customer_ids: Collection[int], day: date, *, by: User | None) -> None:
    """Book these customers' interest up to a day, as a notice does. It is safe to repeat.

    It takes the invoice counter, so that the notice's fee can be issued in the same transaction.
    """
    lock_accounts(customer_ids, and_more=True)
    InterestDay.objects.bulk_create(
        [InterestDay(customer_id=pk, date=day) for pk in set(customer_ids)], ignore_conflicts=True
    )
    settle(dict.fromkeys(customer_ids, day), by=by, announce=False)


def check_amount(amount: Decimal) -> None:
    if not 0 < amount <= LARGEST_AMOUNT or amount != round_to_aurar(Decimal(amount)):
        raise Refusal(Message("Enter an amount above zero, in krónur and aurar."), "amount")


def check_day(day: date, today: date) -> None:
    if day > today:
        raise Refusal(Message("A payment cannot be dated in the future."), "date")


def _amounts(payment: Payment, *, unmatched: bool) -> dict[str, Decimal]:
    if unmatched:
        return {Account.UNMATCHED: payment.amount, Account.RECEIVABLE: -payment.amount}
    return {
        Account(payment.method): payment.amount - payment.tax_withheld,
        Account.TAX_WITHHELD: payment.tax_withheld,
        Account.RECEIVABLE: -payment.amount,
    }


def _description(payment: Payment) -> Message:
    if payment.invoice:
        return Message("Payment of invoice %(number)s", number=payment.invoice.number)
    return Message("Payment")
