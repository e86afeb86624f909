import json
from datetime import date, datetime
from io import BytesIO

import pytest
from django.core.management import call_command
from openpyxl import Workbook

from billing.bank.claims import claim_account, claim_number, claim_number_in
from billing.bank.models import BankRow
from billing.bank.operations import return_to_queue
from billing.bank.queries import possible_payments, suggestions
from billing.ledger.models import Account
from billing.ledger.queries import account_balance
from billing.payments.models import Payment
from billing.payments.operations import book_interest
from tests.support.accounts import TODAY, charge, items, owed, pay, set_rate
from utility.imports.operations import import_file

KT, STRANGER = "0103012038", "8000000019"
OWN = "date;amount;kennitala;invoice;id"
SHORT = "Dagsetning;Mótaðili;Tilvísun;Texti;Upphæð;Staða"
CLAIMS = (
    "Kennitala;Greiðandi;Eindagi;Kröfunúmer;Upphæð;Fjármagnstekjuskattur;Dráttarvextir;Greidd upphæð;"
    "Greiðsludagur;Rst. Upphæð"
)
STATEMENTS = {
    "landsbankinn": (
        "Dags;Vaxtad;Banki;RB. Nr.;Fl.;Tnr/Seðilnr.;Tilvísun;Textalykill;Skýring greiðslu;Kennitala;Texti;"
        "Upphæð;Staða",
        "{day};{day};0101;7;01;;;03;Millifært;{kt};Þóra;{amount};",
    ),
    "arion": (
        "Dagsetning;Upphæð;Staða;Mynt;Skýring;Seðilnúmer;Tilvísun;Texti;Færslulykill;Vaxtadagur;Textalykill;"
        "Greiðslubanki;Bunkanúmer;Vaxtadagsetning;Nafn viðtakanda eða greiðanda;Númer;"
        "Kennitala viðtakanda eða greiðanda;Einkvæmur lykill",
        "{day};{amount};;ISK;Millifært;;;Þóra;01;{day};03;0301;1;{day};Þóra;1;{kt};K{serial}",
    ),
    "islandsbanki": (SHORT, "{day};Þóra;{kt};Millifært;{amount};"),
    "islandsbanki-old": (
        "Dags.;Seðilnr.;Tegund;Mótaðili;Tilvísun;Upplýsingar um færslu;Aðrar upplýsingar;Færslulykill;"
        "Textalykill;Upplýsingar;Kennitala móttakanda;Söluaðili;Innlausnarbanki;Vaxtadagsetning;"
        "Bókunardagur greiðslu;Upphæð;Upph.ISK;Staða",
        "{day};;Millifært;Þóra;;;;01;03;;{kt};;0515;{day};{day};{amount};{amount};",
    ),
}


@pytest.fixture
def customer(office):
    yield office.customer("Þóra Jónsdóttir", kennitala=KT)
    assert office.breaks() == []


def bring_in(*lines, kind="payments", **options):
    return import_file(kind, "\n".join(lines).encode(), by=None, today=TODAY, **options)


def as_workbook(lines):
    """As a spreadsheet holds it: real dates and numbers, and no leading zeros."""
    typed = {"05.02.1991": datetime.fromisoformat("1991-02-05"), "4.000": 4000, "-300 kr.": -300, KT: int(KT)}
    book, saved = Workbook(), BytesIO()
    for line in lines:
        book.active.append([typed.get(cell, cell) for cell in line.split(";")])
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("layout", STATEMENTS)
def test_each_banks_statement_counts_once_as_text_or_workbook(customer, layout):
    charge(customer, 10_000, "1991-02-01")
    header, row = STATEMENTS[layout]
    rows = [(KT, "4.000"), (KT, "4.000"), (KT, "-300 kr."), (STRANGER, "245.000,00")]
    lines = ["Yfirlit", "Reikningur;0000-26-000001", "", "Tímabil;febrúar", header]
    lines += [
        row.format(day="05.02.1991", kt=kt, amount=amount, serial=at) for at, (kt, amount) in enumerate(rows)
    ]
    outcome = bring_in(*lines)
    assert (outcome.table.layout, outcome.new, outcome.problems, outcome.warnings) == (layout, 3, [], [])
    again = import_file("payments", as_workbook(lines), by=None, today=TODAY)
    assert (again.new, again.skipped, again.problems) == (0, 4, [])
    assert sorted(BankRow.objects.values_list("outcome", flat=True)) == [
        "matched",
        "matched",
        "outgoing",
        "unmatched",
    ]
    assert (owed(customer), account_balance(Account.BANK)) == (2_000, 253_000)


