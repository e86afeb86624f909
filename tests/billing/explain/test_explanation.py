from datetime import date

from django.template.loader import render_to_string
from django.utils import translation
from django.utils.html import strip_tags

from billing.explain.queries import explain
from billing.invoices.models import Invoice
from billing.invoices.operations import credit_note_for, issue
from tariffs.price_lists.models import TaxRate


def body(invoice):
    with translation.override("en"):
        return render_to_string("billing/explain/bill.html", {"explanation": explain(invoice)})


def words(invoice):
    return " ".join(strip_tags(body(invoice).replace("><", "> <")).split())


def test_every_line_shows_its_readings_price_source_and_arithmetic(office):
    office.read(office.installation("B.1", annual_kwh=None, multiplier=10), "1991-02-01", 2000, kw=365)
    (bill,) = office.bill("1991-01")
    text = words(bill)
    for expected in (
        "1.000 (01.01.1991) → 2.000 (01.02.1991) × 10 = 10.000 kWh · 365 kW",
        "10.000 kWh × 1,91 kr.",
        "days: 31",
        "RARIK (State Electric Power Works), version of 01.01.1991 · Clause I. B.1, ákvæði 3",
        "The chargeable demand is 365 kW.",
        # 19,100 for energy, and 268,150 for demand.
        "1, 2 287.250,00 × 24,5% 287.250,00 70.376,25",
        "Rounding to whole krónur -0,25",
    ):
        assert expected in text
    url = f"/invoices/{bill.number}/explained/"
    assert url in office.client().get(bill.get_absolute_url()).text
    assert "268.150,00" in office.client(office.auditor).get(url).text


def test_it_rests_on_the_invoice_alone_and_links_to_nothing(office, django_assert_num_queries):
    site = office.installation(customer=office.customer("<b>Jón</b>"))
    office.read(site, "1991-02-01", 1400)
    (bill,) = office.bill("1991-01")
    before = body(bill)
    TaxRate.objects.update(standard=50)
    site.meters.update(number="other")
    bill = Invoice.objects.get()
    with django_assert_num_queries(1):
        assert body(bill) == before
    assert "href" not in before and "<b>" not in before


def test_estimates_settlements_included_tax_and_credit_notes_are_explained(office):
    site = office.installation(start="1989-01-01", annual_kwh=3650)
    assert "estimated at 310 kWh, from 3.650 kWh a year" in words(office.bill("1989-01")[0])
    office.read(site, "1989-03-01", 1600)
    (settlement,) = office.bill("1989-02")
    assert "Estimate taken back" in words(settlement) and "× 25 / (100 + 25)" in words(settlement)
    (credit,) = issue([credit_note_for(settlement, sequence=3)], date(1989, 3, 2), by=office.clerk)
    assert f"This cancels invoice {settlement.number}." in words(credit)
