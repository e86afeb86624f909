from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
import time_machine
from playwright.sync_api import expect

from billing.bills.budget import set_estimate
from billing.corrections import changes
from billing.corrections.models import Correction
from billing.corrections.operations import confirm, propose
from billing.invoices.models import Invoice
from billing.invoices.queries import standing
from billing.ledger.queries import balance
from billing.reports import unbilled
from billing.runs.chunks import bill_chunk, lay_out
from billing.runs.operations import open_run, release_bills
from billing.runs.queries import left_over
from connections.agreements.subsidies import end_subsidy, grant_subsidy
from connections.changeovers.queries import latest
from connections.installations.delivery_points import set_main_point
from connections.installations.models import Tenancy
from connections.installations.moves import Address, Newcomer
from connections.installations.operations import set_terms
from connections.intervals.operations import record_intervals
from tariffs.rating.inputs import Facts, Terms
from tests.support.accounts import pay
from tests.support.changeovers import NEWCOMER, exchange, holder, move, owes_for, readings
from tests.support.threads import at_once
from utility.approvals.operations import approve
from utility.approvals.queries import waiting
from utility.messages import Refusal
from utility.profile.models import Profile

TODAY = date(1991, 4, 2)
ELSEWHERE = Address("Laugavegur 1", "101", "Reykjavík")


def undoing(installation):
    return changes.Undoing(changeover=latest(installation.pk, "move").pk)


def subsidy(installation):
    return [
        (str(one.start), one.tariff, bool(one.facts.get("subsidised"))) for one in installation.terms.all()
    ]


@pytest.fixture
def heated(office):
    Profile.objects.update(large_credit=10**9)
    return office.installation("C.1", annual_kwh=30_000, heating_share=1, subsidised=True)


def test_a_move_at_the_wrong_installation_leaves_no_trace_in_the_bills(office, make, undo):
    installation = office.installation()
    first, address = holder(installation), holder(installation).address
    office.bill("1991-01")
    (final,) = make(move(installation, "1991-02-11", 1500, forward_to=ELSEWHERE))
    (credit,) = undo(installation)
    assert (credit.credits, credit.details["buyer"]["address"]) == (final, address)
    assert (holder(installation), holder(installation).address) == (first, address)
    assert (readings(installation), readings(installation, "rejected")) == ([1000], [1500])
    office.read(installation, "1991-03-01", 1700)
    office.bill("1991-02")
    assert owes_for(first, 700, 59) and office.breaks() == []


@pytest.mark.parametrize(("day", "value", "days"), [("1991-02-01", 1400, 31), ("1991-02-21", 1600, 51)])
def test_a_wrong_day_is_mended_after_the_next_customer_has_been_billed(office, make, undo, day, value, days):
    installation = office.installation()
    first = holder(installation)
    office.bill("1991-01")
    make(move(installation, "1991-02-11", 1500))
    second = holder(installation)
    office.bill("1991-02")
    office.read(installation, "1991-04-01", 2100)
    office.bill("1991-03")
    office.bill("1991-04")
    undo(installation)
    assert balance(second) == 0 and not standing().filter(customer=second).exists()
    make(move(installation, day, value))
    office.read(installation, "1991-06-01", 2800)
    office.bill("1991-05")
    assert owes_for(first, value - 1000, days) and owes_for(second, 2800 - value, 151 - days)
    assert office.breaks() == []


def test_a_wrong_customer_keeps_what_they_paid(office, make, undo):
    installation = office.installation()
    first = holder(installation)
    make(move(installation, "1991-02-11", 1500), TODAY)
    wrong = holder(installation)
    office.read(installation, "1991-03-01", 1700)
    (bill,) = office.bill("1991-02")
    pay(wrong, 1691, "1991-03-05", bill)
    undo(installation, today=TODAY)
    make(move(installation, "1991-02-11", 1500, Newcomer("0101302989", "Hrafn Ásgeirsson")), TODAY)
    # The month is run again, and only the right customer is left to bill.
    assert [(one.customer.name, one.total) for one in office.bill("1991-02")] == [("Hrafn Ásgeirsson", 1691)]
    assert balance(wrong) == -1691 and owes_for(first, 500, 41) and office.breaks() == []


def test_the_bills_that_a_late_move_took_back_are_issued_again(office, make, undo):
    installation = office.installation()
    for month in (1, 2):
        office.read(installation, date(1991, month + 1, 1), 1000 + 400 * month)
        office.bill(f"1991-0{month}")
    make(move(installation, "1991-01-21", 1250))
    undo(installation)
    assert owes_for(holder(installation), 800, 59)


