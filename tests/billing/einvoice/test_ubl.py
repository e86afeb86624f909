import random
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from billing.claims.models import Agreement
from billing.einvoice.ubl import ubl_of
from billing.invoices.drafts import Draft
from billing.invoices.operations import credit_note_for, issue, issue_one_off
from connections.customers.models import Customer
from tariffs.price_lists.operations import load_bundled_schedule
from tariffs.rating.cases import parse_cases, rate_case
from tariffs.rating.lines import UNITS, Kind, Line, Tax
from tariffs.rating.loading import bundled_price_book
from tests.support.einvoices import broken_rules, parse
from utility.money import round_to_aurar
from utility.profile.models import Profile

pytestmark = pytest.mark.any_database

DAY = date(2024, 3, 1)
BUYER = "AccountingCustomerParty/Party"
SELLER = "AccountingSupplierParty/Party"


def fee(price, tax=Tax.ADDED, rate=24, quantity=1, name="Gjald", unit="each"):
    price, quantity = Decimal(price), Decimal(quantity)
    amount = round_to_aurar(price * quantity)
    return Line(Kind.FEE, name, name, None, quantity, unit, price, amount, tax, Decimal(rate))


def one_off(office, lines, customer=None, **options):
    return issue_one_off(customer or office.customer(), lines, DAY, by=None, **options)


def valid(invoice):
    data = ubl_of(invoice)
    assert broken_rules(data) == [], data.decode()
    document = parse(data)
    assert document.element.tag == ("CreditNote" if invoice.kind == "credit" else "Invoice")
    assert document.number("LegalMonetaryTotal/PayableAmount") == abs(invoice.total)
    return document


def taxes(document):
    paths = ("TaxCategory/ID", "TaxCategory/Percent", "TaxableAmount", "TaxAmount")
    return [tuple(map(part.text, paths)) for part in document.all("TaxTotal/TaxSubtotal")]


def figures(line):
    paths = ("InvoicedQuantity | CreditedQuantity", "Price/PriceAmount", "LineExtensionAmount")
    return tuple(map(line.text, paths))


@pytest.fixture
def bill(office):
    office.read(office.installation(), "1991-02-01", 1412)
    return office.bill("1991-01")[0]


def test_an_ordinary_bill(bill):
    document = valid(bill)
    expected = {
        "ID": "1",
        "DueDate": "1991-02-01",
        "AdditionalDocumentReference[DocumentDescription='EINDAGI']/ID": "1991-02-11",
        "InvoicePeriod/EndDate": "1991-01-31",
        "Note": "Mælir M2 sýndi 1.000 þann 01.01.1991 og 1.412 þann 01.02.1991: 412 kWh.",
        f"{SELLER}/PartyLegalEntity/CompanyID": "4101602938",
        f"{SELLER}/PartyTaxScheme/CompanyID": "IS99999",
        f"{BUYER}/EndpointID": "0101000019",
        f"{BUYER}/PostalAddress/StreetName": "Öldugata 1",
        "PaymentMeans[PaymentMeansCode='42']/PayeeFinancialAccount/ID": "000026000001",
        "LegalMonetaryTotal/PayableRoundingAmount": "0.29",
        "LegalMonetaryTotal/PayableAmount": "3419.00",
        "InvoiceLine/InvoicedQuantity[@unitCode='KWH']": "412",
    }
    assert {path: document.text(path) for path in expected} == expected
    assert "0000-26-000001" in document.text("PaymentTerms/Note")
    # 412 × 6,03 and 3.080 × 31 / 365.
    assert taxes(document) == [("S", "24.5", "2745.95", "672.76")]


def test_it_holds_only_what_the_invoice_stored(bill):
    before = ubl_of(bill)
    Profile.objects.update(name="Önnur veita", bank_account="1111-26-111111")
    Customer.objects.update(name="Annar maður", language="en")
    bill.refresh_from_db()
    assert ubl_of(bill) == before


