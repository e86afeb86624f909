from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from tariffs.price_lists import storing
from tariffs.rating.schema import Version
from utility import formats
from utility.records.fields import QuantityField
from utility.records.models import AppendOnly


class PublishedVersion(AppendOnly):
    """One version of a schedule. A later row with the same date takes its place."""

    class Origin(models.TextChoices):
        BUNDLED = "bundled", _("Bundled with Rafveita")
        FILE = "file", _("Loaded from a file")
        STAFF = "staff", _("Entered by staff")

    schedule = models.CharField(_("price list"), max_length=40)
    valid_from = models.DateField(_("valid from"))
    # JSON kept as text, because PostgreSQL would reorder the tariffs and charges.
    data = models.TextField()
    # Names the content, so that each process parses it once.
    digest = models.CharField(max_length=64)
    published_at = models.DateTimeField(auto_now_add=True)
    origin = models.CharField(max_length=7, choices=Origin.choices, default=Origin.BUNDLED)
    # The names as they stood, like everything else in a frozen version.
    entered_by = models.TextField(blank=True, default="")
    approved_by = models.TextField(blank=True, default="")

    class Meta:
        ordering = ["schedule", "valid_from", "id"]

    def __str__(self) -> str:
        return f"{self.schedule} {formats.day(self.valid_from)}"

    def get_absolute_url(self) -> str:
        return reverse("price_lists:detail", args=[self.pk])

    @property
    def version(self) -> Version:
        return storing.parsed(self.data)


class TaxRate(models.Model):
    valid_from = models.DateField(_("valid from"), unique=True)
    standard = QuantityField(
        _("standard rate (%)"), max_digits=5, decimal_places=2, validators=[MaxValueValidator(100)]
    )
    heating = QuantityField(
        _("house heating (%)"),
        max_digits=5,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MaxValueValidator(100)],
        help_text=_("Empty means exempt."),
    )

    history = HistoricalRecords()

    class Meta:
        verbose_name = _("VAT rate")
        ordering = ["valid_from"]

    def __str__(self) -> str:
        return formats.day(self.valid_from)


class PriceStep(models.Model):
    """Which of a non-firm tariff's prices holds, from a day until the next step."""

    schedule = models.CharField(_("price list"), max_length=40)
    valid_from = models.DateField(_("valid from"))
    step = models.PositiveSmallIntegerField(_("price step"), validators=[MinValueValidator(1)])

    history = HistoricalRecords()

    class Meta:
        verbose_name = _("price step")
        ordering = ["schedule", "valid_from", "id"]
        constraints = [models.UniqueConstraint(fields=["schedule", "valid_from"], name="one_step_a_day")]

    def __str__(self) -> str:
        return f"{self.schedule} {formats.day(self.valid_from)}"


class BuildingIndex(models.Model):
    """The building cost index on 1 January. The base that a version prints names the index series."""

    base = QuantityField(
        _("base in the price list"),
        max_digits=9,
        validators=[MinValueValidator(Decimal("0.001"))],
        help_text=_("The index that the price list states its fees at. It tells the index series apart."),
    )
    year = models.PositiveSmallIntegerField(
        _("year"), validators=[MinValueValidator(1900), MaxValueValidator(2200)]
    )
    value = QuantityField(
        _("index on 1 January"), max_digits=9, validators=[MinValueValidator(Decimal("0.001"))]
    )

    history = HistoricalRecords()

    class Meta:
        verbose_name = _("building index")
        ordering = ["base", "year", "id"]
        constraints = [
            models.UniqueConstraint(fields=["base", "year"], name="one_index_a_year"),
            models.CheckConstraint(condition=models.Q(base__gt=0, value__gt=0), name="index_is_positive"),
        ]

    def __str__(self) -> str:
        return f"{self.year} ({formats.number(self.base)})"
