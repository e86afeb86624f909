from datetime import date
from decimal import Decimal

import pytest
import time_machine

from billing.advice.models import Move
from billing.advice.operations import confirm_move, dismiss_move, find_moves
from billing.advice.queries import advice_for
from connections.installations.operations import set_terms
from tariffs.price_lists.operations import publish_version
from tariffs.rating.inputs import Facts, Terms
from tariffs.rating.loading import bundled_versions
from tariffs.rating.repricing import with_prices
from tariffs.rating.values import Text
from utility.messages import Refusal

pytestmark = pytest.mark.any_database

TODAY = date(1992, 1, 10)


def with_a_year(office, tariff, kwh, premises="", kw=None, start="1991-01-01", **more):
    site = office.installation(tariff, start=start, start_reading=0, digits=9, **more)
    site.premises = premises
    site.save()
    office.read(site, f"{int(start[:4]) + 1}-01-01", kwh, kw=kw)
    return site


def remarks(advice):
    return {one.code: " ".join(map(str, one.obstacles + one.conditions)) for one in advice.others}


def test_the_cheapest_open_tariff_is_advised_with_reasons_against_the_rest(office):
    advice = advice_for(with_a_year(office, "A.1", 10_000, "cottage"), TODAY)
    # (60,300 + 3,080) × 1.245, against (37,300 + 12,320) × 1.245.
    assert (advice.present.cost, advice.best.code, advice.best.saving) == (78_908, "A.4", 78_908 - 61_777)
    assert remarks(advice) == {
        "A.4": "",
        "A.5": "Tariff A.5 is only for farms.",
        "B.1": "It goes by peak demand, which has not been metered for the whole year.",
    }


@pytest.mark.parametrize("premises, possible", [("", "A.4"), ("home", None)])
def test_a_cottage_tariff_is_not_advised_unless_it_is_known_to_be_a_cottage(office, premises, possible):
    advice = advice_for(with_a_year(office, "A.1", 10_000, premises), TODAY)
    assert (advice.best, advice.possible and advice.possible.code) == (None, possible)


def test_a_tariff_that_cuts_the_supply_is_only_a_possibility(office):
    advice = advice_for(with_a_year(office, "C.3", 30_000), TODAY)
    assert (advice.best, advice.possible.code) == (None, "C.2")


def test_excess_that_was_never_metered_is_not_taken_to_be_none(office):
    advice = advice_for(with_a_year(office, "B.1", 5000, "farm", kw=20, set_kw=10), TODAY)
    assert advice.best.code == "A.1"
    assert "energy above a set demand" in remarks(advice)["A.5"]


def test_old_use_is_priced_at_todays_prices(office):
    site = with_a_year(office, "A.1", 10_000, start="1989-01-01")
    assert advice_for(site, date(2025, 1, 1)).present.cost == round(63_380 * Decimal("1.24"))


def test_less_than_a_year_gives_no_advice(office):
    site = office.installation()
    office.read(site, "1991-07-01", 3000)
    with pytest.raises(Refusal, match="takes a year"):
        advice_for(site, TODAY)
    assert "takes a year" in office.client().get(site.get_absolute_url()).text


@time_machine.travel(TODAY)
def test_advice_leads_on_to_the_change(office):
    site, client = with_a_year(office, "A.1", 10_000, "cottage"), office.client()
    assert "Tariff A.4 would save 17.131" in client.get(site.get_absolute_url()).text
    url = f"/installations/{site.pk}/advice/take/?tariff=rarik:A.4"
    assert url in client.get(f"/installations/{site.pk}/advice/").text
    assert client.post(url, {"start": "01.02.1992", "heating_share": "1"}).status_code == 302
    assert (site.terms.last().tariff, site.terms.last().facts) == ("A.4", {"heating_share": "1"})


@pytest.fixture
def heated(office):
    """On Reykjavík's night tariffs, at invented prices that break even at 205,000 kWh."""
    prices = {
        "R.3/energy": 3,
        "R.3/fixed": 5000,
        "R.4/energy_winter": 2,
        "R.4/energy_summer": 2,
        "R.4/fixed": 210_000,
    }
    version = with_prices(
        bundled_versions("reykjavik")[0], {path: Decimal(kr) for path, kr in prices.items()}
    )
    publish_version(version.model_copy(update={"source": Text.of("Tilbúin verð", "Invented prices")}))
    return lambda tariff, kwh: with_a_year(office, tariff, kwh, schedule="reykjavik", start="1993-01-01")


LATER = date(1994, 1, 10)


def test_moves_follow_the_three_thresholds(heated):
    for tariff in ("R.3", "R.4"):
        for kwh in (179_999, 190_000, 202_000, 210_000, 220_001):
            heated(tariff, kwh)
    assert find_moves(LATER) == find_moves(LATER) == 4
    assert sorted(Move.objects.values_list("from_tariff", "yearly_kwh", "to_tariff", "required")) == [
        ("R.3", 210_000, "R.4", False),
        ("R.3", 220_001, "R.4", True),
        ("R.4", 179_999, "R.3", True),
        ("R.4", 190_000, "R.3", True),
    ]


@time_machine.travel(LATER)
def test_a_clerk_finds_and_confirms_a_move(office, heated, django_capture_on_commit_callbacks):
    site, client = heated("R.3", 230_000), office.client()
    with django_capture_on_commit_callbacks(execute=True):
        client.post("/tariff-moves/look/")
    assert "Tariff moves to confirm" in client.get("/").text
    move = Move.objects.get()
    assert move.saving == 25_000 * Decimal("1.245")
    assert client.post(f"/tariff-moves/{move.pk}/confirm/", {"start": "01.02.1994"}).status_code == 302
    assert (site.terms.last().tariff, site.terms.last().start) == ("R.4", date(1994, 2, 1))
    assert (find_moves(LATER), Move.objects.get().state) == (0, "confirmed")
    assert "already been dealt with" in client.post(f"/tariff-moves/{move.pk}/dismiss/", {"note": "No"}).text


def test_a_dismissed_move_stays_away_for_a_year(office, heated):
    heated("R.3", 230_000)
    find_moves(LATER)
    dismiss_move(Move.objects.get(), "The plant is closing.", by=office.clerk, today=LATER)
    assert (find_moves(date(1995, 1, 9)), find_moves(date(1995, 1, 10))) == (0, 1)


def test_a_move_lapses_when_the_tariff_has_been_changed(office, heated):
    site = heated("R.3", 230_000)
    find_moves(LATER)
    set_terms(site, Terms(date(1994, 2, 1), "reykjavik", "A.4", Facts()))
    with pytest.raises(Refusal, match="has changed"):
        terms = Terms(date(1994, 3, 1), "reykjavik", "R.4", Facts())
        confirm_move(Move.objects.get(), terms, by=office.clerk, today=LATER)
    assert (find_moves(LATER), Move.objects.get().state) == (0, "lapsed")
