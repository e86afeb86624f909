from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from playwright.sync_api import expect
from pypdf import PdfReader

from billing.invoices.models import Invoice
from connections.agreements.models import Attachment
from connections.contracts.models import Contract
from connections.contracts.queries import expiring, months_after
from connections.contracts.worth import worth_of
from connections.metering.loading import load_supply
from tariffs.price_lists.operations import load_bundled_schedule
from utility.approvals.models import Approval

NON_FIRM = {
    "offer": "rarik:non-firm:non-firm",
    "price_step": "1",
    "conditions_met": ["grid", "resale", "switch"],
}


def lines(invoice, charge="energy"):
    return [(str(line.amount), line.contract) for line in invoice.lines.filter(charge=charge)]


def consent(desk, contract, body, day="05.01.1991"):
    given = {"body": body, "given_on": day, "reference": "3. fundur"}
    return desk.errors(desk.clerk.post(contract.url("consent"), given))


def on(office, schedule, tariff, **facts):
    load_bundled_schedule(schedule)
    return office.installation(tariff, schedule=schedule, start="2001-01-01", **facts)


def test_two_users_take_a_contract_from_draft_to_a_changed_invoice(office, open_page):
    site = office.installation(customer=office.customer("Bakarí ehf."))
    office.read(site, "1991-02-01", 2000)
    clerk, manager = office.sign_in(open_page()), office.sign_in(open_page(), office.manager)

    def send():
        clerk.get_by_role("link", name="Send for approval").click()
        clerk.get_by_role("button", name="Send for approval").click()
        expect(clerk.get_by_text("It is now waiting for a manager.")).to_be_visible()
        manager.goto("/")
        manager.get_by_role("link", name="Approvals waiting for you").click()
        manager.get_by_role("link", name="Contract S000001 with Bakarí ehf.").click()

    clerk.goto(site.get_absolute_url())
    clerk.get_by_role("link", name="New contract").click()
    clerk.get_by_label("Kind of contract").select_option("rarik:standby:standby")
    expect(clerk.get_by_label("another source of power")).to_be_visible()
    clerk.get_by_label("Kind of contract").select_option("rarik:A.1:negotiated")
    clerk.get_by_label("Energy charge (kr./kWh)").fill("4,00")
    clerk.get_by_label("First day").fill("01.01.1991")
    clerk.get_by_role("button", name="Save the draft").click()
    send()
    expect(manager.get_by_role("row", name="It would have cost the utility")).to_contain_text("2.030")

    # An edit voids the request that the manager has open.
    clerk.get_by_role("link", name="Edit").click()
    clerk.get_by_label("Energy charge (kr./kWh)").fill("5,00")
    clerk.get_by_role("button", name="Save the draft").click()
    expect(clerk.get_by_role("link", name="Send for approval")).to_be_visible()
    manager.get_by_role("button", name="Approve").click()
    expect(manager.get_by_text("This request is no longer waiting.")).to_be_visible()
    send()
    manager.get_by_role("button", name="Approve").click()
    expect(manager.get_by_text("In force")).to_be_visible()

    (invoice,) = office.bill("1991-01")
    clerk.goto(invoice.get_absolute_url())
    expect(clerk.get_by_role("row", name="S000001")).to_contain_text("5.000")
    # (5,000 + 3,080 × 31/365) × 1.245
    assert invoice.total == 6551


def test_it_changes_bills_from_its_first_day_to_its_last_and_a_draft_never(office, desk):
    site, other = office.installation(), office.installation()
    days = {"start": "11.01.1991", "last_day": "20.01.1991", "discount_percent": "10"}
    desk.approve(desk.draft(site, **days))
    desk.submit(desk.draft(other, **days))
    for one in (site, other):
        office.read(one, "1991-02-01", 4100)
    under, plain = office.bill("1991-01")
    assert lines(under) == [
        ("6030.00", ""),
        ("5427.00", "S000001 Umsamið verð eða afsláttur"),
        ("6633.00", ""),
    ]
    assert (lines(under, "fixed"), lines(plain)) == ([("261.59", "")], [("18693.00", "")])


