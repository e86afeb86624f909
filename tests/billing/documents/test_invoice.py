from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.documents.invoice.chart import use_chart
from billing.documents.invoice.page import render_invoice
from billing.invoices.drafts import Draft
from billing.invoices.models import Part
from billing.invoices.operations import credit_note_for, issue, issue_one_off
from connections.metering.meters import NewMeter, exchange_meter
from connections.metering.spans import Figures
from tariffs.rating.lines import Kind, Line, Tax
from tests.support.pdfs import pages_of, text_of
from utility.profile.models import Profile

pytestmark = pytest.mark.any_database

DAY = date(2024, 3, 1)


def fee(amount, name="Gjald", tax=Tax.ADDED, rate=24, **more):
    amount = Decimal(amount)
    return Line(Kind.FEE, name, name, None, Decimal(1), "each", amount, amount, tax, Decimal(rate), **more)


def english(office, *args, **facts):
    return office.installation(*args, customer=office.customer(language="en"), **facts)


def one_off(office, lines, **options):
    return issue_one_off(office.customer(language="en"), lines, DAY, by=None, **options)


def shows(invoice, *phrases, pages=1):
    data = render_invoice(invoice)
    text = text_of(data)
    assert [phrase for phrase in phrases if phrase not in text] == [], text
    assert len(pages_of(data)) == pages
    assert len(data) < 50_000
    return text


def test_an_ordinary_bill_holds_what_the_law_asks(office):
    office.read(office.installation(), "1991-02-01", 1412)
    text = shows(
        office.bill("1991-01")[0],
        *("Reikningur", "Nr. 1", "Útgáfudagur 01.02.1991", "Síða 1 / 1"),
        *("Rafveita Dæmavíkur", "Kennitala 410160-2938", "VSK-nr. 99999"),
        *("Þórður Jónsson Öldugata 1 550 Dæmavík", "Kennitala kaupanda 010100-0019"),
        "M2 01.01.1991 1.000 01.02.1991 1.412 412 kWh",
        "01.01.1991–31.01.1991 412 kWh 6,03 24,5% 2.484,36",
        # 3.080 × 31 / 365, and then 24,5% of 2.745,95.
        "24,5% 261,59",
        "Sala með 24,5% VSK 2.745,95 672,76 3.418,71",
        *("Aurajöfnun 0,29", "Til greiðslu 3.419 kr.", "Gjalddagi 01.02.1991", "Eindagi 11.02.1991"),
        *("Bankareikningur 0000-26-000001", "Tilvísun 1", "dráttarvextir frá gjalddaga, 01.02.1991"),
        "Notkun eftir mánuðum, kWh",
    )
    assert "Sýnishorn" not in text


def test_it_prints_only_what_the_invoice_stored(office):
    home = office.installation()
    office.read(home, "1991-02-01", 1412)
    (invoice,) = office.bill("1991-01")
    before = text_of(render_invoice(invoice))
    Profile.objects.update(name="Önnur veita", bank_account="1111-26-111111")
    type(invoice.customer).objects.update(name="Annar maður", language="en")
    invoice.refresh_from_db()
    with CaptureQueriesContext(connection) as queries:
        assert text_of(render_invoice(invoice)) == before
    # The lines, and whether this is a demo.
    assert len(queries) == 2


def test_exempt_heating_stands_apart_from_taxed_use(office):
    office.read(english(office, "C.1", heating_share="0.85", subsidised=True), "1991-02-01", 4000)
    text = shows(office.bill("1991-01")[0], "450 kWh 3,00 24,5% 1.350,00", "2.550 kWh 3,00 – 7.650,00")
    assert text.index("1.350,00") < text.index("Exempt from tax") < text.index("7.650,00")
    assert text.index("7.650,00") < text.index("Items that bear no tax") < text.index("Subsidy")


def test_subsidy_and_discount(office):
    office.read(english(office, "C.1", heating_share=1, subsidised=True), "1991-02-01", 4000)
    shows(
        office.bill("1991-01")[0],
        *("3.000 kWh −0,63 – −1.890,00", "3.000 kWh −0,16 – −480,00"),
        # 9.000 and 11.600 × 31 / 365.
        *("Exempt from tax 9.985,21", "Items that bear no tax −2.370,00", "To pay 7.615 kr."),
    )


def test_an_estimate_says_so(office):
    english(office, annual_kwh=4500)
    (invoice,) = office.bill("1991-01")
    kwh = invoice.details["estimate"]["kwh"]
    text = shows(invoice, "Estimated bill", f"estimated at {kwh} kWh", "4.500 kWh a year", "pale bars")
    assert "Later reading" not in text


@pytest.mark.parametrize(
    ("payment", "phrases"),
    [
        (3000, ["no. 1, 2 −6.000 kr.", "Difference 2.453 kr.", "To pay 2.453 kr.", "How to pay"]),
        (5000, ["Credit note", "Difference −1.547 kr.", "In your favour 1.547 kr.", "Nothing to pay"]),
    ],
)
def test_equal_payments_and_their_settlement(office, payment, phrases):
    home = english(office)
    home.tenancies.update(monthly_payment=payment)
    shows(office.bill("1991-01")[0], "your equal monthly payment", f"To pay {payment // 1000}.000 kr.")
    office.bill("1991-02")
    office.read(home, "1991-04-01", 2000)
    # (1.000 × 6,03 + 3.080 × 90 / 365) × 1,245.
    text = shows(office.bill("1991-03")[0], "by readings 8.453 kr.", "Billed earlier on estimate", *phrases)
    assert ("Final due date" in text) == (payment == 3000)


