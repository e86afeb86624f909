from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from billing.invoices.drafts import Draft
from billing.invoices.models import Part
from billing.invoices.operations import issue
from billing.ledger.models import Account
from billing.ledger.operations import Posting, post
from billing.ledger.queries import account_balance
from billing.payments.adjustments import ask_for_adjustment
from billing.payments.models import Adjustment, OpenItem, Payment
from billing.payments.operations import book_interest, record_payments, reverse_payment
from billing.payments.queries import accrued_interest, is_paid
from billing.payments.settling import debts_changed
from tests.support.accounts import TODAY, adjust, charge, correct, items, line, owed, pay, set_rate
from utility.approvals.operations import approve, reject
from utility.messages import Message, Refusal


def test_a_payment_goes_to_the_invoice_it_names_and_then_to_the_oldest(customer):
    first, second, third = (charge(customer, 1_000, f"1991-0{month}-01") for month in (2, 3, 4))
    pay(customer, 1_400, "1991-04-02", third)
    assert items(customer) == [(first.number, "principal", 600), (second.number, "principal", 1_000)]
    assert is_paid(third)


def test_fees_come_first_then_interest_then_principal(customer):
    set_rate(21, "1991-01-01")
    invoice = charge(customer, 10_000, "1991-02-01")
    fee = charge(customer, 934, "1991-03-15", fee="collection")
    assert items(customer)[-1] == (fee.number, "fee", 934)
    pay(customer, 1_000, "1991-03-16")
    assert items(customer) == [(invoice.number, "interest", 197), (invoice.number, "principal", 10_000)]


def test_an_overpayment_pays_the_next_bill(customer):
    set_rate(21, "1991-01-01")
    pay(customer, 1_500, "1991-02-02", charge(customer, 1_000, "1991-02-01"))
    assert items(customer) == [(None, "credit", -500)]
    invoice = charge(customer, 800, "1991-03-01")
    assert items(customer) == [(invoice.number, "principal", 300)]


def test_a_negative_settlement_is_credit_from_its_own_day(customer):
    set_rate(36, "1991-01-01")
    charge(customer, 10_000, "1991-02-01")
    charge(customer, -4_000, "1991-03-01")
    assert owed(customer) == 6_000
    pay(customer, 6_000, "1991-04-01")
    assert owed(customer) == 480  # 30 days at 10 kr, and 30 at 6 kr


@pytest.mark.parametrize("names_it", [True, False])
@pytest.mark.parametrize(("right_amount", "left"), [(12_000, 2_000), (7_000, -3_000)])
def test_a_correction_leaves_a_prompt_payer_prompt(customer, names_it, right_amount, left):
    set_rate(21, "1991-01-01")
    for issued, paid in (("1991-02-01", "1991-02-05"), ("1991-03-01", "1991-03-05")):
        invoice = charge(customer, 10_000, issued)
        pay(customer, 10_000, paid, invoice if names_it else None)
    new = correct(customer.invoices.first(), "1991-06-03", right_amount)
    assert items(customer) == [(new.number, "principal", left) if left > 0 else (None, "credit", left)]
    assert accrued_interest([customer.pk], date(1991, 6, 13)) == {customer.pk: {}}
    assert account_balance(Account.INTEREST) == 0


def test_correcting_a_credit_does_not_make_the_bill_that_it_paid_late(customer):
    set_rate(21, "1991-01-01")
    credit = charge(customer, -5_000, "1991-02-01")
    pay(customer, 3_000, "1991-03-05", charge(customer, 8_000, "1991-03-01"))
    correct(credit, "1991-06-03", -4_000)
    pay(customer, 1_000, "1991-06-05")
    assert items(customer) == []


def test_no_interest_stands_on_what_was_wrongly_billed(customer):
    set_rate(21, "1991-01-01")
    invoice = charge(customer, 10_000, "1991-02-01")
    pay(customer, 10_263, "1991-03-16", invoice)
    charge(customer, -4_000, "1991-04-02", against=invoice)
    assert owed(customer) == -4_105  # 45 days on 6 000 is 157.50
    assert owed(customer, "1991-04-01") == 0


def test_a_reversal_reopens_the_debt_from_its_due_date(customer):
    set_rate(21, "1991-01-01")
    invoice = charge(customer, 10_000, "1991-02-01")
    payment = pay(customer, 10_263, "1991-03-16")
    reverse_payment(payment, "Bounced", by=None, today=date(1991, 3, 20))
    assert items(customer) == [(invoice.number, "principal", 10_000)]
    assert (owed(customer, "1991-03-19"), account_balance(Account.BANK)) == (0, 0)
    with pytest.raises(Refusal, match="already been reversed"):
        reverse_payment(payment, "Again", by=None, today=TODAY)
    pay(customer, 10_000, "1991-04-01")
    assert owed(customer) == 350


