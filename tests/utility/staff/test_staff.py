from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from tests.support.office import PASSWORD, PROFILE
from utility.profile.queries import current_profile
from utility.staff.demo import demo_logins
from utility.staff.models import User


def test_sign_in_ignores_the_case_of_the_username(office, client):
    assert client.post("/sign-in/", {"username": "clerk", "password": "wrong"}).status_code == 200
    assert client.post("/sign-in/", {"username": "CLERK", "password": PASSWORD}).url == "/"


def test_a_real_utility_has_no_demo_logins(office, client):
    assert demo_logins() == []
    assert "demo" not in client.get("/sign-in/").text.lower()


def test_pages_are_icelandic_until_the_user_chooses(office):
    User.objects.update(language="")
    client = office.client()
    assert "Verkefni dagsins" in client.get("/", headers={"Accept-Language": "en"}).text
    assert client.post("/language/", {"language": "en", "next": "//example.com/"}).url == "/"
    assert "Today&#x27;s work" in office.client().get("/").text


def test_a_manager_adds_a_user_and_the_change_is_recorded(office):
    client = office.client(office.manager)
    details = {"username": "nyr", "name": "Nýr", "role": "auditor", "is_active": "on"}
    assert "too short" in client.post("/users/new/", {**details, "new_password": "short"}).text
    client.post("/users/new/", {**details, "new_password": PASSWORD})
    user = User.objects.get(username="nyr")
    client.post(f"/users/{user.pk}/", {**details, "role": "clerk"})
    user.refresh_from_db()
    assert user.role == "clerk" and user.check_password(PASSWORD)
    history = client.get(f"/users/{user.pk}/history/").text
    assert "<del>Auditor</del> → Clerk" in history and user.password not in history


def test_the_last_manager_stays(office):
    office.other_manager.delete()
    details = {"username": "manager", "name": "M", "role": "clerk", "is_active": "on"}
    response = office.client(office.manager).post(f"/users/{office.manager.pk}/", details)
    assert "only manager" in response.text
    assert User.objects.get(pk=office.manager.pk).is_manager


def test_someone_who_may_not_sign_in_is_signed_out(office):
    client = office.client()
    User.objects.filter(pk=office.clerk.pk).update(is_active=False)
    assert client.get("/").status_code == 302


def test_add_user_reads_the_password_from_standard_input(db, monkeypatch):
    monkeypatch.setattr("sys.stdin", StringIO(f"{PASSWORD}\nshort\n"))
    call_command("add_user", "stjori", "--role", "manager")
    assert User.objects.get().check_password(PASSWORD)
    with pytest.raises(CommandError, match="too short"):
        call_command("add_user", "annar", "--role", "clerk")


def test_a_manager_keeps_the_utilitys_details(office):
    client = office.client(office.manager)
    form = client.get("/utility/").context["form"]
    shown = {field.name: field.value() for field in form if field.value() not in (None, False)}
    client.post("/utility/", {**shown, "due_days": 0, "bank_account": "133-26-42", "low_use_factor": "0,4"})
    assert (current_profile().bank_account, str(current_profile().low_use_factor)) == (
        "0133-26-000042",
        "0.400",
    )
    assert f"<del>{PROFILE['bank_account']}</del> → 0133-26-000042" in client.get("/utility/history/").text
