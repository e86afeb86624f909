from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from connections.cutoffs.models import Cutoff, Group
from tariffs.price_lists.operations import load_bundled_schedule
from utility.imports.operations import import_file
from utility.messages import Message


def bring_in(*rows, header="start,end,tariffs,cause,notified_at"):
    return import_file("cut-offs", "\n".join([header, *rows]).encode(), by=None, today=date(2002, 1, 1))


def found():
    cutoffs = Cutoff.objects.order_by("start", "id")
    return [" ".join(str(Message.from_json(one["message"])) for one in cutoff.breaches) for cutoff in cutoffs]


@pytest.mark.parametrize(
    "place, cuts",
    [
        ("rarik C.1", {"10:00-11:30": "", "17:00-18:30": ""}),
        ("rarik C.1", {"10:00-11:31": "91 minutes at a stretch"}),
        ("rarik C.1", {"10:00-11:00": "", "11:00-12:00": "120 minutes at a stretch"}),
        ("rarik C.1", {"08:00-08:10": "", "10:00-10:10": "", "17:00-17:10": "number 3"}),
        ("rarik C.2", {"07:00-22:00": ""}),
        ("rarik C.2", {"07:00-15:00": "", "15:30-23:00": "930 minutes"}),
        ("rarik C.2", {"06:59-08:00": "outside 07:00–23:00"}),
        ("borgarnes 31.3", {"09:00-11:00": "", "10:00-11:30": "", "20:00-20:01": "151 minutes"}),
        ("hafnarfjordur D5", {"10:30-12:30": "", "17:00-18:00": "outside 10:30–12:30, 17:15–19:15"}),
    ],
)
def test_hours_a_day_and_windows(office, place, cuts):
    schedule, tariff = place.split()
    load_bundled_schedule(schedule)
    office.installation(tariff, schedule=schedule, start="2001-01-01")
    rows = [f"2001-02-15 {times[:5]},2001-02-15 {times[6:]},{tariff},," for times in cuts]
    assert bring_in(*rows).problems == []
    for expected, breach in zip(cuts.values(), found(), strict=True):
        assert expected in breach if expected else not breach


def test_a_cut_over_midnight_counts_on_each_of_its_days(office):
    load_bundled_schedule("borgarnes")
    office.installation("31.2", schedule="borgarnes")
    bring_in("2001-02-15 22:30,2001-02-16 01:00,31.2,,")
    bring_in("2001-02-16 12:00,2001-02-16 12:31,31.2,,")
    assert found() == ["", "31.2: It brings 2001-02-16 to 91 minutes without supply. The limit is 1.5 hours."]


def test_each_installation_is_held_to_its_own_season(office):
    load_bundled_schedule("reykjavik")
    _long, short = (
        office.installation("R.1", schedule="reykjavik", start="2001-01-01", cutoff_season=season)
        for season in ("nov-feb", "dec-jan")
    )
    bring_in("2001-02-15 10:00,2001-02-15 12:00,R.1,,")
    assert found() == ["R.1: It falls outside the cut-off season, 01.12.–31.01."]
    assert Cutoff.objects.get().breaches[0]["installations"] == [short.pk]


def test_non_firm_energy_takes_an_hours_notice_except_for_load_control(office):
    office.installation("non-firm")
    causes = ["fault,2001-02-01 09:00", "overload,2001-02-02 09:01", "Bilun,", "load-control,"]
    bring_in(
        *(
            f"2001-02-0{day} 10:00,2001-02-0{day} 20:00,non-firm,{cause}"
            for day, cause in enumerate(causes, 1)
        )
    )
    assert found() == [
        "",
        "non-firm: The notice was 59 minutes. It takes 60.",
        "non-firm: No notice was given. It takes 60 minutes.",
        "",
    ]


def test_an_import_names_bad_rows_and_skips_what_is_stored(office):
    plain, _heated = office.installation(), office.installation("C.1")
    header, good = "start,end,tariffs,installations", "2001-02-01 10:00,2001-02-01 11:00,c.1,"
    bad = [
        "2001-02-02 10:00,2001-02-02 09:00,C.1,",
        "2001-02-03 10:00,2001-02-03 11:00,A.1,",
        f"2001-02-04 10:00,2001-02-04 11:00,,{plain.number}",
        "2001-02-05 10:00,2001-02-05 11:00,,",
        "2003-02-05 10:00,2003-02-05 11:00,C.1,",
    ]
    problems = bring_in(good, *bad, header=header).problems
    assert [one.column for one in problems] == ["end", "tariffs", "installations", "tariffs", "end"]
    assert not Cutoff.objects.exists()
    assert [bring_in(good, header=header).new for _ in range(2)] == [1, 0]


def test_a_long_log_shares_its_group_and_takes_no_more_queries(office):
    for _ in range(3):
        office.installation("C.1")

    def queries(month, days):
        with CaptureQueriesContext(connection) as made:
            bring_in(
                *(f"2001-{month}-{day:02} 10:00,2001-{month}-{day:02} 12:00,C.1,," for day in range(1, days))
            )
        return len(made)

    queries("01", 2)
    assert queries("03", 3) == queries("05", 29)
    assert Group.objects.get().size == 3


def test_a_clerk_logs_reviews_and_removes(office, desk):
    site = office.installation("C.1")

    def log(start, end, **group):
        times = {"start": f"02.04.1991 {start}", "end": f"02.04.1991 {end}", "cause": "load-control"}
        return desk.errors(desk.clerk.post("/cut-offs/new/", times | (group or {"tariffs": ["rarik:C.1"]})))

    assert (
        log("17:00", "18:00")
        == log("12:00", "13:00", installations=site.number)
        == log("08:00", "09:00")
        == []
    )
    assert log("08:00", "09:00") == ["This cut-off is already in the log."]
    last, _middle, first = Cutoff.objects.all()
    assert "breach their limits" in desk.clerk.get("/").text
    assert "cut-off number 3" in desk.clerk.get(site.agreements.get().get_absolute_url()).text
    desk.clerk.post(f"/cut-offs/{last.pk}/review/", {"review": "Klukka stillt"})
    assert "breach their limits" not in desk.clerk.get("/").text
    desk.clerk.post(f"/cut-offs/{first.pk}/remove/")
    assert found() == ["", ""]
