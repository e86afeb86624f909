from datetime import date
from io import BytesIO

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pypdf import PdfReader

from connections.agreements.models import Agreement
from connections.agreements.subsidies import subsidies_of
from connections.contracts.models import Contract
from connections.customers.models import Customer
from connections.installations.models import Installation
from connections.installations.moves import Move, Newcomer, record_move
from connections.installations.operations import set_terms
from connections.metering.loading import load_supplies, load_supply
from connections.metering.spans import Figures
from tariffs.price_lists.operations import load_bundled_schedule
from tariffs.rating.inputs import Facts, Terms
from utility.imports.operations import import_file
from utility.periods import Period

NO_AGREEMENT = "Tariff C.1 needs an agreement on interruptible supply, and none is in force on 1991-02-01."


def tariffs(site):
    return [(str(terms.start), terms.tariff) for terms in site.terms.all()]


def energy(invoice):
    return [(line.tariff, str(line.amount)) for line in invoice.lines.filter(kind="energy")]


def move(office, site, day, value, **more):
    figures = Figures(day, value)
    record_move(
        site, Move(day, figures, newcomer=Newcomer("0202022020", "Nýr"), **more), by=office.clerk, today=day
    )


def test_a_bill_is_parked_until_the_application_is_approved(office, desk):
    site = office.installation("C.3", heating_share=1)
    set_terms(site, Terms(date(1991, 2, 1), "rarik", "C.1", Facts(heating_share=1)))
    office.read(site, "1991-03-01", 6900)
    assert desk.parked("1991-02") == [NO_AGREEMENT]
    assert "See to it" in desk.clerk.get(site.get_absolute_url()).text
    request = desk.submit(desk.apply(site))
    assert desk.parked("1991-03") == [NO_AGREEMENT]
    desk.decide(request)
    # 100 kWh a day: January at 4.19 and February at 3.00.
    assert energy(office.bill("1991-04")[0]) == [("C.3", "12989.00"), ("C.1", "8400.00")]
    assert "See to it" not in desk.clerk.get(site.get_absolute_url()).text


def test_choosing_the_tariff_leads_to_the_application(office, desk):
    site = office.installation("C.3")
    given = {"tariff": "rarik:C.2", "start": "01.05.1991", "heating_share": "0,9"}
    page = desk.clerk.post(f"/installations/{site.pk}/terms/", given, follow=True)
    form = page.context["form"]
    assert [str(form[name].value()) for name in given] == ["rarik:C.2", "1991-05-01", "0,9"]
    assert tariffs(site) == [("1991-01-01", "C.3")]
    draft = desk.apply(site, **given)
    assert desk.clerk.post(f"/installations/{site.pk}/terms/", given).url == draft.get_absolute_url()
    desk.approve(draft)
    assert site.terms.last().facts == {"heating_share": "0.9"}


def test_a_new_installation_on_a_contract_tariff_leads_to_the_draft(office, desk):
    given = {"customer": office.customer().kennitala, "address": "Virkjun 1", "tariff": "rarik:standby"}
    given |= {"start": "01.04.1991", "meter": "7", "start_reading": "0", "multiplier": "1"}
    page = desk.clerk.post("/installations/new/", given, follow=True)
    assert page.context["form"]["offer"].value() == "rarik:standby:standby"


@pytest.mark.parametrize(
    "tariff, given, objection",
    [
        ("rarik:C.1", {"premises": "other"}, "only for homes"),
        ("rarik:C.1", {"conditions_met": []}, "transformers can carry"),
        ("rarik:C.1", {"applied_on": "11.04.1991"}, "must have been received"),
        ("borgarnes:31.2", {"yearly_kwh": "5999", "rentals": ["R2"]}, "at least 6000 kWh"),
        ("borgarnes:31.2", {}, "must be rented"),
        ("hafnarfjordur:D5", {"premises": "cottage"}, "not for cottages"),
        ("hafnarfjordur:D5", {"conditions_met": list("bcde")}, "heat demand"),
        ("hafnarfjordur:D5", {"conditions_met": list("bcdf")}, "no sockets"),
        ("hafnarfjordur:D5", {"yearly_kwh": "200000"}, "less than 200000 kWh"),
    ],
)
def test_an_application_is_held_to_the_price_lists_conditions(office, desk, tariff, given, objection):
    schedule = tariff.partition(":")[0]
    load_bundled_schedule(schedule)
    met = {"rarik": ["grid"], "borgarnes": list("abcd"), "hafnarfjordur": list("bcdef")}[schedule]
    draft = desk.apply(
        office.installation(), **{"tariff": tariff, "start": "01.01.2001", "conditions_met": met} | given
    )
    (found,) = desk.objections(draft)
    assert objection in found
    assert desk.errors(desk.clerk.post(draft.url("submit")))


