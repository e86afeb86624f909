from decimal import Decimal

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from connections.installations.models import Installation
from utility import formats
from utility.records.fields import QuantityField

MOST_DIGITS = 12


class _Meters(models.Manager["Meter"]):
    def get_queryset(self) -> models.QuerySet["Meter"]:
        return super().get_queryset().exclude(removed_on=F("installed_on"))


class Meter(models.Model):
    """One meter's time at one installation. A meter that is moved gets a new row.

    One whose exchange was undone is removed on the day that it is installed. Only `with_undone` and its
    readings still find it.
    """

    number = models.CharField(_("meter number"), max_length=30, db_index=True)
    installation = models.ForeignKey(
        Installation, models.PROTECT, related_name="meters", verbose_name=_("installation")
    )
    digits = models.PositiveSmallIntegerField(
        _("digits"),
        null=True,
        blank=True,
        validators=[MinValueValidator(3), MaxValueValidator(MOST_DIGITS)],
        help_text=_("Before the decimal mark. Without it, a rollover cannot be recognised."),
    )
    multiplier = QuantityField(
        _("multiplier"), default=Decimal(1), validators=[MinValueValidator(Decimal("0.001"))]
    )
    installed_on = models.DateField(_("installed"))
    removed_on = models.DateField(_("removed"), null=True, blank=True)

    history = HistoricalRecords()
    indexed_text = "number"
    objects = _Meters()
    with_undone = models.Manager()  # noqa: DJ012 (the first manager is the default)

    class Meta:
        verbose_name = _("meter")
        verbose_name_plural = _("meters")
        ordering = ["installed_on", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["number"], condition=Q(removed_on=None), name="meter_is_in_one_place"
            ),
            models.UniqueConstraint(
                fields=["installation"], condition=Q(removed_on=None), name="one_meter_at_a_time"
            ),
            models.CheckConstraint(
                condition=Q(removed_on__gte=F("installed_on")), name="meter_is_removed_later"
            ),
            models.CheckConstraint(condition=Q(multiplier__gt=0), name="multiplier_is_positive"),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("metering:meter", args=[self.pk])

    @property
    def is_undone(self) -> bool:
        return self.removed_on == self.installed_on

    def advance(self, earlier: Decimal, later: Decimal) -> Decimal:
        """The kWh between two values of a register. A lower value has rolled over, if it can."""
        steps = later - earlier
        return (steps + 10**self.digits if steps < 0 and self.digits else steps) * self.multiplier


class Reading(models.Model):
    """The meter at the start of a day. Its figures never change: a correction supersedes it."""

    class Status(models.TextChoices):
        ACCEPTED = "accepted", _("Accepted")
        DOUBTFUL = "doubtful", _("Doubtful")
        REJECTED = "rejected", _("Rejected")
        SUPERSEDED = "superseded", _("Superseded")

    class Kind(models.TextChoices):
        REGULAR = "regular", _("Regular")
        START = "start", _("Meter installed")
        FINAL = "final", _("Meter removed")
        MOVE = "move", _("Move")
        EXTRA = "extra", _("On request")

    class Source(models.TextChoices):
        STAFF = "staff", _("Typed in")
        IMPORT = "import", _("Imported")
        INTERVALS = "intervals", _("Interval data")
        CUSTOMER = "customer", _("Sent by the customer")
        API = "api", _("Another system")

    class Doubt(models.TextChoices):
        LOW = "low", _("Use is unusually low")
        HIGH = "high", _("Use is unusually high")
        NO_USE = "no-use", _("No use")
        BACKWARDS = "backwards", _("Lower than the reading before")
        REPEAT = "repeat", _("That day already has another reading")
        OUT_OF_ORDER = "out-of-order", _("Dated before a later reading")

    meter = models.ForeignKey(
        Meter, models.PROTECT, related_name="readings", verbose_name=_("meter"), db_index=False
    )
    date = models.DateField(_("date"))
    value = QuantityField(_("reading"))
    # Like `value`, these count upwards and are multiplied. Bands are {name: value as text}.
    excess_value = QuantityField(_("excess register"), null=True, blank=True)
    bands = models.JSONField(null=True, blank=True)
    # These are true figures for the time since the reading before, and are not multiplied.
    kw = QuantityField(_("peak (kW)"), null=True, blank=True)
    kvar = QuantityField(_("reactive peak (kVAr)"), null=True, blank=True)
    peak_on = models.DateField(_("day of the peak"), null=True, blank=True)
    power_factor = QuantityField(_("power factor"), max_digits=5, decimal_places=4, null=True, blank=True)

    kind = models.CharField(_("kind"), max_length=10, choices=Kind.choices, default=Kind.REGULAR)
    source = models.CharField(_("source"), max_length=10, choices=Source.choices, default=Source.STAFF)
    status = models.CharField(_("status"), max_length=10, choices=Status.choices, default=Status.ACCEPTED)
    doubt = models.CharField(_("doubt"), max_length=12, choices=Doubt.choices, blank=True)
    entered_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        db_index=False,
        verbose_name=_("entered by"),
    )
    entered_at = models.DateTimeField(auto_now_add=True)
    # Who last changed the status, and when.
    reviewed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False
    )
    reviewed_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = _("reading")
        verbose_name_plural = _("readings")
        ordering = ["date", "id"]
        indexes = [
            models.Index(fields=["meter", "date"]),
            # With the id, a list need not sort a whole day's readings.
            models.Index(fields=["date", "id"], name="readings_by_date"),
            models.Index(fields=["date"], condition=Q(status="doubtful"), name="readings_in_doubt"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["meter", "date"], condition=Q(status="accepted"), name="one_reading_a_day"
            ),
            models.CheckConstraint(condition=Q(value__gte=0), name="reading_is_not_negative"),
        ]

    def __str__(self) -> str:
        return f"{self.meter} {formats.day(self.date)}"

    def get_absolute_url(self) -> str:
        return reverse("metering:reading", args=[self.pk])

    @property
    def tone(self) -> str:
        return {"accepted": "success", "doubtful": "warning"}.get(self.status, "secondary")
