import json

import pytest
from django.core.management import CommandError, call_command

from tariffs.price_lists.models import PublishedVersion
from tests.support.office import PROFILE
from utility.profile.models import Profile


def test_search_finds_whatever_a_caller_mentions(office):
    customer = office.customer("Þórður Ægisson", kennitala="0103012038", address="Víðihlíð 7")
    installation = office.installation(customer=customer, address="Hesthús 3")
    office.customer("Anna Önnudóttir")
    (invoice,) = office.bill("1991-01")
    meter, client = installation.meters.get(), office.client()
    for typed, found in [
        ("thordur", customer),
        ("ÆGISSON þórður", customer),
        ("010301-2038", customer),
        ("vidihlid 7", customer),
        ("hesthus", installation),
        (installation.number.lower(), installation),
        (meter.number, meter),
    ]:
        assert client.get("/search/", {"q": typed}).url == found.get_absolute_url(), typed
    assert invoice.get_absolute_url() in client.get("/search/", {"q": "1"}).text


@pytest.mark.parametrize("typed", ["%", "_", "' OR 1=1 --", "9" * 40, "\0", "²"])
def test_search_takes_text_as_text(office, typed):
    office.customer("Anna", address="Gata", kennitala="0101011119")
    assert "Nothing was found" in office.client().get("/search/", {"q": typed}).text


def test_the_home_page_lists_what_waits(office):
    installation = office.installation()
    office.read(installation, "1991-02-01", 9000, vouched=False)
    work = {one.url: one.count for one in office.client().get("/").context["work"]}
    assert work["/readings/doubtful/"] == 1 and work["/meters/?show=unread"] == 1


@pytest.mark.django_db(transaction=True)
def test_setup_is_safe_to_repeat(tmp_path):
    (profile := tmp_path / "utility.json").write_text(json.dumps(PROFILE))
    for _ in range(2):
        call_command("setup", "--profile", profile, "--schedule", "rarik", "husavik")
    assert (Profile.objects.get().name, Profile.history.count()) == (PROFILE["name"], 1)
    assert PublishedVersion.objects.count() == 3


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    ("content", "schedule", "message"),
    [
        ("{", "rarik", "not JSON"),
        (json.dumps({**PROFILE, "nmae": "x"}), "rarik", "no field named nmae"),
        (json.dumps({**PROFILE, "kennitala": "12"}), "rarik", "ten digits"),
        (json.dumps(PROFILE), "atlantis", "atlantis"),
    ],
)
def test_setup_refuses_and_stores_nothing(tmp_path, content, schedule, message):
    (profile := tmp_path / "utility.json").write_text(content)
    with pytest.raises(CommandError, match=message):
        call_command("setup", "--profile", profile, "--schedule", schedule)
    assert not Profile.objects.exists() and not PublishedVersion.objects.exists()


def test_the_demo_keeps_out_of_a_database_in_use(office):
    with pytest.raises(CommandError, match="not empty"):
        call_command("demo")
    call_command("demo", "--if-empty")
    assert not Profile.objects.get().is_demo