def test_a_forbidden_mix_is_caught_again_at_approval(office, desk):
    site, farm = office.installation("C.3"), office.installation("A.5", set_kw=10)
    request = desk.submit(desk.apply(site))
    Installation.objects.filter(pk=farm.pk).update(connection=site.connection)
    assert desk.decide(request) == ["Tariffs C.1 and A.5 cannot share a service connection."]
    assert tariffs(site) == [("1991-01-01", "C.3")]


def test_ending_moves_the_installation_to_the_stated_tariff(office, desk):
    site = office.installation("C.1", heating_share=1)
    agreement, given = (
        site.agreements.get(),
        {"start": "11.01.1991", "heating_share": "1", "reason": "Tenglar"},
    )
    led = desk.clerk.post(f"/installations/{site.pk}/terms/", given | {"tariff": "rarik:C.3"})
    assert led.url.startswith(agreement.url("end"))
    for needy in ("rarik:C.1", "rarik:C.2"):
        assert (
            "Choose one that does not" in desk.errors(desk.clerk.post(led.url, given | {"tariff": needy}))[0]
        )
    assert desk.errors(desk.clerk.post(led.url, given | {"tariff": "rarik:C.3"})) == []
    office.read(site, "1991-02-01", 4100)
    assert energy(office.bill("1991-01")[0]) == [("C.1", "3000.00"), ("C.3", "8799.00")]
    assert site.agreements.get().end == date(1991, 1, 11)


def test_the_facts_survive_choosing_the_next_tariff(office, desk):
    site = office.installation("C.1", heating_share="0.85", rentals=["single-phase"])
    given = {"tariff": "rarik:C.3", "start": "01.05.1991", "redraw": "1"}
    form = desk.clerk.post(site.agreements.get().url("end"), given).context["form"]
    assert (form["heating_share"].value(), form["rentals"].value()) == ("0,85", ["single-phase"])


def test_its_tariff_cannot_be_removed_from_under_it(office, desk):
    site = office.installation("C.3")
    desk.approve(desk.apply(site))
    response = desk.clerk.post(f"/installations/terms/{site.terms.last().pk}/remove/")
    assert desk.errors(response) == ["R000001 holds on tariff C.1, and must be ended first."]


def test_a_new_agreement_ends_the_old_and_keeps_the_subsidy(office, desk):
    site = office.installation("C.1", subsidised=True)
    desk.approve(desk.apply(site, tariff="rarik:C.2"))
    assert list(site.agreements.values_list("tariff", "end")) == [("C.2", None), ("C.1", date(1991, 2, 1))]
    assert site.terms.last().facts["subsidised"]


def test_an_agreement_follows_a_move_by_yearly_use_only(office):
    load_bundled_schedule("reykjavik")
    site, year = (
        office.installation("R.3", schedule="reykjavik", start="1992-01-01"),
        Period.year_of(date(1992, 1, 1)),
    )
    for code, is_covered in (("R.4", True), ("R.1", False)):
        set_terms(site, Terms(date(1992, 6, 1), "reykjavik", code, Facts(cutoff_season="dec-jan")))
        assert (load_supply(site.pk, year.start).lack_of_cover(year) is None) == is_covered


def test_the_pdf_has_the_chosen_cut_off_times_and_is_kept(office, desk):
    load_bundled_schedule("reykjavik")
    site = office.installation(customer=office.customer("<b>Ása</b>", language="en"))
    given = {"tariff": "reykjavik:R.1", "start": "01.01.1992", "cutoff_season": "dec-jan"}
    draft = desk.apply(site, conditions_met=["grid", "wiring"], **given)

    def text():
        pages = PdfReader(BytesIO(desk.clerk.get(draft.url("pdf")).content)).pages
        return " ".join(" ".join(page.extract_text() for page in pages).split())

    assert "This is a draft" in text()
    desk.approve(draft)
    first = text()
    for wanted in ("<b>Ása</b>", "10:00–12:30, 17:00–19:30", "1 December – 31 January", "no sockets"):
        assert wanted in first
    Customer.objects.update(name="Önnur")
    assert "This is a draft" not in first and text() == first


