import logging
import re
import time
from base64 import b32decode
from datetime import timedelta

import pytest
import time_machine
from axes.models import AccessAttempt
from django.core.management import call_command
from django.test import Client
from django.utils import timezone
from django_otp.oath import totp
from playwright.sync_api import expect

from tests.support.office import PASSWORD
from tests.test_pages import OPEN_TO_ANYONE, routes
from utility.staff import two_factor
from utility.staff.models import User

KEY = bytes(range(20))
NEW = {"new_password1": "another long phrase", "new_password2": "another long phrase"}


@pytest.fixture
def clock():
    with time_machine.travel(timezone.now(), tick=False) as traveller:
        yield traveller


def attempt(password=PASSWORD, username="clerk", client=None, address="192.0.2.1", **fields):
    details = {"username": username, "password": password, **fields}
    return (client or Client()).post("/sign-in/", details, REMOTE_ADDR=address)


def lock_out():
    spellings = ["clerk", "CLERK", "Clerk", " clerk", "clerK"]
    assert [attempt("wrong", name).status_code for name in spellings] == [200, 200, 200, 200, 429]


def app_code(key=KEY):
    return f"{totp(key):06}"


@pytest.fixture
def recovery_codes(office, clock):
    codes = two_factor.turn_on(office.clerk, KEY.hex(), app_code())
    clock.shift(30)
    return codes


def with_code(code):
    client = Client()
    assert attempt(client=client, next="/customers/").url == "/sign-in/code/"
    return client.post("/sign-in/code/", {"code": code}, REMOTE_ADDR="192.0.2.1")


def test_five_failures_lock_one_user_out_at_one_address_for_a_while(office, clock):
    lock_out()
    assert attempt(username="manager").status_code == 302
    assert attempt(address="192.0.2.2").status_code == 302
    clock.shift(timedelta(minutes=14))
    assert attempt().status_code == 429
    clock.shift(timedelta(minutes=2))
    assert attempt().status_code == 302


def test_signing_in_starts_the_count_again(office):
    for _ in range(2):
        assert [attempt("wrong").status_code for _ in range(4)] == [200] * 4
        assert attempt().status_code == 302


def test_a_manager_unlocks(office):
    manager, page = office.client(office.manager), f"/users/{office.clerk.pk}/"
    assert "Unlock" not in manager.get(page).text
    lock_out()
    assert [user.username for user in manager.get("/users/").context["table"].data if user.is_locked_out] == [
        "clerk"
    ]
    assert f"{page}unlock/" in manager.get(page).text
    manager.post(f"{page}unlock/")
    assert attempt().status_code == 302


def test_the_log_names_users_and_addresses_but_nothing_typed(office, caplog):
    caplog.set_level(logging.INFO, "rafveita.events")
    attempt("wrong")
    attempt("clerk", username=PASSWORD)
    attempt()
    assert caplog.messages == [
        "Failed sign-in as clerk from 192.0.2.1.",
        "Failed sign-in as an unknown user from 192.0.2.1.",
        "clerk signed in from 192.0.2.1.",
    ]


def test_the_password_alone_opens_nothing(recovery_codes, client):
    attempt(client=client)
    for name, _view, url in routes():
        if name not in OPEN_TO_ANYONE:
            assert client.get(url).url.startswith("/sign-in/?next="), name


def test_each_code_works_once(recovery_codes, clock):
    for code in (app_code(), recovery_codes[0].upper()):
        assert with_code(code).url == "/customers/"
        assert with_code(code).status_code == 200
    assert two_factor.recovery_codes_left(User.objects.get(username="clerk")) == 9


def test_wrong_codes_lock_out_though_the_password_is_right(office, recovery_codes, client):
    attempt(client=client)
    assert [with_code("aaaaa-aaaaa").status_code for _ in range(5)] == [200, 200, 200, 200, 429]
    assert client.post("/sign-in/code/", {"code": app_code()}, REMOTE_ADDR="192.0.2.1").status_code == 429
    assert "aaaaa" not in AccessAttempt.objects.get().post_data
    call_command("unlock_user", "clerk")
    assert with_code(recovery_codes[0]).url == "/customers/"


@pytest.mark.parametrize("change", ["time", "password", "is_active"])
def test_the_wait_for_a_code_ends(recovery_codes, clock, client, change):
    attempt(client=client)
    if change == "time":
        clock.shift(301)
    else:
        User.objects.update(**{change: False})
    assert client.post("/sign-in/code/", {"code": app_code()}).url == "/sign-in/"


