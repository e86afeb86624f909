from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse

from billing.portal import tasks
from billing.portal.models import SignInLink, Visit
from utility import mail
from utility.profile.models import Profile

pytestmark = pytest.mark.usefixtures("clock")


@pytest.fixture
def anna(office):
    return office.customer("Anna", email="Anna@example.com", language="en")


def is_in(client, customer):
    return client.get(f"/portal/{customer.pk}/").status_code == 200


def test_a_link_works_once_even_after_a_scanner_has_fetched_it(anna, ask, mailoutbox):
    link, scanner, owner, thief = ask("ANNA@example.com").link, Client(), Client(), Client()
    assert (scanner.get(link).status_code, scanner.head(link).status_code) == (200, 200)
    assert Client(enforce_csrf_checks=True).post(link).status_code == 403
    assert (owner.post(link).status_code, thief.post(link).status_code) == (302, 410)
    assert [is_in(client, anna) for client in (scanner, owner, thief)] == [False, True, False]
    stored = str([*SignInLink.objects.values(), *Visit.objects.values()])
    assert link.split("/")[-2] not in stored and owner.cookies["portal_visit"].value not in stored
    tasks.mail_link(SignInLink.objects.get().pk)
    assert len(mailoutbox) == 1


def test_links_and_visits_expire(anna, ask, clock, client):
    link = ask(anna.email).link
    clock.shift(timedelta(minutes=30))
    assert client.post(link).status_code == 410
    older, link = ask(anna.email).link, ask(anna.email).link
    clock.shift(timedelta(minutes=29))
    assert (client.post(link).status_code, Client().post(older).status_code) == (302, 410)
    clock.shift(timedelta(minutes=119))
    assert is_in(client, anna)
    clock.shift(timedelta(minutes=1))
    assert not is_in(client, anna)


def test_a_stranger_and_a_customer_get_the_same_answers(anna, ask, clock, mailoutbox):
    for address in (anna.email, "stranger@example.com"):
        answers = [ask(address, REMOTE_ADDR=f"192.0.2.{number}") for number in range(6)]
        assert [(one.status_code, one.get("Location")) for one in answers] == [
            *[(302, "/portal/sent/")] * 5,
            (429, None),
        ]
    assert [message.to for message in mailoutbox] == [["anna@example.com"]] * 5
    clock.shift(timedelta(hours=1))
    assert ask(anna.email).link


@pytest.mark.parametrize(
    ("proxies", "request_of"),
    [
        (0, lambda n: {"HTTP_X_FORWARDED_FOR": f"192.0.2.{n}"}),
        (1, lambda n: {"HTTP_X_FORWARDED_FOR": f"192.0.2.{n}, 198.51.100.1"}),
        (0, lambda n: {"REMOTE_ADDR": f"2001:db8::{n}"}),
    ],
)
def test_one_client_gets_twenty_links_an_hour(office, ask, settings, proxies, request_of):
    settings.PROXIES = proxies
    answers = [ask(f"{n}@example.com", **request_of(n)).status_code for n in range(21)]
    assert answers == [302] * 20 + [429]
    other = {"REMOTE_ADDR": "198.51.100.2", "HTTP_X_FORWARDED_FOR": "198.51.100.2"}
    assert ask("other@example.com", **other).status_code == 302


def test_the_host_header_never_gets_into_a_link(anna, ask, settings):
    settings.ALLOWED_HOSTS, settings.PUBLIC_URL = ["*"], ""
    assert ask(anna.email, HTTP_HOST="other.example").link.startswith("http://127.0.0.1:80/portal/link/")
    settings.PUBLIC_URL = "https://minar.example"
    link = ask(anna.email, HTTP_HOST="other.example").link
    assert link.startswith("https://minar.example/portal/link/")
    cookie = Client().post(link).cookies["portal_visit"]
    assert (cookie["secure"], cookie["httponly"], cookie["path"]) == (True, True, "/portal/")


def test_the_sweep_sends_a_link_that_the_server_refused(
    anna, ask, monkeypatch, mailoutbox, django_capture_on_commit_callbacks
):
    def refuse(message):
        raise ConnectionRefusedError

    with monkeypatch.context() as patch:
        patch.setattr(mail, "send", refuse)
        assert (ask(anna.email).status_code, mailoutbox) == (302, [])
    for _ in range(2):
        with django_capture_on_commit_callbacks(execute=True):
            tasks.mail_unsent_links()
    assert len(mailoutbox) == 1


def test_one_address_may_have_several_customers_until_it_is_changed(office, anna, visitor):
    firm = office.customer("Anna ehf.", email="anna@example.com")
    client = visitor(anna)
    assert "Anna ehf." in client.get("/portal/").text
    assert (is_in(client, anna), is_in(client, firm)) == (True, True)
    firm.email = "bokhald@example.com"
    firm.save()
    assert (is_in(client, anna), is_in(client, firm)) == (True, False)


def test_signing_out_ends_the_visit_on_the_server(anna, visitor):
    client, copy = visitor(anna), Client()
    copy.cookies["portal_visit"] = client.cookies["portal_visit"].value
    assert is_in(copy, anna)
    client.post("/portal/sign-out/")
    assert not is_in(copy, anna)


@pytest.mark.parametrize(
    "back", ["https://other.example/", "//other.example", "/portal/../users/", "/portal/\n"]
)
def test_changing_language_stays_in_the_portal(office, client, back):
    assert client.post("/portal/language/", {"language": "en", "next": back})["Location"] == "/portal/"
    assert "Send me a link" in client.get("/portal/sign-in/").text


def test_staff_get_a_link_only_in_a_demo(office, anna):
    clerk, url = office.client(), reverse("portal:demo-link", args=[anna.pk])
    assert url not in clerk.get(anna.get_absolute_url()).text
    assert ("only in the demo" in clerk.post(url).text, SignInLink.objects.count()) == (True, 0)
    Profile.objects.update(is_demo=True)
    assert url in clerk.get(anna.get_absolute_url()).text
    clerk.post(clerk.post(url).url)
    assert is_in(clerk, anna)
