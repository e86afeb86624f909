from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from billing.collection import daily
from billing.collection.daily import preview_day
from billing.collection.letters import write_letter
from billing.collection.loading import case_of
from billing.collection.models import Closing, Letter, Snag
from billing.collection.queries import aged_debtors, aged_totals
from billing.invoices.models import Invoice
from billing.payments.operations import reverse_payment
from connections.installations.models import Terms
from tariffs.price_lists.operations import load_bundled_schedule
from tests.support.accounts import charge, owed, pay, set_rate
from tests.support.office import day


def test_run_daily_and_twice_each_step_comes_once_on_its_day(desk, office):
    customer, taken = desk.debtor(), {}
    for days in range(50):
        today = date(1991, 2, 10) + timedelta(days=days)
        if steps := desk.run(today) + desk.run(today):
            taken[str(today)] = steps
    assert taken == {"1991-02-21": ["warning"], "1991-03-03": ["notice"], "1991-03-17": ["order"]}
    # 750 kr. and 24.5% is 933.75.
    assert desk.fees(customer) == [("collection", 934)]
    assert customer.closings.get().state == Closing.State.WAITING
    assert office.breaks() == []


def test_a_late_first_run_skips_no_deadline(desk):
    desk.debtor()
    days = ("1991-08-01", "1991-08-01", "1991-08-10", "1991-08-11", "1991-08-24", "1991-08-25")
    assert [desk.run(on) for on in days] == [["warning"], [], [], ["notice"], [], ["order"]]


def test_days_count_from_when_the_letter_went_out(desk):
    desk.debtor()
    desk.run("1991-02-21", posted=False)
    assert desk.run("1991-04-01", posted=False) == []
    desk.post("1991-04-02")
    assert desk.run("1991-04-11") == []
    assert desk.run("1991-04-12", posted=False) == ["notice"]
    assert desk.run("1991-12-01", posted=False) == []
    assert [step.action for step in preview_day(date(1991, 12, 1))] == ["unsent"]


def test_several_late_bills_get_one_letter_and_one_fee(desk, office):
    customer = office.customer()
    for _ in range(2):
        office.read(office.installation(customer=customer), "1991-02-01", 1400)
    paid_up = office.installation(customer=customer)
    office.read(paid_up, "1991-02-01", 1400)
    *_unpaid, last = office.bill("1991-01")
    pay(customer, last.total, "1991-02-05", last)
    closing = desk.closed(customer)
    kinds = customer.collection_letters.values_list("kind", flat=True)
    assert list(kinds) == ["closing-letter", "closing-notice", "warning"]
    assert desk.fees(customer) == [("collection", 934), ("closing", 1868)]
    assert closing.installations.count() == 2 and paid_up not in closing.installations.all()


def test_a_later_bill_needs_a_warning_of_its_own(desk, office):
    customer = desk.debtor()
    first = customer.invoices.get()
    charge(customer, 7000, "1991-03-01")
    assert desk.order(customer).debt == 10_000
    pay(customer, 10_000, "1991-03-18", first)
    days = ("1991-03-20", "1991-03-21", "1991-03-30", "1991-03-31")
    assert [desk.run(on) for on in days] == [[], ["warning"], [], ["notice"]]
    assert office.breaks() == []


def test_a_later_bill_brings_no_second_notice_while_the_first_stands(desk):
    customer = desk.debtor()
    charge(customer, 7000, "1991-03-01")
    desk.order(customer)
    assert [desk.run(on) for on in ("1991-03-21", "1991-05-01")] == [["warning"], []]
    assert desk.fees(customer) == [("collection", 934)]


def test_an_unpaid_fee_does_not_lead_to_another(desk):
    customer = desk.debtor()
    bill = customer.invoices.get()
    desk.run("1991-02-21"), desk.run("1991-03-03")
    pay(customer, 10_000, "1991-03-04", bill)
    assert desk.run("1991-06-01") == []
    assert owed(customer) == 934


def test_a_letter_books_interest_and_paying_what_it_asks_is_enough(desk):
    set_rate(18, "1991-01-01")
    customer = desk.debtor()
    desk.run("1991-02-21")
    # 20 days at 18% of 10,000 kr.
    assert customer.collection_letters.get().amount == owed(customer) == 10_100
    payment = pay(customer, 10_100, "1991-02-27")
    assert owed(customer) == 30
    assert desk.run("1991-03-03") == []
    reverse_payment(payment, "It bounced", by=None, today=day("1991-03-04"))
    assert desk.run("1991-03-04") == ["notice"]


