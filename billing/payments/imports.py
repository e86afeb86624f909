from datetime import date
from decimal import Decimal

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.payments.models import InterestRate
from billing.payments.rates import add_rates
from utility import formats
from utility.imports.importer import Importer, Record
from utility.imports.widgets import OneLine
from utility.messages import Message
from utility.spreadsheets.columns import Column, Kind
from utility.web.slots import Link

RATE_COLUMNS = (
    Column(
        "from",
        Kind.DATE,
        ("Frá", "Gildir frá", "Dagsetning", "Dags.", "date"),
        required=True,
        example=date(2000, 1, 1),
    ),
    Column(
        "percent",
        Kind.PERCENT,
        ("Prósenta", "Prósent", "Vextir", "Dráttarvextir", "Vaxtaprósenta", "Hlutfall", "rate"),
        required=True,
        minimum=0,
        maximum=200,
        places=3,
        example=Decimal("12.5"),
    ),
    Column("note", Kind.TEXT, ("Athugasemd",), max_length=200),
)


class RateImporter(Importer):
    name = "interest-rates"
    label = _("Late interest rates")
    description = _("One row for each day on which the yearly rate changed.")
    order = 70
    columns = RATE_COLUMNS

    def begin(self) -> None:
        self._known = dict(InterestRate.objects.values_list("valid_from", "percent"))
        self._lines: dict[date, int] = {}
        self._new: list[InterestRate] = []

    def widgets(self) -> dict[str, OneLine]:
        return {"note": OneLine()}

    def is_stored(self, record: Record) -> bool:
        if (day := record["from"]) not in self._known:
            return False
        known = {"percent": self._known[day].normalize()}
        self.refuse_if_different(formats.day(day), {"percent": record.percent}, known, self._lines.get(day))
        return True

    def add(self, record: Record) -> None:
        day = record["from"]
        self._known[day], self._lines[day] = record.percent, record.line
        self._new.append(InterestRate(valid_from=day, percent=record.percent, note=record.note))
        if 0 < record.percent < 1:
            self.warn(record, "percent", Message("This is less than one percent. Write 21 for 21%%."))

    def save(self) -> None:
        """The rates go in together in `finish`, so that interest is corrected once."""

    def finish(self) -> None:
        if not self.outcome.problems:
            add_rates(self._new, by=self.by, today=self.today)

    @classmethod
    def links(cls) -> list[Link]:
        return [Link(_("Late interest rates"), reverse("payments:rates"))]
