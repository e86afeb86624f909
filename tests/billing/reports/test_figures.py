"""The expected figures follow from the table in the `quarter` fixture."""

from datetime import date
from decimal import Decimal

import pytest

from billing.invoices.operations import issue_one_off
from billing.ledger.models import Account
from billing.ledger.operations import Posting, post
from billing.reports import books, queries, unbilled
from billing.reports.models import MonthSums
from billing.reports.operations import set_account_numbers
from tariffs.rating.lines import Kind, Line, Tax
from utility.messages import Message
from utility.money import plain
from utility.periods import Period

YEAR = Period.year_of(date(1991, 1, 1))


def table(report, keys, figures):
    """Each row as one line of text."""
    return [
        " ".join(plain(row[name]) if isinstance(row[name], Decimal) else str(row[name]) for name in names)
        for row in report.by(*keys.split())
        for names in [f"{keys} {figures}".split()]
    ]


def agreed(report):
    assert [check for check in report.checks if check.difference] == []
    return [plain(check.booked) for check in report.checks]


def line(amount, kind=Kind.FEE, tax=Tax.ADDED, rate="24.5", **more):
    amount = Decimal(amount)
    return Line(kind, "x", "x", None, Decimal(1), "each", amount, amount, tax, Decimal(rate), **more)


def test_sales_follow_estimates_take_backs_and_credit_notes(quarter):
    report = queries.sales(YEAR)
    assert table(report, "month tariff", "kwh estimated_kwh energy fixed net") == [
        "1991-02-01 A.1 1000 0 6030 261.59 6291.59",
        "1991-02-01 C.1 4000 0 12000 985.21 12985.21",
        "1991-03-01 A.1 280 280 1688.4 236.27 1924.67",
        "1991-03-01 C.1 2000 0 6000 889.86 6889.86",
        "1991-04-01 A.1 320 -280 1929.6 261.59 2191.19",
        "1991-04-01 C.1 1000 0 3000 985.21 3985.21",
        "1991-05-01 C.1 -100 0 -300 0 -300",
    ]
    # Sales, the fee, and the discount on 6,310 kWh.
    assert agreed(report) == ["33967.73", "750", "-1009.6"]
    assert agreed(queries.sales(Period.month_of(date(1991, 3, 1)))) == ["8814.53", "-320"]


def test_vat_goes_by_two_months_and_keeps_exempt_turnover_apart(quarter):
    report = queries.vat(Period(date(1991, 2, 1), date(1991, 6, 1)))
    assert table(report, "period treatment rate", "taxable tax exempt outside") == [
        "1991-01-01 added 24.5 6291.59 1541.44 0 0",
        "1991-01-01 exempt 0 0 0 12985.21 0",
        "1991-01-01 none 0 0 0 0 -2693.9",
        "1991-03-01 added 24.5 4115.86 1008.38 0 0",
        "1991-03-01 exempt 0 0 0 10875.07 0",
        "1991-03-01 none 0 0 0 0 -2370",
        "1991-05-01 added 24.5 750 183.75 0 0",
        "1991-05-01 exempt 0 0 0 -300 0",
        "1991-05-01 none 0 0 0 0 79",
    ]
    assert agreed(report) == ["2733.57", "29732.83"]
    assert agreed(queries.vat(Period.month_of(date(1991, 3, 1))))[0] == "1008.38"


def test_vat_is_what_each_invoice_stated_at_each_rate(office):
    # 24% of 1.02 is 0.24 three times over, where 24% of 3.06 would be 0.73.
    for _ in range(3):
        issue_one_off(office.customer(), [line("1.02", rate=24), line(100, rate=11)], YEAR.start, by=None)
    assert table(queries.vat(YEAR), "rate", "taxable tax") == ["11 300 33", "24 3.06 0.72"]


def test_the_tax_inside_1988_prices_is_not_sales(office):
    office.read(office.installation(start="1988-06-01"), "1988-07-01", 2000)
    office.bill("1988-06")
    # A fifth of each is 20.004, but the invoice states 40.01.
    fees = [line("100.02", kind, Tax.INCLUDED, 25) for kind in (Kind.FEE, Kind.CONNECTION)]
    issue_one_off(office.customer(), fees, date(1988, 7, 2), by=None)
    year = Period.year_of(date(1988, 1, 1))
    # 5,890.00 + 2,860 × 30/366 = 6,124.43, of which a fifth is 1,224.89.
    assert table(queries.sales(year), "tariff", "kwh energy fixed net") == ["A.1 1000 4712 187.54 4899.54"]
    assert agreed(queries.sales(year)) == ["4899.54", "80.01", "80.02"]
    assert table(queries.vat(year), "treatment rate", "taxable tax") == ["included 25 5059.57 1264.9"]
    assert agreed(queries.vat(year)) == ["1264.9", "5059.57"]


