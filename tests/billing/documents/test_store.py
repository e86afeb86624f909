from hashlib import sha256

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage
from django.core.management import CommandError, call_command
from django.db import DatabaseError, transaction

from billing.documents import store
from billing.documents.models import Document
from billing.documents.operations import invoice_pdf
from tests.support.pdfs import text_of
from utility.messages import Refusal

pytestmark = pytest.mark.usefixtures("db", "folder")


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


@pytest.fixture
def invoice(office):
    office.read(office.installation(), "1991-02-01", 1412)
    return office.bill("1991-01")[0]


def test_a_document_is_made_once():
    first = store.keep("letter", 7, lambda: b"first")
    assert store.keep("letter", "7", lambda: b"second") == first
    assert (store.read(first), first.size, first.sha256) == (b"first", 5, sha256(b"first").hexdigest())
    assert store.read(store.keep("statement", 7, lambda: b"other")) == b"other"


def test_it_works_on_a_storage_without_paths(settings):
    memory = {"BACKEND": "django.core.files.storage.InMemoryStorage"}
    settings.STORAGES = {**settings.STORAGES, "default": memory}
    assert store.read(store.keep("statement", "12/2024:1", lambda: b"text")) == b"text"


def test_the_loser_of_a_race_takes_the_winners_document(folder):
    def overtaken():
        store.keep("letter", 7, lambda: b"winner")
        return b"loser"

    assert store.read(store.keep("letter", 7, overtaken)) == b"winner"
    assert [path.read_bytes() for path in files_in(folder)] == [b"winner"]


def test_the_database_refuses_to_change_the_record():
    store.keep("letter", 7, lambda: b"text")
    for change in (lambda: Document.objects.update(sha256="0"), Document.objects.all().delete):
        with pytest.raises(DatabaseError), transaction.atomic():
            change()


def test_a_refused_write_leaves_nothing_and_can_be_tried_again(folder):
    folder.write_text("A file is in the folder's way.")
    with pytest.raises(Refusal, match="does not take new files"):
        store.keep("letter", 7, lambda: b"text")
    assert not Document.objects.exists()
    folder.unlink()
    assert store.read(store.keep("letter", 7, lambda: b"text")) == b"text"


def test_a_write_that_is_cut_short_is_not_recorded(folder, monkeypatch):
    save = FileSystemStorage._save
    monkeypatch.setattr(
        FileSystemStorage, "_save", lambda self, name, _: save(self, name, ContentFile(b"te"))
    )
    with pytest.raises(Refusal):
        store.keep("letter", 7, lambda: b"text")
    assert (Document.objects.count(), files_in(folder)) == (0, [])


def test_the_pdf_is_made_when_first_opened(office, invoice, client):
    assert client.get("/invoices/1/pdf/").status_code == 302
    auditor = office.client(office.auditor)
    assert 'href="/invoices/1/pdf/"' in auditor.get("/invoices/1/").text
    assert not Document.objects.exists()
    opened, saved = auditor.get("/invoices/1/pdf/"), auditor.get("/invoices/1/pdf/?download")
    # The auditor works in English, and the customer reads Icelandic.
    assert "Til greiðslu 3.419 kr." in text_of(opened.content)
    assert opened["Content-Disposition"] == 'inline; filename="reikningur-1.pdf"'
    assert (saved.content, saved["Content-Disposition"][:10]) == (opened.content, "attachment")
    assert auditor.get("/invoices/2/pdf/").status_code == 404


@pytest.mark.parametrize("fault", ["has been changed", "is missing"])
def test_a_damaged_file_is_noticed_and_neither_served_nor_remade(office, invoice, folder, fault):
    data = invoice_pdf(invoice)
    assert office.breaks() == []
    (path,) = files_in(folder)
    path.unlink()
    if fault == "has been changed":
        path.write_bytes(data[:-1] + b"x")
    left = files_in(folder)
    (found,) = office.breaks()
    response = office.client().get("/invoices/1/pdf/")
    assert (fault in found, response.status_code, fault in response.text) == (True, 503, True)
    assert files_in(folder) == left
    path.write_bytes(data)
    assert (office.breaks(), invoice_pdf(invoice)) == ([], data)


def test_the_command_writes_the_stored_pdf(invoice, tmp_path):
    call_command("document", "1", "--output", tmp_path / "1.pdf", "--format", "pdf")
    assert (tmp_path / "1.pdf").read_bytes() == invoice_pdf(invoice)
    for number in ("2", "9" * 30):
        with pytest.raises(CommandError, match="No invoice or credit note"):
            call_command("document", number, "--output", tmp_path / "2.pdf")
    with pytest.raises(CommandError, match="cannot be written"):
        call_command("document", "1", "--output", tmp_path / "no-folder" / "1.pdf")
