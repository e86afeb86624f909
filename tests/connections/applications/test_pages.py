import re
from datetime import UTC, datetime
from decimal import Decimal
from io import BytesIO

import pytest
import time_machine
from playwright.sync_api import expect
from pypdf import PdfReader

from connections.applications.models import Application
from connections.installations.models import Installation
from tariffs.drafts import operations as drafts
from tariffs.price_lists.models import PublishedVersion
from tariffs.price_lists.operations import load_bundled_schedule
from utility.approvals.operations import approve


def asked(office, **typed):
    form = office.client().post("/applications/new/", {"redraw": "1", **typed}).context["form"]
    return set(form.fields) - {"customer", "date", "kind", "address", "postcode", "reason", "note", "waiver"}


def test_the_form_asks_only_what_the_kind_needs(office):
    load_bundled_schedule("borgarnes")
    load_bundled_schedule("hafnarfjordur")
    usual = {"size", "line", "cost", "frost", "unplanned"}
    assert asked(office, kind="rarik:main") == usual
    assert asked(office, kind="rarik:main", size="other") == usual | {"amps", "phases", "oversize"}
    assert asked(office, kind="rarik:temporary") == usual | {"metres"}
    assert asked(office, kind="rarik:temporary", line="overhead") == usual | {"poles", "pole_box"}
    assert asked(office, kind="borgarnes:main") == usual - {"cost"} | {"metres", "housing_cost"}
    assert {"metres_on_plot", "metres_reused"} < asked(office, kind="hafnarfjordur:temporary")
    assert asked(office, kind="hafnarfjordur:hook-up") == {"amps", "phases", "connect_at", "disconnect_at"}


ESTATE = {"kind": "rarik:summer-estate", "houses": "5", "feeder_metres": "90"}


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        ({"kind": "rarik:main", "size": "3x63", "frost": "5.000"}, "Give the reason"),
        ({"kind": "rarik:main", "size": "other"}, "Give the size"),
        ({"kind": "rarik:main", "size": "other", "amps": "1600", "phases": "3"}, "a manager must decide it"),
        ({"kind": "rarik:main", "size": "3x63", "date": "01.01.2199"}, "in the future"),
        ({"kind": "rarik:temporary", "size": "3x63", "metres": "7,5"}, "decimal places"),
        ({**ESTATE, "conditions_met": ["2.1"]}, "IV. 2.2 is not met"),
        (ESTATE, "IV. 2.1 is not met"),
        ({"kind": "rarik:upgrade", "size": "3x63", "connection": "H9"}, "No service connection"),
        ({"kind": "nothing"}, "Select a valid choice"),
    ],
)
def test_bad_input_is_explained(desk, office, typed, reason):
    typed = {"customer": desk.customer.kennitala, "date": "03.06.1991", "address": "Gata 1", **typed}
    assert reason in office.client().post("/applications/new/", typed).text
    assert office.client().post("/applications/preview/", typed).status_code == 200
    assert not Application.objects.exists()


def test_saving_the_edit_form_untouched_keeps_the_approval(desk, office):
    facts = {
        "conditions_met": ["2.1", "2.2", "2.3", "2.6"],
        "houses": "5",
        "feeder_metres": "0",
        "kva": "7,5",
    }
    typed = {"customer": desk.customer.kennitala, "date": "03.06.1991", "address": "Lóð 1", "cost": "100"}
    client = office.client()
    url = client.post("/applications/new/", ESTATE | facts | typed | {"frost": "9", "reason": "Ice"}).url
    client.post(f"{url}submit/")
    form = client.get(f"{url}edit/").context["form"]
    shown = {field.name: field.value() for field in form if field.value() is not None}
    assert client.post(f"{url}edit/", shown).status_code == 302
    assert Application.objects.get().state == "submitted"


def test_the_quote_prints_in_the_customers_language_and_keeps_text_as_text(desk, office):
    frost = {"frost": {"amount": 8000, "reason": "<b>Klaki</b> 100%"}}
    quoted, approved = desk.quoted(), desk.approved(amps=63, phases=3, decided=frost)

    def printed(application):
        pdf = office.client().get(f"{application.get_absolute_url()}pdf/").content
        return " ".join(PdfReader(BytesIO(pdf)).pages[0].extract_text().split())

    assert "Drög" in printed(quoted)
    text = printed(approved)
    # (59 700 + 8 000) × 1.245
    assert all(words in text for words in ("Tilboð", "III. 1.6", "<b>Klaki</b> 100%", "84.287 kr."))
    assert "Drög" not in text
    assert "&lt;b&gt;Klaki" in office.client().get(approved.get_absolute_url()).text


