from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from billing.invoices.models import Invoice
from connections.customers.models import Customer
from utility import formats
from utility.records.fields import MoneyField


class Hold(models.Model):
    class Reason(models.TextChoices):
        DISPUTE = "dispute", _("The debt is disputed")
        VULNERABLE = "vulnerable", _("Vulnerable household")
        PAYMENT = "payment", _("A payment is being traced")

    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="collection_holds", verbose_name=_("customer")
    )
    reason = models.CharField(_("reason"), max_length=10, choices=Reason.choices)
    note = models.CharField(_("note"), max_length=300, blank=True)
    placed_on = models.DateField(_("from"))
    placed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    last_day = models.DateField(
        _("last day"), null=True, blank=True, help_text=_("Leave it empty to hold until someone lifts it.")
    )
    lifted_on = models.DateField(_("lifted"), null=True)
    lifted_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.get_reason_display()


class Plan(models.Model):
    class State(models.TextChoices):
        RUNNING = "running", _("Being paid")
        COMPLETED = "completed", _("Paid in full")
        BROKEN = "broken", _("Broken")
        ENDED = "ended", _("Called off by staff")

    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="payment_plans", verbose_name=_("customer")
    )
    invoices = models.ManyToManyField(Invoice, related_name="+")
    total = MoneyField(_("total"))
    note = models.CharField(_("note"), max_length=300, blank=True)
    state = models.CharField(_("state"), max_length=9, choices=State.choices, default=State.RUNNING)
    agreed_on = models.DateField(_("agreed"))
    agreed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    ended_on = models.DateField(_("ended"), null=True)
    ended_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["customer"], condition=Q(state="running"), name="one_plan_at_a_time"
            )
        ]

    def __str__(self) -> str:
        return gettext("Payment plan %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("collection:plan", args=[self.pk])

    @property
    def tone(self) -> str:
        return {"running": "info", "completed": "success", "broken": "danger"}.get(self.state, "secondary")


class Instalment(models.Model):
    plan = models.ForeignKey(Plan, models.PROTECT, related_name="instalments")
    due = models.DateField()
    amount = MoneyField()

    class Meta:
        ordering = ["due", "id"]
        constraints = [models.CheckConstraint(condition=Q(amount__gt=0), name="instalment_is_positive")]

    def __str__(self) -> str:
        return f"{formats.day(self.due)}: {formats.kronur(self.amount)}"