def test_overlapping_files_and_a_second_payment_just_like_the_first(customer):
    first, second = f"1991-02-05;100;{KT};;", f"1991-02-06;100;{KT};;"
    bring_in(OWN, first, second)
    outcome = bring_in(OWN, second, second, f"1991-02-07;100;{KT};;")
    assert (outcome.new, outcome.skipped, owed(customer)) == (2, 1, -400)


def test_ids_tell_payments_apart_and_are_never_reused(customer):
    bring_in(OWN, f"1991-02-05;100;{KT};;a")
    assert bring_in(OWN, f"1991-02-05;100;{KT};;b").new == 1
    [problem] = bring_in(OWN, f"1991-02-05;101;{KT};;a").problems
    assert (problem.column, owed(customer)) == ("amount", -200)


def test_the_running_balance_shows_a_statement_that_follows_on(customer):
    row = f"05.02.1991;Þóra;{KT};;100;"
    bring_in(SHORT, row + "600")
    assert bring_in(SHORT, row + "700").new == 1
    assert bring_in(SHORT, row + "9100", row + "9200").new == 0
    assert bring_in(SHORT, row + "9100", row + "9200", row + "9300").new == 1
    assert owed(customer) == -300


def test_a_claim_that_is_also_on_the_statement_or_was_typed_counts_once(customer):
    charge(customer, 10_000, "1991-02-01")
    pay(customer, 50, "1991-02-06")
    bring_in(CLAIMS, f"{KT};Þóra;11.02.1991;1;10.000;0;0;10.000;05.02.1991;10.000")
    outcome = bring_in(SHORT, f"05.02.1991;Þóra;{KT};;10.000;", f"06.02.1991;Þóra;{KT};;50;")
    assert (outcome.new, len(outcome.warnings), owed(customer)) == (0, 2, -50)
    return_to_queue(BankRow.objects.get(amount=50), "It is another", by=None, today=TODAY)
    assert account_balance(Account.UNMATCHED) == -50


@pytest.mark.parametrize("claim", ["000001", "000066000001", "987654"])
@pytest.mark.parametrize(
    ("interest", "tax", "paid"), [(263, 58, 10_263), (250, 55, 10_195), (300, 0, 10_300)]
)
def test_interest_that_the_bank_collected_is_not_charged_again(customer, claim, interest, tax, paid):
    set_rate(21, "1991-01-01")
    charge(customer, 10_000, "1991-02-01")
    book_interest([customer.pk], date(1991, 2, 21), by=None)
    bring_in(CLAIMS, f"{KT};Þóra;11.02.1991;{claim};10.000;{tax};{interest};{paid};16.03.1991;")
    assert items(customer) == []
    booked = [account_balance(one) for one in (Account.INTEREST, Account.TAX_WITHHELD, Account.BANK)]
    assert booked == [-interest, tax, 10_000 + interest - tax]


def test_a_claim_number_that_is_not_ours_yields_to_the_final_due_date_and_amount(customer):
    first, _second = charge(customer, 500, "1991-02-01"), charge(customer, 700, "1991-03-01")
    bring_in(CLAIMS, f"{KT};Þóra;11.03.1991;{first.number};700;0;0;700;05.03.1991;700")
    assert items(customer) == [(first.number, "principal", 500)]


