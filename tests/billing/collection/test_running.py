"""The command, the daily task, and runs that meet."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from billing.collection.daily import take_steps
from billing.collection.models import Letter, Rules, Snag
from billing.collection.tasks import collect_debts
from tests.support.accounts import pay
from tests.support.pdfs import text_of
from tests.support.processes import wait_for
from utility.celery import enqueue
from utility.jobs.models import Job


def collect(on, *options):
    out, err = StringIO(), StringIO()
    call_command("collect", "--date", on, *options, stdout=out, stderr=err)
    return out.getvalue(), err.getvalue()


@pytest.mark.django_db(transaction=True)
def test_mail_counts_from_the_business_date_and_paper_from_its_posting(desk, mailoutbox, tmp_path):
    by_mail, on_paper = desk.debtor(email="a@example.com"), desk.debtor("Pála")
    out, _err = collect("1991-02-21", "--dry-run")
    assert "2 warnings" in out and not Letter.objects.exists()
    _out, err = collect("1991-02-21")
    assert "Cases that wait for paper to be posted: 1." in err
    assert by_mail.collection_letters.get().delivery.sent_on == date(1991, 2, 21)
    assert "10.000 kr." in text_of(mailoutbox[-1].attachments[0].content)
    out, err = collect("1991-03-03", "--posted", "--output", str(tmp_path))
    assert out.splitlines()[0] == f"notice\t{by_mail.kennitala}\t10000.00\t934.00\tÞórður Jónsson"
    assert "wait for paper" not in err
    assert ["Pála" in text_of(file.read_bytes()) for file in tmp_path.iterdir()] == [True]
    assert on_paper.collection_letters.get().deadline == date(1991, 3, 13)
    assert "1 closing notices, 1 closing orders" in collect("1991-03-17")[0]


def test_a_dry_run_posts_nothing(desk):
    with pytest.raises(CommandError, match="cannot go with"):
        collect("1991-02-21", "--dry-run", "--posted")


@pytest.mark.django_db(transaction=True)
def test_runs_and_a_payment_at_once_take_each_step_once(desk, office):
    customers = [desk.debtor() for _ in range(4)]

    def at_once(*calls):
        def call(one):
            try:
                one()
            finally:
                connection.close()

        with ThreadPoolExecutor(len(calls)) as pool:
            list(pool.map(call, calls))

    def run(on):
        return lambda: take_steps([one.pk for one in customers], on, by=None)

    for on in (date(1991, 2, 21), date(1991, 3, 3)):
        at_once(*[run(on)] * 3)
        desk.post(on)
    at_once(*[run(date(1991, 3, 17))] * 3, lambda: pay(customers[0], 10_934, "1991-03-17"))
    assert [desk.fees(one) for one in customers] == [[("collection", 934)]] * 4
    assert [one.closings.filter(state="waiting").count() for one in customers] == [0, 1, 1, 1]
    assert (Letter.objects.count(), Snag.objects.count(), office.breaks()) == (8, 0, [])


def test_a_worker_takes_the_daily_steps(worker, desk):
    customer = desk.debtor()
    enqueue(collect_debts)
    wait_for(Job.objects.filter(state=Job.State.DONE).exists)
    assert customer.collection_letters.get().kind == "warning"


def test_a_manager_can_switch_the_daily_run_off(desk):
    Rules.objects.create(id=1, is_automatic=False)
    collect_debts()
    assert not Job.objects.exists()
