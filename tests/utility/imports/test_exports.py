import io
from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction

from connections.installations.operations import set_terms, start_tenancy
from connections.metering.meters import NewMeter, exchange_meter
from connections.metering.spans import Figures
from tariffs.price_lists.operations import load_bundled_schedule
from tariffs.rating.inputs import Facts, Terms
from utility.imports.exporter import all_exporters
from utility.imports.importer import all_importers
from utility.imports.operations import import_file
from utility.spreadsheets.export import write_table
from utility.spreadsheets.reader import read_table
from utility.spreadsheets.template import template

KINDS = ("customers", "installations", "readings")


def exported(kind, file_format, language="en"):
    stream = io.BytesIO()
    write_table(stream, file_format, *all_exporters()[kind].table(language))
    return stream.getvalue()


def live_a_little(office):
    """A change of tariff, a vacancy with a new meter, a new customer, and some awkward values."""
    home = office.installation(customer=office.customer("=1+1; „Jón“", phone="+354 000 0000", language="en"))
    office.read(home, "1991-02-01", "1380.125")
    set_terms(home, Terms(date(1991, 2, 1), "rarik", "C.1", Facts(heating_share=Decimal("0.855"))))
    office.read(home, "1991-03-01", 1730)
    home.tenancies.update(end=date(1991, 3, 1))
    day = date(1991, 4, 1)
    new = NewMeter("007", Decimal("1.234"), 5, Decimal(40))
    exchange_meter(home.meters.get(), Figures(day, Decimal(1730)), new, by=None, today=day)
    start_tenancy(home, office.customer(), date(1991, 5, 1))
    office.read(home, "1991-06-01", 9000, vouched=False)
    rooms = (Decimal("12.125"), Decimal(20))
    office.installation("A.5", set_kw=6, rooms_m2=rooms, rentals=("single-phase", "three-phase"))
    office.installation("B.2", schedule="reykjavik", start="1992-01-01", metered=False, set_kw=2)


@pytest.mark.parametrize(("file_format", "language"), [("csv", "en"), ("xlsx", "is")])
def test_the_register_imports_again_into_an_empty_database(office, file_format, language):
    def bring_in(kind):
        outcome = import_file(kind, files[kind], by=None, today=date(1993, 1, 1))
        assert outcome.problems == []
        return outcome

    load_bundled_schedule("reykjavik")
    with transaction.atomic():
        live_a_little(office)
        files = {kind: exported(kind, file_format, language) for kind in KINDS}
        before = {kind: exported(kind, "json") for kind in KINDS}
        assert [bring_in(kind).new for kind in KINDS] == [0, 0, 0]
        transaction.set_rollback(True)
    assert [bring_in(kind).new for kind in KINDS] == [4, 6, 4]
    assert {kind: exported(kind, "json") for kind in KINDS} == before


@pytest.mark.parametrize("kind", all_importers())
def test_a_template_has_icelandic_headers_and_reads_back(kind):
    columns = all_importers()[kind].columns
    assert all(column.aliases for column in columns)
    for language in ("is", "en"):
        table = read_table(template(columns, "csv", language), columns)
        assert (len(table.rows), table.warnings, len(table.headers)) == (1, [], len(columns))


def test_a_list_too_long_for_excel_says_so_and_keeps_its_filter(office, monkeypatch):
    monkeypatch.setattr("utility.spreadsheets.export._SHEET_ROWS", 1)
    office.customer()
    response = office.client().get("/customers/", {"q": "thordur", "export": "xlsx"}, follow=True)
    assert response.redirect_chain == [("/customers/?q=thordur", 302)] and "as CSV" in response.text