def test_a_customer_who_has_left_is_only_warned(desk):
    customer = desk.debtor()
    customer.tenancies.update(end=date(1991, 2, 1))
    assert [desk.run(on) for on in ("1991-02-21", "1991-03-03", "1991-06-01")] == [["warning"], [], []]
    assert desk.fees(customer) == []


def test_the_settings_decide_days_least_debt_and_warning_fee(desk, office):
    desk.set(days_to_warning=5, warning_days=12, margin_days=1, least_debt=5000, warning_fee=950)
    customer, small = desk.debtor(), desk.debtor()
    pay(small, 5001, "1991-02-05")
    days = ("1991-02-15", "1991-02-16", "1991-02-28", "1991-03-01")
    assert [desk.run(on) for on in days] == [[], ["warning"], [], ["notice"]]
    assert desk.fees(customer) == [("warning", 950), ("collection", 934)]
    assert customer.invoices.get(total=950).net == Decimal("763.05")
    assert office.breaks() == []
    for unlawful in ({"warning_fee": 951}, {"warning_days": 9}):
        with pytest.raises(IntegrityError), transaction.atomic():
            desk.set(**unlawful)


def test_the_fee_is_that_of_the_price_list_in_force(desk, office):
    customer = office.customer()
    office.installation(customer=customer, start="1990-01-01")
    charge(customer, 10_000, "1990-02-01")
    desk.run("1990-03-01"), desk.run("1990-03-11")
    fee = customer.invoices.last()
    # The 1988 price holds 25% sales tax.
    assert (fee.total, fee.tax) == (600, 120)


def test_an_unpriced_fee_stops_only_its_own_customer(desk, monkeypatch):
    monkeypatch.setattr(daily, "_CHUNK_SIZE", 2)
    load_bundled_schedule("reykjavik")
    unpriced, *others = (desk.debtor() for _ in range(3))
    Terms.objects.filter(installation__tenancies__customer=unpriced).update(schedule="reykjavik")
    assert desk.run("1992-02-01") == ["warning"] * 3
    assert desk.run("1992-02-11") == ["notice"] * 2
    assert "has no price" in Snag.objects.get(customer=unpriced).reason["text"]
    assert [desk.fees(one) for one in (unpriced, *others)] == [[], *[[("collection", 934)]] * 2]
    pay(unpriced, 10_000, "1992-02-12")
    desk.run("1992-02-12")
    assert not Snag.objects.exists()


def test_a_step_that_fails_halfway_leaves_no_fee_behind(desk, monkeypatch):
    unlucky, other = desk.debtor(), desk.debtor()
    desk.run("1991-02-21")

    def failing(case, *arguments, **options):
        letter = write_letter(case, *arguments, **options)
        if case.customer == unlucky:
            raise OSError
        return letter

    monkeypatch.setattr(daily, "write_letter", failing)
    assert desk.run("1991-03-03") == ["notice"]
    assert (desk.fees(unlucky), desk.fees(other)) == ([], [("collection", 934)])


def test_the_database_refuses_a_step_taken_on_stale_knowledge(desk):
    customer = desk.debtor()
    desk.run("1991-02-21")
    stale = case_of(customer.pk, date(1991, 3, 4))
    desk.run("1991-03-03")
    with pytest.raises(IntegrityError), transaction.atomic():
        write_letter(stale, Letter.Kind.NOTICE, by=None)


def test_the_preview_changes_nothing_and_its_queries_do_not_grow(desk):
    def preview():
        with CaptureQueriesContext(connection) as queries:
            steps = list(preview_day(date(1991, 3, 3)))
        return [(step.action, step.debt, step.fee_total) for step in steps], len(queries)

    desk.debtor()
    desk.run("1991-02-21")
    _steps, queries = preview()
    desk.debtor(), desk.debtor()
    desk.run("1991-02-21")
    assert preview() == ([("notice", 10_000, 934)] * 3, queries)
    assert (Invoice.objects.count(), Letter.objects.count()) == (3, 3)


def test_aged_debt_adds_up_to_the_ledger(desk, office):
    debtor, in_credit = desk.debtor(), office.customer()
    charge(debtor, 700, "1991-03-01")
    charge(debtor, 50, "1991-03-12")
    pay(in_credit, 300, "1991-02-01")
    # 11 February is 31 days before 14 March.
    totals = aged_totals(date(1991, 3, 14))
    assert totals == {"not_late": 50, "to_30": 700, "to_60": 10_000, "to_90": 0, "older": 0, "credit": -300}
    assert sum(totals.values()) == owed(debtor) + owed(in_credit)
    row = aged_debtors(date(1991, 3, 13)).get()
    assert (row, row.to_30, row.to_60, row.owed) == (debtor, 10_700, None, 10_750)
