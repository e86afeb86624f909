"""A.1 in 1991 costs (kWh × 6.03 + 3080 × days/365) × 1.245."""

from datetime import date
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from billing.corrections import changes
from billing.corrections.models import Correction
from billing.corrections.operations import confirm, effect_now, propose
from billing.invoices.models import Invoice
from billing.ledger.queries import balance
from connections.metering.spans import Figures
from tariffs.rating.inputs import Facts, Terms
from utility.approvals.models import Approval
from utility.approvals.operations import approve, reject, send_back
from utility.messages import Refusal

TODAY = date(1991, 6, 1)


def corrected(reading, value, **registers):
    figures = Figures(reading.date, Decimal(value), **registers)
    return changes.ReadingChange(reading=reading.pk, decision="correct", figures=figures)


def summary(invoices):
    return [(one.total, one.details.get("refers_to")) for one in invoices]


@pytest.fixture
def readings(office):
    """Three months of 400 kWh each, billed at 3,329, 3,297 and 3,329."""
    installation, found = office.installation(), []
    for month in (1, 2, 3):
        found.append(office.read(installation, date(1991, month + 1, 1), 1000 + 400 * month))
        office.bill(f"1991-0{month}")
    return found


def test_a_corrected_reading_replaces_the_bills_on_both_sides_of_it(office, readings, make):
    assert summary(make(corrected(readings[0], 1300))) == [
        (-3329, {"credits": 1}),
        (2578, {"replaces": 1}),
        (-3297, {"credits": 2}),
        (4048, {"replaces": 2}),
    ]
    assert office.breaks() == [] and office.bill("1991-02") == []


def test_a_replacement_can_be_corrected_again(office, readings, make):
    make(corrected(readings[2], 2300))
    again = readings[2].meter.readings.get(date=readings[2].date, status="accepted")
    assert summary(make(corrected(again, 2200))) == [(-4079, {"credits": 5}), (3329, {"replaces": 5})]


def test_a_preview_changes_nothing(office, readings):
    correction = propose(corrected(readings[2], 2100), by=office.clerk, today=TODAY)
    assert effect_now(correction, TODAY).difference == 2578 - 3329
    readings[2].refresh_from_db()
    assert (readings[2].status, Invoice.objects.count(), office.breaks()) == ("accepted", 3, [])


def test_what_is_confirmed_is_what_was_shown(office, readings):
    correction = propose(corrected(readings[2], 2100), by=office.clerk, today=TODAY)
    with pytest.raises(Refusal, match="has changed"):
        confirm(correction, by=office.clerk, today=TODAY, seen=Decimal(-1))
    confirm(correction, by=office.clerk, today=TODAY, seen=Decimal(-751))
    with pytest.raises(Refusal, match="already"):
        confirm(correction, by=office.clerk, today=TODAY)


def test_a_withdrawn_reading_joins_the_periods_around_it(office, readings, make):
    issued = make(changes.ReadingChange(reading=readings[1].pk, decision="reject"))
    # 800 kWh in the 59 days of February and March.
    assert [one.total for one in issued] == [-3297, -3329, 6626] and office.breaks() == []


def test_a_wrong_reading_no_longer_inflates_the_open_estimates(office, make):
    reading = office.read(office.installation(), "1991-02-01", 4100)
    office.bill("1991-01")
    assert office.bill("1991-02")[0].details["estimate"]["kwh"] == "2800"
    assert make(corrected(reading, 1310))[-1].details["estimate"]["kwh"] == "280"
    assert office.breaks() == []


def test_a_corrected_peak_changes_the_demand_billed_to_date(office, make):
    installation, peaks = office.installation("B.1", annual_kwh=120_000), []
    for month, kw in enumerate((60, 40, 40), start=1):
        peaks.append(office.read(installation, date(1991, month + 1, 1), 1000 + 10_000 * month, kw=kw))
        office.bill(f"1991-0{month}")
    issued = make(corrected(peaks[0], 11_000, kw=Decimal(40)))
    # (30,000 × 1.91 + 40 × 8650 × 90/365) × 1.245 = 177,555.8
    assert len(issued) == 6 and abs(balance(issued[0].customer) - Decimal("177555.8")) <= 2


def test_a_forgotten_subsidy_is_credited(office, make):
    installation = office.installation("C.1", annual_kwh=30_000, heating_share=1)
    office.read(installation, "1991-02-01", 3845)
    office.bill("1991-01")
    terms = Terms(date(1991, 1, 1), "rarik", "C.1", Facts(heating_share=1, subsidised=True))
    assert [one.total for one in make(changes.TermsChange(installation=installation.pk, terms=terms))] == [
        -9520,
        7273,
    ]


def test_bills_that_come_out_the_same_are_left_alone(readings, make):
    assert (
        make(changes.Repricing(installation=readings[0].meter.installation_id, since=date(1991, 1, 1))) == []
    )


def test_the_pages_turn_an_edit_of_billed_time_into_a_correction(office, readings):
    meter, client = readings[0].meter, office.client()
    for url, given in [
        (f"/meters/{meter.pk}/edit/", {"number": "M", "digits": 6, "multiplier": "2"}),
        (f"/installations/{meter.installation_id}/terms/", {"tariff": "rarik:A.3", "start": "15.01.1991"}),
        (f"/readings/{readings[1].pk}/", {"decision": "reject"}),
    ]:
        response = client.post(url, given, follow=True)
        assert response.context["effect"].invoices and "Nothing has been changed" in response.text
    assert Invoice.objects.count() == 3