def test_reaching_into_billed_time_changes_no_bill_by_itself(office, desk):
    site = office.installation()
    office.read(site, "1991-02-01", 2000)
    office.bill("1991-01")
    contract = desk.approve(desk.draft(site, start="01.01.1991", rate_energy="5,03"))
    assert Invoice.objects.count() == 1
    assert "Bills to work out again" in desk.clerk.get("/").text
    assert contract.url("rework") in desk.clerk.get(contract.get_absolute_url()).text
    desk.clerk.post(desk.clerk.post(contract.url("rework")).url)
    assert [invoice.total for invoice in Invoice.objects.order_by("number")] == [7833, -7833, 6588]
    assert "Bills to work out again" not in desk.clerk.get("/").text and office.breaks() == []


def test_who_may_decide(office, desk):
    contract = desk.draft(office.installation(), rate_energy="5")
    edit = {"offer": "rarik:A.1:negotiated", "start": "01.02.1991", "rate_energy": "1"}
    desk.manager.post(contract.url("edit"), edit)
    request = desk.submit(contract)
    assert desk.clerk.post(request.get_absolute_url(), {"decision": "approve"}).status_code == 403
    assert "Nobody decides on their own" in desk.decide(request)[0]
    other = office.client(office.other_manager)
    assert desk.decide(request, "return", "Of lágt", other) == []
    assert "Of lágt" in desk.clerk.get(contract.get_absolute_url()).text
    assert desk.decide(desk.submit(contract), "reject", "Nei", other) == []
    for step in ("edit", "submit", "discard"):
        assert "can no longer be changed" in desk.errors(desk.clerk.post(contract.url(step), edit))[0]
    assert load_supply(contract.installation_id, date(1991, 1, 1)).contracts == []


def test_a_change_behind_the_pages_also_voids_the_request(office, desk):
    request = desk.submit(desk.draft(office.installation(), rate_energy="5"))
    Contract.objects.update(prices={"energy": "1"})
    assert "has changed since it was submitted" in desk.decide(request)[0]


@pytest.mark.parametrize(
    "schedule, tariff, kind, given, found",
    [
        ("borgarnes", "22", "negotiated", {"last_day": "31.12.2002"}, ["committee"]),
        ("borgarnes", "22", "negotiated", {"last_day": "01.01.2003"}, ["at most 24 months", "committee"]),
        ("borgarnes", "22", "negotiated", {}, ["at most 24 months", "committee"]),
        (
            "borgarnes",
            "lighting",
            "lighting",
            {"last_day": "31.12.2001"},
            ["must give this price", "committee"],
        ),
        (
            "borgarnes",
            "lighting",
            "lighting",
            {"last_day": "31.12.2001", "rate_energy": "10,49"},
            ["10.50", "committee"],
        ),
        ("borgarnes", "11", "reactive", {}, ["must give this price"]),
        ("hafnarfjordur", "A1", "negotiated", {"last_day": "31.12.2001"}, []),
        ("hafnarfjordur", "A1", "negotiated", {"last_day": "01.01.2002"}, ["committee"]),
        ("hafnarfjordur", "A1", "summer-discount", {}, ["higher in summer"]),
        ("reykjavik", "B.1", "high-voltage", {"voltage_kv": "11"}, ["city council"]),
        ("rarik", "non-firm", "non-firm", {"conditions_met": ["grid", "resale", "switch"]}, ["Landsvirkjun"]),
        ("rarik", "A.1", "negotiated", {"discount_percent": ""}, ["changes nothing"]),
    ],
)
def test_the_price_lists_limits(office, desk, schedule, tariff, kind, given, found):
    given = {"start": "01.01.2001", "discount_percent": "5"} | given
    contract = desk.draft(on(office, schedule, tariff), f"{schedule}:{tariff}:{kind}", **given)
    objections = [one for one in desk.objections(contract) if "one contract at a time" not in one]
    assert len(objections) == len(found) and all(map(str.__contains__, objections, found)), objections