def test_the_invoice_counts_before_the_kennitala(office, customer):
    other = office.customer()
    invoice = charge(other, 1_000, "1991-02-01")
    outcome = bring_in(OWN, f"1991-02-05;100;{KT};{invoice.number};", f"1991-02-05;7;{KT};999;")
    assert "no invoice 999" in str(outcome.warnings[0])
    bring_in(SHORT, f"06.02.1991;Þóra;Reikningur nr. {invoice.number};;200;")
    assert (owed(other), owed(customer)) == (700, -7)


def test_a_slip_number_alone_does_not_give_money_to_a_stranger(office, customer):
    other = office.customer()
    charge(other, 1_000, "1991-02-01")
    bring_in(
        "Dags;Tnr/Seðilnr.;Kennitala;Upphæð",
        f"05.02.1991;0000001;{KT};5",
        f"05.02.1991;0000001;{STRANGER};6",
        f"05.02.1991;0000001;{STRANGER};1000",
    )
    assert (owed(other), owed(customer), account_balance(Account.UNMATCHED)) == (0, -5, -6)


def test_bad_rows_and_dry_runs_store_nothing(customer):
    good = f"1991-02-05;100;{KT};;"
    outcome = bring_in(OWN, good, f"1991-02-30;1;{KT};;", f"1991-02-05;NaN;{KT};;", f"2026-01-02;1;{KT};;")
    assert [(one.line, one.column) for one in outcome.problems] == [(3, "date"), (4, "amount"), (5, "date")]
    assert bring_in(OWN, good, dry_run=True).new == 1
    assert not BankRow.objects.exists()
    assert not Payment.objects.exists()


def test_rates_that_come_after_the_payment(customer, capsys):
    charge(customer, 10_000, "1991-02-01")
    assert "no interest rate" in str(bring_in(OWN, f"1991-03-16;10000;{KT};;").notes[-1])
    for new in (1, 0):
        assert bring_in("Frá;Prósenta", "01.01.1991;21,0", kind="interest-rates").new == new
    assert bring_in("from,percent", "1991-01-01,22", kind="interest-rates").problems
    assert owed(customer) == 263
    call_command("export_data", "payments", "--format", "json")
    [exported] = json.loads(capsys.readouterr().out)
    assert (exported["date"], exported["amount"], exported["kennitala"]) == ("1991-03-16", "10000", KT)


def test_the_queue_from_suggestion_to_the_right_customer(office, customer):
    set_rate(21, "1991-01-01")
    other, client = office.customer(), office.client()
    invoice = charge(customer, 4_321, "1991-02-01")
    bring_in(SHORT, "05.02.1991;Þóra Jónsd;rafmagn;;4.321;", "05.02.1991;=Einhver;;;9;")
    row, stray = BankRow.objects.order_by("-amount")
    [suggested] = suggestions([row])[row.pk]
    assert (suggested.customer, suggested.invoice, len(suggested.reasons)) == (customer, invoice, 2)
    assert possible_payments() == {customer.pk: [row]}
    assert "Unmatched payments" in client.get("/").text

    url = row.get_absolute_url()
    client.post(url, {"payer": other.kennitala})
    assert "already been dealt with" in client.post(url, {"payer": KT}).text
    client.post(f"{url}requeue/", {"reason": "Wrong person"})
    client.post(url, {"payer": invoice.number})
    client.post(f"{stray.get_absolute_url()}set-aside/", {"reason": "Not ours"})
    assert (owed(customer), owed(other), account_balance(Account.BANK)) == (0, 0, 4_321)
    assert "Unmatched payments" not in client.get("/").text
    assert "Clerk" in client.get(f"{url}history/").text


def test_claim_numbers_have_six_digits_and_a_way_back():
    assert [claim_number(number) for number in (1, 999_999, 1_000_000)] == ["000001", "999999", "000001"]
    assert claim_account(42, "0515-26-000001") == "051566000042"
    forms = ["42", "0515-66-000042", "51566000042", "4101602938051566000042+19910201", KT, "x"]
    assert [claim_number_in(form) for form in forms] == ["000042"] * 4 + [None] * 2
