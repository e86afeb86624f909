from datetime import date
from decimal import Decimal

import pytest

from tariffs.price_lists.operations import publish_version
from tariffs.rating.loading import bundled_versions
from tariffs.rating.repricing import list_prices, with_prices

CASE = {"schedule": "rarik", "tariff": "A.1", "from": "1991-01-01", "to": "1991-02-01", "kwh": "412"}


@pytest.fixture
def bills(office):
    for name in ("Örn", "Anna", "Þór"):
        office.read(office.installation(customer=office.customer(name)), "1991-02-01", 1412)
    return office.bill("1991-01")


def test_customers_by_page(system, bills):
    pages = [system.get("customers", page=page, page_size=2) for page in (1, 2, 3)]
    assert [[one["name"] for one in page["items"]] for page in pages] == [["Örn", "Anna"], ["Þór"], []]
    assert [(page["count"], page["next_page"]) for page in pages] == [(3, 2), (3, None), (3, None)]
    assert system.get("customers", kennitala="010100-0019")["items"][0]["address"] == "Öldugata 1"


def test_bad_queries_are_named(system):
    for key, value in (("page", 0), ("page_size", 1001), ("kennitala", "x"), ("issued_from", "soon")):
        assert system.get("invoices", 422, **{key: value})["errors"][0]["at"] == [key]
    assert "number 7" in system.get("invoices/7", 404)["detail"]
    system.get(f"invoices/{10**30}", 404)


def test_invoices(system, bills, django_assert_num_queries):
    def numbers(**query):
        return [one["number"] for one in system.get("invoices", **query)["items"]]

    assert numbers(after=1) == [2, 3]
    assert numbers(kennitala=bills[1].customer.kennitala) == [2]
    assert (numbers(issued_from="1991-02-01"), numbers(issued_to="1991-02-01")) == ([1, 2, 3], [])
    # The token, the count and the page.
    with django_assert_num_queries(3):
        first = system.get("invoices")["items"][0]
    assert first == {
        **{"number": 1, "kind": "invoice", "kennitala": "0101000019", "installation": "V000001"},
        **{"period": {"from": "1991-01-01", "to": "1991-02-01"}, "estimated": False},
        **{"issued": "1991-02-01", "due": "1991-02-01", "final_due": "1991-02-11"},
        **{"net": "2745.95", "tax": "672.76", "rounding": "0.29", "total": "3419.00"},
        **{"credits": None, "replaces": None},
    }
    whole = system.get("invoices/1")
    assert sorted(line["amount"] for line in whole.pop("lines")) == ["2484.36", "261.59"]
    assert whole == first


def test_balances(system, bills):
    assert system.get("balances")["items"][0] == {"kennitala": "0101000019", "balance": "3419.00"}
    assert {one["balance"] for one in system.get("balances", as_of="1991-01-31")["items"]} == {"0.00"}


def test_a_case_is_priced_by_the_utilitys_own_price_lists(system):
    assert system.post("price", CASE)["total"] == "3419"
    assert system.post("price", CASE | {"kwh": 0.1})["lines"][0]["quantity"] == "0.1"
    version = bundled_versions("rarik")[-1].model_copy(update={"valid_from": date(1992, 1, 1)})
    (energy,) = [one.path for one in list_prices(version) if one.path.startswith("A.1/energy")]
    publish_version(with_prices(version, {energy: Decimal(10)}))
    later = system.post("price", CASE | {"from": "1992-01-01", "to": "1992-02-01"})
    assert later["lines"][0]["amount"] == "4120.00"


def test_a_case_that_cannot_be_priced(system):
    assert list(system.refused("price", CASE | {"to": "1990-01-01"})) == [("to",)]
    for body in (CASE | {"schedule": "borgarnes"}, CASE | {"kwh": "-1"}, [CASE], {}):
        assert system.refused("price", body)
