from datetime import UTC, datetime

import time_machine
from playwright.sync_api import expect

from billing.collection.models import Plan
from tests.support.accounts import owed, pay
from tests.support.pdfs import text_of


def noon(month, day):
    return datetime(1991, month, day, 12, tzinfo=UTC)


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def pdf_behind(page, name):
    response = page.request.get(page.get_by_role("link", name=name, exact=True).first.get_attribute("href"))
    assert response.headers["content-type"] == "application/pdf"
    return text_of(response.body())


def test_an_unpaid_bill_goes_all_the_way_to_reopening(open_page, office):
    customer = office.customer(language="en", email="thordur@example.com")
    installation = office.installation(customer=customer)
    office.read(installation, "1991-02-01", 1400)
    [bill] = office.bill("1991-01")
    # 400 kWh at 6.03, and 31 days of 3,080 kr. a year, with 24.5%.
    assert bill.total == 3329
    # Signed in by the real clock, so that the browser keeps the cookies.
    clerk, manager = office.sign_in(open_page()), office.sign_in(open_page(), office.manager)

    def take_steps(expected):
        follow(clerk, "Debts")
        follow(clerk, "The day's steps")
        expect(clerk.get_by_role("row", name="Þórður Jónsson")).to_contain_text(expected)
        follow(clerk, "Take today's steps")
        press(clerk, "Take the steps")
        expect(clerk.get_by_role("status")).to_contain_text(f"{expected}: 1")
        follow(clerk, "Þórður Jónsson")

    with time_machine.travel(noon(2, 21)) as clock:
        take_steps("Send a warning")
        warning = pdf_behind(clerk, "Collection warning")
        assert "01.01.1991–31.01.1991" in warning and "3.329 kr." in warning

        clock.move_to(noon(3, 3))
        take_steps("Send a closing notice")
        notice = pdf_behind(clerk, "Closing notice")
        assert all(part in notice for part in ("collection fee of 934 kr.", "4.263 kr.", "17.03.1991"))

        clock.move_to(noon(3, 17))
        take_steps("Ask for a closing order")
        manager.goto("/")
        follow(manager, "Approvals waiting for you")
        follow(manager, "Close the supply to Þórður Jónsson")
        press(manager, "Approve")
        expect(manager.get_by_text("To be closed")).to_be_visible()

        clerk.goto("/")
        follow(clerk, "Closings due")
        clerk.locator("tbody a").first.click()
        expect(clerk.get_by_role("heading", level=1)).to_contain_text("Closing order")
        assert installation.meters.get().number in pdf_behind(clerk, "Work order")
        follow(clerk, "Carry out the closing")
        clerk.get_by_label("Technician").fill("Jón")
        press(clerk, "Carry out the closing")
        letter = pdf_behind(clerk, "Supply closed")
        assert "closing fee of 1.868 kr." in letter and "6.131 kr." in letter
        follow(clerk, installation.number)
        expect(clerk.get_by_role("heading", name="The supply is closed")).to_be_visible()

        clock.move_to(noon(3, 18))
        clerk.goto(customer.get_absolute_url())
        follow(clerk, "Take a payment")
        clerk.fill("[name=amount]", "6131")
        with clerk.expect_navigation():
            clerk.press("[name=amount]", "Enter")
        clerk.goto("/")
        follow(clerk, "Reopenings due")
        clerk.locator("tbody a").first.click()
        clerk.get_by_role("link", name="Reopen", exact=True).click()
        press(clerk, "Reopen")
        assert "closed on 17.03.1991 was reopened on 18.03.1991" in pdf_behind(clerk, "Supply reopened")
    assert (owed(customer), office.breaks()) == (0, [])


@time_machine.travel(noon(3, 18))
def test_holds_plans_and_calling_off_through_the_forms(desk, office):
    customer, client = desk.debtor(), office.client()
    order = desk.order(customer)

    def send(url, **data):
        return client.post(url, data, follow=True).text

    assert "Ring first" in send(f"/closings/{order.pk}/call-off/", reason="Ring first")
    assert "Waits for a manager" in send(f"/closings/{order.pk}/again/")
    hold = f"/customers/{customer.pk}/hold/"
    assert "That day has passed." in send(hold, reason="dispute", last_day="01.01.1991")
    assert "because the debt is disputed" in send(hold, reason="dispute")
    assert "Lift the hold" not in send(f"/debts/holds/{customer.collection_holds.get().pk}/lift/")
    assert "5.467" in send(f"/customers/{customer.pk}/plan/", count=2, first_due="01.04.1991")
    assert "Called off by staff" in send(f"/debts/plans/{Plan.objects.get().pk}/end/")
    pay(customer, 10_934, "1991-03-18")
    assert "no ground for a new order" in send(f"/closings/{order.pk}/again/")
    assert "Enter a date" in client.get("/debts/steps/", {"day": "never", "run": "x", "action": "y"}).text


def test_a_manager_keeps_the_settings_within_the_law(office):
    client = office.client(office.manager)
    days = {
        "days_to_warning": 10,
        "warning_days": 10,
        "notice_days": 21,
        "margin_days": 0,
        "instalment_days": 5,
    }
    settings = {**days, "least_debt": "0", "warning_fee": "951"}
    assert "less than or equal to 950" in client.post("/debts/settings/", settings).text
    assert client.post("/debts/settings/", {**settings, "warning_fee": "950"}).status_code == 302
    assert "Days that a closing notice gives" in client.get("/debts/settings/history/").text
