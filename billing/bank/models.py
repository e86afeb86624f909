from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from billing.payments.models import Payment
from utility import formats
from utility.records.fields import MoneyField


class BankRow(models.Model):
    """A row of an imported file, and what came of it."""

    class Layout(models.TextChoices):
        OWN = "own", _("Our own format")
        LANDSBANKINN = "landsbankinn", "Landsbankinn"
        ARION = "arion", "Arion"
        ISLANDSBANKI = "islandsbanki", "Íslandsbanki"
        ISLANDSBANKI_OLD = "islandsbanki-old", _("Íslandsbanki, older format")
        PAID_CLAIMS = "islandsbanki-claims", _("Íslandsbanki, paid claims")

    class Outcome(models.TextChoices):
        MATCHED = "matched", _("Matched")
        UNMATCHED = "unmatched", _("Unmatched")
        DUPLICATE = "duplicate", _("Counted already")
        OUTGOING = "outgoing", _("Outgoing")
        SET_ASIDE = "set-aside", _("Set aside")

    # A digest of what makes it this row, so that the database refuses it a second time.
    key = models.CharField(max_length=64, unique=True)
    layout = models.CharField(_("format"), max_length=20, choices=Layout.choices)
    date = models.DateField(_("date"), db_index=True)
    amount = MoneyField(_("amount"))
    bank_interest = MoneyField(default=0)
    tax_withheld = MoneyField(default=0)
    # The bank account's balance after the row, where the file has one.
    balance = MoneyField(null=True)
    kennitala = models.CharField(_("kennitala"), max_length=10, blank=True, db_index=True)
    payer = models.TextField(_("payer"), blank=True)
    # What the payer gave, and the bank's slip or claim number. Either may name an invoice.
    reference = models.TextField(_("reference"), blank=True)
    slip = models.TextField(_("slip or claim number"), blank=True)
    text = models.TextField(_("text"), blank=True)
    bank_id = models.TextField(blank=True)
    imported_at = models.DateTimeField(auto_now_add=True)

    outcome = models.CharField(_("outcome"), max_length=9, choices=Outcome.choices)
    # A stored message: why it had that outcome.
    reason = models.JSONField(_("reason"), null=True)
    payment = models.OneToOneField(Payment, models.PROTECT, null=True, related_name="bank_row")

    # Holds what staff did with the row afterwards. The import itself writes none.
    history = HistoricalRecords(excluded_fields=["key", "reason"])

    class Meta:
        verbose_name = _("bank row")
        ordering = ["-date", "-id"]
        indexes = [models.Index(fields=["date"], condition=Q(outcome="unmatched"), name="unmatched_rows")]
        constraints = [
            models.CheckConstraint(
                condition=Q(outcome="matched", payment__isnull=False)
                | (~Q(outcome="matched") & Q(payment=None)),
                name="matched_row_has_a_payment",
            )
        ]

    def __str__(self) -> str:
        return f"{formats.kronur(self.amount)}, {formats.day(self.date)}"

    def get_absolute_url(self) -> str:
        return reverse("bank:row", args=[self.pk])

    @property
    def tone(self) -> str:
        return {"matched": "success", "unmatched": "warning", "duplicate": "info"}.get(
            self.outcome, "secondary"
        )
