from datetime import date, timedelta

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.delivery.models import Delivery
from billing.invoices.models import Invoice
from connections.customers.models import Customer
from utility import formats
from utility.records.fields import MoneyField
from utility.records.models import AppendOnly


class Letter(AppendOnly):
    class Kind(models.TextChoices):
        # Each is also the letter's kind in the document store, and the name of its template.
        WARNING = "warning", _("Collection warning")
        NOTICE = "closing-notice", _("Closing notice")
        CLOSED = "closing-letter", _("Supply closed")
        REOPENED = "reopening-letter", _("Supply reopened")

    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="collection_letters", verbose_name=_("customer")
    )
    # Its place among the customer's letters. Two runs that saw the same history give the same one.
    sequence = models.PositiveIntegerField()
    kind = models.CharField(_("kind"), max_length=20, choices=Kind.choices)
    dated = models.DateField(_("date"), db_index=True)
    # The days that it gives, from when it goes out.
    days = models.PositiveSmallIntegerField(null=True)
    amount = MoneyField(_("amount"))
    fee = models.OneToOneField(Invoice, models.PROTECT, null=True, related_name="+")
    closing = models.ForeignKey("Closing", models.PROTECT, null=True, related_name="letters")
    # The installations that it names.
    installation_ids = models.JSONField(default=list)
    delivery = models.OneToOneField(Delivery, models.PROTECT, related_name="collection_letter")
    language = models.CharField(max_length=2)
    # All that it prints. `billing.collection.letters` has the layout.
    details = models.JSONField()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["customer", "sequence"], name="one_letter_follows_another"),
            models.UniqueConstraint(fields=["closing", "kind"], name="one_letter_of_a_kind_per_closing"),
            models.UniqueConstraint(
                fields=["customer", "dated"], condition=Q(closing=None), name="one_demand_a_day"
            ),
        ]

    def __str__(self) -> str:
        return self.get_kind_display()

    def get_absolute_url(self) -> str:
        return reverse("collection:letter", args=[self.pk])

    @property
    def reference(self) -> str:
        return f"{self.customer_id}-{self.sequence}"

    @property
    def deadline(self) -> date | None:
        """None until it has gone out."""
        sent_on = self.delivery.sent_on
        return sent_on + timedelta(days=self.days) if sent_on and self.days else None


class Demand(AppendOnly):
    """An invoice that a letter asks payment of."""

    letter = models.ForeignKey(Letter, models.PROTECT, related_name="demands", db_index=False)
    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="+")
    is_first = models.BooleanField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["letter", "invoice"], name="demanded_once_in_a_letter"),
            models.UniqueConstraint(fields=["invoice"], condition=Q(is_first=True), name="warned_once"),
        ]

    def __str__(self) -> str:
        return f"{self.letter}: {self.invoice}"


class Snag(models.Model):
    """Why the last run could not take a customer's step. The next run tries again."""

    customer = models.OneToOneField(Customer, models.PROTECT, primary_key=True, related_name="+")
    reason = models.JSONField()

    def __str__(self) -> str:
        return formats.say(self.reason)
