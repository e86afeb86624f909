from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.invoices.models import Invoice
from connections.installations.models import Tenancy
from utility import formats
from utility.periods import Period
from utility.records.fields import MoneyField, QuantityField


class Run(models.Model):
    """A month has one real run, which can be started again for what it left, and one trial."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting for a worker")
        RUNNING = "running", _("Running")
        FINISHED = "finished", _("Finished")

    month = models.DateField(_("month"))
    is_trial = models.BooleanField(_("trial"))
    issue_date = models.DateField(_("issue date"))
    cutoff = models.DateField(_("reading cut-off"))
    make_documents = models.BooleanField(default=True)
    state = models.CharField(_("state"), max_length=10, choices=State.choices, default=State.QUEUED)
    started_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("started by")
    )
    started_at = models.DateTimeField(_("started"))
    # When anything last happened. The sweep wakes a run that has gone quiet.
    stirred_at = models.DateTimeField()
    # The sums of its billed items, kept so that lists need not add up a year of them.
    bills = models.PositiveIntegerField(_("Invoices"), default=0)
    total = MoneyField(_("total"), default=0)

    class Meta:
        ordering = ["-month", "is_trial", "id"]
        constraints = [models.UniqueConstraint(fields=["month", "is_trial"], name="one_run_a_month")]

    def __str__(self) -> str:
        name = _("Trial run for %(month)s") if self.is_trial else _("Month end for %(month)s")
        return name % {"month": formats.month(self.month)}

    def get_absolute_url(self) -> str:
        return reverse("runs:detail", args=[self.pk])

    @property
    def period(self) -> Period:
        return Period.month_of(self.month)

    @property
    def is_finished(self) -> bool:
        return self.state == self.State.FINISHED

    @property
    def tone(self) -> str:
        return "success" if self.is_finished else "info"


class Item(models.Model):
    """One tenancy in one run, and what came of it."""

    class State(models.TextChoices):
        PENDING = "pending", _("Waiting")
        # In a trial: would be billed.
        BILLED = "billed", _("Billed")
        HELD = "held", _("Held for review")
        PARKED = "parked", _("Cannot be billed")
        SKIPPED = "skipped", _("Nothing to bill")

    run = models.ForeignKey(Run, models.CASCADE, related_name="items", db_index=False)
    tenancy = models.ForeignKey(Tenancy, models.PROTECT, related_name="+")
    chunk = models.PositiveIntegerField()
    state = models.CharField(_("state"), max_length=10, choices=State.choices, default=State.PENDING)
    reason = models.JSONField(_("reason"), null=True)
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="+", db_index=False)
    released_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False
    )

    schedule = models.CharField(max_length=40, blank=True)
    tariff = models.CharField(_("tariff"), max_length=40, blank=True)
    estimated = models.BooleanField(_("estimated"), default=False)
    kwh = QuantityField("kWh", null=True)
    net = MoneyField(null=True)
    tax = MoneyField(null=True)
    total = MoneyField(_("total"), null=True)

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["run", "chunk"], condition=Q(state="pending"), name="items_pending"),
            models.Index(fields=["run"], condition=Q(reason__isnull=False), name="items_with_a_reason"),
        ]
        constraints = [models.UniqueConstraint(fields=["run", "tenancy"], name="one_item_per_tenancy")]

    def __str__(self) -> str:
        return str(self.tenancy)

    @property
    def tone(self) -> str:
        return {"billed": "success", "held": "warning", "parked": "danger"}.get(self.state, "secondary")
