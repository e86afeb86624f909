"""What holds for every page. A new page is covered as soon as the demo town links to it."""

import re
from collections import defaultdict, deque
from datetime import date
from html import unescape
from urllib.parse import urljoin, urlsplit

import pytest
import time_machine
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import get_resolver, resolve, reverse
from django.urls.converters import UUIDConverter

from billing.demo.operations import build_town
from billing.runs.operations import open_run, work_through
from utility.staff.access import Access, access_of
from utility.verification import verify
from utility.web import lists

TODAY = date(2025, 3, 12)
# Adding to these is a decision about security, so it is spelled out here.
OPEN_TO_ANYONE = {"staff:sign-in", "staff:sign-out", "staff:language"}
# These need no staff sign-in. tests/billing/portal/test_privacy.py tries the portal's own door on each.
OPEN_TO_ANYONE |= {
    f"portal:{name}"
    for name in (
        *("home", "sign-in", "sent", "link", "sign-out", "language"),
        *("overview", "bills", "bill", "bill-pdf", "letter", "use", "reading", "preferences"),
    )
}
AUDITOR_MAY_SEND = {"ledger:verify", "staff:password"}
MANAGERS_ONLY = {"profile:edit", "staff:list", "staff:create", "staff:edit", "staff:history"}
MANAGERS_ONLY |= {"api:tokens", "api:new-token", "api:token", "api:revoke-token", "claims:agreement"}
# The API's reference holds no data. Its endpoints ask for a token, which tests/billing/api checks for each.
OPEN_TO_ANYONE |= {"api:api-root", "api:openapi-view", "api:openapi-json"}
OPEN_TO_ANYONE |= {"api:readings", "api:intervals", "api:price"}
OPEN_TO_ANYONE |= {"api:customers", "api:balances", "api:invoices", "api:invoice"}
OPEN_TO_ANYONE |= {"staff:code", "staff:forgotten", "staff:new-password", "first_run:start", "health:check"}
AUDITOR_MAY_SEND |= {"staff:two-factor", "staff:two-factor-on", "staff:two-factor-off", "staff:renew-codes"}
MANAGERS_ONLY |= {"staff:unlock", "staff:reset-two-factor"}


def routes():
    """Each route's name, view, and an address that matches it."""
    for included in get_resolver().url_patterns:
        for route in included.url_patterns:
            name = f"{included.namespace}:{route.name}"
            arguments = {
                argument: "0" * 8 + "-0000" * 3 + "-" + "0" * 12 if isinstance(kind, UUIDConverter) else 1
                for argument, kind in route.pattern.converters.items()
            }
            yield name, route.callback, reverse(name, kwargs=arguments)


def test_every_route_says_who_may_open_it():
    access = {name: access_of(view) for name, view, _url in routes()}
    assert [name for name, declared in access.items() if declared is None] == []
    assert {name for name, declared in access.items() if declared is Access.PUBLIC} == OPEN_TO_ANYONE
    assert {name for name, declared in access.items() if declared is Access.MANAGER} >= MANAGERS_ONLY


def test_strangers_are_sent_to_sign_in(db, client):
    for name, _view, url in routes():
        if name not in OPEN_TO_ANYONE:
            for response in (client.get(url), client.post(url)):
                assert (response.status_code, urlsplit(response.url).path) == (302, "/sign-in/"), name


def test_an_auditor_changes_nothing(office):
    auditor = office.client(office.auditor)
    for name, _view, url in routes():
        if name not in OPEN_TO_ANYONE | AUDITOR_MAY_SEND:
            assert auditor.post(url).status_code == 403, name


def test_a_clerk_is_kept_from_the_managers_pages(office):
    clerk = office.client(office.clerk)
    for name, view, url in routes():
        if access_of(view) is Access.MANAGER:
            assert (clerk.get(url).status_code, clerk.post(url).status_code) == (403, 403), name


def crawl(client, per_route):
    """Follow links from the home page, to a few addresses of each route. Every one must open."""
    visited, waiting = defaultdict(list), deque([("/", "/")])
    while waiting:
        url, found_on = waiting.popleft()
        name = resolve(urlsplit(url).path).view_name
        if len(visited[name]) >= per_route or urlsplit(url).path in visited[name]:
            continue
        visited[name].append(urlsplit(url).path)
        response = client.get(url, follow=True)
        assert response.status_code == 200, f"{url}, linked from {found_on}"
        if response["Content-Type"].startswith("text/html"):
            links = map(unescape, re.findall(r'<a [^>]*href="(/[^"#]*)', response.text))
            waiting.extend((urljoin(url, link), url) for link in links if not link.startswith("/static/"))
    return visited


def queries_for(client, url):
    with CaptureQueriesContext(connection) as queries:
        assert client.get(url).status_code == 200, url
    return len(queries)


@pytest.mark.django_db
@time_machine.travel(TODAY)
def test_the_demo_town_opens_for_every_role(monkeypatch):
    town = build_town(12, TODAY)
    work_through(open_run(town.last_month, TODAY, by=town.clerk, make_documents=False))
    assert [str(found) for _claim, breaks in verify() for found in breaks] == []

    clients = {name: Client() for name in ("auditor", "clerk", "manager")}
    for name, client in clients.items():
        client.force_login(town.users[name])
    crawl(clients["auditor"], per_route=1)
    crawl(clients["clerk"], per_route=1)
    manager = clients["manager"]
    visited = crawl(manager, per_route=3)

    for name, view, url in routes():
        if not issubclass(getattr(view, "view_class", object), lists.ListPage):
            continue
        assert visited[name], f"No link leads to the list {name}."
        url = visited[name][0]
        monkeypatch.setattr(lists, "ROWS_PER_PAGE", 50)
        many = queries_for(manager, url)
        for column in set(re.findall(r"\?sort=-?(\w+)", manager.get(url).text)):
            assert manager.get(url, {"sort": f"-{column}"}).status_code == 200, f"{url} by {column}"
        export = b"".join(manager.get(url, {"export": "csv"}).streaming_content)
        assert b"<span" not in export, f"{url} exports markup"
        monkeypatch.setattr(lists, "ROWS_PER_PAGE", 1)
        assert queries_for(manager, url) == many, f"The queries of {url} grow with its rows."