@pytest.mark.parametrize(
    ("right", "wrong", "rules"),
    [
        (">3419.00<", ">3420.00<", ["BR-CO-16"]),
        (">6.03<", ">6.04<", ["R120"]),
        (">380<", ">393<", ["IS-R-001"]),
        (">000026000001<", ">1234<", ["IS-R-007"]),
        (">1991-02-11<", ">1991-01-11<", ["IS-R-010"]),
        ("<cbc:PostalZone>550</cbc:PostalZone>", "", ["IS-R-003", "IS-R-005"]),
        ('CompanyID schemeID="0196"', "CompanyID", ["IS-R-002", "IS-R-004"]),
    ],
)
def test_the_rules_catch_a_spoiled_document(bill, right, wrong, rules):
    assert broken_rules(ubl_of(bill).replace(right.encode(), wrong.encode())) == rules


def test_subsidised_heating_beside_taxed_use(office):
    office.read(office.installation("C.1", heating_share="0.85", subsidised=True), "1991-02-01", 4000)
    document = valid(office.bill("1991-01")[0])
    assert [row[:2] for row in taxes(document)] == [("S", "24.5"), ("E", "0")]
    assert {("2550", "3", "7650.00"), ("-3000", "0.63", "-1890.00")} <= set(map(figures, document.lines))


def test_two_rates(office):
    lines = [fee(1000), fee(500, rate=11), fee(200, Tax.EXEMPT, 0), fee(-50, Tax.NONE, 0)]
    assert taxes(valid(one_off(office, lines))) == [
        ("S", "24", "1000.00", "240.00"),
        ("S", "11", "500.00", "55.00"),
        ("E", "0", "150.00", "0.00"),
    ]


def test_tax_inside_the_prices_of_1988_is_taken_out(office):
    office.read(office.installation(start="1989-01-01"), "1989-02-01", 1412)
    assert [row[:2] for row in taxes(valid(office.bill("1989-01")[0]))] == [("S", "25")]
    document = valid(one_off(office, [fee(5, Tax.INCLUDED, 25, quantity=250)]))
    assert (figures(document.lines[0]), taxes(document)) == (
        ("250", "4", "1000.00"),
        [("S", "25", "1000.00", "250.00")],
    )


def test_a_price_list_that_states_no_tax_is_outside_vat(office):
    load_bundled_schedule("borgarnes")
    office.read(
        office.installation("21", schedule="borgarnes", start="1976-01-01", rooms_m2=[12]), "1976-02-01", 1412
    )
    document = valid(office.bill("1976-01")[0])
    assert [row[:2] for row in taxes(document)] == [("O", "")]
    assert not document.all("//PartyTaxScheme")


def test_demand_is_counted_in_plain_units_that_the_line_names(office):
    office.read(office.installation("B.1", annual_kwh=120_000), "1991-02-01", 11_000, kw="42.5", kvar=12)
    notes = valid(office.bill("1991-01")[0]).texts("InvoiceLine[InvoicedQuantity/@unitCode='C62']/Note")
    assert any("kW-" in note for note in notes)


@pytest.mark.parametrize(
    ("payment", "kind", "payable"), [(3000, "Invoice", 2453), (5000, "CreditNote", 1547)]
)
def test_equal_payments_and_their_settlement(office, payment, kind, payable):
    home = office.installation()
    home.tenancies.update(monthly_payment=payment)
    for month in ("1991-01", "1991-02"):
        assert valid(office.bill(month)[0]).number("//PayableAmount") == payment
    office.read(home, "1991-04-01", 2000)
    # (1.000 × 6,03 + 3.080 × 90 / 365) × 1,245 is 8.453.
    document = valid(office.bill("1991-03")[0])
    assert (document.element.tag, document.number("//PayableAmount")) == (kind, payable)
    assert document.all("*[LineExtensionAmount < 0]/Item")


def test_only_bills_issued_under_a_collection_agreement_ask_for_a_claim_to_be_paid(office):
    earlier = one_off(office, [fee(1000)])
    as_sent = ubl_of(earlier)
    Agreement.objects.create(id=1, template_code="037")
    later = valid(claimed := one_off(office, [fee(1000)]))
    assert later.text("PaymentMeans[PaymentMeansCode='9']/*/ID") == "000066000002"
    assert "0000-26-000001" in later.text("PaymentTerms/Note")
    assert ubl_of(earlier) == as_sent
    assert "kröfu" not in as_sent.decode()
    assert broken_rules(ubl_of(claimed).replace(b">000066000002<", b">1234<")) == ["IS-R-006"]


