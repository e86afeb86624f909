from concurrent.futures import ThreadPoolExecutor
from datetime import date

from playwright.sync_api import expect
from pypdf import PdfReader

from billing.invoices.models import Invoice

BILL = ("bill", "1991-01", "--date", "1991-02-01", "--no-documents")


def test_from_a_typed_reading_to_a_pdf_bill(office, worker, page):
    office.installation(customer=office.customer("Ólöf Jónsdóttir"), start_reading=59409)
    office.installation(customer=office.customer("Þórður Björnsson"), start_reading=32468)
    office.sign_in(page)

    page.get_by_role("link", name="Reading sheets").click()
    page.get_by_role("link", name="Öldugata").click()
    page.get_by_label("Day of reading").fill("1.2.1991")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    page.keyboard.type("59879\n32807\n")
    expect(page.locator(".saved")).to_have_text(["470 kWh", "339 kWh"])

    page.get_by_role("link", name="Month end", exact=True).click()
    page.get_by_role("link", name="Bill a month").click()
    page.get_by_label("Month").fill("01.1991")
    page.get_by_label("Issue date").fill("01.02.1991")
    page.keyboard.press("Enter")
    expect(page.locator("tfoot")).to_contain_text("6.725")
    assert not Invoice.objects.exists()
    page.get_by_role("button", name="Issue the invoices").dblclick()
    expect(page.get_by_role("heading", level=1)).to_have_text("Month end for January 1991")
    expect(page.locator("#billed")).to_have_text("2")
    assert "bill_chunk" in worker.log
    assert list(Invoice.objects.values_list("number", "total")) == [(1, 3854), (2, 2871)]

    page.keyboard.type("/olof\n")
    expect(page.locator("#balance")).to_have_text("3.854 kr.")
    page.locator("#unpaid").get_by_role("link", name="1", exact=True).click()
    page.get_by_role("button", name="More").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download PDF").click()
    text = PdfReader(download.value.path()).pages[0].extract_text()
    for printed in ("Ólöf Jónsdóttir", "59.409", "59.879", "6,03", "758,44", "3.854", "11.02.1991"):
        assert printed in text


def test_two_commands_at_once_bill_everyone_once(office, worker, manage):
    for _ in range(30):
        office.read(office.installation(), date(1991, 2, 1), 1470)
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(lambda _: manage(*BILL), range(2)))
    assert [result.returncode for result in results] == [0, 0], results
    assert list(Invoice.objects.values_list("number", flat=True)) == list(range(1, 31))
    assert manage("verify").returncode == 0


def test_bill_does_the_work_itself_when_no_worker_comes(office, broker, manage):
    office.installation()
    assert "1 issued" in manage(*BILL).stdout
