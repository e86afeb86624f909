from datetime import date, timedelta
from io import BytesIO
from zipfile import ZipFile

import pytest
import time_machine
from django.core.files.storage import default_storage
from django.utils import timezone
from playwright.sync_api import expect
from pypdf import PdfReader

from billing.delivery import batches
from billing.delivery.models import Batch, Delivery
from billing.delivery.operations import release_month, resend, withdraw
from billing.delivery.queries import failures, waiting, went_out_on
from billing.delivery.tasks import request_missing_batch_files, send_waiting_mail
from billing.documents import store
from billing.documents.models import Document
from billing.einvoice.ubl import ubl_of
from billing.runs.models import Run
from utility.messages import Refusal

MONDAY, TUESDAY = date(1991, 2, 4), date(1991, 2, 5)


def made(channel="paper"):
    for batch in batches.gather(channel, MONDAY):
        batches.make_file(batch.pk)
        batches.make_file(batch.pk)
    return list(Batch.objects.order_by("id"))


def widths(batch):
    return [page.mediabox.width for page in PdfReader(BytesIO(store.read(batch.file))).pages]


def test_paper_is_sorted_by_postcode_into_batches_of_bounded_size(letter, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_SIZE", 2)
    for postcode in (750, 101, 550):
        letter(width=postcode, postcode=str(postcode), email="")
    letter(width=999)
    assert [widths(batch) for batch in made()] == [[101, 550], [750]]
    with pytest.raises(Refusal, match="Nothing is waiting"):
        made()


def test_a_letter_goes_out_on_the_day_its_batch_is_posted(office, letter):
    queued = letter(email="")
    (batch,) = batches.gather("paper", MONDAY)
    with pytest.raises(Refusal, match="still being made"):
        batches.mark_sent(batch, MONDAY, by=office.clerk, today=MONDAY)
    batches.make_file(batch.pk)
    for day in (MONDAY - timedelta(1), TUESDAY + timedelta(1)):
        with pytest.raises(Refusal, match="Give a day"):
            batches.mark_sent(batch, day, by=office.clerk, today=TUESDAY)
    with pytest.raises(Refusal, match="in a batch"):
        resend(queued, "paper", by=office.clerk)
    assert (went_out_on("letter", queued.subject), withdraw(queued)) == (None, False)
    batches.mark_sent(batch, TUESDAY, by=office.clerk, today=TUESDAY)
    with pytest.raises(Refusal, match="already"):
        batches.mark_sent(batch, MONDAY, by=office.clerk, today=TUESDAY)
    assert (went_out_on("letter", queued.subject), office.breaks()) == (TUESDAY, [])


def test_a_letter_that_is_not_in_the_file_is_not_taken_for_posted(office, letter):
    lost, _kept = letter(width=100, email=""), letter(width=200, email="")
    default_storage.delete(Document.objects.get(subject=lost.subject).path)
    (batch,) = made()
    batches.mark_sent(batch, MONDAY, by=office.clerk, today=MONDAY)
    assert (widths(batch), batch.size, list(failures())) == ([200], 1, [lost])
    assert went_out_on("letter", lost.subject) is None
    assert made() == [batch]


def test_a_dissolved_batch_waits_again(office, letter):
    queued = letter(email="")
    (batch,) = made()
    assert office.client().post(f"/delivery/batches/{batch.pk}/cancel/").status_code == 302
    assert (list(waiting("paper")), Batch.objects.count()) == ([queued], 0)


def test_the_sweep_makes_a_file_whose_task_was_lost(letter, django_capture_on_commit_callbacks):
    letter(width=300, email="")
    batches.gather("paper", MONDAY)
    later = timezone.now() + timedelta(minutes=6)
    with time_machine.travel(later), django_capture_on_commit_callbacks(execute=True):
        request_missing_batch_files()
    assert widths(Batch.objects.get()) == [300]


def test_e_invoices_are_zipped_and_an_incomplete_one_goes_on_paper(office):
    for address in ("Öldugata 1", " "):
        customer = office.customer(delivery="e-invoice", address=address)
        office.read(office.installation(customer=customer, address="Ás"), "1991-02-01", 1412)
    whole, incomplete = office.bill("1991-01")
    assert not waiting("e-invoice")
    release_month(date(1991, 1, 1))
    (batch,) = made("e-invoice")
    archive = ZipFile(BytesIO(office.client().get(f"/delivery/batches/{batch.pk}/file/").getvalue()))
    assert {name: archive.read(name) for name in archive.namelist()} == {"1.xml": ubl_of(whole)}
    assert [one.subject for one in waiting("paper")] == [str(incomplete.number)]


def test_a_clerk_takes_a_bounced_invoice_to_the_post(office, smtp, page):
    customer = office.customer(email="nobody@example.com")
    office.read(office.installation(customer=customer), "1991-02-01", 1412)
    office.bill("1991-01")
    smtp.script = ["550 5.1.1 No such user"]
    office.sign_in(page).get_by_text("Invoices left for later").click()
    page.get_by_role("link", name="Send the invoices").click()
    page.get_by_role("button", name="Send", exact=True).click()
    expect(page.get_by_text("on their way")).to_be_visible()
    assert Run.objects.get().make_documents
    page.goto("/")
    page.get_by_text("Failed deliveries").click()
    expect(page.locator("tbody")).to_contain_text("No such user")
    page.get_by_role("button", name="Take these off the list").click()
    expect(page.get_by_text("No delivery has failed.")).to_be_visible()

    page.goto("/delivery/")
    page.get_by_role("button", name="Make a print batch").click()
    file = page.request.get(page.get_by_role("link", name="Open PDF").get_attribute("href"))
    assert "Þórður Jónsson" in PdfReader(BytesIO(file.body())).pages[0].extract_text()
    page.get_by_role("link", name="Mark as posted").click()
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#batch .badge")).to_have_text("Posted")
    assert Delivery.objects.get().sent_on == timezone.localdate()

    page.goto("/invoices/1/")
    page.get_by_role("link", name="Send again").click()
    page.get_by_role("button", name="Send", exact=True).click()
    expect(page.get_by_text("It had gone out on paper")).to_be_visible()
    send_waiting_mail()
    assert [message["To"] for message in smtp.received] == ["nobody@example.com"]
