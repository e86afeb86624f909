from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from utility import formats
from utility.records.fields import QuantityField
from utility.records.models import AppendOnly


class PublishedVersion(AppendOnly):
    """One version of a schedule. A later row with the same date takes its place."""

    schedule = models.CharField(_("price list"), max_length=40)
    valid_from = models.DateField(_("valid from"))
    # JSON kept as text, because PostgreSQL would reorder the tariffs and charges.
    data = models.TextField()
    # Names the content, so that each process parses it once.
    digest = models.CharField(max_length=64)
    published_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["schedule", "valid_from", "id"]

    def __str__(self) -> str:
        return f"{self.schedule} {formats.day(self.valid_from)}"


class TaxRate(models.Model):
    valid_from = models.DateField(_("valid from"), unique=True)
    standard = QuantityField(_("standard rate (%)"), max_digits=5, decimal_places=2)
    heating = QuantityField(
        _("house heating (%)"),
        max_digits=5,
        decimal_places=2,
        null=True,
        blank=True,
        help_text=_("Empty means exempt."),
    )

    history = HistoricalRecords()

    class Meta:
        verbose_name = _("VAT rate")
        ordering = ["valid_from"]

    def __str__(self) -> str:
        return formats.day(self.valid_from)
