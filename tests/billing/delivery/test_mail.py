from datetime import UTC, date, datetime, timedelta
from io import StringIO

import pytest
import time_machine
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.delivery import mailing
from billing.delivery.models import Delivery
from billing.delivery.operations import deliver, resend, withdraw
from billing.delivery.queries import failures, mail_trouble, went_out_on
from billing.delivery.signals import delivered
from billing.delivery.tasks import send_mail, send_waiting_mail
from billing.demo.stories.delivery import Deliveries
from billing.documents.models import Document
from billing.documents.operations import invoice_pdf
from billing.invoices.models import Invoice
from billing.runs.tasks import start_run
from connections.customers.models import Customer
from tests.support.processes import wait_for
from utility.celery import enqueue
from utility.messages import Message
from utility.profile.models import Profile


@pytest.fixture
def clock():
    with time_machine.travel(datetime(1991, 2, 1, 23, 50, tzinfo=UTC), tick=False) as traveller:
        yield traveller


@pytest.fixture
def announced():
    heard = []

    def hear(deliveries, day, **signal):
        heard.extend((delivery.pk, day) for delivery in deliveries)

    delivered.connect(hear)
    yield heard
    delivered.disconnect(hear)


def fresh(delivery):
    return Delivery.objects.get(pk=delivery.pk)


def homes(office, count):
    for number in range(count):
        customer = office.customer(email=f"home{number}@example.com")
        office.read(office.installation(customer=customer), "1991-02-01", 1412)


def bill(*options):
    warnings = StringIO()
    call_command("bill", "1991-01", "--date", "1991-02-01", *options, stdout=StringIO(), stderr=warnings)
    return warnings.getvalue()


@pytest.mark.parametrize(
    ("choice", "email", "invoices", "letters"),
    [
        ("", "a@example.com", "email", "email"),
        ("", "", "paper", "paper"),
        ("paper", "a@example.com", "paper", "paper"),
        ("email", "", "paper", "paper"),
        ("e-invoice", "a@example.com", "e-invoice", "email"),
        ("e-invoice", "", "e-invoice", "paper"),
    ],
)
def test_the_choice_decides_the_way(choice, email, invoices, letters):
    customer = Customer(delivery=choice, email=email)
    assert (customer.invoice_channel, customer.letter_channel) == (invoices, letters)


def test_a_server_that_refuses_drops_and_then_recovers(clock, smtp, letter, announced):
    queued = letter()
    smtp.stop()
    send_waiting_mail()
    assert "refused" in str(mail_trouble())
    smtp.start()
    smtp.script = ["451 4.3.0 Try later", "drop"]
    for minutes, attempts in [(0.5, 1), (0.5, 2), (4, 2), (1, 3), (14, 3)]:
        clock.shift(timedelta(minutes=minutes))
        send_waiting_mail()
        assert (fresh(queued).attempts, fresh(queued).sent_on, smtp.received) == (attempts, None, [])
    clock.shift(timedelta(minutes=1))
    send_waiting_mail()
    send_mail([queued.pk])
    assert [message.recipients for message in smtp.received] == [["thordur@example.com"]]
    # Queued on the 1st, and accepted after midnight.
    assert went_out_on("letter", queued.subject) == date(1991, 2, 2)
    assert (announced, mail_trouble(), queued.events.count()) == ([(queued.pk, date(1991, 2, 2))], None, 3)


def test_an_unknown_address_goes_on_paper_and_the_rest_go_on(smtp, letter):
    unknown, known = letter(), letter()
    smtp.script = ["550 5.1.1 No such user"]
    send_waiting_mail()
    assert (fresh(unknown).channel, fresh(unknown).sent_on, list(failures())) == ("paper", None, [unknown])
    assert fresh(known).state == "sent"


def test_being_denied_relaying_puts_nobody_on_paper(smtp, letter):
    first, second = letter(), letter()
    smtp.script = ["554 5.7.1 Relay access denied"] * 2
    send_waiting_mail()
    assert [(fresh(one).channel, fresh(one).attempts) for one in (first, second)] == [
        ("email", 1),
        ("email", 0),
    ]


def test_a_quota_is_waited_out_and_a_broken_address_is_not(smtp, letter):
    over_quota, broken = letter(), letter(email="a@example.com\nBcc: b@example.com")
    smtp.script = ["over quota"]
    send_waiting_mail()
    assert (fresh(over_quota).channel, fresh(over_quota).attempts) == ("email", 1)
    assert (list(failures()), smtp.received) == ([broken], [])


def test_it_goes_on_paper_after_eight_attempts(clock, smtp, letter):
    queued = letter()
    smtp.script = ["452 4.2.2 Mailbox full"] * 9
    for _ in range(10):
        send_waiting_mail()
        clock.shift(timedelta(hours=12))
    assert (fresh(queued).channel, list(failures()), len(smtp.script)) == ("paper", [queued], 1)


