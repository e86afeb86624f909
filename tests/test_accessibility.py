"""The main pages, in Icelandic and with something on them, have no serious finding by axe-core."""

import re
from datetime import timedelta
from decimal import Decimal
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from django.utils import timezone

from billing.payments.models import Payment
from billing.payments.operations import record_payments
from tariffs.drafts import operations as drafts
from tariffs.price_lists.operations import load_bundled_schedule
from tariffs.price_lists.queries import published_on
from utility.periods import add_months

RUN_AXE = "async context => (await axe.run(context, {resultTypes: ['violations']})).violations"


def serious_findings(page):
    """Axe goes in by `page.evaluate`, which the content security policy does not stop."""
    page.evaluate(AXE_SCRIPT)
    # The menu is the same everywhere, so it is checked on the home page alone.
    context = {"exclude": [] if urlsplit(page.url).path == "/" else ["#menu"]}
    violations = page.evaluate(RUN_AXE, context)
    return [
        f"{page.url}: {violation['id']}: {node['html']}"
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]


def findings_on(page, urls):
    found = []
    for url in urls:
        assert page.goto(url).ok and page.url.endswith(url), url
        found += serious_findings(page)
    return found


@pytest.fixture
def invoice(office):
    """A bill that is overdue and paid in part."""
    start = add_months(timezone.localdate(), -3)
    site = office.installation(customer=office.customer(email="thordur@example.com"), start=start)
    office.read(site, add_months(start, 1), 1400)
    (invoice,) = office.bill(f"{start:%Y-%m}")
    paid = Payment(customer=invoice.customer, date=invoice.due, amount=Decimal(500), method="cash")
    record_payments([paid], by=office.clerk, today=invoice.due)
    return invoice


def test_the_staff_pages(office, invoice, page):
    today, site = timezone.localdate(), invoice.tenancy.installation
    doubtful = office.read(site, today - timedelta(days=1), 90_000, vouched=False)
    trial = office.run(f"{add_months(today, -1):%Y-%m}", today, trial=True)
    # A short price list, because axe's time follows the size of the page.
    load_bundled_schedule("veitur")
    prices = published_on("veitur", today)
    draft = drafts.copy_version(prices, add_months(today, 1), by=office.other_manager)
    drafts.raise_prices(draft, Decimal(4), by=office.other_manager, today=today)
    request = drafts.submit(draft, by=office.other_manager, today=today)
    office.manager.language = "is"
    office.manager.save()
    page.set_viewport_size({"width": 1366, "height": 860})

    found = findings_on(page, ["/sign-in/"])
    office.sign_in(page, office.manager)
    assert page.locator("#menu").evaluate("menu => menu.scrollHeight <= menu.clientHeight")
    records = (invoice.customer, site, doubtful, trial, invoice, prices, request)
    found += findings_on(
        page,
        [
            *(
                "/",
                "/search/?q=Oldugata",
                "/customers/",
                "/invoices/",
                "/payments/",
                "/debts/",
                "/approvals/",
            ),
            *("/sheets/sheet/?street=%C3%96ldugata", "/readings/doubtful/", "/reports/sales/"),
            *(record.get_absolute_url() for record in records),
            f"{invoice.get_absolute_url()}explained/",
            f"{draft.get_absolute_url()}prices/",
        ],
    )
    page.goto("/customers/new/")
    page.get_by_role("button", name="Vista").click()
    page.wait_for_selector(".is-invalid")
    found += serious_findings(page)
    page.set_viewport_size({"width": 360, "height": 740})
    assert found + findings_on(page, [invoice.get_absolute_url()]) == []


def test_the_portal_on_a_phone(invoice, open_page, live_server, settings, mailoutbox):
    settings.PUBLIC_URL = live_server.url
    page = open_page(viewport={"width": 360, "height": 740}, is_mobile=True, has_touch=True)
    found = findings_on(page, ["/portal/sign-in/"])
    page.fill("[name=email]", invoice.customer.email)
    page.keyboard.press("Enter")
    page.wait_for_url("**/portal/sent/")
    page.goto(re.search(r"http\S+", mailoutbox[-1].body)[0])
    page.get_by_role("button", name="Skrá inn").tap()
    page.wait_for_selector("#balance")

    use = f"use/{invoice.tenancy_id}/"
    paths = ("", "bills/", f"bills/{invoice.number}/", use, f"{use}reading/", "settings/")
    assert found + findings_on(page, [f"/portal/{invoice.customer_id}/{path}" for path in paths]) == []