def test_a_manager_resets_a_lost_second_factor(office, recovery_codes):
    manager, page = office.client(office.manager), f"/users/{office.clerk.pk}/"
    assert f"{page}reset-two-factor/" in manager.get(page).text
    manager.post(f"{page}reset-two-factor/")
    assert attempt().url == "/"
    assert "Two-factor sign-in turned off" in manager.get(f"{page}history/").text


def test_changing_the_second_factor_takes_the_password(office, recovery_codes):
    client = office.client()
    for url in ("/two-factor/off/", "/two-factor/codes/"):
        assert "not your password" in client.post(url, {"password": "wrong"}).text
    client.post("/two-factor/codes/", {"password": PASSWORD})
    assert with_code(recovery_codes[0]).status_code == 200
    client.post("/two-factor/off/", {"password": PASSWORD})
    assert attempt().url == "/"


def test_a_user_turns_two_factor_on_in_the_browser(page, office):
    elsewhere = office.client()
    office.sign_in(page)
    page.get_by_role("button", name="Clerk").click()
    page.get_by_role("link", name="Two-factor sign-in").click()
    page.get_by_role("link", name="Turn on").click()
    key = b32decode(page.inner_text("#key").replace(" ", ""))
    assert page.get_by_alt_text("QR code").evaluate("image => image.decode().then(() => image.naturalWidth)")
    for code in ("12345x", None):
        assert not two_factor.is_on(office.clerk)
        page.fill("[name=code]", code or app_code(key))
        page.fill("[name=password]", PASSWORD)
        with page.expect_navigation():
            page.keyboard.press("Enter")
    expect(page.locator("#codes li")).to_have_count(10)
    code = page.locator("#codes li").first.inner_text()
    page.reload()
    expect(page.get_by_text("Recovery codes left: 10.")).to_be_visible()
    assert elsewhere.get("/").status_code == 302
    assert with_code(code).url == "/customers/"


@pytest.fixture
def ask(office, settings, django_capture_on_commit_callbacks):
    settings.PUBLIC_URL, settings.ALLOWED_HOSTS = "https://rafveita.example", ["*"]
    User.objects.filter(username="clerk").update(email="fulltrui@example.com")

    def ask(name="clerk", **extra):
        with django_capture_on_commit_callbacks(execute=True):
            return Client().post("/password/forgotten/", {"name": name}, **extra).text

    return ask


def link_in(message):
    return re.search(r"^https://rafveita\.example(/\S+)$", message.body, re.M)[1]


def test_a_link_in_the_mail_sets_a_password_once(ask, mailoutbox, client):
    lock_out()
    ask("Fulltrui@example.com", headers={"Host": "elsewhere.example"})
    (message,) = mailoutbox
    assert message.to == ["fulltrui@example.com"] and "elsewhere" not in message.body
    form = client.get(link_in(message)).url
    assert client.post(form, dict.fromkeys(NEW, "short")).context["form"].errors
    client.post(form, NEW)
    assert client.get("/").status_code == 302
    assert attempt(NEW["new_password1"]).url == "/"
    assert "new_password1" not in client.get(link_in(message), follow=True).text


def test_a_link_lasts_an_hour(ask, mailoutbox, client):
    ask()
    assert "new_password1" in client.get(link_in(mailoutbox[0]), follow=True).text
    with time_machine.travel(time.time() + 3602):
        assert "new_password1" not in client.get(link_in(mailoutbox[0]), follow=True).text


def test_a_new_password_is_no_way_past_the_second_factor(ask, recovery_codes, mailoutbox, client):
    ask()
    client.post(client.get(link_in(mailoutbox[0])).url, NEW)
    assert attempt(NEW["new_password1"], client=client).url == "/sign-in/code/"


def test_links_are_limited_and_give_no_user_away(ask, mailoutbox, clock):
    names = ["nobody", "manager", *["clerk"] * 8]
    assert len({ask(name).partition("<main")[2] for name in names}) == 1
    assert len(mailoutbox) == 3
    assert "alert-danger" in ask("nobody")
    assert "alert-danger" not in ask(REMOTE_ADDR="192.0.2.9")
    assert len(mailoutbox) == 3
    clock.shift(3601)
    ask()
    assert len(mailoutbox) == 4


def test_no_link_is_sent_without_a_known_address(ask, mailoutbox, settings):
    settings.PUBLIC_URL = ""
    assert "alert-danger" in ask()
    assert mailoutbox == []
