import pytest

from billing.collection.models import Closing
from tests.support.accounts import charge, owed, pay
from tests.support.changeovers import holder, make, move, undo
from tests.support.office import day
from utility.messages import Refusal


@pytest.fixture
def site(office):
    """The first customer has paid. The next has not paid January's bill, nor 10,000 kr. besides."""
    site = office.installation()
    (final,) = make(office, move(site, "1991-01-11", 1100), day("1991-01-11"))
    pay(final.customer, final.total, "1991-01-12")
    office.bill("1991-01")
    charge(holder(site), 10_000, "1991-02-01")
    return site


def test_an_order_against_a_customer_who_never_moved_in_lapses(desk, office, site):
    wrong = holder(site)
    order = desk.approve(desk.order(wrong))
    undo(office, site, today=day("1991-03-18"))
    order.refresh_from_db()
    assert order.state == Closing.State.CANCELLED
    assert owed(wrong) == 10_000 + sum(amount for _fee, amount in desk.fees(wrong))
    assert desk.run("1991-04-20") == []


def test_a_closed_supply_is_reopened_first(desk, office, site):
    desk.closed(holder(site))
    with pytest.raises(Refusal, match="reopened first"):
        undo(office, site, today=day("1991-03-20"))
