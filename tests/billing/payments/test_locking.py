from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.db import connection

from billing.invoices.drafts import Draft
from billing.invoices.models import Part
from billing.invoices.operations import issue
from billing.payments.models import Payment
from billing.payments.operations import record_payments
from tests.support.accounts import TODAY, charge, line, owed, pay, set_rate


@pytest.mark.django_db(transaction=True)
def test_payments_credits_and_bills_at_the_same_time(office):
    customers = [office.customer() for _ in range(3)]
    first = [charge(one, 1_000, "1991-02-01") for one in customers]
    day = date(1991, 2, 4)

    def bill(turn):
        issue([Draft(one, [(Part.CHARGE, line(100))]) for one in customers], day, by=None)

    def pay_at_the_desk(turn):
        pay(customers[turn % 3], 300, day)

    def pay_from_a_file(turn):
        payments = [Payment(customer=one, date=day, amount=90, method="bank") for one in reversed(customers)]
        record_payments(payments, by=None, today=TODAY)

    def credit(turn):
        charge(customers[turn % 3], -10, day, against=first[turn % 3])
        set_rate(20, date(1991, 1, 1 + turn))

    def repeat(work):
        try:
            for turn in range(9):
                work(turn)
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(repeat, [bill, pay_at_the_desk, pay_from_a_file, credit]))
    assert [owed(one) for one in customers] == [1_000 + 900 - 900 - 810 - 30] * 3
    assert office.breaks() == []