def test_kwh_add_up_exactly(office):
    # As floats these are out by several ten-thousandths.
    sizes = ["99999999999.0001"] * 300 + ["0.0003"] * 100
    issue_one_off(
        office.customer(), [line(1, Kind.ENERGY, kwh=Decimal(one)) for one in sizes], YEAR.start, by=None
    )
    assert queries.sales(YEAR).by()[0]["kwh"] == Decimal("29999999999700.06")


def test_the_subsidy_claim_is_capped_and_corrected(quarter):
    report = queries.subsidy(YEAR)
    assert table(report, "month", "kwh amount") == [
        "1991-02-01 3410 2148.3",
        "1991-03-01 2000 1260",
        "1991-04-01 1000 630",
        "1991-05-01 -100 -63",
    ]
    [row] = queries.with_customers(report.by("customer"))
    assert (row["name"], row["kwh"], agreed(report)) == ("=1+1 <b>Ása</b>", 6310, ["3975.3"])


def test_the_journal_balances_under_the_utilitys_numbers(office, quarter):
    set_account_numbers({Account.SALES: "1010", Account.RECEIVABLE: "7610"}, by=office.manager)
    report = queries.journal(Period.month_of(date(1991, 2, 1)))
    # 7,833.03 rounds to 7,833, and 10,291.31 to 10,291.
    assert table(report, "number account", "debit credit") == [
        " discounts 545.6 0",
        " rounding 0.34 0",
        " subsidy 2148.3 0",
        " vat 0 1541.44",
        "1010 sales 0 19276.8",
        "7610 receivable 18124 0",
    ]
    assert agreed(report) == ["20818.24", "18124"]


def test_a_posting_that_no_invoice_explains_shows_as_a_difference(office, quarter):
    post(
        [Posting(YEAR.start, Message("Payment"), {Account.SALES: Decimal(-7), Account.BANK: Decimal(7)})],
        by=None,
    )
    assert queries.sales(YEAR).checks[0].difference == -7
    assert "Differs" in office.client().get("/reports/sales/?first=01.1991&last=12.1991").text


@pytest.mark.parametrize("report", [queries.sales, queries.vat, queries.subsidy])
def test_kept_sums_are_used_until_the_month_gets_another_invoice(office, quarter, monkeypatch, report):
    monkeypatch.setattr(books, "WORTH_KEEPING", 2)
    first = report(YEAR)
    assert (MonthSums.objects.count(), report(YEAR)) == (4, first)
    MonthSums.objects.filter(month="1991-02-01").update(rows=[])
    assert report(YEAR).checks[0].difference
    issue_one_off(office.customer(), [line(100)], date(1991, 2, 20), by=None)
    assert not any(check.difference for check in report(YEAR).checks)


def unbilled_on(day):
    report = unbilled.as_report(unbilled.work_out(date.fromisoformat(day)))
    figures = "read_kwh read estimated_kwh estimated billed_kwh billed kwh net"
    return table(report, "tariff", figures), agreed(report)


def test_unbilled_use_is_what_it_was_on_the_day_whatever_was_billed_later(office, quarter):
    assert unbilled_on("1991-02-28") == (
        ["A.1 0 0 280 1924.67 0 0 280 1924.67", "C.1 2000 6889.86 0 0 0 0 2000 6889.86"],
        ["0"],
    )
    # 43 days at 10 kWh: 2,592.90 + 362.85, less February's estimate.
    rows, on_account = unbilled_on("1991-03-15")
    assert (rows[0], on_account) == ("A.1 0 0 430 2955.75 -280 -1924.67 150 1031.08", ["603.79"])
    # The heater's reading counts as it has since been corrected.
    assert unbilled_on("1991-03-31")[0] == [
        "A.1 600 4115.86 0 0 -280 -1924.67 320 2191.19",
        "C.1 900 3685.21 0 0 0 0 900 3685.21",
    ]
    # A bill that was credited in May still stood in April.
    assert unbilled_on("1991-04-30")[0][1].startswith("C.1 0 0 ")
    assert unbilled_on("1990-12-31") == ([], ["0"])
    assert office.breaks() == []


def test_unbilled_use_is_read_then_estimated_and_names_what_it_leaves_out(office):
    office.read(office.installation(annual_kwh=3650), "1991-01-11", 1100)
    unknown = office.installation(annual_kwh=None)
    # 100 kWh and 10 days are 603.00 + 84.38. Then 210 kWh and 21 days are 1,266.30 + 177.21.
    assert unbilled_on("1991-01-31")[0] == ["A.1 100 687.38 210 1443.51 0 0 310 2130.89"]
    result = unbilled.work_out(date(1991, 1, 31))
    assert (result["left_out"], result["problems"][0][1]) == (1, unknown.number)
