from django.db import connection

from billing.invoices.models import Invoice
from utility.records import guards


def test_an_auditor_checks_the_books_and_sees_a_break(office, django_capture_on_commit_callbacks):
    def check():
        with django_capture_on_commit_callbacks(execute=True):
            started = auditor.post("/ledger/verify/")
        return auditor.get(started.url, follow=True).text

    auditor = office.client(office.auditor)
    office.read(office.installation(), "1991-02-01", 1470)
    office.bill("1991-01")
    assert "have not been checked" in auditor.get("/ledger/verify/").text

    page = check()
    assert "Last checked" in page and "Holds" in page and "Trial balance" in page
    assert "Broken" not in page

    connection.check_constraints()
    guards.remove(connection)
    Invoice.objects.update(number=7)
    connection.check_constraints()
    guards.install(connection)
    assert "Broken" in check()
