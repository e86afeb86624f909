from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.core.management import CommandError, call_command
from django.utils import translation
from pypdf import PdfReader

from tariffs.price_lists.comparison import compare
from tariffs.price_lists.layout import lay_out
from tariffs.price_lists.models import PublishedVersion
from tariffs.price_lists.operations import publish_version
from tariffs.price_lists.queries import price_book, published_on
from tariffs.rating.loading import bundled_price_book, dump_version, parse_version
from tariffs.rating.repricing import list_prices

BOOK = bundled_price_book()
VERSIONS = [version for schedule in BOOK.schedules for version in BOOK.versions(schedule)]
RARIK_1988, RARIK_1991 = BOOK.versions("rarik")
NEW_TOWN = """
schedule: daemavik
valid_from: 2025-01-01
name: Rafveita Dæmavíkur
prices_are: before-vat
tariffs:
  H1: {name: Heimili, clause: 1. gr., charges: [{type: energy, price: 8.00}]}
"""


def figures(version, day):
    rows = (row for section in lay_out(version, BOOK, day).sections for row in section.rows)
    return {row.price.path: [figure and str(figure) for figure in row.figures] for row in rows}


@pytest.mark.parametrize("language", ["is", "en"])
@pytest.mark.parametrize("version", VERSIONS, ids=lambda version: f"{version.schedule} {version.valid_from}")
def test_every_price_is_laid_out(version, language):
    with translation.override(language):
        assert list(figures(version, version.valid_from)) == [price.path for price in list_prices(version)]
        assert compare(version, version).prices == compare(version, version).rules == []


def test_prices_are_shown_before_and_with_tax():
    then, now = figures(RARIK_1991, date(1991, 1, 1)), figures(RARIK_1991, date(2020, 1, 1))
    assert then["A.1/fixed"] == ["3080.00", "3834.60", None]
    assert then["C.1/energy"] == ["3.00", "3.74", "3.00"]
    assert now["C.1/energy"] == ["3.00", "3.72", "3.33"]
    assert now["C.1/subsidy"] == ["0.63", "0.63", None]
    assert now["wholesale/energy_winter"][:2] == ["1.809", "2.243"]
    assert [Decimal(figure) for figure in figures(RARIK_1988, date(1988, 5, 1))["fees/collection"]] == [
        480,
        600,
    ]


def test_the_page_gives_conditions_and_marks_what_is_uncertain(office):
    manager = office.client(office.manager)
    for schedule in ("husavik", "hafnarfjordur", "husavik"):
        manager.post("/prices/load/", {"schedule": schedule})
    assert PublishedVersion.objects.filter(schedule="husavik").count() == 1

    def read(schedule):
        return office.client(office.auditor).get(f"/prices/on/{schedule}/2020-01-01/", follow=True).text

    for words in (
        "Inferred from a damaged source",
        "mean of the year&#x27;s 4 highest",
        "Supplied only 1 June",
    ):
        assert words in read("rarik")
    assert "Date assumed" in read("husavik")
    assert "Prices missing" in read("hafnarfjordur")
    assert "weekends and holidays" in read("hafnarfjordur")
    assert manager.get("/prices/on/rarik/1900-01-01/").status_code == 404
    assert manager.get("/prices/on/rarik/never/").status_code == 404


def test_the_pdf_has_the_prices_and_who_entered_them(office):
    version = parse_version(NEW_TOWN.replace("Heimili", '"<b>Heimili</b>"'))
    published = publish_version(version, origin="staff", entered_by="Manager", approved_by="Manager2")
    pdf = office.client(office.auditor).get(f"/prices/{published.pk}/pdf/", {"vat": "01.01.2012"}).content
    text = PdfReader(BytesIO(pdf)).pages[0].extract_text()
    # 8.00 × 1.255
    for words in ("<b>Heimili</b>", "8,00", "10,04", "Approved by: Manager2"):
        assert words in text


def test_the_yaml_download_reads_back_the_same(office):
    published = published_on("rarik", date(1991, 1, 1))
    assert parse_version(office.client().get(f"/prices/{published.pk}/yaml/").text) == RARIK_1991


def test_a_comparison_shows_rules_as_well_as_prices(office):
    text = (
        dump_version(RARIK_1991)
        .replace("price: 9.04", "price: 90.40")
        .replace("at_least: 75", "at_least: 80")
    )
    comparison = compare(RARIK_1991, parse_version(text))
    assert [(change.price.path, change.percent, change.is_large) for change in comparison.prices] == [
        ("A.2/energy", 900, True)
    ]
    assert [(rule.place, rule.old, rule.new) for rule in comparison.rules] == [
        ("S.1/charges/demand/at_least", "75", "80")
    ]
    old, new = PublishedVersion.objects.all()
    assert "not like for like" in office.client().get("/prices/compare/", {"old": old.pk, "new": new.pk}).text


def test_setup_loads_a_file_once(transactional_db, tmp_path):
    path = tmp_path / "daemavik.yaml"
    path.write_text(NEW_TOWN, "utf-8")
    for _ in range(2):
        call_command("setup", "--schedule", str(path))
    assert [published.origin for published in PublishedVersion.objects.all()] == ["file"]

    for text, cause in [
        (NEW_TOWN.replace("8.00", "9.00"), "already has a different version"),
        (NEW_TOWN.replace("price:", "prise:"), "Line 7, tariffs/H1/charges/1/prise"),
        (NEW_TOWN.replace("2025-01-01", "2024-01-01\nvalid_until: 2025-06-30"), "overlaps"),
    ]:
        path.write_text(text, "utf-8")
        with pytest.raises(CommandError, match=cause):
            call_command("setup", "--schedule", str(path))
    with pytest.raises(CommandError, match="cannot be read"):
        call_command("setup", "--schedule", str(tmp_path / "missing.yaml"))
    assert price_book().versions("daemavik") == [parse_version(NEW_TOWN)]
