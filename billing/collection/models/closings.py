from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from billing.invoices.models import Invoice
from connections.customers.models import Customer
from connections.installations.models import Installation
from utility.records.fields import MoneyField


class Closing(models.Model):
    """A closing order, from the request to the reopening."""

    class Cause(models.TextChoices):
        DEBT = "debt", _("Unpaid bills")
        FUSES = "fuses", _("Unlawful fuses")

    class State(models.TextChoices):
        WAITING = "waiting", _("Waits for a manager")
        APPROVED = "approved", _("To be closed")
        CLOSED = "closed", _("Closed off")
        REOPENED = "reopened", _("Reopened")
        # The daily run asks again for a cancelled order, if the debt still calls for one, but not for this.
        DECLINED = "declined", _("Called off by staff")
        CANCELLED = "cancelled", _("Lapsed")

    PENDING = (State.WAITING, State.APPROVED)
    CURRENT = (*PENDING, State.CLOSED)

    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="closings", verbose_name=_("customer")
    )
    installations = models.ManyToManyField(Installation, through="Disconnection", related_name="closings")
    cause = models.CharField(_("cause"), max_length=5, choices=Cause.choices)
    state = models.CharField(
        _("state"), max_length=9, choices=State.choices, default=State.WAITING, db_index=True
    )
    notice = models.ForeignKey("Letter", models.PROTECT, null=True, related_name="orders")
    # What was found on inspection, where the cause is not a debt.
    finding = models.CharField(max_length=300, blank=True)
    # The debt, and the customer's newest payment, when it was ordered. A change in either cancels it.
    debt = MoneyField(_("debt"), default=0)
    last_payment_id = models.BigIntegerField(default=0)
    # The price list that its fees come from.
    schedule = models.CharField(max_length=40)
    ordered_on = models.DateField(_("ordered"))
    # What the work order prints, copied at approval.
    work_order = models.JSONField(null=True)

    closed_on = models.DateField(_("closed on"), null=True)
    closed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    technician = models.CharField(_("technician"), max_length=100, blank=True)
    charges_reopening = models.BooleanField(default=False)
    reopening_fee = models.OneToOneField(Invoice, models.PROTECT, null=True, related_name="+")

    # When, by whom and why it was reopened, declined or cancelled.
    ended_on = models.DateField(_("ended"), null=True)
    # When that was recorded. A payment that cancels an order may be entered days after its date.
    ended_at = models.DateTimeField(null=True)
    ended_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    outcome = models.JSONField(_("outcome"), null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["notice"],
                condition=~Q(state__in=["declined", "cancelled"]),
                name="one_closing_per_notice",
            ),
            models.CheckConstraint(
                condition=~Q(cause="debt", notice=None), name="no_closing_for_debt_without_notice"
            ),
            models.CheckConstraint(
                condition=~Q(state__in=["closed", "reopened"], closed_on=None), name="closed_on_a_day"
            ),
        ]

    def __str__(self) -> str:
        return gettext("Closing order %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("collection:closing", args=[self.pk])

    @property
    def tone(self) -> str:
        tones = {"waiting": "warning", "approved": "warning", "closed": "danger", "reopened": "success"}
        return tones.get(self.state, "secondary")


class Disconnection(models.Model):
    """An installation in a closing order."""

    closing = models.ForeignKey(Closing, models.PROTECT, related_name="disconnections")
    installation = models.ForeignKey(Installation, models.PROTECT, related_name="disconnections")
    is_current = models.BooleanField(default=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["installation"], condition=Q(is_current=True), name="one_closing_at_a_time"
            )
        ]

    def __str__(self) -> str:
        return f"{self.closing}: {self.installation}"
