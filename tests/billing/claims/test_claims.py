import json
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.claims.files import batch_json
from billing.claims.models import Agreement, Batch, Claim
from billing.claims.operations import export_claims
from billing.claims.queries import count_waiting
from billing.documents.invoice.page import render_invoice
from billing.invoices.operations import credit_note_for, issue, issue_one_off
from billing.payments.models import InterestRate, Payment
from billing.payments.operations import record_payment, reverse_payment
from billing.payments.queries import left_to_pay
from tariffs.rating.lines import Kind, Line, Tax
from tests.support.pdfs import text_of
from utility.imports.operations import import_file
from utility.profile.models import Profile

DAY, TODAY = date(2024, 3, 1), date(2024, 6, 1)
KEY = {"claimantId": "4101602938", "account": "000066000001", "dueDate": "2024-03-01"}
CANCELLED = {"actionType": "alter", "alterList": [{"claimKey": KEY, "claimStatus": "Cancelled"}]}


def bill(customer, amount=10_000, **options):
    amount = Decimal(amount)
    line = Line(
        Kind.ENERGY, "Orka", "Energy", None, Decimal(1), "each", amount, amount, Tax.EXEMPT, Decimal(0)
    )
    return issue_one_off(customer, [line], DAY, by=None, **options)


def pay(invoice, amount, day=DAY):
    return record_payment(invoice.customer, Decimal(amount), day, by=None, today=TODAY, invoice=invoice)


def export():
    announced, batches = count_waiting().total(), export_claims(TODAY, by=None)
    assert announced == sum(batch.count for batch in batches)
    return [json.loads(batch_json(batch), parse_float=pytest.fail) for batch in batches]


@pytest.fixture
def invoice(office):
    Agreement.objects.create(id=1, template_code="037")
    return bill(office.customer())


def test_a_new_claim_is_exported_once(invoice):
    claim = {
        **{"claimKey": KEY, "payorId": "0101000019", "templateCode": "037", "amount": 10_000},
        **{"finalDueDate": "2024-03-11", "reference": "1", "billNumber": "0000001"},
        **{"customerNumber": "0101000019", "claimType": "NormalClaim"},
        **{"isOutOfSequencePaymentAllowed": True, "isPartialPaymentAllowed": False},
        "defaultInterest": {"referenceDate": "DueDate", "baseAmountType": "Amount", "baseTimeType": "360"},
    }
    assert export() == [{"actionType": "create", "createList": [claim]}]
    assert export() == []


def test_the_pdf_and_the_file_keep_the_branch_that_the_invoice_stored(invoice):
    Profile.objects.update(bank_account="0133-26-000009")
    later = bill(invoice.customer)
    accounts = [claim["claimKey"]["account"] for claim in export()[0]["createList"]]
    assert accounts == ["000066000001", "013366000002"]
    assert "Kröfunúmer 0000-66-000001" in text_of(render_invoice(invoice))
    assert "Kröfunúmer 0133-66-000002" in text_of(render_invoice(later))


def test_only_what_is_left_is_claimed(office, invoice):
    pay(invoice, 10_000)
    bill(office.customer(), -500)
    in_credit = office.customer()
    bill(in_credit, -300)
    bill(in_credit, 1000)
    assert [(claim["reference"], claim["amount"]) for claim in export()[0]["createList"]] == [("4", 700)]


def test_a_credited_invoice_is_cancelled_beside_the_new_one(office, invoice):
    export()
    issue([credit_note_for(invoice)], DAY, by=None)
    bill(invoice.customer, 9000)
    new, changes = export()
    assert ([claim["amount"] for claim in new["createList"]], changes) == ([9000], CANCELLED)
    assert export() == []
    assert list(Batch.objects.values_list("number", "action")) == [(3, "alter"), (2, "create"), (1, "create")]