def test_street_lighting_is_billed_at_its_agreed_price(office, desk):
    site = on(office, "borgarnes", "22")
    given = {"start": "01.01.2001", "last_day": "31.01.2001", "rate_energy": "10,50"}
    contract = desk.draft(site, "borgarnes:lighting:lighting", **given)
    assert consent(desk, contract, "committee", "11.04.1991") == [
        "Record the consent once it has been given."
    ]
    consent(desk, contract, "committee")
    desk.approve(contract)
    office.read(site, "2001-02-01", 3000)
    assert office.bill("2001-01")[0].total == 21_000
    assert desk.parked("2001-02") == [
        "Tariff lighting needs a special contract, and none is in force on 2001-02-01."
    ]


def test_the_summer_discount_takes_its_season_from_the_price_list(office, desk):
    site, given = on(office, "hafnarfjordur", "A1"), {"discount_percent": "20", "conditions_met": ["use"]}
    desk.approve(desk.draft(site, "hafnarfjordur:A1:summer-discount", start="01.01.2001", **given))
    discount = load_supply(site.pk, date(2001, 1, 1)).terms[0].contract.discount
    assert (discount.percent, discount.energy_only, discount.season.first) == (20, True, "05-01")


def test_a_summer_tariff_needs_a_contract_only_in_season(office, desk):
    site = office.installation(annual_kwh=None)
    given = {"start": "01.01.1991", "last_day": "31.10.1991", "conditions_met": ["season"]}
    desk.approve(desk.draft(site, "rarik:S.1:summer", **given))
    office.read(site, "1991-04-01", 1000)
    office.read(site, "1991-11-01", 11_000, kw=80)
    assert lines(office.bill("1991-10")[0]) == [("16200.00", "S000001 Sumartaxti")]
    assert desk.parked("1992-03") == []
    assert desk.parked("1992-04") == [
        "Tariff S.1 needs a special contract, and none is in force on 1992-04-01."
    ]


def test_a_wholesale_buyer_pays_on_agreed_kw_and_settles_by_its_own_rule(office, desk):
    site = office.installation("B.1", digits=9)
    given = {"start": "01.01.1991", "agreed_kw": "1200", "peaks": "1", "peak_months": ["1"]}
    desk.approve(desk.draft(site, "rarik:wholesale:wholesale", **given))
    office.read(site, "1991-02-01", 1000, kw=500)
    assert lines(office.bill("1991-01")[0], "demand") == [("820920.00", "S000001 Heildsala")]
    office.read(site, "1992-01-01", 1000, kw=900)
    assert (
        sum(Decimal(amount) for amount, _name in lines(office.bill("1991-12")[0], "demand"))
        == 4_104_600 - 820_920
    )


def test_a_contract_switches_reactive_power_on_for_its_days(office, desk):
    site = office.installation("B.1", annual_kwh=120_000)
    desk.approve(desk.draft(site, "rarik:B.1:reactive", start="01.01.1991", last_day="10.01.1991"))
    office.read(site, "1991-02-01", 11_000, kw=100, kvar=123)
    # 73 kVAr × 4,325 × 10/365.
    assert lines(office.bill("1991-01")[0], "reactive") == [("8650.00", "S000001 Gjald fyrir launafl")]
    assert site.terms.get().facts == {}


def test_non_firm_energy_ends_only_after_a_years_notice(office, desk):
    site = office.installation("D.1")
    contract = desk.draft(site, **NON_FIRM)
    consent(desk, contract, "landsvirkjun")
    desk.approve(contract)
    assert site.agreements.get().end == date(1991, 2, 1)
    given = {"tariff": "rarik:D.3", "start": "31.03.1992", "reason": "Uppsögn", "notice_on": "01.04.1991"}
    assert "must be ended first" in desk.errors(desk.clerk.post(f"/installations/{site.pk}/terms/", given))[0]
    assert desk.clerk.post(contract.url("end"), given).status_code == 403
    assert "cannot stop before 01.04.1992" in desk.errors(desk.manager.post(contract.url("end"), given))[0]
    short = desk.saved(
        Contract, contract.url("renew"), NON_FIRM | {"start": "01.05.1991", "last_day": "31.05.1991"}
    )
    assert "12 months' notice" in desk.objections(short)[-1]
    assert desk.errors(desk.manager.post(contract.url("end"), given | {"start": "01.04.1992"})) == []
    assert (site.terms.last().tariff, Contract.objects.get(pk=contract.pk).end) == ("D.3", date(1992, 4, 1))


