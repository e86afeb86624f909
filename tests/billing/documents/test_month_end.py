from concurrent.futures import ThreadPoolExecutor
from datetime import date
from hashlib import sha256
from io import StringIO

import pytest
from django.core.management import call_command

from billing.documents import month_end, operations
from billing.documents.models import Document
from billing.documents.tasks import request_missing_pdfs
from billing.invoices.models import Invoice
from billing.runs.models import Item
from billing.runs.operations import release_bills
from billing.runs.tasks import start_run
from tests.support.pdfs import text_of
from tests.support.processes import wait_for

pytestmark = pytest.mark.usefixtures("transactional_db", "three_homes")


def bill(*options):
    warnings = StringIO()
    call_command("bill", "1991-01", "--date", "1991-02-01", *options, stdout=StringIO(), stderr=warnings)
    return warnings.getvalue()


def made():
    return sorted(Document.objects.values_list("subject", flat=True))


def test_no_documents_leaves_them_for_a_later_bill():
    bill("--dry-run")
    bill("--no-documents")
    request_missing_pdfs()
    assert (Invoice.objects.count(), made()) == (3, [])
    bill()
    assert (Invoice.objects.count(), made()) == (3, ["1", "2", "3"])


def test_a_store_that_refuses_does_not_fail_billing(office, folder):
    folder.write_text("A file is in the folder's way.")
    run = start_run(date(1991, 1, 1), date(1991, 2, 1), by=office.clerk)
    assert "PDFs not made: 3" in bill()
    assert (Invoice.objects.count(), made(), office.breaks()) == (3, [], [])
    assert "PDFs ready: 0 of 3" in office.client().get(f"/documents/runs/{run.pk}/").text
    folder.unlink()
    request_missing_pdfs()
    progress = office.client().get(f"/documents/runs/{run.pk}/").text
    assert ("PDFs ready: 3 of 3" in progress, "hx-get" in progress) == (True, False)


def test_one_faulty_pdf_does_not_stop_the_rest(monkeypatch):
    render = operations.render_invoice
    monkeypatch.setattr(operations, "render_invoice", lambda one: 1 / 0 if one.number == 2 else render(one))
    assert "PDFs not made: 1" in bill()
    assert made() == ["1", "3"]


def test_the_sweep_finds_a_bill_released_from_hold(office):
    office.read(office.installation(), "1991-02-01", 90_000)
    bill()
    held = Item.objects.get(state=Item.State.HELD)
    release_bills([held.pk], by=office.clerk, today=date(1991, 2, 2))
    request_missing_pdfs()
    assert made() == ["1", "2", "3", "4"]


def test_a_worker_makes_them_after_the_chunk(office, worker):
    start_run(date(1991, 1, 1), date(1991, 2, 1), by=office.clerk)
    wait_for(lambda: made() == ["1", "2", "3"])
    assert office.breaks() == []


def test_bill_makes_them_itself_when_no_worker_does(office, broker, monkeypatch):
    monkeypatch.setattr(month_end, "_PATIENCE_SECONDS", 0.1)
    month_end.finish_pdfs(office.run("1991-01", make_documents=True), print)
    assert (broker.waiting("documents"), made()) == (1, ["1", "2", "3"])


def test_processes_that_race_for_a_pdf_all_get_the_same_one(office, manage, tmp_path):
    office.bill("1991-01")
    paths = [tmp_path / "a.pdf", tmp_path / "b.pdf"]
    with ThreadPoolExecutor(2) as threads:
        results = list(threads.map(lambda path: manage("document", 1, "--output", path), paths))
    assert [result.stderr for result in results if result.returncode] == []
    assert {sha256(path.read_bytes()).hexdigest() for path in paths} == {Document.objects.get().sha256}


def test_a_clerk_sees_the_progress_and_downloads_a_pdf(office, page):
    run = office.run("1991-01", make_documents=True)
    office.sign_in(page).goto(run.get_absolute_url())
    page.get_by_text("PDFs ready: 0 of 3").wait_for()
    page.goto("/invoices/2/")
    page.get_by_role("button", name="More").click()
    with page.expect_download() as started:
        page.get_by_role("link", name="Download PDF").click()
    assert started.value.suggested_filename == "reikningur-2.pdf"
    assert "Til greiðslu 3.419 kr." in text_of(started.value.path().read_bytes())
