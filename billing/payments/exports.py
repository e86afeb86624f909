from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext_lazy as _

from billing.payments.imports import RATE_COLUMNS
from billing.payments.models import InterestRate, Payment
from connections.customers.imports import KENNITALA
from utility.imports.exporter import Exporter, trimmed
from utility.spreadsheets.columns import Column, Kind


class PaymentExporter(Exporter):
    name = "payments"
    label = _("Payments")
    description = _("Every payment on a customer's account. One that was reversed has the day of that.")
    order = 62
    columns = (
        Column("number", Kind.INTEGER, ("Númer",)),
        Column("date", Kind.DATE, ("Dagsetning",)),
        Column("amount", Kind.DECIMAL, ("Upphæð",)),
        KENNITALA,
        Column("invoice", Kind.INTEGER, ("Reikningur",)),
        Column("method", Kind.TEXT, ("Greiðslumáti",)),
        Column("bank_interest", Kind.DECIMAL, ("Vextir banka",)),
        Column("tax_withheld", Kind.DECIMAL, ("Afdreginn skattur",)),
        Column("reversed", Kind.DATE, ("Bakfært",)),
    )

    def records(self) -> Iterator[dict[str, Any]]:
        payments = Payment.objects.order_by("pk").values_list(
            *("pk", "date", "amount", "customer__kennitala", "invoice__number", "method"),
            *("bank_interest", "tax_withheld", "reversal__date"),
        )
        for values in payments.iterator():
            yield {
                column.name: trimmed(value) if column.kind is Kind.DECIMAL else value
                for column, value in zip(self.columns, values, strict=True)
            }


class RateExporter(Exporter):
    name = "interest-rates"
    label = _("Late interest rates")
    description = _("One row for each day on which the yearly rate changed.")
    order = 75
    columns = RATE_COLUMNS

    def records(self) -> Iterator[dict[str, Any]]:
        for rate in InterestRate.objects.all():
            yield {"from": rate.valid_from, "percent": trimmed(rate.percent), "note": rate.note}
