import re

import pytest
from django.core import serializers
from django.test import Client

from billing.api.models import Scope, Token
from billing.api.operations import make_token, revoke_token
from billing.api.urls import urlpatterns

ENDPOINTS = {
    ("post", "/api/v1/readings"): Scope.READINGS,
    ("post", "/api/v1/intervals"): Scope.INTERVALS,
    ("get", "/api/v1/customers"): Scope.CUSTOMERS,
    ("get", "/api/v1/balances"): Scope.BALANCES,
    ("get", "/api/v1/invoices"): Scope.INVOICES,
    ("get", "/api/v1/invoices/{number}"): Scope.INVOICES,
    ("post", "/api/v1/price"): Scope.PRICES,
}


def test_the_reference_lists_every_endpoint_with_its_scope(db, client):
    paths = client.get("/api/v1/openapi.json").json()["paths"]
    listed = {(method, path): one["x-scope"] for path in paths for method, one in paths[path].items()}
    assert listed == ENDPOINTS
    # With the root, the reference and its page.
    assert sum(str(route.pattern).startswith("api/") for route in urlpatterns) == len(ENDPOINTS) + 3


@pytest.mark.parametrize(("method", "path"), ENDPOINTS)
def test_only_a_live_token_with_the_scope_gets_in(office, system_with, method, path):
    def answer(client):
        response = client.generic(method, path.format(number=1), "{}", "application/json")
        assert response["Content-Type"].startswith("application/json")
        return response.status_code

    scope = ENDPOINTS[method, path]
    make_token("Never shown", Scope, by=office.manager)
    strangers = [Client(headers={"Authorization": sent}) for sent in ("", "Bearer", "Bearer þ", "Basic x")]
    assert {answer(client) for client in (*strangers, office.client(office.manager))} == {401}
    assert answer(system_with(set(Scope) - {scope}).client) == 403
    right = system_with([scope])
    assert answer(right.client) in (200, 404, 422)
    revoke_token(right.token, by=office.manager)
    assert answer(right.client) == 401


def test_a_manager_sees_the_secret_once_and_can_revoke_it(office):
    manager = office.client(office.manager)
    assert manager.post("/api-tokens/new/", {"name": "No scopes"}).status_code == 200
    url = manager.post("/api-tokens/new/", {"name": "<b>Bank</b>", "scopes": ["balances:read"]}).url
    assert "rafveita_" not in office.client(office.other_manager).get(url).text
    first = manager.get(url)
    (secret,) = re.findall(r"rafveita_\w+", first.text)
    assert "no-store" in first["Cache-Control"] and "<b>Bank" not in first.text
    assert "rafveita_" not in manager.get(url).text
    assert secret[9:-4] not in serializers.serialize("json", Token.objects.all()) + str(dict(manager.session))

    system = Client(headers={"Authorization": f"Bearer {secret}"})
    assert system.get("/api/v1/balances").status_code == 200
    assert system.get("/customers/").status_code == 302
    assert Token.objects.get().last_used
    assert "Revoked" in manager.post(f"{url}revoke/", follow=True).text
    assert system.get("/api/v1/balances").status_code == 401


@pytest.mark.browser
def test_the_reference_is_drawn_from_our_own_files(page):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/v1/")
    page.get_by_text("Send Readings").click()
    page.get_by_text("a repeat changes nothing").wait_for()
    here = page.url.partition("/api/")[0]
    assert [url for url in asked if not url.startswith((here, "data:"))] == []
