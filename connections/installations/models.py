import re
from typing import Any

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from connections.customers.models import Customer
from connections.service.models import ServiceConnection
from tariffs.price_lists import facts
from tariffs.price_lists.fields import ScheduleField, TariffField
from tariffs.price_lists.naming import shown_code
from tariffs.rating.inputs import Facts
from utility import formats
from utility.records.fields import MoneyField, QuantityField
from utility.records.models import DERIVED_FIELDS, Searchable, search_index

NUMBER_PREFIX = "V"


class Installation(Searchable):
    """What sits behind one meter."""

    class Premises(models.TextChoices):
        HOME = "home", _("A home")
        COTTAGE = "cottage", _("A summer cottage")
        FARM = "farm", _("A farm")
        OTHER = "other", _("A business or other premises")

    number = models.CharField(
        _("number"),
        max_length=30,
        unique=True,
        error_messages={"unique": _("An installation already has this number.")},
    )
    connection = models.ForeignKey(
        ServiceConnection, models.PROTECT, related_name="installations", verbose_name=_("service connection")
    )
    address = models.CharField(_("address"), max_length=100)
    street = models.CharField(max_length=100, editable=False, db_index=True)
    route = models.CharField(_("reading route"), max_length=60, blank=True, db_index=True)
    annual_kwh = QuantityField(
        _("expected yearly use (kWh)"),
        null=True,
        blank=True,
        help_text=_("Estimates and reading checks use this until there are readings to go by."),
    )
    premises = models.CharField(
        _("premises"),
        max_length=10,
        choices=Premises.choices,
        blank=True,
        help_text=_("Some tariffs are only for homes, cottages or farms."),
    )

    history = HistoricalRecords(excluded_fields=[*DERIVED_FIELDS, "street"])

    class Meta:
        verbose_name = _("installation")
        verbose_name_plural = _("installations")
        ordering = ["sort_key", "id"]
        indexes = [search_index("installation_search")]

    def __str__(self) -> str:
        return f"{self.number} {self.address}"

    def get_absolute_url(self) -> str:
        return reverse("installations:detail", args=[self.pk])

    def index(self) -> None:
        super().index()
        self.street = re.split(r",|\s+\d", self.address, maxsplit=1)[0].strip() or self.address

    def found_by(self) -> list[str]:
        return [self.number, self.address, self.route]

    def sorted_by(self) -> str:
        return self.address


class _Tenancies(models.Manager["Tenancy"]):
    def get_queryset(self) -> models.QuerySet["Tenancy"]:
        return super().get_queryset().exclude(end=F("start"))


class Tenancy(models.Model):
    """One customer's time at one installation. This is what gets billed.

    One whose move was undone ends on the day that it starts. Only `with_undone` and its bills still find it.
    """

    installation = models.ForeignKey(
        Installation, models.PROTECT, related_name="tenancies", verbose_name=_("installation")
    )
    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="tenancies", verbose_name=_("customer")
    )
    start = models.DateField(_("from"))
    end = models.DateField(_("moved out"), null=True, blank=True)
    monthly_payment = MoneyField(_("equal monthly payment (kr.)"), null=True, blank=True)
    # A clerk's own estimate. It holds until a reading is dated after `adjusted_on`.
    adjusted_kwh = QuantityField(_("adjusted yearly estimate (kWh)"), null=True, blank=True)
    adjusted_on = models.DateField(_("adjusted on"), null=True, blank=True)
    # Set on a further delivery point. Its use goes on that tenancy's bills, and it gets none of its own.
    billed_with = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="delivery_points",
        verbose_name=_("billed with"),
    )
    # Billing keeps these two. Days before the first are billed from readings, and the days from
    # there to the second on estimate.
    settled_until = models.DateField(editable=False)
    billed_until = models.DateField(editable=False)

    history = HistoricalRecords(excluded_fields=["settled_until", "billed_until"])
    objects = _Tenancies()
    with_undone = models.Manager()  # noqa: DJ012 (the first manager is the default)

    class Meta:
        verbose_name = _("tenancy")
        ordering = ["start", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["installation"], condition=Q(end=None), name="one_customer_at_a_time"
            ),
            models.CheckConstraint(condition=~Q(billed_with=F("id")), name="billed_with_another"),
            models.CheckConstraint(condition=Q(end__gte=F("start")), name="tenancy_ends_after_its_start"),
            models.CheckConstraint(
                condition=Q(settled_until__gte=F("start"), billed_until__gte=F("settled_until")),
                name="billing_stays_in_order",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.installation}: {self.customer}"

    def get_absolute_url(self) -> str:
        return reverse("installations:detail", args=[self.installation_id])


class FactsField(models.JSONField):
    def describe(self, value: dict[str, Any]) -> str:
        """For the audit trail."""
        return ", ".join(facts.describe(Facts(**value)))


class Terms(models.Model):
    """An installation's tariff and facts, from `start` until its next terms begin."""

    installation = models.ForeignKey(
        Installation, models.PROTECT, related_name="terms", verbose_name=_("installation")
    )
    start = models.DateField(_("from"))
    schedule = ScheduleField(_("price list"), max_length=40)
    tariff = TariffField(_("tariff"), max_length=40)
    facts = FactsField(_("facts"), default=dict, blank=True)

    history = HistoricalRecords()

    class Meta:
        verbose_name = _("terms")
        ordering = ["start", "id"]
        constraints = [models.UniqueConstraint(fields=["installation", "start"], name="one_tariff_a_day")]

    def __str__(self) -> str:
        return f"{shown_code(self.tariff)} {formats.day(self.start)}"
