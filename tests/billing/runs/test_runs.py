"""A.1 in January 1991 costs (kWh × 6.03 + 3080 × 31/365) × 1.245."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
import time_machine
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from billing.invoices.models import Invoice
from billing.invoices.operations import invoices_issued
from billing.ledger.models import Entry
from billing.runs import chunks, queries, tasks
from billing.runs.models import Run
from billing.runs.operations import open_run, release_bills
from connections.metering.operations import correct_reading
from connections.metering.spans import Figures
from utility.messages import Message
from utility.profile.models import Profile

JANUARY, FEBRUARY = date(1991, 1, 1), date(1991, 2, 1)


def town(office, size):
    for _ in range(size):
        office.read(office.installation(), FEBRUARY, 1470)


def test_a_bill_is_right_to_the_krona(office):
    town(office, 1)
    (invoice,) = office.bill("1991-01")
    assert (invoice.number, invoice.net, invoice.tax, invoice.rounding, invoice.total) == (
        1,
        Decimal("3095.69"),
        Decimal("758.44"),
        Decimal("-0.13"),
        3854,
    )
    assert (invoice.due, invoice.final_due, invoice.estimated) == (FEBRUARY, date(1991, 2, 11), False)


def test_the_final_due_date_is_a_banking_day(office):
    town(office, 1)
    assert office.bill("1991-01", "1991-02-06")[0].final_due == date(1991, 2, 18)


def test_a_trial_gives_the_real_totals_and_issues_nothing(office):
    town(office, 3)
    trial = office.run("1991-01", trial=True)
    assert not Invoice.objects.exists() and not Entry.objects.exists()
    (row,) = queries.totals_by_tariff(trial)
    assert (row["tariff"], row["bills"], row["sum_kwh"], row["sum_total"]) == ("A.1", 3, 1410, 3 * 3854)
    assert queries.totals_by_tariff(office.run("1991-01")) == [row]


def test_a_second_run_bills_only_those_left_out(office):
    office.installation()
    assert [invoice.estimated for invoice in office.bill("1991-01")] == [True]
    office.read(Invoice.objects.get().tenancy.installation, FEBRUARY, 1400)
    newcomer = office.installation()
    assert [invoice.tenancy.installation for invoice in office.bill("1991-01")] == [newcomer]
    assert office.bill("1991-01") == [] and office.breaks() == []


def test_a_chunk_delivered_twice_bills_once(office, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_SIZE", 2)
    town(office, 5)
    run = open_run(JANUARY, FEBRUARY, by=None, make_documents=False)
    waiting = chunks.lay_out(run.pk)
    assert [len(chunks.bill_chunk(run.pk, chunk)) for chunk in waiting * 2] == [2, 2, 1, 0, 0, 0]
    assert list(Invoice.objects.values_list("number", flat=True)) == [1, 2, 3, 4, 5]
    assert Run.objects.get().is_finished


def test_a_chunk_that_fails_leaves_no_gap_in_the_numbers(office):
    town(office, 2)

    def fail(**arguments):
        raise OSError

    invoices_issued.connect(fail)
    with pytest.raises(OSError):
        office.run("1991-01")
    invoices_issued.disconnect(fail)
    assert [invoice.number for invoice in office.bill("1991-01")] == [1, 2] and office.breaks() == []


def test_one_bad_installation_does_not_stop_the_rest(office):
    office.installation(annual_kwh=None)
    office.read(office.installation("B.1", annual_kwh=None), FEBRUARY, 9000)
    town(office, 1)
    run = office.run("1991-01")
    assert (queries.progress(run).billed, queries.progress(run).parked) == (1, 2)
    reasons = [str(Message.from_json(item.reason)) for item in queries.left_over()]
    assert "to estimate from" in reasons[0] and "peak" in reasons[1]


@pytest.mark.parametrize(("kwh", "state"), [(7000, "billed"), (7100, "held")])
def test_a_bill_far_above_the_expected_is_held(office, kwh, state):
    # 382 kWh were expected, at 3,193 kr. 7,000 kWh cost 52,877 and 7,100 cost 53,628.
    office.read(office.installation(), FEBRUARY, 1000 + kwh)
    assert office.run("1991-01").items.get().state == state


def test_a_large_bill_that_was_expected_is_not_held(office):
    office.read(office.installation(annual_kwh=180_000), FEBRUARY, 40_000)
    assert office.run("1991-01").items.get().state == "billed"


def test_held_bills_are_released_in_bulk_and_once(office):
    for _ in range(3):
        office.read(office.installation(), FEBRUARY, 21_000)
    office.run("1991-01")
    first, second, third = queries.left_over()
    client = office.client()
    assert "150.473" in client.get(f"/held/{first.pk}/").text
    for _ in range(2):
        client.post("/held/", {"item": [first.pk, second.pk]})
    assert [invoice.total for invoice in Invoice.objects.all()] == [150_473] * 2
    assert Run.objects.values_list("bills", "total").get() == (2, 2 * 150_473)
    assert list(queries.left_over()) == [third] and office.breaks() == []


def test_a_release_is_for_the_total_that_was_seen(office):
    reading = office.read(office.installation(), FEBRUARY, 21_000)
    item = office.run("1991-01").items.get()
    correct_reading(reading, Figures(FEBRUARY, Decimal(31_000)), by=office.clerk, today=FEBRUARY)
    assert release_bills([item.pk], by=office.clerk, today=FEBRUARY) == []
    assert len(release_bills([item.pk], by=office.clerk, today=FEBRUARY)) == 1


def test_a_later_month_takes_over_what_was_left(office):
    installation = office.installation(annual_kwh=None)
    january = office.run("1991-01")
    office.read(installation, "1991-03-01", 1700)
    assert office.bill("1991-02")[0].period_start == JANUARY
    assert not queries.left_over().exists() and "later month" in str(january.items.get().reason)


def test_the_queries_of_a_chunk_do_not_grow_with_its_rows(office):
    counts = []
    for month, newcomers in ((1, 2), (2, 0), (3, 8)):
        for _ in range(newcomers):
            office.installation()
        run = open_run(date(1991, month, 1), date(1991, month + 1, 1), by=None, make_documents=False)
        chunks.lay_out(run.pk)
        with CaptureQueriesContext(connection) as made:
            counts.append((len(chunks.bill_chunk(run.pk, 0)), len(made)))
    assert counts[1][0] == 2 and counts[2] == (10, counts[1][1])


def test_the_sweep_wakes_a_run_that_has_gone_quiet(office, django_capture_on_commit_callbacks):
    town(office, 1)
    open_run(JANUARY, FEBRUARY, by=None, make_documents=False)
    for quiet, billed in ((0, 0), (60, 1)):
        Run.objects.update(stirred_at=timezone.now() - timedelta(seconds=quiet))
        with django_capture_on_commit_callbacks(execute=True):
            tasks.wake_quiet_runs()
        assert Invoice.objects.count() == billed


@pytest.mark.parametrize(("automatic", "day", "runs"), [(True, 6, 1), (True, 5, 0), (False, 6, 0)])
def test_the_scheduler_starts_month_end_after_the_cut_off(office, automatic, day, runs):
    town(office, 1)
    Profile.objects.update(automatic_month_end=automatic)
    with time_machine.travel(date(1991, 2, day)):
        tasks.run_month_end_when_due()
        tasks.run_month_end_when_due()
    assert list(Run.objects.values_list("month", "issue_date")) == [(JANUARY, date(1991, 2, day))] * runs


def test_bill_reports_totals_and_what_it_left(office, capsys):
    town(office, 2)
    parked = office.installation(annual_kwh=None)
    call_command("bill", "1991-01", "--date", "1991-02-01", "--dry-run")
    printed = capsys.readouterr()
    assert "7708" in printed.out and "2 would be issued, 0 held, 1 cannot be billed" in printed.out
    assert parked.number in printed.err and not Invoice.objects.exists()


@pytest.mark.parametrize(
    ("arguments", "message"), [(["1991-13"], "YYYY-MM"), (["1991-03", "--date", "1991-02-01"], "has begun")]
)
def test_bill_refuses(office, arguments, message):
    with pytest.raises(CommandError, match=message):
        call_command("bill", *arguments)


def test_a_bill_too_large_to_store_does_not_stop_the_others(office):
    slip = office.installation(annual_kwh=None, digits=None, multiplier=200)
    office.read(slip, FEBRUARY, 9_103_012_038)
    office.read(office.installation(), FEBRUARY, 1400)
    run = office.run("1991-01")
    assert [invoice.total for invoice in Invoice.objects.all()] == [3329]
    assert "too large" in str(Message.from_json(run.items.get(state="parked").reason))


def test_a_mistyped_year_of_issue_is_refused(office):
    office.installation()
    with pytest.raises(CommandError, match="too far ahead"):
        call_command("bill", "1991-01", "--date", "9999-12-31")
    assert not Run.objects.exists()


@pytest.mark.parametrize(("chosen", "issued"), [(6, 14), (1, 1), (20, 20)])
def test_invoices_issued_days_after_the_trial_are_not_backdated_unasked(office, chosen, issued):
    office.installation()
    with time_machine.travel(date(1991, 2, 6)):
        trial = office.run("1991-01", date(1991, 2, chosen), trial=True)
    with time_machine.travel(date(1991, 2, 14)):
        client = office.client()
        assert f"Issue date {issued:02}.02.1991" in client.get(trial.get_absolute_url()).text
        client.post(reverse("runs:start", args=[trial.pk]), {"issue": ""})
    assert Run.objects.get(is_trial=False).issue_date == date(1991, 2, issued)