@pytest.fixture
def large_credit(office):
    reading = office.read(office.installation(annual_kwh=240_000), "1991-02-01", 21_000)
    office.bill("1991-01")
    confirm(propose(corrected(reading, 3000), by=office.manager, today=TODAY), by=office.manager, today=TODAY)
    return Approval.objects.get()


def test_a_large_credit_waits_for_another_manager(office, large_credit):
    assert Invoice.objects.count() == 1
    for user in (office.clerk, office.manager):
        with pytest.raises(Refusal):
            approve(large_credit, by=user, today=TODAY)
    assert office.client().post(large_credit.get_absolute_url(), {"decision": "approve"}).status_code == 403
    approve(large_credit, by=office.other_manager, today=TODAY)
    with pytest.raises(Refusal, match="no longer waiting"):
        approve(large_credit, by=office.other_manager, today=TODAY)
    assert [one.total for one in Invoice.objects.all()] == [150_473, -150_473, 15_340]


@pytest.mark.parametrize(("decide", "state"), [(reject, "declined"), (send_back, "draft")])
def test_a_declined_credit_changes_nothing(office, large_credit, decide, state):
    with pytest.raises(Refusal, match="Say why"):
        decide(large_credit, by=office.other_manager, today=TODAY, comment=" ")
    decide(large_credit, by=office.other_manager, today=TODAY, comment="Lesið aftur af.")
    assert (Correction.objects.get().state, Invoice.objects.count()) == (state, 1)


def test_a_manager_approves_only_the_amount_that_was_asked(office, large_credit):
    office.bill("1991-02")
    with pytest.raises(Refusal, match="now comes to"):
        approve(large_credit, by=office.other_manager, today=TODAY)
    assert Approval.objects.get().state == "waiting" and Invoice.objects.count() == 2


def one_off(customer, price, **more):
    line = changes.OneOffLine(description="Útkall", quantity=2, unit_price=price, tax="standard")
    return changes.OneOff(customer=customer.pk, lines=[line], **more)


def test_a_one_off_invoice_can_be_credited_up_to_its_total(office, make):
    customer = office.customer()
    assert summary(make(one_off(customer, 1000))) == [(2490, None)]
    assert summary(make(one_off(customer, 400, credit_against=1))) == [(-996, {"credits": 1})]
    for too_much in (one_off(customer, 700, credit_against=1), changes.Cancellation(number=1)):
        with pytest.raises(Refusal, match="Only 1494"):
            make(too_much)
    with pytest.raises(Refusal, match="no invoice"):
        make(one_off(office.customer(), 1, credit_against=1))
    assert balance(customer) == 1494 and office.breaks() == []


def test_an_invoice_is_cancelled_once(office, make):
    make(one_off(office.customer(), 1000))
    assert summary(make(changes.Cancellation(number=1))) == [(-2490, {"credits": 1})]
    with pytest.raises(Refusal, match="again"):
        make(changes.Cancellation(number=1))


def test_a_half_filled_line_is_not_dropped(office):
    given = {
        "description_1": "A",
        "quantity_1": "1",
        "unit_price_1": "5",
        "tax_1": "none",
        "unit_price_2": "9",
    }
    response = office.client().post(f"/customers/{office.customer().pk}/one-off/", given)
    assert "description_2" in response.context["form"].errors


def test_correcting_a_reading_in_the_browser(office, readings, page):
    office.sign_in(page).goto("/invoices/3/")
    more = page.get_by_role("button", name="More")
    if not page.get_by_role("link", name="Correct the reading").is_visible():
        more.click()
    page.get_by_role("link", name="Correct the reading").click()
    page.locator("[name=value]").fill("2100")
    page.keyboard.press("Enter")
    expect(page.locator("#difference")).to_have_text("751 kr.")
    expect(page.get_by_text("In all, in the customer's favour")).to_be_visible()
    assert Invoice.objects.count() == 3
    page.get_by_label("Reason, printed on the documents").fill("Mislesið")
    page.get_by_role("button", name="Confirm").dblclick()
    expect(page.locator("main summary").first).to_contain_text("Credit note 4")
    assert [(one.total, one.details["note"]) for one in Invoice.objects.all()[3:]] == [
        (-3329, "Mislesið"),
        (2578, "Mislesið"),
    ]


@pytest.mark.parametrize(
    ("today", "dues"),
    [
        (date(1991, 2, 8), (date(1991, 2, 28), date(1991, 2, 28))),
        (date(1991, 6, 3), (date(1991, 6, 3), date(1991, 6, 13))),
    ],
)
def test_a_replaced_wholesale_bill_leaves_time_to_pay(office, make, today, dues):
    buyer = office.installation("wholesale", annual_kwh=None, agreed_kw=1200)
    reading = office.read(buyer, "1991-02-01", 501_000, kw=1000)
    office.bill("1991-01")
    _credit, new = make(corrected(reading, 502_000, kw=Decimal(1000)), today)
    assert (new.due, new.final_due) == dues


def test_a_correction_too_large_to_store_is_refused(office, readings, make):
    meter = readings[0].meter
    with pytest.raises(Refusal, match="too large"):
        make(changes.MeterChange(meter=meter.pk, number=meter.number, digits=6, multiplier=999_999_999))
    assert Invoice.objects.count() == 3