def test_a_vacancy_is_undone_a_move_at_a_time(office, make, undo):
    installation = office.installation()
    first = holder(installation)
    make(move(installation, "1991-01-11", 1100, newcomer=None))
    out = undoing(installation)
    make(move(installation, "1991-02-11", 1130))
    with pytest.raises(Refusal, match="move of 1991-02-11 came after"):
        make(out)
    assert undo(installation) == [] and installation.tenancies.get().end == date(1991, 1, 11)
    assert owes_for(first, 100, 10)
    undo(installation)
    assert (holder(installation), balance(first), readings(installation)) == (first, 0, [1000])
    assert latest(installation.pk, "move") is None
    with pytest.raises(Refusal, match="already been undone"):
        make(out)


@pytest.mark.parametrize(("value", "rejected"), [(1400, []), (1450, [1450])])
def test_the_reading_that_the_day_had_before_the_move_holds(office, make, undo, value, rejected):
    installation = office.installation()
    office.read(installation, "1991-02-01", 1400)
    make(move(installation, "1991-02-01", value))
    undo(installation)
    assert (readings(installation), readings(installation, "rejected")) == ([1000, 1400], rejected)
    assert owes_for(holder(installation), 400, 31) and "final" not in standing().get().details


def test_an_address_that_has_been_changed_since_stays(office, make, undo):
    installation = office.installation()
    first = holder(installation)
    make(move(installation, "1991-02-11", 1500, forward_to=ELSEWHERE))
    first.address = "Skólavegur 3"
    first.save()
    undo(installation)
    assert holder(installation).address == "Skólavegur 3"


def test_the_subsidy_that_the_move_ended_holds_again(office, make, undo, heated):
    make(move(heated, "1991-01-11", 2000))
    undo(heated)
    assert subsidy(heated) == [("1991-01-01", "C.1", True)]
    make(move(heated, "1991-01-21", 3000))
    assert subsidy(heated) == [("1991-01-01", "C.1", True), ("1991-01-21", "C.1", False)]


def test_a_change_of_tariff_since_the_move_stays(office, make, undo, heated):
    make(move(heated, "1991-01-11", 2000))
    set_terms(heated, Terms(date(1991, 2, 1), "rarik", "C.1", Facts(heating_share=Decimal("0.8"))))
    set_terms(heated, Terms(date(1991, 3, 1), "rarik", "A.2", Facts()))
    undo(heated)
    assert subsidy(heated) == [
        ("1991-01-01", "C.1", True),
        ("1991-02-01", "C.1", True),
        ("1991-03-01", "A.2", False),
    ]


def test_the_next_customers_subsidy_does_not_fall_to_the_first(office, make, undo):
    installation = office.installation("C.1", annual_kwh=30_000, heating_share=1)
    make(move(installation, "1991-01-11", 2000))
    grant_subsidy(installation, date(1991, 1, 15), "dearer", "", by=office.clerk)
    undo(installation)
    assert subsidy(installation) == [("1991-01-01", "C.1", False)]


def test_a_subsidy_that_has_since_been_ended_for_the_first_customer_stays_ended(office, make, undo, heated):
    make(move(heated, "1991-01-11", 2000))
    end_subsidy(heated, date(1991, 1, 5), "Not a home", by=office.clerk)
    undo(heated)
    assert subsidy(heated) == [("1991-01-01", "C.1", True), ("1991-01-05", "C.1", False)]


def test_readings_from_intervals_no_longer_count_on_from_the_moves(office, make, undo):
    installation = office.installation()
    make(move(installation, "1991-01-11", 1500))
    start = datetime(1991, 1, 1, tzinfo=UTC)
    hours = {start + timedelta(hours=hour): Decimal("0.5") for hour in range(31 * 24)}
    record_intervals(installation.meters.get(), 60, hours, by=None, today=TODAY, correcting=True)
    assert readings(installation) == [1000, 1500, 1500 + 21 * 12]
    undo(installation)
    assert readings(installation) == [1000, 1000 + 31 * 12]


def test_a_newcomer_with_joined_delivery_points_is_refused(office, make):
    installation = office.installation("B.1")
    other = office.installation("B.1", customer=office.customer(kennitala=NEWCOMER.kennitala))
    make(move(installation, "1991-01-11", 2000, kw=Decimal(20)))
    set_main_point(installation, other)
    with pytest.raises(Refusal, match="another delivery point"):
        make(undoing(installation))


def test_a_delivery_point_that_was_moved_out_of_is_billed_with_its_main_again(office, make, undo):
    Profile.objects.update(large_credit=10**9, hold_margin=10**9)
    mains = [office.installation("B.1") for _ in range(2)]
    points = [office.installation("B.1", customer=holder(main)) for main in mains]
    for main, point in zip(mains, points, strict=True):
        set_main_point(point, main)
    make(move(points[0], "1991-01-11", 2000, newcomer=None, kw=Decimal(20)))
    for month in (1, 2):
        for installation in (*mains, *points):
            office.read(installation, date(1991, month + 1, 1), 1000 + 4000 * month, kw=20)
        office.run(f"1991-0{month}")
        # Peaks that are added up without interval data hold the bills.
        release_bills([item.pk for item in left_over()], by=office.clerk, today=date(1991, month + 1, 1))
    assert balance(holder(mains[0])) < balance(holder(mains[1]))
    undo(points[0])
    assert abs(balance(holder(mains[0])) - balance(holder(mains[1]))) <= 2


