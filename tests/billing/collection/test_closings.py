from datetime import date

import pytest

from billing.collection import closings, pauses
from billing.collection.models import Closing, Hold, Plan
from billing.collection.queries import ready_to_reopen
from connections.installations.models import Tenancy
from tariffs.price_lists.operations import load_bundled_schedule
from tests.support.accounts import charge, owed, pay, set_rate
from tests.support.office import day
from utility.approvals.operations import reject
from utility.approvals.queries import waiting
from utility.imports.operations import import_file
from utility.messages import Message, Refusal

State = Closing.State


def outcome(closing):
    closing.refresh_from_db()
    return closing.state, str(Message.from_json(closing.outcome))


def plan_for(office, customer, on, count=3, first_due="1991-03-31"):
    return pauses.agree_plan(customer, count, day(first_due), by=office.clerk, today=day(on))


def unmatched_payment(office, amount):
    data = f"date,amount\n1991-03-17,{amount}\n".encode()
    import_file("payments", data, by=office.clerk, today=date(1991, 3, 18))


def test_closing_takes_approval_and_reopening_takes_payment(desk, office):
    customer = desk.debtor()
    order = desk.order(customer)
    with pytest.raises(Refusal, match="Only an approved"):
        desk.close(order)
    closing = desk.close(desk.approve(order))
    with pytest.raises(Refusal, match="Only an approved"):
        desk.close(order)
    # 1,500 kr. and 24.5% is 1,867.50.
    assert owed(customer) == 10_000 + 934 + 1868
    pay(customer, 12_801, "1991-03-20")
    with pytest.raises(Refusal, match=r"1 kr\. is unpaid"):
        desk.reopen(closing, "1991-03-20")
    pay(customer, 1, "1991-03-20")
    assert ready_to_reopen(date(1991, 3, 20)) == [closing.pk]
    assert outcome(desk.reopen(closing, "1991-03-20")) == (State.REOPENED, "The debt was paid.")
    assert (owed(customer), desk.run("1991-06-01"), office.breaks()) == (0, [], [])


def test_a_payment_takes_the_order_out_of_the_inbox(desk):
    customer = desk.debtor()
    order = desk.order(customer)
    pay(customer, 10_934, "1991-03-15")
    assert outcome(order) == (State.CANCELLED, "The debt was paid.")
    assert (waiting().count(), desk.run("1991-03-19")) == (0, [])


def test_part_payment_after_approval_needs_a_new_approval(desk, office):
    customer = desk.debtor()
    order = desk.approve(desk.order(customer))
    pay(customer, 4934, "1991-03-18")
    with pytest.raises(Refusal, match=r"lapsed\. A payment came in, and left 6000"):
        desk.close(order)
    assert office.client().get(f"/closings/{order.pk}/work-order/").status_code == 404
    assert "Approved closings that have just lapsed" in office.client().get("/").text
    assert desk.run("1991-03-19") == ["order"]
    again = customer.closings.first()
    assert (again.state, again.debt, desk.fees(customer)) == (State.WAITING, 6000, [("collection", 934)])


def test_a_credit_note_cancels_the_order(desk):
    customer = desk.debtor()
    order = desk.order(customer)
    charge(customer, -10_000, "1991-03-18", against=customer.invoices.first())
    assert outcome(order) == (State.CANCELLED, "The debt is down to 0 kr.")


@pytest.mark.parametrize("check", ["approval", "carrying out", "daily run"])
def test_an_unmatched_payment_that_may_be_theirs_stops_the_order(desk, office, check):
    customer = desk.debtor()
    order = desk.order(customer)
    if check != "approval":
        desk.approve(order)
    unmatched_payment(office, 10_934)
    {"approval": desk.approve, "carrying out": desk.close, "daily run": lambda _: desk.run("1991-03-19")}[
        check
    ](order)
    assert outcome(order) == (State.CANCELLED, "An unmatched payment may be theirs.")
    assert (desk.run("1991-03-25"), desk.fees(customer)) == ([], [("collection", 934)])