def test_a_manager_enters_lost_tables_without_a_file(desk, office):
    load_bundled_schedule("hafnarfjordur")
    published = PublishedVersion.objects.get(schedule="hafnarfjordur")
    draft = drafts.copy_version(published, published.valid_from, by=office.manager, replacing=True)
    manager, url = office.client(office.manager), draft.get_absolute_url()
    size = {"kind": "main", "amps": "100", "phases": "3", "price": "90.000"}
    assert manager.post(f"{url}sizes/add/", size).status_code == 302
    assert "already has 3 × 100 A" in manager.post(f"{url}sizes/add/", size).text
    assert manager.post(f"{url}sizes/remove/", {"size": "main/1x63"}).status_code == 302
    assert "is no price" in manager.post(f"{url}sizes/remove/", {"size": "cottage/3x35"}).text
    typed = {field.name: field.value() for field in manager.get(f"{url}prices/").context["form"]}
    typed |= {"price:connections/hook-up/base": "4000", "price:connections/hook-up/surcharge": "1500"}
    assert manager.post(f"{url}prices/", typed).status_code == 302
    approve(
        drafts.submit(draft, by=office.manager, today=desk.today), by=office.other_manager, today=desk.today
    )

    where = {"customer": desk.customer.kennitala, "date": "02.06.2000", "address": "Strandgata 1"}
    visits = {"connect_at": "16.06.2000 09:00", "disconnect_at": "17.06.2000 09:00"}
    office.client().post("/applications/new/", {**where, "kind": "hafnarfjordur:main", "size": "3x100"})
    office.client().post("/applications/new/", {**where, "kind": "hafnarfjordur:hook-up", **visits})
    assert [one.quote.totals.net for one in Application.objects.order_by("id")] == [90000, 9500]


@time_machine.travel(datetime(1991, 6, 3, 12, tzinfo=UTC))
def test_a_temporary_overhead_line_from_application_to_first_bill(open_page, office):
    customer = office.customer("Guðrún Smiðsdóttir")
    clerk, manager = office.sign_in(open_page()), office.sign_in(open_page(), office.manager)

    def press(page, name):
        page.get_by_role("link", name=name, exact=True).click()
        page.locator("form.form-card .btn-primary").click()

    clerk.get_by_role("link", name="Connection applications").click()
    clerk.get_by_role("link", name="New application").click()
    clerk.select_option("[name=kind]", "rarik:temporary")
    clerk.select_option("[name=line]", "overhead")
    clerk.wait_for_selector("[name=poles]")
    with clerk.expect_response(re.compile("/applications/new/")):
        clerk.select_option("[name=size]", "3x63")
    expect(clerk.locator("#quote tfoot")).to_contain_text("17.679 kr.")
    clerk.fill("[name=poles]", "4")
    clerk.check("[name=pole_box]")
    # (14 200 + 4 × 18 200 + 12 900) × 1.245
    expect(clerk.locator("#quote tfoot")).to_contain_text("124.376 kr.")
    clerk.fill("[name=customer]", "gudrun")
    clerk.fill("[name=address]", "Nýgata 7")
    clerk.get_by_role("button", name="Save").click()
    press(clerk, "Send for approval")
    expect(clerk.get_by_text("Waits for a manager")).to_be_visible()

    manager.goto("/approvals/")
    manager.get_by_role("link", name="Nýgata 7").click()
    expect(manager.get_by_text("Fuse box on a pole").first).to_be_visible()
    manager.get_by_role("button", name="Approve").click()
    expect(manager.get_by_text("Saved.")).to_be_visible()

    clerk.reload()
    for name in ("The customer accepts", "Issue the invoice", "Start the work", "Connect"):
        press(clerk, name)
    expect(clerk.get_by_role("alert").filter(has_text="must be paid before connecting")).to_be_visible()
    application = Application.objects.get()
    clerk.goto(application.get_absolute_url())
    clerk.locator("#content").get_by_role("link", name="Take a payment").click()
    clerk.get_by_role("button", name="Record the payment").click()
    expect(clerk.get_by_text("The payment is recorded.")).to_be_visible()
    clerk.goto(application.get_absolute_url())
    press(clerk, "Connect")

    expect(clerk.locator("[name=address]")).to_have_value("Nýgata 7")
    with clerk.expect_response(re.compile("/installations/new/")):
        clerk.select_option("[name=tariff]", "rarik:A.2")
    clerk.wait_for_selector("[name=rented_value]")
    clerk.fill("[name=meter]", "77001")
    clerk.fill("[name=start_reading]", "0")
    clerk.get_by_role("button", name="Save").click()
    expect(clerk.get_by_role("heading", level=1)).to_contain_text("V000001")
    clerk.goto(application.get_absolute_url())
    expect(clerk.get_by_text("Completed")).to_be_visible()

    installation = Installation.objects.get()
    assert (installation.connection.is_temporary, installation.connection.line) == (True, "overhead")
    office.read(installation, "1991-07-01", 1000)
    (bill,) = office.bill("1991-06")
    # (1 000 × 9.04 + 3 080 × 28/365) × 1.245
    assert (bill.customer, bill.total) == (customer, Decimal(11549))
    clerk.goto(installation.get_absolute_url())
    expect(clerk.get_by_text("11.549 kr.")).to_be_visible()
    assert office.breaks() == []
