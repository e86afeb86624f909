"""The files that payments come in. All layouts name the same things alike."""

from datetime import date
from decimal import Decimal
from typing import Any

from billing.bank.models import BankRow
from billing.payments.operations import LARGEST_AMOUNT
from utility.spreadsheets.columns import Column, Kind, NumberForm

_MONEY: dict[str, Any] = {"places": 2, "minimum": -LARGEST_AMOUNT, "maximum": LARGEST_AMOUNT}

OWN = (
    Column(
        "date",
        Kind.DATE,
        ("Dagsetning", "Dags.", "Dagur", "Greiðsludagur"),
        required=True,
        ignore_time=True,
        example=date(2000, 1, 10),
    ),
    Column(
        "amount",
        Kind.DECIMAL,
        ("Upphæð", "Fjárhæð"),
        required=True,
        example=Decimal(4500),
        unit="kr.",
        **_MONEY,
    ),
    Column("kennitala", Kind.KENNITALA, ("Kennitala", "Kt.")),
    Column(
        "invoice",
        Kind.IDENTIFIER,
        ("Reikningur", "Reikningsnúmer", "Reikningsnr.", "Kröfunúmer", "Tilvísun"),
        may_repeat=True,
        example="1",
    ),
    Column("id", Kind.IDENTIFIER, ("Auðkenni", "Færslunúmer", "Einkvæmur lykill")),
    Column("payer", Kind.TEXT, ("Greiðandi", "Nafn", "name"), may_repeat=True),
    Column("text", Kind.TEXT, ("Skýring", "Athugasemd", "note"), may_repeat=True),
)


def _day(name: str, header: str, *, required: bool = True) -> Column:
    return Column(name, Kind.DATE, (header,), required, ignore_time=True)


def _money(name: str, header: str, *, required: bool = False) -> Column:
    # A required header is what tells a layout from the others. Only the amount needs a value too.
    blank = name != "amount"
    return Column(
        name, Kind.DECIMAL, (header,), required, allow_blank=blank, number_form=NumberForm.COMMA, **_MONEY
    )


def _text(name: str, header: str, *, required: bool = False) -> Column:
    # People type these, so even a kennitala is taken as it comes.
    return Column(name, Kind.TEXT, (header,), required, allow_blank=True)


_AMOUNT, _BALANCE = _money("amount", "Upphæð", required=True), _money("balance", "Staða")
_REFERENCE = _text("reference", "Tilvísun")

BANKS: dict[str, tuple[Column, ...]] = {
    BankRow.Layout.LANDSBANKINN: (
        _day("date", "Dags"),
        _text("slip", "Tnr/Seðilnr.", required=True),
        _REFERENCE,
        _text("text", "Skýring greiðslu"),
        _text("kennitala", "Kennitala"),
        _text("payer", "Texti"),
        _AMOUNT,
        _BALANCE,
    ),
    BankRow.Layout.ARION: (
        _day("date", "Dagsetning"),
        _AMOUNT,
        _BALANCE,
        _text("currency", "Mynt"),
        _text("text", "Skýring"),
        _text("slip", "Seðilnúmer", required=True),
        _REFERENCE,
        _text("payer", "Nafn viðtakanda eða greiðanda"),
        _text("kennitala", "Kennitala viðtakanda eða greiðanda"),
        _text("id", "Einkvæmur lykill"),
    ),
    BankRow.Layout.ISLANDSBANKI: (
        _day("date", "Dagsetning"),
        _text("payer", "Mótaðili", required=True),
        _REFERENCE,
        _text("text", "Texti"),
        _AMOUNT,
        _BALANCE,
    ),
    BankRow.Layout.ISLANDSBANKI_OLD: (
        _day("date", "Dags."),
        _text("slip", "Seðilnr.", required=True),
        _text("payer", "Mótaðili"),
        _REFERENCE,
        _text("text", "Upplýsingar um færslu"),
        _text("kennitala", "Kennitala móttakanda"),
        _AMOUNT,
        _money("in_kronur", "Upph.ISK"),
        _BALANCE,
    ),
    BankRow.Layout.PAID_CLAIMS: (
        _text("kennitala", "Kennitala"),
        _text("payer", "Greiðandi"),
        _day("final_due", "Eindagi", required=False),
        _text("slip", "Kröfunúmer", required=True),
        _AMOUNT,
        _money("tax_withheld", "Fjármagnstekjuskattur"),
        _money("bank_interest", "Dráttarvextir"),
        _money("paid", "Greidd upphæð", required=True),
        _day("date", "Greiðsludagur"),
        _money("deposited", "Rst. Upphæð"),
    ),
}