def test_the_next_tenant_is_not_closed_off(desk):
    customer = desk.debtor()
    order = desk.approve(desk.order(customer))
    customer.tenancies.update(end=date(1991, 3, 19))
    assert outcome(desk.close(order)) == (State.CANCELLED, "The customer has moved out.")


def test_the_next_tenant_gets_power_without_paying_the_debt(desk, office):
    customer = desk.debtor()
    closing, moved = desk.closed(customer), date(1991, 4, 1)
    customer.tenancies.update(end=moved)
    dates = dict.fromkeys(("start", "settled_until", "billed_until"), moved)
    Tenancy.objects.create(installation=closing.installations.get(), customer=office.customer(), **dates)
    assert outcome(desk.reopen(closing, moved)) == (State.REOPENED, "A new customer has moved in.")
    assert owed(customer) == 12_802


def test_a_rejected_order_is_asked_for_again_only_by_hand(desk, office):
    order = desk.order(desk.debtor())
    reject(waiting().get(), by=office.manager, today=date(1991, 3, 18), comment="Wait for 100% proof")
    assert outcome(order) == (State.DECLINED, "Wait for 100% proof")
    assert desk.run("1991-04-01") == []
    closings.order_again(order, by=office.clerk, today=date(1991, 4, 2))
    with pytest.raises(Refusal, match="no ground"):
        closings.order_again(order, by=office.clerk, today=date(1991, 4, 2))
    assert waiting().get().requested_by == office.clerk


def test_only_a_manager_reopens_early_and_a_new_notice_follows(desk, office):
    closing, today = desk.closed(desk.debtor()), date(1991, 3, 20)
    with pytest.raises(Refusal):
        closings.reopen(closing, by=office.clerk, today=today, despite="Frost")
    closings.reopen(closing, by=office.manager, today=today, despite="Frost")
    assert outcome(closing) == (State.REOPENED, "A manager had it reopened: Frost")
    assert desk.run("1991-03-21") == ["notice"]
    assert office.breaks() == []


def test_a_hold_pauses_until_it_ends_or_is_lifted(desk, office):
    customer, clerk = desk.debtor(), office.clerk
    pauses.place_hold(
        customer, Hold.Reason.DISPUTE, by=clerk, today=day("1991-02-15"), last_day=day("1991-03-01")
    )
    days = ("1991-03-01", "1991-03-02", "1991-03-12", "1991-03-26")
    assert [desk.run(on) for on in days] == [[], ["warning"], ["notice"], ["order"]]
    hold = pauses.place_hold(customer, Hold.Reason.VULNERABLE, by=clerk, today=day("1991-03-27"))
    assert outcome(customer.closings.get())[0] == State.CANCELLED
    assert desk.run("1991-05-01") == []
    pauses.lift_hold(hold, by=clerk, today=day("1991-05-02"))
    assert desk.run("1991-05-02") == ["order"]


def test_a_plan_pauses_while_kept_and_resumes_when_broken(desk, office):
    customer = desk.debtor()
    order = desk.order(customer)
    plan = plan_for(office, customer, "1991-03-18")
    assert outcome(order) == (State.CANCELLED, "A payment plan is in force.")
    instalments = [(str(one.due), one.amount) for one in plan.instalments.all()]
    assert instalments == [("1991-03-31", 3646), ("1991-04-30", 3644), ("1991-05-31", 3644)]
    pay(customer, 3646, "1991-03-31")
    # Paying a new bill is not paying an instalment.
    pay(customer, 5000, "1991-04-05", charge(customer, 5000, "1991-04-01"))
    assert [desk.run(on) for on in ("1991-05-05", "1991-05-06")] == [[], ["plan-broken", "order"]]


