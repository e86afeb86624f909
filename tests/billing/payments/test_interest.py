"""Worked examples. An invoice issued on Friday 1 February 1991 has its final due date on the 11th."""

from datetime import date

import pytest

from billing.payments.interest import days_between
from billing.payments.models import InterestCharge, Reckoning
from billing.payments.operations import book_interest
from billing.payments.queries import accrued_interest, overdue_customer_ids
from billing.payments.rates import remove_rate, save_rate
from tests.support.accounts import TODAY, charge, items, owed, pay, set_rate


@pytest.mark.parametrize(
    ("start", "end", "days"),
    [
        ("1991-02-01", "1991-03-16", 45),
        ("1991-02-28", "1991-03-01", 3),
        ("1992-02-29", "1992-03-01", 2),
        ("1991-01-30", "1991-01-31", 0),
        ("1991-01-31", "1991-02-01", 1),
        ("1991-03-01", "1991-03-31", 29),
        ("1991-02-01", "1992-02-01", 360),
    ],
)
def test_months_have_thirty_days(start, end, days):
    assert days_between(date.fromisoformat(start), date.fromisoformat(end)) == days


@pytest.mark.parametrize(
    ("paid_on", "interest"),
    [
        ("1991-02-11", 0),  # the final due date
        ("1991-02-12", 64),  # 11 days from the due date: 64.17
        ("1991-03-01", 175),  # February has 30 days too
        ("1991-03-16", 263),  # 45 days: 262.50
        ("1992-02-01", 2100),
        ("1992-08-01", 3371),  # 2 100, and then half a year on 12 100: 1 270.50
        ("1993-03-01", 4897),  # 2 100 + 2 541, and then 30 days on 14 641: 256.22
    ],
)
def test_paying_only_the_principal_leaves_the_interest(customer, paid_on, interest):
    set_rate(21, "1991-01-01")
    charge(customer, 10_000, "1991-02-01")
    pay(customer, 10_000, paid_on)
    assert owed(customer) == interest


def test_over_a_change_of_rate(customer):
    set_rate(21, "1991-01-01")
    set_rate(27, "1991-03-01")
    charge(customer, 10_000, "1991-02-01")
    pay(customer, 10_000, "1991-03-16")
    assert owed(customer) == 288  # 175 + 112.50


def test_in_parts(customer):
    set_rate(21, "1991-01-01")
    invoice = charge(customer, 10_000, "1991-02-01")
    pay(customer, 4_175, "1991-03-01")
    assert items(customer) == [(invoice.number, "principal", 6_000)]
    pay(customer, 6_000, "1991-04-01")
    assert owed(customer) == 105


def test_a_part_paid_in_time_lowers_what_is_unpaid_from_its_day(customer):
    set_rate(36, "1991-01-01")
    charge(customer, 10_000, "1991-02-01")
    pay(customer, 4_000, "1991-02-06")
    assert owed(customer) == 6_000
    pay(customer, 6_000, "1991-03-01")
    assert owed(customer) == 200  # 5 days at 10 kr, and 25 at 6 kr


def test_interest_that_was_paid_does_not_join_the_principal(customer):
    set_rate(20, "1991-01-01")
    charge(customer, 10_000, "1991-02-01")
    pay(customer, 1_000, "1991-08-01")
    pay(customer, 10_000, "1992-08-01")
    assert owed(customer) == 2_100  # 1 000 unpaid at the year's end, and half a year on 11 000


def test_a_notice_books_interest_once_and_changes_no_total(customer):
    set_rate(21, "1991-01-01")
    invoice = charge(customer, 10_000, "1991-02-01")
    assert accrued_interest([customer.pk], date(1991, 2, 11)) == {customer.pk: {}}
    assert accrued_interest([customer.pk], date(1991, 2, 21)) == {customer.pk: {invoice.pk: 117}}
    for _ in range(2):
        book_interest([customer.pk], date(1991, 2, 21), by=None)
    assert items(customer) == [(invoice.number, "interest", 117), (invoice.number, "principal", 10_000)]
    assert accrued_interest([customer.pk], date(1991, 3, 16)) == {customer.pk: {invoice.pk: 146}}
    pay(customer, 10_263, "1991-03-16")
    assert items(customer) == []


def test_a_payment_entered_late_corrects_the_interest(customer):
    set_rate(21, "1991-01-01")
    charge(customer, 10_000, "1991-02-01")
    book_interest([customer.pk], date(1991, 3, 16), by=None)
    pay(customer, 10_000, "1991-02-11")
    assert owed(customer) == 0
    assert [one.amount for one in InterestCharge.objects.all()] == [263, -263]


def test_days_without_a_rate_wait_for_one(customer):
    set_rate(21, "1991-03-01")
    charge(customer, 10_000, "1991-02-01")
    pay(customer, 10_000, "1991-03-16")
    assert (owed(customer), Reckoning.objects.get().lacks_rate) == (88, True)
    rate = set_rate(21, "1991-01-01")
    assert (owed(customer), Reckoning.objects.get().lacks_rate) == (263, False)
    rate.percent = 12
    save_rate(rate, by=None, today=TODAY)
    assert owed(customer) == 188
    remove_rate(rate, by=None, today=TODAY)
    assert owed(customer) == 88


def test_debts_as_of_a_day(customer):
    invoice = charge(customer, 10_000, "1991-02-01")
    pay(customer, 10_000, "1991-03-16")
    assert items(customer, "1991-01-31") == items(customer, "1991-03-16") == []
    assert items(customer, "1991-03-15") == [(invoice.number, "principal", 10_000)]
    days = [date(1991, 2, 11), date(1991, 2, 12), date(1991, 3, 16)]
    assert [overdue_customer_ids(day) for day in days] == [[], [customer.pk], []]
