from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone
from playwright.sync_api import expect

from connections.customers.imports import CustomerImporter
from connections.customers.models import Customer
from connections.metering.models import Reading
from utility.imports.models import Import, upload_folder
from utility.imports.uploads import clear_away
from utility.jobs.models import Job
from utility.jobs.operations import run_job
from utility.spreadsheets import limits

CUSTOMERS = "kennitala,name,address,postcode\n0103012038,<b>Ólöf</b>,Víðihlíð 1,550\n"


@pytest.fixture
def send(office, django_capture_on_commit_callbacks):
    """Posts as the clerk, lets the job run, and returns the page that the user ends on."""

    def send(url, client=None, **data):
        client = client or office.client()
        with django_capture_on_commit_callbacks(execute=True):
            response = client.post(str(url), data)
        return client.get(response.url, follow=True) if response.status_code == 302 else response

    return send


@pytest.fixture
def upload(send):
    def upload(text, kind="customers", **data):
        return send("/imports/new/", kind=kind, file=SimpleUploadedFile("skrá.csv", text.encode()), **data)

    return upload


def test_a_clerk_uploads_chooses_previews_and_imports(worker, office, page, tmp_path):
    office.installation().meters.update(number="A")
    file = tmp_path / "álestrar.csv"
    file.write_text("Mælir;Dagsetning;Álestur\nA;1.3.1991;9.730\nA;1.2.1991;1.380\n", "cp1252")
    office.sign_in(page)
    page.get_by_role("link", name="Import and export").click()
    page.get_by_role("link", name="Import a file").click()
    page.select_option("[name=kind]", "readings")
    page.set_input_files("[name=file]", file)
    page.get_by_role("button", name="Check the file").click()

    expect(page.get_by_text("Line 2, column Álestur: “9.730”")).to_be_visible()
    page.get_by_role("button", name="Decimal comma").click()
    expect(page.locator("#new")).to_have_text("2")
    expect(page.locator("#sample")).to_contain_text("1 380")
    expect(page.locator("#warnings")).to_contain_text("Line 2, column Álestur: The reading is doubtful")
    assert Reading.objects.count() == 1

    page.get_by_role("button", name="Import the rows").click()
    expect(page.get_by_text("The file has been imported.")).to_be_visible()
    stored = Reading.objects.filter(source="import", entered_by=office.clerk).values_list("value", "status")
    assert list(stored) == [(1380, "accepted"), (9730, "doubtful")]
    assert not Import.objects.get().path.exists()
    assert worker.log.count("run_job") >= 3
    page.locator(".parent").click()
    expect(page.locator("tbody tr")).to_contain_text(["álestrar.csv"])
    expect(page.locator("tbody tr")).to_contain_text(["Clerk"])


def test_a_double_click_and_a_repeated_message_import_once(upload, send):
    for _ in range(2):
        preview = upload(CUSTOMERS, once="0" * 32)
    assert "&lt;b&gt;Ólöf" in preview.text
    assert not Customer.objects.exists()
    for _ in range(2):
        send(Import.objects.get().get_absolute_url(), confirm="1")
    # As if the worker had died between the import's commit and the job's end.
    Job.objects.update(state="running")
    for job in Job.objects.all():
        run_job(job.pk)
    assert Job.objects.count() == 2
    assert Import.objects.values_list("state", "new", "skipped").get() == ("imported", 1, 0)


def test_a_file_with_problems_lists_them_and_cannot_be_confirmed(office, upload, send):
    assert "A kennitala has ten digits." in upload(CUSTOMERS + "12,Jón,Gata 1,550\n").text
    entry = Import.objects.get()
    send(entry.get_absolute_url(), confirm="1")
    assert (Customer.objects.count(), entry.path.exists()) == (0, False)
    listed = office.client().get(f"/imports/{entry.pk}/problems/?format=csv")
    assert b"3;kennitala;A kennitala has ten digits." in b"".join(listed.streaming_content)


def test_what_changed_since_the_preview_is_checked_again(office, upload, send):
    upload(CUSTOMERS)
    office.customer(kennitala="0103012038")
    assert "is already stored" in send(Import.objects.get().get_absolute_url(), confirm="1").text


def test_only_a_manager_imports_installations(office, upload, send):
    header = "installation,kennitala,address,schedule,tariff,from,meter,start_reading\n"
    assert 'value="installations"' not in office.client().get("/imports/new/").text
    assert "kind" in upload(header, "installations").context["form"].errors
    upload(header, "installations", client=office.client(office.manager))
    assert send(Import.objects.get().get_absolute_url(), confirm="1").status_code == 403


def test_an_upload_needs_its_csrf_token(office, upload):
    client = Client(enforce_csrf_checks=True)
    client.force_login(office.clerk)
    assert upload(CUSTOMERS, client=client).status_code == 403


@pytest.mark.parametrize("size", [limits.MEGABYTE + 1, 3 * limits.MEGABYTE])
def test_an_oversized_file_is_refused(upload, monkeypatch, size):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", limits.MEGABYTE)
    page = upload("x" * size)
    assert page.text.count("The file is larger than 1 MB") == 2
    assert not Import.objects.exists()


def test_a_fault_closes_the_import(upload, monkeypatch):
    monkeypatch.setattr(CustomerImporter, "save", lambda self: 1 / 0)
    assert "An unexpected fault" in upload(CUSTOMERS).text
    entry = Import.objects.get()
    assert (entry.state, entry.path.exists()) == ("refused", False)


def test_forgotten_files_are_cleared_away(upload, django_capture_on_commit_callbacks):
    upload(CUSTOMERS)
    (upload_folder() / "stray").touch()
    clear_away(before=timezone.now() - timedelta(days=1))
    assert Import.objects.get().path.exists()
    with django_capture_on_commit_callbacks(execute=True):
        clear_away(before=timezone.now() + timedelta(seconds=1))
    assert (Import.objects.get().state, list(upload_folder().iterdir())) == ("discarded", [])


def test_an_auditor_exports_in_their_own_language(office):
    office.customer()
    office.auditor.language = "is"
    office.auditor.save()
    response = office.client(office.auditor).get("/imports/exports/customers/?format=csv")
    assert b"".join(response.streaming_content).decode("utf-8-sig").startswith("Kennitala;Nafn;Heimilisfang")
