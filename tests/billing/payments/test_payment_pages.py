from datetime import UTC, datetime
from io import BytesIO

import pytest
import time_machine
from playwright.sync_api import expect
from pypdf import PdfReader

from billing.payments.models import Adjustment, InterestRate
from tests.support.accounts import charge, owed, pay, set_rate
from utility.approvals.models import Approval


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages).split())


@pytest.mark.browser
def test_a_late_payment_at_the_desk_and_its_reversal(page, office):
    set_rate(21, "1991-01-01")
    customer = office.customer("Þóra <b>Jónsdóttir</b>")
    invoice = charge(customer, 10_000, "1991-02-01")
    office.sign_in(page)
    page.get_by_role("link", name="Payments", exact=True).click()
    page.get_by_role("link", name="Take a payment").click()
    page.fill("[name=payer]", str(invoice.number))
    page.get_by_role("button", name="Continue").click()
    page.fill("[name=amount]", "10.263")
    page.fill("[name=date]", "16.03.1991")
    page.get_by_role("button", name="Record the payment").click()
    expect(page.get_by_role("status")).to_have_text("The payment is recorded.")
    assert owed(customer) == 0

    receipt = text_of(page.request.get(page.get_by_role("link", name="Receipt").get_attribute("href")).body())
    for words in ("Þóra <b>Jónsdóttir</b>", "10.263 kr.", "263 kr. 10.000 kr.", "16.03.1991"):
        assert words in receipt
    payment = page.url
    page.goto(invoice.get_absolute_url())
    expect(page.locator("#interest tbody tr").first).to_have_text(
        "01.02.1991–15.03.1991 10.000 kr. 21% 45 262,50 kr.", use_inner_text=True
    )

    page.goto(payment)
    page.get_by_role("link", name="Reverse").click()
    page.fill("[name=reason]", "The card was declined")
    page.get_by_role("button", name="Reverse").click()
    expect(page.locator("#unpaid")).to_contain_text("10.000")
    assert owed(customer) == 10_000


@time_machine.travel(datetime(1991, 3, 16, 12, tzinfo=UTC))
def test_the_desk_offers_the_debt_with_its_interest_and_takes_it_once(office, customer):
    set_rate(21, "1991-01-01")
    charge(customer, 10_000, "1991-02-01")
    client, url = office.client(), f"/customers/{customer.pk}/pay/"
    shown = client.get(url)
    assert shown.context["form"].initial["amount"] == 10_263
    typed = {"once": shown.context["once"], "amount": "10263", "date": "17.03.1991", "method": "cash"}
    assert "cannot be dated in the future" in client.post(url, typed).text
    assert "Overdue" in client.get("/invoices/", {"show": "overdue"}).text
    for _ in range(2):
        client.post(url, {**typed, "date": "16.03.1991"})
    assert owed(customer) == 0
    assert "Paid up" in client.get("/invoices/").text


def test_a_refund_and_a_write_off_through_their_pages(office, customer):
    debtor, clerk = office.customer(), office.client()
    pay(customer, 500, "1991-02-01")
    invoice = charge(debtor, 900, "1991-02-01")
    refund = {"amount": "500", "reason": "Moved away", "bank_account": "12"}
    assert "Enter a bank account" in clerk.post(f"/customers/{customer.pk}/refund/", refund).text
    clerk.post(f"/customers/{customer.pk}/refund/", {**refund, "bank_account": "1-26-45"})
    clerk.post(
        f"/customers/{debtor.pk}/write-off/",
        {"amount": "400", "reason": "Bankrupt", "invoice": invoice.number},
    )
    assert (owed(customer), owed(debtor)) == (-500, 900)
    for approval in Approval.objects.all():
        assert (
            office.client(office.manager)
            .post(approval.get_absolute_url(), {"decision": "approve"}, follow=True)
            .status_code
            == 200
        )
    assert (owed(customer), owed(debtor)) == (0, 500)
    assert Adjustment.objects.get(kind="refund").bank_account == "0001-26-000045"


def test_a_missing_rate_is_pointed_out_until_it_is_entered(office, customer):
    invoice, client = charge(customer, 10_000, "1991-02-01"), office.client()
    pay(customer, 10_000, "1991-03-16")
    assert "waits for a rate" in client.get("/").text
    assert "No rate" in client.get(invoice.get_absolute_url()).text
    client.post("/payments/rates/new/", {"valid_from": "01.01.1991", "percent": "21"})
    assert owed(customer) == 263
    assert "waits for a rate" not in client.get("/").text
    client.post(f"/payments/rates/{InterestRate.objects.get().pk}/remove/")
    assert owed(customer) == 0
    assert "Interest rate: deleted" in client.get("/payments/rates/history/").text


def test_a_statement_for_a_period(office, customer):
    set_rate(21, "1991-01-01")
    charge(customer, 10_000, "1991-02-01")
    charge(customer, 2_000, "1991-03-15")
    pay(customer, 10_263, "1991-03-16")
    charge(customer, 777, "1991-03-17")
    client, url = office.client(office.auditor), f"/customers/{customer.pk}/statement/"
    period = {"first": "15.03.1991", "last": "16.03.1991"}
    statement = client.get(url, period).context["statement"]
    assert [statement.opening, *(one.balance for one in statement.movements)] == [
        10_000,
        12_000,
        12_263,
        2_000,
    ]
    printed = text_of(client.get(f"{url}pdf/", period).content)
    assert "2.263 kr. 10.263 kr. 2.000 kr." in printed
    assert "777" not in printed
    assert "before the first day" in client.get(f"{url}pdf/", {**period, "last": "01.01.1991"}).text