def test_a_move_waits_for_an_exchange_only_on_its_own_day(office, make, undo):
    same, later = office.installation(), office.installation()
    for installation in (same, later):
        make(move(installation, "1991-02-11", 1500))
    exchange(same, "1991-02-11", 1500)
    exchange(later, "1991-02-12", 1510, "N2")
    with pytest.raises(Refusal, match="exchange of 1991-02-11 came after"):
        undo(same)
    undo(later)
    assert readings(later) == [1000, 1510, 0]


def test_a_run_under_way_passes_over_the_undone_tenancy(office, make, undo):
    installation, other = office.installation(), office.installation()
    make(move(installation, "1991-01-11", 1100))
    run = open_run(date(1991, 1, 1), date(1991, 2, 1), by=office.clerk, make_documents=False)
    (chunk,) = lay_out(run.pk)
    undo(installation)
    assert [one.customer for one in bill_chunk(run.pk, chunk)] == [holder(other)]
    run.refresh_from_db()
    skipped = run.items.get(state="skipped")
    assert run.is_finished and "The move was undone" in office.client().get(f"/held/{skipped.pk}/").text
    assert [one.customer for one in office.bill("1991-01")] == [holder(installation)]


def test_a_held_bill_of_the_undone_tenancy_goes(office, make, undo):
    installation = office.installation()
    make(move(installation, "1991-01-11", 1100))
    office.read(installation, "1991-02-01", 90_000)
    office.run("1991-01")
    assert left_over().count() == 1
    undo(installation)
    assert left_over().count() == 0


def test_equal_payments_of_an_earlier_day_still_agree_with_the_books(office, make, undo):
    installation = office.installation()
    make(move(installation, "1991-01-11", 1100), date(1991, 1, 11))
    tenancy = installation.tenancies.last()
    set_estimate(tenancy, yearly_kwh=None, monthly_payment=Decimal(9000), today=date(1991, 1, 11))
    office.bill("1991-01")
    undo(installation, today=TODAY)
    on_bills, booked = map(Decimal, unbilled.work_out(date(1991, 2, 28))["on_account"])
    assert on_bills == booked > 0


def test_a_large_credit_waits_for_a_manager_and_the_history_names_the_clerk(office, make):
    installation = office.installation()
    first = holder(installation)
    make(move(installation, "1991-02-11", 9000))
    proposed = propose(undoing(installation), by=office.clerk, today=TODAY)
    with pytest.raises(Refusal, match="Say why"):
        confirm(proposed, by=office.clerk, today=TODAY, note=" ")
    confirm(proposed, by=office.clerk, today=TODAY, note="Wrong house")
    assert holder(installation) != first and Invoice.objects.count() == 1
    approve(waiting().get(), by=office.manager, today=TODAY)
    assert (holder(installation), balance(first)) == (first, 0)
    trail = Tenancy.history.filter(history_change_reason="The move was undone")
    assert [one.history_user for one in trail] == [office.clerk] * 2
    assert "The move was undone" in office.client().get(f"/installations/{installation.pk}/history/").text


@pytest.mark.django_db(transaction=True)
def test_two_clerks_at_once_undo_it_once(office, make):
    installation = office.installation()
    make(move(installation, "1991-01-11", 1100, newcomer=None))
    make(move(installation, "1991-01-21", 1110))
    office.bill("1991-01")
    drafts = [propose(undoing(installation), by=office.clerk, today=TODAY) for _ in range(2)]
    deeds = [lambda one=one: confirm(one, by=office.clerk, today=TODAY, note="Wrong") for one in drafts]
    assert at_once(*deeds) == [False, True]
    assert Invoice.objects.filter(kind="credit").count() == 1 and installation.tenancies.get().end
    assert office.breaks() == []


@time_machine.travel(TODAY)
def test_undoing_a_move_in_the_browser(office, make, page):
    installation = office.installation()
    make(move(installation, "1991-02-11", 1500), TODAY)
    office.sign_in(page).goto(installation.get_absolute_url())
    page.get_by_role("link", name="Undo the move").click()
    page.get_by_role("button", name="Show the effect").click()
    expect(page.locator("#remarks")).to_contain_text("Þórður Jónsson has the installation again.")
    expect(page.locator("#difference")).to_contain_text("4.184 kr.")
    assert holder(installation).name == NEWCOMER.name
    page.locator("[name=note]").fill("Wrong house")
    page.get_by_role("button", name="Confirm").dblclick()
    expect(page.locator("main summary")).to_contain_text("Credit note 2")
    expect(page.locator("#remarks")).to_contain_text("The reading 1.500 of 11.02.1991 is rejected.")
    assert Correction.objects.first().note == "Wrong house" and Invoice.objects.count() == 2
