from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _


class Scope(models.TextChoices):
    READINGS = "readings:write", _("Send readings")
    INTERVALS = "intervals:write", _("Send interval data")
    CUSTOMERS = "customers:read", _("Read customers")
    INVOICES = "invoices:read", _("Read invoices")
    BALANCES = "balances:read", _("Read balances")
    PRICES = "prices:read", _("Work out prices")


class Token(models.Model):
    """What lets another system in. The secret itself is never stored."""

    name = models.CharField(_("name"), max_length=100, help_text=_("The system that will use it."))
    scopes = models.JSONField(_("allowed to"))
    # The secret's SHA-256 and last characters. They are empty until the secret has been shown.
    digest = models.CharField(max_length=64, blank=True)
    ending = models.CharField(_("ends in"), max_length=4, blank=True)
    made_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("made by")
    )
    made_at = models.DateTimeField(_("made"), auto_now_add=True)
    last_used = models.DateField(_("last used"), null=True)
    revoked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["digest"], condition=~models.Q(digest=""), name="one_token_a_secret"
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("api:token", args=[self.pk])

    @property
    def allowed_to(self) -> str:
        return ", ".join(str(scope.label) for scope in Scope if scope in self.scopes)
