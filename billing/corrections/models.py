from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.invoices.models import Invoice
from connections.customers.models import Customer
from connections.installations.models import Installation
from utility import formats
from utility.records.fields import MoneyField


class Correction(models.Model):
    class State(models.TextChoices):
        DRAFT = "draft", _("Not confirmed")
        WAITING = "waiting", _("Waiting for a manager")
        DONE = "done", _("Done")
        DECLINED = "declined", _("Not carried out")

    # One of `billing.corrections.changes`.
    change = models.JSONField()
    summary = models.JSONField(_("change"))
    installation = models.ForeignKey(Installation, models.PROTECT, null=True, related_name="+")
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="+")
    state = models.CharField(_("state"), max_length=10, choices=State.choices, default=State.DRAFT)
    note = models.CharField(_("reason, printed on the documents"), max_length=200, blank=True)
    # What the clerk saw and confirmed. It is carried out only while it still comes to this.
    difference = MoneyField(_("difference"), null=True)
    invoices = models.ManyToManyField(Invoice, related_name="corrections")
    made_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("made by")
    )
    made_at = models.DateTimeField(_("made"), auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return formats.say(self.summary)

    def get_absolute_url(self) -> str:
        return reverse("corrections:detail", args=[self.pk])

    @property
    def subject(self) -> Installation | Customer | None:
        return self.installation or self.customer

    @property
    def tone(self) -> str:
        return {"done": "success", "waiting": "warning", "draft": "info"}.get(self.state, "secondary")