def test_expiry_shows_in_good_time_until_it_is_renewed(office, desk):
    site = office.installation()
    contract = desk.approve(desk.draft(site, last_day="30.06.1991", rate_energy="5"))
    assert not expiring(Contract.objects.all(), date(1991, 4, 1))
    assert "The earliest last day is 30.06.1991." in desk.clerk.get("/").text
    assert (
        "one contract at a time" in desk.objections(desk.draft(site, start="30.06.1991", rate_energy="4"))[0]
    )
    form = desk.clerk.get(contract.url("renew")).context["form"]
    offered = {field.name: field.value() for field in form if field.value()}
    assert (offered["start"], offered["last_day"]) == (date(1991, 7, 1), date(1991, 11, 30))
    desk.approve(desk.saved(Contract, contract.url("renew"), offered))
    assert "running out" not in desk.clerk.get("/").text
    terms = load_supply(site.pk, date(1991, 1, 1)).terms
    assert [one.contract and one.contract.name[:7] for one in terms] == [None, "S000001", "S000003", None]


def test_a_term_from_a_day_that_a_later_month_lacks():
    assert months_after(date(2000, 2, 29), 12) == months_after(date(2001, 1, 31), 1) == date(2001, 3, 1)


def test_its_worth_is_the_last_year_at_both_prices(office, desk):
    site = office.installation(start="1989-01-01")
    for day, value in (("1990-01-01", 9000), ("1990-07-01", 14_000), ("1991-01-01", 19_000)):
        office.read(site, day, value)
    worth = worth_of(desk.draft(site, "rarik:standby:standby"), date(1991, 4, 10))
    assert (worth.kwh, worth.listed.amount, worth.difference) == (10_000, 60_300 + 3080, 30_480 - 3080)


def test_attachments_are_limited_and_only_downloaded(office, desk):
    contract, other = (desk.draft(office.installation(), rate_energy="5") for _ in range(2))
    request = desk.submit(contract)

    def attach(name, data):
        return desk.errors(desk.clerk.post(contract.url("attach"), {"file": SimpleUploadedFile(name, data)}))

    assert attach("stór.pdf", bytes(10 * 2**20 + 1)) == ["The file is larger than 10 MB."]
    assert attach("síða.html", b"<script>x</script>") == []
    assert Approval.objects.get(pk=request.pk).state == "withdrawn"
    pk = Attachment.objects.get().pk
    answer = office.client(office.auditor).get(contract.url("download", pk))
    assert (answer["Content-Type"], answer["X-Content-Type-Options"]) == (
        "application/octet-stream",
        "nosniff",
    )
    assert answer["Content-Disposition"].startswith("attachment")
    assert b"".join(answer.streaming_content) == b"<script>x</script>"
    assert Client().get(contract.url("download", pk)).status_code == 302
    assert desk.clerk.get(other.url("download", pk)).status_code == 404
    desk.approve(contract)
    assert (
        desk.errors(desk.clerk.post(contract.url("detach", pk))) and attach("undirritað.pdf", b"%PDF") == []
    )
    assert (Attachment.objects.count(), Contract.objects.get(pk=contract.pk).state) == (2, "approved")


def test_a_draft_can_be_thrown_away_while_it_waits(office, desk):
    contract = desk.draft(office.installation(), **NON_FIRM)
    consent(desk, contract, "landsvirkjun")
    request = desk.submit(contract)
    assert desk.errors(desk.clerk.post(contract.url("discard"))) == []
    assert not Contract.objects.exists() and "Withdrawn" in desk.manager.get(request.get_absolute_url()).text


def test_the_pdf_and_the_history(office, desk):
    contract = desk.draft(office.installation(), discount_percent="10", note="<i>Endursala</i>", **NON_FIRM)
    consent(desk, contract, "landsvirkjun")
    desk.approve(contract)
    text = " ".join(
        page.extract_text() for page in PdfReader(BytesIO(desk.clerk.get(contract.url("pdf")).content)).pages
    )
    for wanted in ("0,893", "0,8037", "Áritun Landsvirkjunar: 05.01.1991", "<i>Endursala</i>", "Manager"):
        assert wanted in text
    assert "3. fundur" in desk.clerk.get(contract.url("history")).text
