"""A payment and a letter that cross. The notice of 3 March charges 750 × 1.245 = 934 kr."""

import pytest

from billing.collection.queries import needless_fees
from billing.payments.operations import reverse_payment
from tests.support.accounts import TODAY, correct, owed, pay


@pytest.fixture
def notice(desk):
    customer = desk.debtor()
    desk.run("1991-02-21")
    desk.run("1991-03-03")
    return customer.collection_letters.first()


@pytest.mark.parametrize("paid_on", ["1991-02-10", "1991-03-03"])
def test_the_fee_is_pointed_out_until_it_is_credited(notice, office, paid_on):
    pay(notice.customer, 10_000, paid_on)
    assert (owed(notice.customer), needless_fees()) == (934, [notice.pk])
    assert "Fees on bills that had been paid" in office.client().get("/").text
    listed = office.client().get("/debts/letters/?needless=1")
    assert len(listed.context["table"].rows) == 1 and notice.fee.get_absolute_url() in listed.text
    correct(notice.fee, "1991-03-04")
    assert (owed(notice.customer), needless_fees()) == (0, [])


@pytest.mark.parametrize(("amount", "paid_on"), [(10_000, "1991-03-04"), (9_999, "1991-02-10")])
def test_a_later_or_part_payment_leaves_the_fee_deserved(notice, amount, paid_on):
    pay(notice.customer, amount, paid_on)
    assert needless_fees() == []


def test_a_reversed_payment_leaves_the_fee_deserved(notice):
    reverse_payment(pay(notice.customer, 10_000, "1991-02-10"), "Bounced", by=None, today=TODAY)
    assert needless_fees() == []


def test_a_payment_that_the_letter_knew_of_does_not_count(desk):
    customer = desk.debtor()
    pay(customer, 6_000, "1991-02-10")
    assert (desk.run("1991-02-21"), desk.run("1991-03-03"), needless_fees()) == (["warning"], ["notice"], [])
