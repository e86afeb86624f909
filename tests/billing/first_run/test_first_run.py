import pytest
from playwright.sync_api import expect

from billing.first_run.operations import set_up_utility
from tariffs.price_lists.models import PublishedVersion, TaxRate
from tests.support.office import PASSWORD, PROFILE
from utility.messages import Refusal
from utility.profile.models import Profile
from utility.staff import first_run
from utility.staff.models import User

MANAGER = {"name": "Dæmi stjóri", "username": "stjori", "new_password": PASSWORD, "again": PASSWORD}
TYPED = {f"utility-{name}": value for name, value in PROFILE.items()}
TYPED |= {f"manager-{name}": value for name, value in MANAGER.items()}


@pytest.fixture
def address(db, settings):
    secret = first_run.new_secret()
    settings.FIRST_RUN_DIGEST = first_run.digest_of(secret)
    return f"/first-run/{secret}/"


def test_whoever_has_the_address_sets_the_utility_up(page, address):
    page.goto("/")
    expect(page.get_by_text("Enginn getur skráð sig inn enn")).to_be_visible()
    page.goto(address)
    for name, value in TYPED.items():
        page.fill(f"[name={name}]", value)
    page.select_option("[name=schedule]", label="Rafmagnsveitur ríkisins (01.01.1991)")
    page.get_by_role("button", name="Setja upp").click()
    expect(page.locator(".brand")).to_have_text(PROFILE["name"])
    assert User.objects.get().is_manager and not Profile.objects.get().is_demo
    assert set(PublishedVersion.objects.values_list("schedule", flat=True)) == {"rarik"}
    assert page.goto(address).status == 404


def test_nobody_else_can(address, client, settings):
    for wrong in ("/first-run/þ/", f"/first-run/{settings.FIRST_RUN_DIGEST}/"):
        assert (client.get(wrong).status_code, client.post(wrong, TYPED).status_code) == (404, 404)
    settings.FIRST_RUN_DIGEST = ""
    assert client.post(address, TYPED).status_code == 404


def test_it_makes_one_manager_only(address, client):
    for name in ("stjori", "annar"):
        assert client.post(address, TYPED | {"manager-username": name}).url == "/"
    with pytest.raises(Refusal):
        set_up_utility(Profile.objects.get(), User(username="annar"), PASSWORD, "")
    assert User.objects.get().username == "stjori"
    assert TaxRate.objects.exists() and not PublishedVersion.objects.exists()


@pytest.mark.parametrize("field", ["utility-kennitala", "manager-again", "manager-new_password", "schedule"])
def test_a_slip_saves_nothing(address, client, field):
    page = client.post(address, TYPED | {field: "1"}).text
    assert f"error_1_id_{field}" in page and PROFILE["name"] in page
    assert not (Profile.objects.exists() or User.objects.exists())
