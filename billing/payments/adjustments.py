"""Refunds and write-offs. Neither is booked until a manager approves it."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Sum

from billing.ledger.models import Account
from billing.ledger.operations import Posting, post
from billing.payments.models import Adjustment, OpenItem
from billing.payments.operations import check_amount
from billing.payments.settling import lock_accounts, settle
from utility.approvals.models import Approval
from utility.approvals.operations import request_approval
from utility.messages import Message, Refusal
from utility.money import ZERO
from utility.staff.models import User

# The name of each kind's approval.
APPROVALS = {Adjustment.Kind.REFUND.value: "refund", Adjustment.Kind.WRITE_OFF.value: "write-off"}


def most_allowed(adjustment: Adjustment) -> Decimal:
    """The credit that there is to refund, or the debt to write off."""
    items = OpenItem.objects.filter(customer=adjustment.customer_id)
    if adjustment.invoice_id:
        items = items.filter(invoice=adjustment.invoice_id)
    owed = items.aggregate(sum=Sum("amount"))["sum"] or ZERO
    return max(-owed if adjustment.kind == Adjustment.Kind.REFUND else owed, ZERO)


@transaction.atomic
def ask_for_adjustment(adjustment: Adjustment, *, by: User | None) -> Approval:
    """Save a new refund or write-off, and put it before the managers."""
    lock_accounts([adjustment.customer_id])
    _check(adjustment)
    waiting = adjustment.customer.adjustments.filter(date=None, is_declined=False)
    if waiting.filter(kind=adjustment.kind, invoice=adjustment.invoice).exists():
        raise Refusal(Message("A request like this already waits for a manager."))
    adjustment.save()
    return request_approval(APPROVALS[adjustment.kind], adjustment, by=by, reason=adjustment.reason)


@transaction.atomic
def book_adjustment(adjustment: Adjustment, approval: Approval, today: date) -> None:
    """The account is looked at again, because it may have changed while the request waited."""
    lock_accounts([adjustment.customer_id])
    _check(adjustment)
    amount = adjustment.amount
    amounts: dict[str, Decimal]
    if adjustment.kind == Adjustment.Kind.REFUND:
        words, amounts = Message("Refund"), {Account.RECEIVABLE: amount, Account.BANK: -amount}
    else:
        words, amounts = Message("Write-off"), {Account.RECEIVABLE: -amount, Account.WRITE_OFFS: amount}
    [booked] = post([Posting(today, words, amounts, adjustment.customer_id)], by=approval.decided_by)
    adjustment.date, adjustment.posting = today, booked
    adjustment.save()
    settle({adjustment.customer_id: today}, by=approval.decided_by)


def _check(adjustment: Adjustment) -> None:
    check_amount(adjustment.amount)
    if adjustment.amount > (most := most_allowed(adjustment)):
        if adjustment.kind == Adjustment.Kind.REFUND:
            raise Refusal(Message("The customer has only %(most)s kr. of credit.", most=most), "amount")
        raise Refusal(Message("Only %(most)s kr. is owed.", most=most), "amount")
