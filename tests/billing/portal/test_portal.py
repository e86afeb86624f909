import re
from datetime import date, timedelta

from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from billing.documents.operations import invoice_pdf
from connections.metering.models import Reading
from connections.metering.queries import doubtful_readings
from utility import formats
from utility.periods import add_months


def test_a_reading_is_checked_like_any_other(office, clock, visitor):
    customer = office.customer(email="a@example.com", language="en")
    office.read(office.installation(customer=customer), "1991-03-01", 1750)
    client = visitor(customer)
    url = reverse("portal:reading", args=[customer.pk, customer.tenancies.get().pk])

    def send(value):
        return client.post(url, {"value": value, "date": "01.01.1991"}, follow=True).text

    assert "only 6 digits" in send("2130000")
    assert "is-invalid" in send("tvö þúsund")
    assert "we will check it" in send("21300")
    assert "has been recorded" in send("2.130")
    assert "has been recorded" in send("2130")
    assert "we will check it" in send("2131")
    assert "several readings" in send("2132")
    sent = Reading.objects.filter(source=Reading.Source.CUSTOMER, date=date(1991, 4, 1))
    assert [(one.value, one.doubt) for one in sent] == [(21300, "high"), (2130, ""), (2131, "repeat")]
    assert doubtful_readings().count() == 2


def test_the_audit_trail_does_not_put_the_change_on_a_clerk(office, visitor):
    customer = office.customer(email="a@example.com")
    client = visitor(customer)
    client.force_login(office.clerk)
    client.post(
        f"/portal/{customer.pk}/settings/", {"delivery": "paper", "language": "en", "email": "b@b.is"}
    )
    change = customer.history.first()
    assert (change.delivery, change.email, change.history_user) == ("paper", "a@example.com", None)


def test_a_customer_on_a_phone(office, open_page, live_server, settings, mailoutbox):
    settings.PUBLIC_URL = live_server.url
    read_on = timezone.localdate() - timedelta(days=30)
    start = add_months(read_on, -1)
    customer = office.customer(email="thordur@example.com")
    office.read(office.installation(customer=customer, start=start), read_on, 1500)
    (invoice,) = office.bill(f"{start:%Y-%m}", read_on)
    page = open_page(viewport={"width": 360, "height": 740}, is_mobile=True, has_touch=True)

    def tap(role, name, then):
        page.get_by_role(role, name=name).first.tap()
        expect(page.locator("main")).to_contain_text(then)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, page.url

    page.goto("/portal/")
    expect(page.locator("html")).to_have_attribute("lang", "is")
    tap("button", "English", "no password")
    page.get_by_label("Your e-mail address").fill("thordur@example.com")
    tap("button", "Send me a link", "Check your e-mail")
    page.goto(re.search(r"http\S+", mailoutbox[0].body)[0])
    tap("button", "Sign in", "Þórður Jónsson")
    expect(page.locator("#balance")).to_have_text(formats.kronur(invoice.total))
    expect(page.get_by_role("img", name="Use by month")).to_be_visible()

    tap("link", "Invoice 1", "How the bill was worked out")
    pdf = page.request.get(page.get_by_role("link", name="Open PDF").get_attribute("href"))
    assert pdf.body() == invoice_pdf(invoice)

    tap("link", "Overview", "You owe")
    tap("link", "Send a reading", "1.500")
    page.get_by_label("What the meter shows today").fill("1850")
    tap("button", "Send", "has been recorded")

    tap("link", "Settings", "How you get your bills")
    page.get_by_label("Paper").check()
    tap("button", "Save", "Saved.")
    customer.refresh_from_db()
    assert (customer.delivery, Reading.objects.last().value) == ("paper", 1850)

    tap("button", "Sign out", "no password")
    page.goto(f"/portal/{customer.pk}/")
    expect(page).to_have_url(re.compile("/portal/sign-in/$"))