def test_a_refund_waits_for_a_manager_and_is_checked_again(office, customer):
    pay(customer, 5_000, "1991-02-01")
    refund = Adjustment(kind="refund", customer=customer, amount=Decimal(5_000))
    request = ask_for_adjustment(refund, by=office.clerk)
    assert owed(customer) == -5_000
    charge(customer, 1_000, "1991-02-02")
    with pytest.raises(Refusal, match="only 4000"):
        approve(request, by=office.manager, today=date(1991, 2, 3))
    reject(request, by=office.manager, today=date(1991, 2, 3), comment="Too much")
    adjust(office, customer, "refund", 4_000, "1991-02-03")
    assert (owed(customer), account_balance(Account.BANK)) == (0, 1_000)


def test_a_refund_is_owed_back_if_its_payment_bounces(office, customer):
    payment = pay(customer, 5_000, "1991-02-01")
    adjust(office, customer, "refund", 5_000, "1991-02-03")
    reverse_payment(payment, "Bounced", by=None, today=date(1991, 2, 4))
    assert items(customer) == [(None, "principal", 5_000)]


@pytest.mark.parametrize("paid_on", ["1991-02-05", "1992-01-06"])
def test_a_write_off_ends_the_interest_and_never_becomes_credit(office, customer, paid_on):
    set_rate(21, "1991-01-01")
    invoice = charge(customer, 10_000, "1991-02-01")
    with pytest.raises(Refusal, match="Only 10000"):
        adjust(office, customer, "write-off", 10_001, "1991-12-02")
    adjust(office, customer, "write-off", 10_000, "1991-12-02")
    assert accrued_interest([customer.pk], TODAY) == {customer.pk: {}}
    pay(customer, 4_000, paid_on, invoice)
    assert (owed(customer), account_balance(Account.WRITE_OFFS)) == (0, 6_000)


@pytest.mark.parametrize(
    ("amount", "day"), [(0, "1991-02-01"), (-1, "1991-02-01"), ("0.001", "1991-02-01"), (1, "2026-01-02")]
)
def test_impossible_payments_are_refused(customer, amount, day):
    with pytest.raises(Refusal):
        pay(customer, amount, day)


def test_a_payment_cannot_be_edited(customer):
    pay(customer, 100, "1991-02-01")
    with pytest.raises(IntegrityError), transaction.atomic():
        Payment.objects.update(amount=1)


def test_others_hear_of_a_change_once_the_items_are_up_to_date(customer):
    heard = []

    def listen(customer_ids, day, **kwargs):
        heard.append((customer_ids, day, items(customer)))

    debts_changed.connect(listen)
    try:
        charge(customer, 100, "1991-02-01")
        book_interest([customer.pk], date(1991, 2, 2), by=None)
        pay(customer, 100, "1991-02-03")
    finally:
        debts_changed.disconnect(listen)
    assert heard == [([customer.pk], date(1991, 2, 3), [])]


def test_the_queries_do_not_grow_with_the_customers(office):
    def queries(count):
        customers = [office.customer() for _ in range(count)]
        payments = [
            Payment(customer=one, date=date(1991, 2, 1), amount=50, method="bank") for one in customers
        ]
        with CaptureQueriesContext(connection) as made:
            record_payments(payments, by=None, today=TODAY)
            issue([Draft(one, [(Part.CHARGE, line(80))]) for one in customers], date(1991, 3, 1), by=None)
        return len(made)

    assert queries(2) == queries(20)


def test_verify_notices_each_kind_of_break(office):
    customer = office.customer()
    charge(customer, 1_000, "1991-02-01")
    OpenItem.objects.update(kind="fee")
    assert "worked out afresh" in "".join(office.breaks())
    amounts = {Account.RECEIVABLE: Decimal(5), Account.UNMATCHED: Decimal(-5)}
    [stray] = post([Posting(TODAY, Message("Payment"), amounts, customer.pk)], by=None)
    Payment.objects.create(customer=customer, date=TODAY, amount=7, method="bank", posting=stray)
    found = "".join(office.breaks())
    for words in ("owes 1005.00 kr. in the ledger", "does not agree with payment", "The queue holds"):
        assert words in found
