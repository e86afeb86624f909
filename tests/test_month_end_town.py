"""An invented town of January 1991, from its files to its invoices, through the real commands."""

import csv
import io
import json
from pathlib import Path

from openpyxl import load_workbook

TOWN = Path(__file__).parent / "data" / "month-end"


def rows_of(name):
    with (TOWN / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_town_is_billed_to_the_krona_and_only_once(manage):
    def run(*arguments):
        finished = manage(*arguments, text=False)
        assert finished.returncode == 0, finished.stderr.decode()
        return finished.stdout

    run("setup", "--profile", TOWN / "utility.json", "--schedule", "rarik")
    for kind in ("customers", "installations", "readings"):
        result = run("import_data", kind, TOWN / f"{kind}.csv").decode()
        assert result == f"{kind}: {len(rows_of(kind))} imported, 0 skipped as already stored.\n"
    bill = ("bill", "1991-01", "--date", "1991-02-01", "--no-documents")
    run(*bill)
    invoices = json.loads(run("export_data", "invoices", "--format", "json"))

    expected = sorted((row["installation"], row["total"]) for row in rows_of("expected"))
    assert sorted((invoice["installation"], invoice["total"]) for invoice in invoices) == expected
    assert [invoice["number"] for invoice in invoices] == list(range(1, len(expected) + 1))
    first = next(invoice for invoice in invoices if invoice["installation"] == "V000001")
    # 470 kWh at 6,03 and 31/365 of 3 080 kr, with 24.5% VAT.
    assert first | {"number": 1} == {
        "number": 1,
        "kind": "invoice",
        "kennitala": "0103012038",
        "installation": "V000001",
        "issued": "1991-02-01",
        "due": "1991-02-01",
        "final_due": "1991-02-11",
        "estimated": False,
        "net": "3095.69",
        "tax": "758.44",
        "rounding": "-0.13",
        "total": "3854",
        "credits": None,
    }

    run(*bill)
    assert json.loads(run("export_data", "invoices", "--format", "json")) == invoices
    run("verify")
    sheet = load_workbook(io.BytesIO(run("export_data", "balances", "--format", "xlsx"))).active
    balances = {number: owed for number, _name, owed in sheet.iter_rows(min_row=2, values_only=True)}
    assert sum(balances.values()) == sum(int(total) for _installation, total in expected)
    assert balances["0103012038"] == 3854