def test_a_silent_server_times_out(smtp, letter, settings):
    settings.EMAIL_TIMEOUT, smtp.script = 0.5, ["hang"]
    queued = letter()
    send_waiting_mail()
    assert (fresh(queued).state, "timed out" in str(mail_trouble())) == ("waiting", True)


def test_the_rate_limit(clock, smtp, letter, settings):
    settings.MAIL_PER_MINUTE = 2
    for _ in range(5):
        letter()
    for seconds, count in [(0, 2), (59, 2), (1, 4), (60, 5)]:
        clock.shift(timedelta(seconds=seconds))
        mailing.send_round()
        assert len(smtp.received) == count


def test_mail_whose_sender_died_is_sent_again_as_the_same_message(clock, smtp, letter, monkeypatch):
    queued = letter()
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(mailing, "record_sent", lambda *arguments: 1 / 0)
        send_waiting_mail()
    for minutes, count in [(9, 1), (2, 1), (1, 2)]:
        clock.shift(timedelta(minutes=minutes))
        send_waiting_mail()
        assert len(smtp.received) == count
    assert (len({message["Message-ID"] for message in smtp.received}), fresh(queued).state) == (1, "sent")


def test_queueing_twice_sends_once_and_resending_keeps_the_first_day(office, clock, smtp, letter, announced):
    queued = letter()
    send_waiting_mail()
    assert deliver(queued.customer, "letter", queued.subject, Message("x"), dated=queued.dated) == queued
    send_waiting_mail()
    assert len(smtp.received) == 1
    clock.shift(timedelta(days=3))
    resend(queued, "email", by=office.clerk)
    send_waiting_mail()
    assert len({message["Message-ID"] for message in smtp.received}) == 2
    assert (fresh(queued).sent_on, len(announced)) == (date(1991, 2, 1), 1)


def test_a_withdrawn_letter_stays_at_home(smtp, letter):
    stopped, gone = letter(), letter()
    assert withdraw(stopped)
    send_waiting_mail()
    assert (len(smtp.received), fresh(stopped).sent_on, withdraw(gone)) == (1, None, False)


@pytest.mark.parametrize("reason", ["demo", "no server"])
def test_mail_goes_to_files(smtp, letter, settings, tmp_path, reason):
    settings.EMAIL_FILE_PATH = tmp_path
    if reason == "demo":
        Profile.objects.update(is_demo=True)
    else:
        settings.EMAIL_HOST = ""
    queued = letter()
    send_waiting_mail()
    (file,) = tmp_path.iterdir()
    assert ("To: thordur@example.com" in file.read_text(), smtp.received) == (True, [])
    assert fresh(queued).is_filed


def test_the_demos_history_goes_out_without_a_pdf_or_a_mail(office, mailoutbox):
    homes(office, 2)
    office.run("1991-01", make_documents=True)
    Deliveries(town=None).end()
    send_waiting_mail()
    assert list(Delivery.objects.values_list("state", "sent_on")) == [("sent", date(1991, 2, 1))] * 2
    assert (mailoutbox, Document.objects.count()) == ([], 0)


def test_month_end_pays_one_insert(office):
    homes(office, 3)
    with CaptureQueriesContext(connection) as queries:
        office.run("1991-01")
    statements = [query["sql"].split("(")[0].split()[:2] for query in queries if '"delivery_' in query["sql"]]
    by_copy = [["SELECT", "nextval"], ["COPY", '"delivery_delivery"']]
    assert statements == (by_copy if connection.vendor == "postgresql" else [["INSERT", "INTO"]])


def test_bill_sends_the_mail_itself_and_outlives_a_dead_server(transactional_db, office, smtp):
    homes(office, 2)
    bill("--no-documents")
    send_waiting_mail()
    assert smtp.received == []
    smtp.stop()
    assert "Mails not sent: 2" in bill()
    assert (Invoice.objects.count(), office.breaks()) == (2, [])
    smtp.start()
    bill()
    bill()
    first, _second = sorted(smtp.received, key=lambda message: message["Subject"])
    invoice = Invoice.objects.get(number=1)
    assert (first["Subject"], first["To"]) == ("Rafveita Dæmavíkur: Reikningur 1", invoice.customer.email)
    assert [(part.get_filename(), part.get_content()) for part in first.iter_attachments()] == [
        ("reikningur-1.pdf", invoice_pdf(invoice))
    ]


def test_workers_send_each_once_however_often_they_are_asked(office, smtp, start_worker):
    homes(office, 3)
    start_worker(processes=2)
    start_run(date(1991, 1, 1), date(1991, 2, 1), by=office.clerk)
    wait_for(lambda: Delivery.objects.count() == 3)
    for _ in range(4):
        enqueue(send_waiting_mail)
    wait_for(lambda: Delivery.objects.filter(state="sent").count() == 3)
    assert sorted(message["To"] for message in smtp.received) == [f"home{n}@example.com" for n in range(3)]