def test_credit_notes_name_their_invoice_and_have_no_due_dates(office):
    first, second = one_off(office, [fee(1000)]), one_off(office, [fee(1000)])
    (whole,) = issue([credit_note_for(first)], DAY, by=None)
    part = one_off(office, [fee(-100)], second.customer, against=second)
    for credit, number, line in ((whole, "1", ("1", "1000", "1000.00")), (part, "2", ("1", "100", "100.00"))):
        document = valid(credit)
        assert (document.text("BillingReference/*/ID"), figures(document.lines[0])) == (number, line)
        assert document.text("PaymentMeans[PaymentMeansCode='42']/*/ID") == "000026000001"
        assert "EINDAGI" not in document.texts("//DocumentDescription")


def test_a_line_keeps_its_price_where_rounding_has_added_up(office):
    line = replace(fee("8.438356", quantity=365), amount=Decimal("3080.05"))
    (written,) = valid(one_off(office, [line])).lines
    assert (figures(written), written.text("AllowanceCharge/Amount")) == (
        ("365", "8.438356", "3080.05"),
        "0.05",
    )


def test_a_bill_with_no_lines(office):
    assert len(valid(issue([Draft(office.customer(), [])], DAY, by=None)[0]).lines) == 1


def test_any_mix_of_lines_is_valid(office):
    chance, customer = random.Random(236), office.customer()
    standings = [(Tax.ADDED, 24), (Tax.ADDED, 11), (Tax.INCLUDED, 24), (Tax.EXEMPT, 0), (Tax.NONE, 0)]

    def line():
        price = Decimal(chance.randint(-(10**7), 3 * 10**7)).scaleb(-6)
        quantity = Decimal(chance.randint(-1, 2) * chance.randint(1, 10 ** chance.randint(4, 11))).scaleb(-4)
        return fee(price, *chance.choice(standings), quantity, unit=chance.choice(list(UNITS)))

    for _ in range(30):
        valid(one_off(office, [line() for _ in range(chance.randint(1, 8))], customer))


def test_every_worked_example_is_valid(office):
    customer, book = office.customer(), bundled_price_book()
    cases = parse_cases((Path(__file__).parents[2] / "tariffs" / "prices.json").read_text())
    for case in cases:
        invoice = one_off(office, rate_case(book, case).lines, customer)
        assert valid(invoice).number("//PayableAmount") == int(case["expected_total"]), case["name"]


def test_odd_text_stays_plain_text_and_a_town_may_be_missing(office):
    customer = office.customer("<b>Jón</b> & ]]>\r\n=1+1\x0b\x1b\ufffe", town="", address="Gata\n1")
    Profile.objects.update(vat_number="is 99999")
    invoice = one_off(office, [fee(10, name="\x07")], customer, note="Verk #123# <i>\nlokið")
    document = valid(invoice)
    assert document.text(f"{BUYER}/PartyName/Name") == "<b>Jón</b> & ]]> =1+1"
    assert document.texts(f"{BUYER}/PostalAddress/*[not(*)]") == ["Gata 1", "550"]
    assert document.text("Note") == "#AAI#Verk #123# <i> lokið"
    assert document.text(f"{SELLER}/PartyTaxScheme/CompanyID") == "IS99999"


def test_the_command_and_the_page_give_the_same_file(office, bill, tmp_path):
    call_command("document", "1", "--format", "ubl", "--output", tmp_path / "1.xml")
    auditor = office.client(office.auditor)
    assert "/invoices/1/ubl/" in auditor.get("/invoices/1/").text
    response = auditor.get("/invoices/1/ubl/")
    assert response["Content-Disposition"] == 'attachment; filename="reikningur-1.xml"'
    assert response.content == (tmp_path / "1.xml").read_bytes() == ubl_of(bill)


def test_a_buyer_without_a_street_is_refused(office, tmp_path):
    one_off(office, [fee(10)], office.customer(address=" "))
    with pytest.raises(CommandError, match="street and postcode"):
        call_command("document", "1", "--format", "ubl", "--output", tmp_path / "1.xml")
    assert "street and postcode" in office.client().get("/invoices/1/ubl/", follow=True).text