def test_a_claim_follows_payments_made_some_other_way(invoice):
    export()
    bill(invoice.customer, -1000, against=invoice)
    pay(invoice, "2999.60")
    assert export()[0]["alterList"] == [{"claimKey": KEY, "amount": 6000}]
    assert export() == []
    rest = pay(invoice, "6000.40")
    assert export() == [CANCELLED]
    reverse_payment(rest, "Bounced", by=None, today=TODAY)
    assert export()[0]["alterList"] == [{"claimKey": KEY, "claimStatus": "Unpaid", "amount": 6000}]


def test_late_interest_comes_before_the_principal_and_is_left_to_the_bank(invoice):
    InterestRate.objects.create(valid_from=DAY, percent=12)
    export()
    # 30 days at 12% are 100 kr.
    pay(invoice, 40, date(2024, 4, 1))
    assert (left_to_pay([invoice.pk]), export()) == ({invoice.pk: 10_060}, [])


STATEMENT = (
    "Dags;Tnr/Seðilnr.;Tilvísun;Skýring greiðslu;Kennitala;Texti;Upphæð\n05.03.2024;{};1;;0101000019;;10000"
)
PAID_CLAIMS = (
    "Kennitala;Greiðandi;Eindagi;Kröfunúmer;Upphæð;Dráttarvextir;Greidd upphæð;Greiðsludagur\n"
    "0101000019;Þórður;11.03.2024;000001;10000;0;10000;05.03.2024"
)


@pytest.mark.parametrize(
    ("file", "told"),
    [(PAID_CLAIMS, []), (STATEMENT.format("0000001"), []), (STATEMENT.format(""), [CANCELLED])],
    ids=["paid claims", "claim on a statement", "transfer"],
)
def test_a_claim_that_was_paid_at_the_bank_is_not_cancelled(invoice, file, told):
    export()
    import_file("payments", file.encode(), by=None, today=TODAY)
    assert Payment.objects.get().invoice == invoice
    assert (export(), Claim.objects.get().is_paid, export()) == (told, not told, [])


def test_more_claims_take_no_more_queries(office, invoice):
    counts = []
    for size in (1, 6):
        for _ in range(size):
            bill(office.customer())
        with CaptureQueriesContext(connection) as queries:
            export()
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_in_the_browser(office):
    invoice, clerk, manager = bill(office.customer()), office.client(), office.client(office.manager)
    assert "must first enter" in clerk.post("/claims/export/").text
    assert "three digits" in manager.post("/claims/agreement/", {"template_code": "a1"}).text
    manager.post("/claims/agreement/", {"template_code": "037"})
    assert "Claims to export" in clerk.get("/").text
    assert "/claims/1/file/" in clerk.post("/claims/export/", follow=True).text
    assert (clerk.post("/claims/export/").status_code, Batch.objects.count()) == (200, 1)
    assert "Claims to export" not in clerk.get("/").text
    assert "/claims/1/" in clerk.get("/invoices/1/").text

    first = clerk.get("/claims/1/file/")
    assert first["Content-Disposition"] == 'attachment; filename="claims-00001-create.json"'
    pay(invoice, 10_000)
    manager.post("/claims/agreement/", {"template_code": "X01"})
    export()
    assert clerk.get("/claims/1/file/").content == first.content


def test_the_command(invoice, tmp_path, capsys):
    with pytest.raises(CommandError, match="not a folder"):
        call_command("export_claims", "--output", tmp_path / "missing")
    assert not Batch.objects.exists()
    path = tmp_path / "claims-00001-create.json"
    path.mkdir()
    with pytest.raises(CommandError, match="write it with --batch 1"):
        call_command("export_claims", "--output", tmp_path)
    path.rmdir()
    call_command("export_claims", "--output", tmp_path)
    assert list(tmp_path.iterdir()) == []
    call_command("export_claims", "--output", tmp_path, "--batch", "1")
    assert capsys.readouterr().out == f"{path}\n"
    assert json.loads(path.read_text())["createList"][0]["claimKey"] == KEY
    with pytest.raises(CommandError, match="No batch"):
        call_command("export_claims", "--output", tmp_path, "--batch", "2")