def test_an_import_takes_over_what_each_stretch_needs(office):
    first, second = (office.customer().kennitala for _ in range(2))
    rows = [
        "installation,kennitala,address,schedule,tariff,from,meter,start_reading,subsidised,moved_out,annual_kwh",
        f"1,{first},A 1,rarik,C.1,1991-01-01,1,0,yes,1991-02-01,9000",
        f"1,{second},A 1,rarik,C.1,1991-02-01,1,,no,,9000",
        f"1,{second},A 1,rarik,C.3,1991-03-01,1,,no,,9000",
        f"2,{first},A 2,rarik,standby,1991-01-01,2,0,,1991-02-01,9000",
        f"2,{second},A 2,rarik,standby,1991-02-01,2,,,,9000",
    ]
    outcome = import_file(
        "installations", "\n".join(rows).encode(), by=office.manager, today=date(1991, 4, 1)
    )
    assert outcome.problems == []
    columns = ("tenancy__customer__kennitala", "start", "end", "state")
    january, february = date(1991, 1, 1), date(1991, 2, 1)
    assert list(Agreement.objects.values_list(*columns)) == [(first, january, date(1991, 3, 1), "approved")]
    assert list(Contract.objects.values_list(*columns)) == [
        (second, february, None, "approved"),
        (first, january, february, "approved"),
    ]
    (subsidy,) = subsidies_of(Installation.objects.get(number="1"))
    assert (subsidy.start, subsidy.end, subsidy.granted[0].grounds) == (january, february, "taken-over")
    assert not any(line.contract for bill in office.bill("1991-01") for line in bill.lines.all())


def test_plain_bills_ask_nothing_and_the_others_once(office):
    def queries(tariffs):
        ids = [office.installation(tariff).pk for tariff in tariffs]
        with CaptureQueriesContext(connection) as made:
            for supply in load_supplies(ids, date(1991, 1, 1)).values():
                assert supply.lack_of_cover(Period.month_of(date(1991, 1, 1))) is None
        return len(made)

    queries(["A.1"])
    assert queries(["A.1"] * 3) + 2 == queries(["C.1", "standby"]) == queries(["C.1", "D.2", "standby"] * 3)


def test_a_recorded_subsidy_is_billed_for_its_days(office, desk):
    site = office.installation("C.2", heating_share=1)
    url = f"/installations/{site.pk}/"
    desk.clerk.post(f"{url}terms/", {"tariff": "rarik:C.2", "start": "15.01.1991", "subsidised": "on"})
    assert subsidies_of(site) == []
    desk.clerk.post(f"{url}subsidy/", {"start": "11.01.1991", "grounds": "dearer", "reference": "Mál 7"})
    desk.clerk.post(f"{url}subsidy/end/", {"start": "21.01.1991", "reason": "Hitaveita kom"})
    office.read(site, "1991-02-01", 4100)
    # Ten days of 100 kWh, at 0.38.
    assert sum(line.amount for line in office.bill("1991-01")[0].lines.filter(kind="subsidy")) == -380
    assert all(
        text in desk.clerk.get(url).text for text in ("11.01.1991–20.01.1991", "Mál 7", "Hitaveita kom")
    )


def test_a_subsidy_in_billed_time_goes_on_to_a_correction(office, desk):
    site, plain = office.installation("C.2"), office.installation()
    office.read(site, "1991-02-01", 2000)
    office.bill("1991-01")
    given = {"start": "01.01.1991", "grounds": "dearer", "reference": "Mál 8"}
    page = desk.clerk.post(f"/installations/{site.pk}/subsidy/", given, follow=True)
    # 1,000 kWh × (0.38 + 0.16).
    assert page.context["effect"].difference == -540
    assert desk.errors(desk.clerk.post(f"/installations/{plain.pk}/subsidy/", given)) == [
        "Tariff A.1 has no subsidy."
    ]


@pytest.mark.parametrize("is_kept", [False, True])
def test_a_move_keeps_the_agreement_and_ends_the_subsidy_unless_kept(office, desk, is_kept):
    site = office.installation("C.1", subsidised=True)
    move(office, site, date(1991, 1, 20), 1200, keeps_subsidy=is_kept)
    (subsidy,) = subsidies_of(site)
    assert (subsidy.end, subsidy.ended_by_move) == ((None, False) if is_kept else (date(1991, 1, 20), True))
    assert desk.parked("1991-01") == []


def test_a_contract_does_not_pass_to_the_next_customer(office, desk):
    site = office.installation("standby")
    move(office, site, date(1991, 1, 20), 1200)
    assert desk.parked("1991-01") == [
        "Tariff standby needs a special contract, and none is in force on 1991-01-20."
    ]