def test_a_final_bill_with_an_exchanged_meter(office):
    home = english(office)
    day, new = date(1991, 1, 11), NewMeter("NEW", Decimal(5), 6, Decimal(10))
    exchange_meter(home.meters.get(), Figures(day, Decimal(1100)), new, by=office.clerk, today=day)
    office.read(home, "1991-01-21", 17)
    home.tenancies.update(end=date(1991, 1, 21))
    shows(
        office.bill("1991-01")[0],
        *("Final bill", "your last bill", "Multiplier", "220 kWh 6,03 24,5% 1.326,60"),
        "M2 01.01.1991 1.000 11.01.1991 1.100 1 100 kWh",
        "NEW 11.01.1991 5 21.01.1991 17 10 120 kWh",
    )


def test_peaks(office):
    office.read(english(office, "B.1", annual_kwh=120_000), "1991-02-01", 11_000, kw="42.5", kvar=12)
    shows(office.bill("1991-01")[0], "Peak 42,5 kW · Reactive peak 12 kVAr")


def test_time_bands_are_named(office):
    span = {"meter": "M1", "multiplier": "1", "from": "2024-01-01", "to": "2024-02-01"}
    span |= {"opening": "0", "closing": "1500", "kwh": "1500", "bands": {"low": "1200", "gone": "300"}}
    place = {"number": "7", "address": "Gata 1", "bands": {"low": {"is": "nótt", "en": "night"}}}
    draft = Draft(office.customer(), [(Part.CHARGE, fee(100))], {"readings": [span], "installation": place})
    shows(issue([draft], DAY, by=None)[0], "Nótt 1.200 kWh", "Gone 300 kWh")


def test_sales_tax_inside_the_prices_of_1988(office):
    line = fee(1250, tax=Tax.INCLUDED, rate=25, version=date(1988, 5, 1))
    text = shows(one_off(office, [line]), "25% sales tax in the price 1.000,00 250,00 1.250,00")
    assert "With VAT" not in text


def test_a_price_list_that_states_no_tax(office):
    text = shows(one_off(office, [fee(700, tax=Tax.NONE, rate=0)]), "No tax stated 700,00", "Total 700 kr.")
    assert "With VAT" not in text


def test_a_one_off_with_two_rates_a_contract_and_a_note(office):
    lines = [fee(1000, contract="Harbour 2024"), fee(2000, rate=11), fee(555, tax=Tax.INCLUDED, rate=11)]
    text = shows(
        one_off(office, lines, note="Work at the pier.\nOrder 17."),
        *("Work at the pier. Order 17.", "Gjald * 1", "* Under contract: Harbour 2024"),
        *("24% VAT added 1.000,00 240,00 1.240,00", "11% VAT added 2.000,00 220,00 2.220,00"),
        *("11% VAT in the price 500,00 55,00 555,00", "Total 3.500,00 515,00 4.015 kr."),
    )
    assert "Installation" not in text


def test_a_credit_note_and_its_replacement_name_the_invoice(office):
    wrong = one_off(office, [fee(1000)])
    anew = Draft(wrong.customer, [(Part.CHARGE, fee(500))], replaces=wrong)
    credit, replacement = issue([credit_note_for(wrong, note="Wrong fee."), anew], DAY, by=None)
    text = shows(credit, "Credit note", "No. 2", "cancels invoice no. 1", "Wrong fee.", "−240,00 −1.240 kr.")
    assert "Bank account" not in text
    shows(replacement, "replaces invoice no. 1", "To pay 620 kr.", "Payment reference 3")


def test_a_partial_credit_does_not_claim_to_cancel(office):
    invoice = one_off(office, [fee(1000)])
    draft = Draft(invoice.customer, [(Part.CHARGE, fee(-100))], {"refers_to": {"credits": invoice.number}})
    text = shows(issue([draft], DAY, by=None)[0], "credit against invoice no. 1", "In your favour 124 kr.")
    assert "cancels" not in text


def test_many_lines_run_on_under_their_heading(office):
    invoice = one_off(office, [fee(100, f"Lamp {n}") for n in range(90)])
    shows(
        invoice, *(f"Lamp {n} 1 pcs 100,00" for n in range(90)), "Total 9.000,00 2.160,00 11.160 kr.", pages=3
    )
    for number, page in enumerate(pages_of(render_invoice(invoice)), 1):
        assert "Unit price" in page
        assert "Invoice No. 1" in page
        assert f"Page {number} / 3" in page


def test_long_names_and_markup_stay_text(office):
    markup = '<b>Łukasz</b> & <img src="/static/icon.svg">'
    customer = office.customer(f"{markup} {'Sigurbjörnsson ' * 7}", address="Langagata " * 9)
    lines = [fee(987_654_321, f"{markup} {'orð ' * 40}{'x' * 120} endir")]
    invoice = issue_one_off(customer, lines, DAY, by=None, note=markup)
    text = shows(invoice, "endir", "987.654.321,00", "550 Dæmavík")
    assert (text.count(markup), text.count("Sigurbjörnsson"), text.count("orð")) == (3, 7, 40)


def test_the_chart_is_to_scale():
    chart = use_chart([("2024-01-01", "400000", False), ("2024-02-01", "100000", True)])
    assert ("v-23.00" in chart.measured, "v-5.75" in chart.estimated) == (True, True)
    assert (chart.unit, chart.labels.split()[13:]) == ("MWh", ["400", "100"])
    assert use_chart([("2024-01-01", "0", False)]) is None


def test_a_heated_homes_settlement_fits_one_page(office):
    home = office.installation("C.1", start="2024-01-01", annual_kwh=30_000, heating_share=1, subsidised=True)
    office.bill("2024-01")
    office.read(home, "2024-03-01", 7000)
    shows(office.bill("2024-02")[0], "Áætlunarreikningar nr. 1", "6.000 kWh −0,63 – −3.780,00", "Mismunur")
