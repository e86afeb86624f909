from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from connections.installations.models import Tenancy
from utility.records.fields import MoneyField, QuantityField


class Move(models.Model):
    """A change of tariff that a year's use calls for. Nothing changes until a clerk confirms it."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        CONFIRMED = "confirmed", _("Confirmed")
        DISMISSED = "dismissed", _("Dismissed")
        LAPSED = "lapsed", _("No longer called for")

    tenancy = models.ForeignKey(Tenancy, models.PROTECT, related_name="tariff_moves")
    schedule = models.CharField(_("price list"), max_length=40)
    from_tariff = models.CharField(_("present tariff"), max_length=40)
    to_tariff = models.CharField(_("proposed tariff"), max_length=40)
    # False where the price list only allows the move.
    required = models.BooleanField(_("compulsory"))
    # A stored `Message`.
    reason = models.JSONField(_("reason"))
    clause = models.CharField(_("clause"), max_length=100)
    yearly_kwh = QuantityField(_("use in a year (kWh)"))
    # With VAT, for a year. Empty where either tariff cannot be priced.
    saving = MoneyField(_("saving a year"), null=True)
    found_on = models.DateField(_("found"))
    state = models.CharField(_("status"), max_length=10, choices=State.choices, default=State.WAITING)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("decided by")
    )
    decided_on = models.DateField(null=True)
    note = models.CharField(_("note"), max_length=200, blank=True)

    class Meta:
        verbose_name = _("tariff move")
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["tenancy"], condition=Q(state="waiting"), name="one_move_waits")
        ]

    def __str__(self) -> str:
        return f"{self.from_tariff} → {self.to_tariff}"

    def get_absolute_url(self) -> str:
        return reverse("advice:move", args=[self.pk])

    @property
    def tone(self) -> str:
        return {"waiting": "warning", "confirmed": "success"}.get(self.state, "secondary")
