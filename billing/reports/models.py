from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from billing.ledger.models import Account


class AccountNumber(models.Model):
    """What one of our accounts is called in the utility's general ledger. Several may share a number."""

    account = models.CharField(_("account"), max_length=20, choices=Account.choices, unique=True)
    number = models.CharField(_("account number"), max_length=30, blank=True)

    history = HistoricalRecords()

    class Meta:
        verbose_name = _("account number")
        ordering = ["account"]

    def __str__(self) -> str:
        return f"{self.number} {self.get_account_display()}"


class MonthSums(models.Model):
    """A large month's sums, kept to spare the work. Deleting these loses nothing."""

    name = models.CharField(max_length=40)
    month = models.DateField()
    # Invoices are only ever added, so the sums hold for as long as the month has this many.
    invoices = models.PositiveIntegerField()
    rows = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["name", "month"], name="one_sum_a_month")]

    def __str__(self) -> str:
        return f"{self.name} {self.month:%Y-%m}"