def test_a_plan_reopens_and_is_met_by_its_instalments_although_interest_runs(desk, office):
    set_rate(18, "1991-01-01")
    customer = desk.debtor()
    closing = desk.closed(customer)
    plan = plan_for(office, customer, "1991-03-20")
    assert plan.total == owed(customer)
    assert outcome(desk.reopen(closing, "1991-03-20")) == (State.REOPENED, "A payment plan is in force.")
    for instalment in plan.instalments.all():
        assert desk.run(instalment.due) == []
        pay(customer, instalment.amount, instalment.due)
    assert [desk.run(on) for on in ("1991-06-01", "1991-08-01")] == [["plan-paid"], []]
    assert Plan.objects.get().state == Plan.State.COMPLETED
    assert owed(customer) > 0 and office.breaks() == []


def test_a_plan_needs_a_debt_and_is_the_only_one(desk, office):
    customer = desk.debtor()
    with pytest.raises(Refusal, match="Nothing is overdue"):
        plan_for(office, customer, "1991-02-11")
    with pytest.raises(Refusal, match="within two months"):
        plan_for(office, customer, "1991-02-12", first_due="1992-01-01")
    plan_for(office, customer, "1991-02-12")
    with pytest.raises(Refusal, match="already has"):
        plan_for(office, customer, "1991-02-13")


@pytest.fixture
def in_borgarnes(desk):
    load_bundled_schedule("borgarnes")
    return desk.debtor(schedule="borgarnes", tariff="31.1", language="en")


def test_a_reopening_fee_is_the_only_fee_and_is_paid_first(desk, office, in_borgarnes):
    closing = desk.closed(in_borgarnes)
    assert (desk.run("1991-03-20"), desk.fees(in_borgarnes)) == ([], [])
    assert "reopening fee of 800 kr. must be paid" in desk.text(in_borgarnes, "closing-letter")
    pay(in_borgarnes, 10_000, "1991-03-21", in_borgarnes.invoices.first())
    assert desk.run("1991-03-21") + desk.run("1991-03-21") == ["reopening-fee"]
    with pytest.raises(Refusal, match="reopening fee must be paid"):
        desk.reopen(closing, "1991-03-21")
    pay(in_borgarnes, 800, "1991-03-22")
    assert desk.reopen(closing, "1991-03-22").state == State.REOPENED
    assert (desk.fees(in_borgarnes), office.breaks()) == ([("reopening", 800)], [])


def test_unlawful_fuses_close_only_where_the_price_list_says_so(desk, office, in_borgarnes):
    def order(installation):
        return closings.order_for_fuses(installation, "63 A, not 35", by=office.clerk, today=date(1991, 2, 5))

    with pytest.raises(Refusal, match="no closing for unlawful fuses"):
        order(office.installation())
    installation = in_borgarnes.tenancies.get().installation
    closing = desk.approve(order(installation), "1991-02-05")
    with pytest.raises(Refusal, match="already under"):
        order(installation)
    pay(in_borgarnes, 10_000, "1991-02-05", in_borgarnes.invoices.first())
    closing = desk.close(closing, "1991-02-05")
    assert "63 A, not 35" in desk.text(in_borgarnes, "closing-letter")
    with pytest.raises(Refusal, match="reopening fee must be paid"):
        desk.reopen(closing, "1991-02-06")
    pay(in_borgarnes, 800, "1991-02-06")
    assert outcome(desk.reopen(closing, "1991-02-06")) == (State.REOPENED, "The reopening fee was paid.")


def test_verify_finds_a_closing_without_ground(desk, office):
    order = desk.order(desk.debtor())
    Closing.objects.update(state=State.CLOSED, closed_on=date(1991, 3, 17), ordered_on=date(1991, 3, 16))
    assert office.breaks() == [
        f"Closing order {order.pk} was carried out without approval.",
        f"Closing order {order.pk} came before its notice had run out.",
    ]


def test_the_form_that_cuts_the_supply_says_whose_and_where(desk, office):
    closing = desk.approve(desk.order(desk.debtor()))
    form = office.client().get(f"{closing.get_absolute_url()}carry-out/").text
    assert "Þórður Jónsson" in form and str(closing.installations.get()) in form
