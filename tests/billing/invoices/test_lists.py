from datetime import date

from django.utils import translation

from billing.explain.queries import explain
from billing.invoices.operations import issue_one_off
from tariffs.price_lists.queries import price_book
from tariffs.rating.fees import fee_lines


def test_a_fee_invoice_says_what_it_is_for(office):
    site, day = office.installation(), date(1991, 2, 1)
    (bill,) = office.bill("1991-01")
    fee = issue_one_off(bill.customer, fee_lines(price_book(), "rarik", "closing", day), day, by=office.clerk)
    (line,) = fee.lines.all()
    rows = office.client().get("/invoices/").context["table"].paginated_rows
    assert [row.get_cell("installation") for row in rows] == [line.description_en, str(site)]
    assert line.description_en in office.client().get(bill.customer.get_absolute_url()).text
    with translation.override("is"):
        assert explain(fee).lines[0].price_list == "Rafmagnsveitur ríkisins"
