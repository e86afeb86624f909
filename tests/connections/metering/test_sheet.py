from datetime import date
from io import BytesIO

from django.db import connection
from django.test.utils import CaptureQueriesContext
from playwright.sync_api import expect
from pypdf import PdfReader

from connections.installations.models import Installation
from connections.metering.models import Reading

SHEET = "/sheets/sheet/?street=Öldugata&date=01.02.1991"


def entered():
    readings = Reading.objects.filter(date=date(1991, 2, 1)).order_by("meter_id", "id")
    return [(int(reading.value), reading.status) for reading in readings]


def test_a_sheet_takes_as_many_queries_for_ten_meters_as_for_one(office):
    client, counts = office.client(), []
    for more in (1, 9):
        for _ in range(more):
            office.read(office.installation(), "1991-02-01", 1400)
        with CaptureQueriesContext(connection) as queries:
            client.get(SHEET)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_typing_a_sheet_by_keyboard(office, page):
    for _ in range(4):
        office.installation()
    office.sign_in(page).goto(SHEET)
    rows = page.locator("form.sheet-row")
    for typed in ("1400", "14000", "abc", "3000"):
        page.keyboard.type(f"{typed}\n")
    expect(rows.nth(0)).to_contain_text("400 kWh")
    expect(rows.nth(1)).to_contain_text("Use is unusually high")
    expect(rows.nth(2)).to_contain_text("Enter a number")
    expect(rows.nth(2).get_by_role("textbox")).to_have_value("abc")
    expect(rows.nth(3)).to_contain_text("about 382 expected")

    rows.nth(1).get_by_role("textbox").select_text()
    page.keyboard.type("1.390\n1410\n")
    # The fourth is right as it was typed: Enter goes to the question, and Enter again answers it.
    page.keyboard.type("\n\n")
    for index, kwh in ((1, "390"), (2, "410"), (3, "2.000")):
        expect(rows.nth(index).locator(".saved")).to_have_text(f"{kwh} kWh")
    assert entered() == [
        (1400, "accepted"),
        (14000, "superseded"),
        (1390, "accepted"),
        (1410, "accepted"),
        (3000, "accepted"),
    ]


def test_a_sheet_fits_a_phone_and_says_when_a_save_fails(office, open_page):
    office.installation()
    page = office.sign_in(open_page(viewport={"width": 360, "height": 700}))
    page.goto(SHEET)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.context.clear_cookies(name="sessionid")
    page.keyboard.type("1400\n")
    expect(page.get_by_role("alert")).to_contain_text("not saved")
    expect(page.locator("form.sheet-row.edited").get_by_role("textbox")).to_have_value("1400")
    assert entered() == []


def test_working_through_the_queue(office, page):
    for value in (5000, 1010, 14000):
        office.read(office.installation(), "1991-02-01", value, vouched=False)
    office.sign_in(page).get_by_role("link", name="Readings to check").click()
    page.get_by_role("link", name="01.02.1991").first.click()
    expect(page.get_by_role("img", name="Use per day")).to_be_visible()
    page.get_by_role("button", name="Accept as it is").click()
    expect(page.locator(".alert-warning")).to_contain_text("unusually low")
    page.get_by_role("button", name="Reject").click()
    expect(page.locator(".alert-warning")).to_contain_text("unusually high")
    page.get_by_label("Reading", exact=False).last.fill("1400")
    page.keyboard.press("Enter")
    expect(page.locator(".empty")).to_contain_text("No reading is waiting")
    assert entered() == [(5000, "accepted"), (1010, "rejected"), (14000, "superseded"), (1400, "accepted")]


def test_a_printed_sheet_lists_a_route_in_walking_order(office):
    for address, tariff in (("Öldugata 10", "B.1"), ("Öldugata 9", "A.1"), ("Annars staðar 1", "A.1")):
        office.installation(tariff, address=address, start_reading=59409)
    Installation.objects.filter(street="Öldugata").update(route="Eyrin")
    pdf = office.client().get("/sheets/print/?route=Eyrin").content
    text = PdfReader(BytesIO(pdf)).pages[0].extract_text()
    assert text.index("Öldugata 9") < text.index("Öldugata 10") and "Annars" not in text
    assert "59.409" in text and "Peak (kW)" in text
