"""Anna moved out on 1 March, and Björn moved in. Neither may see anything of the other's."""

import re
from datetime import date
from decimal import Decimal
from itertools import product
from types import SimpleNamespace

import pytest
from django.test import Client
from django.urls import get_resolver, reverse

from billing.corrections import changes
from billing.corrections.operations import confirm, propose
from billing.delivery.operations import deliver, withdraw
from billing.documents import store
from billing.portal.urls import urlpatterns
from connections.customers.models import Customer
from connections.installations import moves
from connections.metering.models import Reading
from connections.metering.spans import Figures
from tests.support.changeovers import undo
from tests.support.pdfs import text_of
from utility.messages import Message
from utility.staff.access import Access, access_of

# The routes that are about no customer. Any other must name one, and is tried below.
DOOR = {"home", "sign-in", "sent", "link", "sign-out", "language"}
CHANGES = {"value": "9000", "delivery": "paper", "language": "is"}
MOVED = date(1991, 3, 1)


def party(customer):
    """What fills each place in a route. A new kind of place needs a line here."""
    store.keep("letter", customer.pk, lambda: customer.name.encode())
    letter = deliver(customer, "letter", customer.pk, Message("Letter"), dated=MOVED)
    return {
        "customer": customer.pk,
        "number": customer.invoices.last().number,
        "letter": letter.pk,
        "tenancy": customer.tenancies.get().pk,
    }


@pytest.fixture
def house(office, clock):
    anna = office.customer("Anna Fyrri", email="anna@example.com", language="en")
    bjorn = office.customer("Björn Seinni", email="bjorn@example.com", language="en")
    flat = office.installation(customer=anna, start_reading=7011, address="Ás 1")
    office.read(flat, "1991-02-01", 7444)
    office.bill("1991-01")
    move = moves.Move(MOVED, Figures(MOVED, Decimal(7800)), None, moves.Newcomer(bjorn.kennitala, bjorn.name))
    change = propose(changes.Move(installation=flat.pk, move=move), by=office.clerk, today=MOVED)
    confirm(change, by=office.clerk, today=MOVED)
    office.read(flat, "1991-04-01", 8177)
    office.bill("1991-03")
    return SimpleNamespace(anna=anna, bjorn=bjorn, hers=party(anna), his=party(bjorn))


def customer_routes():
    for route in urlpatterns:
        if access_of(route.callback) is Access.PUBLIC and route.name not in DOOR:
            assert "customer" in route.pattern.converters, route.name
            yield f"portal:{route.name}", list(route.pattern.converters)


def urls_of(places):
    return [reverse(name, kwargs={key: places[key] for key in keys}) for name, keys in customer_routes()]


def everything_shown(client, places):
    responses = [client.get(url) for url in urls_of(places) if "/letters/" not in url]
    return " ".join(
        text_of(one.content) if one["Content-Type"] == "application/pdf" else one.text for one in responses
    )


def test_every_route_as_the_wrong_customer(house, visitor):
    bjorn, before = visitor(house.bjorn), (list(Customer.objects.values()), Reading.objects.count())
    for name, keys in customer_routes():
        for owners in product([house.his, house.hers], repeat=len(keys)):
            url = reverse(name, kwargs={key: owner[key] for key, owner in zip(keys, owners, strict=True)})
            response = bjorn.get(url)
            assert "no-store" in response["Cache-Control"], url
            if house.hers in owners:
                assert (response.status_code, "Anna" in response.text) == (404, False), url
                assert bjorn.post(url, CHANGES).status_code in (404, 405), url
            else:
                assert response.status_code == 200, url
    assert (list(Customer.objects.values()), Reading.objects.count()) == before


def test_neither_strangers_nor_staff_get_in(office, house):
    for client, url in product([Client(), office.client(office.manager)], urls_of(house.his)):
        for response in (client.get(url), client.post(url, CHANGES)):
            assert (response.status_code, response.url) == (302, "/portal/sign-in/"), url


def test_a_visit_opens_nothing_in_the_back_office(house, visitor):
    bjorn = visitor(house.bjorn)
    assert "sessionid" not in bjorn.cookies
    bjorn.cookies["sessionid"] = bjorn.cookies["portal_visit"].value
    for url in ("/", house.bjorn.get_absolute_url(), f"/invoices/{house.his['number']}/pdf/"):
        assert bjorn.get(url).url.startswith("/sign-in/")
    links = re.findall(r'(?:href|action)="(/[^"]*)"', everything_shown(bjorn, house.his))
    assert {link.split("/")[1] for link in links} == {"portal", "static"}
    elsewhere = [included for included in get_resolver().url_patterns if included.namespace != "portal"]
    assert not [
        one for included in elsewhere for one in included.url_patterns if "portal" in str(one.pattern)
    ]


def test_neither_tenant_sees_the_others_use_or_readings(house, visitor):
    his = everything_shown(visitor(house.bjorn), house.his)
    assert ("8.177" in his, "377 kWh" in his) == (True, True)
    assert [secret for secret in ("Anna", "7.011", "7.444", "433 kWh", "356 kWh") if secret in his] == []
    anna = visitor(house.anna)
    hers = everything_shown(anna, house.hers)
    assert ("7.444" in hers, "433 kWh" in hers) == (True, True)
    assert [secret for secret in ("Björn", "8.177", "377 kWh") if secret in hers] == []
    reading = reverse("portal:reading", args=[house.anna.pk, house.hers["tenancy"]])
    assert anna.post(reading, CHANGES).status_code == 404


def test_a_withdrawn_letter_is_not_shown(house, visitor):
    withdraw(house.bjorn.deliveries.get(kind="letter"))
    url = reverse("portal:letter", args=[house.bjorn.pk, house.his["letter"]])
    assert visitor(house.bjorn).get(url).status_code == 404


def test_a_customer_whose_move_is_undone_sees_no_use_and_sends_no_reading(office, house, visitor):
    bjorn = visitor(house.bjorn)
    undo(office, house.anna.tenancies.get().installation, today=date(1991, 4, 1))
    overview = bjorn.get(reverse("portal:overview", args=[house.bjorn.pk]))
    assert overview.status_code == 200 and "Use by month" not in overview.text
    for name, whose in product(("use", "reading"), (house.his, house.hers)):
        url = reverse(f"portal:{name}", args=[house.bjorn.pk, whose["tenancy"]])
        assert bjorn.get(url).status_code == 404
    assert bjorn.get(reverse("portal:bill", args=[house.bjorn.pk, house.his["number"]])).status_code == 200
