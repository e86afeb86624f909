import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction

from billing.bills.rework import rework_bills
from billing.invoices.models import Invoice
from billing.ledger import guards
from billing.ledger.closing import close_through, closed_through
from billing.ledger.models import Account, Closing, Entry, Transaction
from billing.ledger.operations import Posting, post
from billing.ledger.queries import trial_balance
from billing.payments.models import InterestCharge, InterestRate
from billing.payments.operations import record_payment
from billing.runs.models import Item
from billing.runs.operations import open_run, release_bills, work_through
from utility.messages import Message, Refusal

MARCH, LAST_DAY, FIRST_OPEN, TODAY = date(1991, 3, 1), date(1991, 3, 31), date(1991, 4, 1), date(1991, 4, 20)


def close_march(office):
    return close_through(MARCH, by=office.manager, today=TODAY)


def book(day):
    amounts = {Account.BANK: Decimal(5), Account.UNMATCHED: Decimal(-5)}
    return post([Posting(day, Message("Payment"), amounts)], by=None)[0]


def insert(day):
    return Transaction.objects.create(date=day, description={})


def test_only_a_manager_closes_and_only_what_is_past_and_open(office):
    with pytest.raises(Refusal, match="Only a manager"):
        close_through(MARCH, by=office.clerk, today=TODAY)
    with pytest.raises(Refusal, match="before it has ended"):
        close_through(MARCH, by=office.manager, today=LAST_DAY)
    close_march(office)
    with pytest.raises(Refusal, match="already closed through 1991-03-31"):
        close_through(date(1991, 2, 1), by=office.manager, today=TODAY)
    assert closed_through() == LAST_DAY


def test_the_database_refuses_a_closed_period(office):
    earlier = book(LAST_DAY)
    close_march(office)
    for attempt in (
        lambda: insert(LAST_DAY),
        lambda: Entry.objects.create(transaction=earlier, account=Account.BANK, amount=1),
    ):
        with pytest.raises(IntegrityError, match="the period is closed"), transaction.atomic():
            attempt()
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        Closing.objects.all().delete()
    assert book(FIRST_OPEN).description == Message("Payment").to_json()


def test_verify_misses_a_guard(office):
    guards.remove(connection)
    assert any("ledger_entry_period_guard is missing" in found for found in office.breaks())
    guards.install(connection)
    assert office.breaks() == []


def test_a_run_or_a_correction_is_refused_a_closed_issue_date(office):
    home = office.installation()
    office.bill("1991-01")
    close_march(office)
    for trial in (True, False):
        with pytest.raises(Refusal, match="The first open day is 1991-04-01"):
            office.run("1991-02", LAST_DAY, trial=trial)
    home.terms.update(tariff="A.2")
    with pytest.raises(Refusal, match="nothing can be issued on 1991-03-31"):
        rework_bills(home.pk, date(1991, 1, 1), LAST_DAY, by=office.clerk)
    assert Invoice.objects.count() == 1
    assert [invoice.issued for invoice in office.bill("1991-02", FIRST_OPEN)] == [FIRST_OPEN]


def test_a_run_that_is_overtaken_by_a_closing_ends_and_its_bills_can_be_released(office):
    office.installation()
    run = open_run(date(1991, 1, 1), MARCH, by=office.clerk, make_documents=False)
    close_march(office)
    work_through(run)
    item = run.items.get()
    assert (run.is_finished, item.state) == (True, Item.State.PARKED)
    assert "closed through 1991-03-31" in str(Message.from_json(item.reason))
    assert office.client().get(run.get_absolute_url()).status_code == 200
    assert [invoice.issued for invoice in release_bills([item.pk], by=office.clerk, today=TODAY)] == [TODAY]


def test_a_late_entered_payment_keeps_its_day_for_interest(office):
    InterestRate.objects.create(valid_from=date(1991, 1, 1), percent=21)
    office.read(office.installation(), "1991-02-01", 2000)
    [invoice] = office.bill("1991-01")
    close_march(office)
    closed = trial_balance(LAST_DAY)
    payment = record_payment(invoice.customer, invoice.total, date(1991, 3, 16), by=office.clerk, today=TODAY)
    # (6,030.00 + 3,080 × 31/365) × 1.245 = 7,833. Then 45 days at 21% are 205.62.
    charge = InterestCharge.objects.get()
    assert (invoice.total, charge.amount, charge.until) == (7833, 206, date(1991, 3, 16))
    assert (payment.date, payment.posting.date, charge.posting.date) == (charge.until, FIRST_OPEN, FIRST_OPEN)
    assert (
        str(Message.from_json(payment.posting.description))
        == "Payment (dated 1991-03-16, in a closed period)"
    )
    assert trial_balance(LAST_DAY) == closed
    assert office.breaks() == []


def overlapping(first, second):
    """Start `second` on another connection before `first` commits. It must wait."""
    started = threading.Event()

    def elsewhere():
        try:
            started.set()
            return second()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        first()
        outcome = pool.submit(elsewhere)
        started.wait()
        with pytest.raises(TimeoutError):
            outcome.result(0.3)
    return outcome


@pytest.mark.django_db(transaction=True)
def test_a_closing_waits_for_a_posting_under_way(office):
    assert overlapping(lambda: insert(LAST_DAY), lambda: close_march(office)).result().last_day == LAST_DAY


@pytest.mark.django_db(transaction=True)
def test_a_posting_that_waited_for_a_closing_moves_on(office):
    assert overlapping(lambda: close_march(office), lambda: book(LAST_DAY)).result().date == FIRST_OPEN


@pytest.mark.django_db(transaction=True)
def test_the_database_alone_settles_the_race(office):
    outcome = overlapping(
        lambda: Closing.objects.create(last_day=LAST_DAY, closed_by=office.manager), lambda: insert(LAST_DAY)
    )
    assert isinstance(outcome.exception(), IntegrityError)
