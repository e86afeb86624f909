from django.db import models

from billing.invoices.models import Invoice
from connections.applications.models import Application
from utility.records.models import AppendOnly


class FeeInvoice(AppendOnly):
    """An invoice for an application's fee. One that is credited may be followed by another."""

    application = models.ForeignKey(Application, models.PROTECT, related_name="fee_invoices")
    invoice = models.OneToOneField(Invoice, models.PROTECT, related_name="connection_fee")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.application}: {self.invoice}"
