import io
from datetime import date

import pytest
from openpyxl import load_workbook

from billing.ledger.closing import closed_through
from billing.reports.queries import account_numbers
from billing.runs.operations import open_run, work_through
from utility.imports.exporter import all_exporters

PERIOD = {"first": "01.1991", "last": "1991-12"}


def exported(client, name, **asked):
    return b"".join(client.get(f"/reports/{name}/", {**PERIOD, **asked}).streaming_content)


def test_an_auditor_reads_sorts_and_exports_every_report(office, quarter):
    auditor = office.client(office.auditor)
    totals = {"sales": "33.967,73", "vat": "2.733,57", "subsidy": "3.975,30", "journal": "Debits"}
    for name, total in totals.items():
        url = f"/reports/{name}/"
        assert "Nothing was booked" in auditor.get(url).text
        for by, _label in auditor.get(url).context["form"].fields["by"].choices:
            page = auditor.get(url, {**PERIOD, "by": by})
            assert total in page.text and "Agrees" in page.text and "Differs" not in page.text
            assert "<b>Ása" not in page.text
            for column in page.context["table"].columns:
                assert auditor.get(url, {**PERIOD, "by": by, "sort": f"-{column.name}"}).status_code == 200
            lines = exported(auditor, name, by=by, export="csv").splitlines()
            assert len(lines) == 1 + len(page.context["table"].rows)


def test_exports_hold_numbers_as_numbers_and_names_as_text(office, quarter):
    client = office.client()
    sheet = load_workbook(io.BytesIO(exported(client, "subsidy", export="xlsx"))).active
    name, _kennitala, _address, kwh, amount = sheet[2]
    assert (name.value, name.data_type, kwh.value, amount.value) == ("=1+1 <b>Ása</b>", "s", 6310, 3975.3)
    assert (
        exported(client, "sales", export="csv")
        .decode()
        .splitlines()[1]
        .startswith("1991-02;rarik;A.1;1000;0;6030,00;")
    )
    for kind, last in {"sales": "6291.59", "vat": "0", "subsidy": "2148.30", "journal": "0.00"}.items():
        assert str(next(all_exporters()[kind].table("en")[1])[-1]) == last


@pytest.mark.parametrize(
    ("asked", "answer"),
    [
        ({"first": "13.1991"}, "Month and year"),
        ({"last": "12.9999"}, "Month and year"),
        ({"first": "02.1991", "last": "01.1991"}, "cannot come before"),
        ({"by": "colour"}, "Select a valid choice"),
    ],
)
def test_a_bad_period_is_explained(office, asked, answer):
    page = office.client().get("/reports/vat/", {**asked, "export": "csv"})
    assert answer in page.text and "Agrees" not in page.text


def test_a_clerk_works_out_unbilled_use_and_an_auditor_reads_it(
    office, quarter, django_capture_on_commit_callbacks
):
    clerk, auditor = office.client(), office.client(office.auditor)
    unknown = office.installation(annual_kwh=None)
    assert "not been worked out" in auditor.get("/reports/unbilled/?day=28.02.1991").text
    assert "earlier day" in clerk.post("/reports/unbilled/new/", {"day": "01.01.2200"}).text
    with django_capture_on_commit_callbacks(execute=True):
        job = clerk.post("/reports/unbilled/new/", {"day": "28.02.1991"}).url
    page = auditor.get(job, follow=True).text
    assert "8.814,53" in page and "The ledger holds none" in page and unknown.number in page
    assert b";2000;6889,86" in exported(auditor, "unbilled", day="1991-02-28", export="csv")


def test_a_manager_keeps_the_account_numbers_with_their_history(office, quarter):
    manager = office.client(office.manager)
    assert office.client().post("/reports/accounts/edit/", {"sales": "1"}).status_code == 403
    assert "no number yet" in manager.get("/reports/journal/", PERIOD).text
    for number in ("1010", "0110"):
        manager.post("/reports/accounts/edit/", {"sales": number})
    assert account_numbers() == {"sales": "0110"}
    page = office.client(office.auditor).get("/reports/accounts/").text
    assert "Electricity sales: changed" in page and "<del>1010</del> → 0110" in page and "· Manager" in page
    assert b"28.02.1991;0110;Electricity sales;0,00;19276,80" in exported(manager, "journal", export="csv")


def test_a_manager_closes_a_period_once_its_run_has_finished(office):
    office.installation()
    run = open_run(date(1991, 1, 1), date(1991, 2, 1), by=office.clerk, make_documents=False)
    manager, asked = office.client(office.manager), {"month": "02.1991", "understood": "on"}
    assert "Let it finish first" in manager.post("/reports/closed/new/", asked).text
    work_through(run)
    assert office.client().post("/reports/closed/new/", asked).status_code == 403
    assert "required" in manager.post("/reports/closed/new/", {"month": "02.1991"}).text
    assert closed_through() is None
    assert "28.02.1991" in manager.post("/reports/closed/new/", asked, follow=True).text
    assert manager.get("/reports/vat/", {"first": "01.1991", "last": "01.1991"}).context["is_closed"]
    assert not manager.get("/reports/vat/", PERIOD).context["is_closed"]
