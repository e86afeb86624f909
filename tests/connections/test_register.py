"""Customers, service connections, installations and meters, through their pages."""

import uuid
from datetime import date

import pytest
from django.db import connection
from playwright.sync_api import expect

from connections.customers.models import Customer
from connections.installations.models import Installation
from connections.service.models import ServiceConnection
from utility.web import lists

CUSTOMER = {
    "kennitala": "010301-2038",
    "name": "Ólöf",
    "address": "Gata 1",
    "postcode": "550",
    "language": "is",
}


def new_installation(customer, /, **changes):
    return {
        "customer": customer.kennitala,
        "address": "Hólavegur 2",
        "tariff": "rarik:C.1",
        "start": "01.01.1991",
        "heating_share": "0,85",
        "subsidised": "on",
        "meter": "M-77",
        "start_reading": "59.409",
        "digits": "6",
        "multiplier": "1",
        **changes,
    }


def test_a_change_is_recorded_with_who_and_what(office):
    client = office.client()
    address = client.post("/customers/new/", CUSTOMER).url
    client.post(f"{address}edit/", {**CUSTOMER, "address": "Gata 2"})
    change = client.get(f"{address}history/").context["changes"][0]
    assert (change.who, [(one.label, one.old, one.new) for one in change.fields]) == (
        "Clerk",
        [("Address", "Gata 1", "Gata 2")],
    )


def test_bad_input_keeps_what_was_typed(office):
    response = office.client().post("/customers/new/", {**CUSTOMER, "kennitala": "123", "email": "x"})
    assert set(response.context["form"].errors) == {"kennitala", "email"}
    assert 'value="Ólöf"' in response.text and not Customer.objects.exists()


def test_a_kennitala_with_no_check_digit_is_saved_with_a_warning(office):
    response = office.client().post("/customers/new/", {**CUSTOMER, "kennitala": "0103012048"}, follow=True)
    assert "check digit" in response.text and Customer.objects.get().kennitala == "0103012048"


def test_a_double_click_acts_once(office):
    customer, client = office.customer(), office.client()
    note = {"text": "Hringdi", "once": uuid.uuid4()}
    answers = [client.post(f"/customers/{customer.pk}/note/", note).url for _ in range(2)]
    assert answers == [customer.get_absolute_url()] * 2 and customer.notes.count() == 1


def test_a_name_stays_text(office):
    customer = office.customer("=1+1 <script>x</script>")
    office.installation(customer=customer)
    client = office.client()
    for url in (customer.get_absolute_url(), "/customers/", "/installations/", "/search/?q=oldugata"):
        assert "<script>x" not in client.get(url).text
    assert b"'=1+1" in b"".join(client.get("/customers/?export=csv").streaming_content)


def test_a_list_is_in_icelandic_order_and_exports_what_is_filtered(office):
    for name in ("Örn Jónsson", "Þóra Jónsdóttir", "Ása Jónsdóttir", "Axel Karlsson"):
        office.customer(name)
    exported = b"".join(office.client().get("/customers/?q=jons&export=csv").streaming_content).decode()
    assert [line.split(";")[0] for line in exported.splitlines()[1:]] == [
        "Ása Jónsdóttir",
        "Þóra Jónsdóttir",
        "Örn Jónsson",
    ]


def test_a_new_installation_gets_its_connection_terms_and_meter(office):
    office.client().post("/installations/new/", new_installation(office.customer()))
    installation = Installation.objects.get()
    assert (installation.number, installation.connection.number, installation.street) == (
        "V000001",
        "H000001",
        "Hólavegur",
    )
    assert installation.terms.get().facts == {"heating_share": "0.85", "subsidised": True}
    assert installation.meters.get().readings.get().value == 59409


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"start_reading": "1000000"}, "start_reading"),
        ({"heating_share": "85"}, "heating_share"),
        ({"start": "01.01.1980"}, "tariff"),
        ({"tariff": "rarik:A.5"}, "set_kw"),
        ({"customer": "nobody"}, "customer"),
        ({"connection": "H9"}, "connection"),
    ],
)
def test_a_refused_installation_leaves_nothing_behind(office, changes, field):
    response = office.client().post("/installations/new/", new_installation(office.customer(), **changes))
    assert list(response.context["form"].errors) == [field]
    assert not Installation.objects.exists() and not ServiceConnection.objects.exists()


def test_a_meter_is_in_one_place_at_a_time(office):
    first = office.installation()
    given = new_installation(office.customer(), meter=first.meters.get().number)
    assert (
        first.number in office.client().post("/installations/new/", given).context["form"].errors["meter"][0]
    )


def test_new_numbers_step_past_imported_ones(office):
    first = office.installation()
    Installation.objects.create(number="V000002", connection=first.connection, address="x")
    Installation.objects.create(number="V000040", connection=first.connection, address="x")
    assert office.installation().number == "V000041"


def test_only_a_manager_switches_reactive_power_on(office):
    installation = office.installation("B.1")
    given = {"tariff": "rarik:B.1", "start": "01.03.1991", "charge_reactive": "on"}
    for user, facts in ((office.clerk, {}), (office.manager, {"charge_reactive": True})):
        office.client(user).post(f"/installations/{installation.pk}/terms/", given)
        assert installation.terms.get(start=date(1991, 3, 1)).facts == facts


def test_the_form_asks_for_what_the_chosen_tariff_needs(office, page):
    office.customer("Þórður Jónsson")
    office.sign_in(page).goto("/installations/new/")
    page.get_by_label("Customer").fill("thordur")
    page.get_by_label("Address").fill("Sveitabær")
    page.get_by_label("Tariff").select_option("rarik:A.5")
    page.get_by_label("Set or installed kW").fill("6")
    expect(page.get_by_label("Address")).to_have_value("Sveitabær")
    page.get_by_label("Meter number").fill("900")
    page.get_by_label("Start reading").fill("0")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("V000001 Sveitabær")
    assert Installation.objects.get().terms.get().facts == {"set_kw": "6"}


def test_a_long_list_counts_only_so_far_unless_asked(office, monkeypatch):
    monkeypatch.setattr(lists, "ROWS_PER_PAGE", 2)
    monkeypatch.setattr(lists, "ROWS_COUNTED", 4)
    for _ in range(7):
        office.customer()
    client = office.client()
    assert "over 4" in client.get("/customers/").text
    for query in ("?count=all", "?page=2"):
        assert "<strong>7</strong>" in client.get(f"/customers/{query}").text
    assert len(client.get("/customers/?page=4").context["table"].page.object_list) == 1


def test_a_nul_in_the_address_is_ignored(office):
    office.installation(address="Öldugata 1")
    for url, name in (
        ("/customers/suggest/", "q"),
        ("/connections/suggest/", "q"),
        ("/sheets/sheet/", "street"),
    ):
        assert "Öldugata 1" in office.client().get(url, {name: "Öldu\0gata"}).text, url


def test_customers_have_the_index_that_a_search_reads(db):
    with connection.cursor() as cursor:
        indexes = connection.introspection.get_constraints(cursor, Customer._meta.db_table)
    assert indexes["customer_search"]["columns"] == ["sort_key", "id", "search_text"]
