"""A.1 in 1991 costs (kWh × 6.03 + 3080 × days/365) × 1.245."""

from datetime import date
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from billing.invoices.models import Invoice
from billing.ledger.queries import balance
from connections.customers.models import Customer
from connections.installations.moves import Address
from tests.support.changeovers import NEWCOMER, move
from utility.messages import Refusal


def test_each_customer_pays_for_their_own_days(office, make):
    installation = office.installation()
    office.bill("1991-01")
    (final,) = make(move(installation, "1991-02-11", 1500))
    # 500 kWh in 41 days, whatever January's estimate was.
    assert abs(balance(final.customer) - Decimal("4184.41")) <= 1 and final.details["final"]
    office.read(installation, "1991-03-01", 1700)
    (first,) = office.bill("1991-02")
    assert (first.customer.name, first.total) == (NEWCOMER.name, 1691)
    assert [month for month, *_ in first.details["use"]] == ["1991-02-01"] and office.breaks() == []


def test_a_vacancy_is_billed_to_nobody(office, make):
    installation = office.installation()
    make(move(installation, "1991-01-11", 1100, newcomer=None))
    assert office.bill("1991-01") == []
    assert make(move(installation, "1991-02-11", 1130)) == []
    office.read(installation, "1991-03-01", 1330)
    assert [one.total for one in office.bill("1991-02")] == [1691]


def test_a_move_that_is_reported_late_takes_back_the_bills_after_it(office, make):
    installation = office.installation()
    for month in (1, 2):
        office.read(installation, date(1991, month + 1, 1), 1000 + 400 * month)
        office.bill(f"1991-0{month}")
    office.bill("1991-03")
    issued = make(move(installation, "1991-02-11", 1500))
    assert abs(balance(issued[0].customer) - Decimal("4184.41")) <= 1
    assert [(one.customer.name, str(one.period_start)) for one in office.bill("1991-04")] == [
        (NEWCOMER.name, "1991-02-11")
    ]
    assert office.breaks() == []


def test_a_move_on_the_settled_day_only_cancels_the_estimates(office, make):
    installation = office.installation()
    office.read(installation, "1991-02-01", 1400)
    office.bill("1991-01")
    (estimate,) = office.bill("1991-02")
    assert [one.credits for one in make(move(installation, "1991-02-01", 1400))] == [estimate]
    assert office.breaks() == []


@pytest.mark.parametrize("keeps", [True, False])
def test_the_subsidy_does_not_pass_on_unasked(office, make, keeps):
    installation = office.installation("C.1", annual_kwh=30_000, heating_share=1, subsidised=True)
    (final,) = make(move(installation, "1991-01-11", 2000, keeps_subsidy=keeps))
    assert final.lines.filter(kind="subsidy").exists()
    assert office.bill("1991-01")[0].lines.filter(kind="subsidy").exists() == keeps


@pytest.mark.parametrize(
    ("day", "value", "message"),
    [
        ("1991-01-01", 1000, "must be later"),
        ("1993-01-01", 1500, "has happened"),
        ("1991-02-01", 900, "no rollover"),
    ],
)
def test_a_refused_move_changes_nothing(office, make, day, value, message):
    installation = office.installation()
    with pytest.raises(Refusal, match=message):
        make(move(installation, day, value))
    assert installation.tenancies.get().end is None and Customer.objects.count() == 1


def test_a_move_in_the_browser(office, page):
    installation = office.installation()
    office.sign_in(page).goto(installation.get_absolute_url())
    page.get_by_role("link", name="Move out and in").click()
    page.get_by_label("Day of the move").fill("11.02.1991")
    page.locator("[name=value]").fill("1500")
    page.get_by_label("Forwarding address").fill("Laugavegur 1")
    page.get_by_label("Or a new customer's kennitala").fill("020401-2068")
    page.locator("[name=name]").fill(NEWCOMER.name)
    page.keyboard.press("Enter")
    expect(page.locator("[name=postcode]")).to_be_focused()
    page.keyboard.type("101\n")
    expect(page.locator("#difference")).to_have_text("4.184 kr.")
    page.get_by_role("button", name="Confirm").click()
    expect(page.locator("main summary")).to_contain_text("Invoice 1")
    assert Invoice.objects.get().details["buyer"]["address"] == "Laugavegur 1"
    newcomer = installation.tenancies.get(end=None).customer
    assert (newcomer.kennitala, newcomer.address, newcomer.postcode) == (
        "0204012068",
        installation.address,
        "550",
    )


def test_a_newcomer_does_not_get_the_town_that_the_last_customer_went_to(office, make):
    installation = office.installation(customer=office.customer(postcode="560", town="Varmahlíð"))
    forward_to = Address("Laugavegur 1", "101", "Reykjavík")
    make(move(installation, "1991-01-11", 1100, newcomer=None, forward_to=forward_to))
    make(move(installation, "1991-02-11", 1130))
    newcomer = Customer.objects.get(kennitala=NEWCOMER.kennitala)
    assert (newcomer.address, newcomer.postcode, newcomer.town) == (installation.address, "560", "Varmahlíð")


def test_a_newcomer_does_not_get_the_town_of_an_owner_who_lived_elsewhere(office, make):
    owner = office.customer(postcode="101", town="Reykjavík")
    make(move(office.installation(customer=owner, address="Sólvellir 2"), "1991-01-11", 1100))
    newcomer = Customer.objects.get(kennitala=NEWCOMER.kennitala)
    assert (newcomer.address, newcomer.postcode, newcomer.town) == ("Sólvellir 2", "550", "Dæmavík")


def test_a_new_name_with_another_customers_kennitala_is_questioned(office):
    office.customer("Hrafn Ásgeirsson", kennitala=NEWCOMER.kennitala)
    url = f"/installations/{office.installation().pk}/move/"
    typed = {"date": "11.01.1991", "value": "1100", "kennitala": NEWCOMER.kennitala}
    refused = office.client().post(url, {**typed, "name": NEWCOMER.name})
    assert refused.context["form"].errors == {"kennitala": ["This is the kennitala of Hrafn Ásgeirsson."]}
    assert office.client().post(url, {**typed, "name": "hrafn asgeirsson"}).status_code == 302
