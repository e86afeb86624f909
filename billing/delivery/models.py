import uuid

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.documents.models import INVOICE, Document
from connections.customers.models import Channel, Customer
from utility import formats


class Batch(models.Model):
    """Documents that staff send off together: one PDF to print, or one zip of e-invoices."""

    channel = models.CharField(_("delivery"), max_length=10, choices=Channel.choices)
    size = models.PositiveIntegerField(_("documents"))
    pages = models.PositiveIntegerField(_("pages"), null=True)
    file = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    problem = models.JSONField(null=True)
    made_on = models.DateField(_("made"))
    # When its file was last asked for. The sweep asks again for one that is overdue.
    requested_at = models.DateTimeField(default=timezone.now)
    sent_on = models.DateField(_("went out"), null=True)
    sent_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(condition=Q(sent_on=None) | ~Q(file=None), name="sent_batch_has_a_file")
        ]

    def __str__(self) -> str:
        name = _("Print batch %(number)s") if self.is_paper else _("E-invoice batch %(number)s")
        return name % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("delivery:batch", args=[self.pk])

    @property
    def is_paper(self) -> bool:
        return self.channel == Channel.PAPER

    @property
    def suffix(self) -> str:
        return "pdf" if self.is_paper else "zip"

    @property
    def standing(self) -> str:
        if self.sent_on:
            return str(_("Posted") if self.is_paper else _("Handed over"))
        if not self.file_id:
            return str(_("Being made"))
        return str(_("Ready to print") if self.is_paper else _("Ready to hand over"))

    @property
    def tone(self) -> str:
        return "success" if self.sent_on else "warning" if self.file_id else "info"


class Delivery(models.Model):
    """One document's way to its customer."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        SENDING = "sending", _("Being sent")
        BATCHED = "batched", _("In a batch")
        SENT = "sent", _("Sent")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="deliveries", verbose_name=_("customer")
    )
    # As in the document store. The PDF need not have been made yet.
    kind = models.SlugField(max_length=30, db_index=False)
    subject = models.CharField(max_length=60)
    title = models.JSONField(_("document"))
    dated = models.DateField(_("date"))
    # As printed on the document, whatever the customer's is now.
    postcode = models.CharField(_("postcode"), max_length=10)
    # The month end that issued it. It waits for as long as that run leaves its documents for later.
    month = models.DateField(null=True)

    channel = models.CharField(_("delivery"), max_length=10, choices=Channel.choices)
    state = models.CharField(_("state"), max_length=10, choices=State.choices, default=State.WAITING)
    # The day that it first really went out. Sending it again does not move this.
    sent_on = models.DateField(_("went out"), null=True)
    batch = models.ForeignKey(Batch, models.PROTECT, null=True, related_name="deliveries", db_index=False)

    address = models.EmailField(blank=True)
    is_filed = models.BooleanField(default=False, help_text="The mail was written to a file.")
    # Stays the same over retries, so that mail programs can drop a second copy.
    message_id = models.UUIDField(default=uuid.uuid4)
    attempts = models.PositiveSmallIntegerField(default=0)
    # Waiting: when to try. Being sent: when to take the sender for dead.
    due_at = models.DateTimeField(default=timezone.now)
    problem = models.JSONField(_("problem"), null=True)
    needs_attention = models.BooleanField(default=False)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["kind", "subject"], name="one_delivery_per_document"),
            models.CheckConstraint(condition=~Q(state="sent", sent_on=None), name="sent_on_a_day"),
            models.CheckConstraint(condition=~Q(state="batched", batch=None), name="batched_in_a_batch"),
        ]
        indexes = [
            # With the month in it, what waits is counted from the index alone.
            models.Index(fields=["state", "channel", "due_at", "id", "month"], name="deliveries_in_line"),
            models.Index(fields=["batch"], condition=Q(batch__isnull=False), name="deliveries_in_batches"),
            models.Index(fields=["id"], condition=Q(needs_attention=True), name="deliveries_failed"),
        ]

    def __str__(self) -> str:
        return formats.say(self.title)

    def get_absolute_url(self) -> str:
        return reverse("delivery:detail", args=[self.pk])

    @property
    def is_invoice(self) -> bool:
        return self.kind == INVOICE

    @property
    def standing(self) -> str:
        if self.state == self.State.SENT and self.is_filed:
            return str(_("Written to a file"))
        if self.state == self.State.WAITING and self.attempts:
            return str(_("Will be tried again"))
        return self.get_state_display()

    @property
    def tone(self) -> str:
        if self.state == self.State.SENT:
            return "success"
        return "secondary" if self.state == self.State.WITHDRAWN else "warning" if self.problem else "info"


class Event(models.Model):
    """What happened to a delivery that did not simply go out."""

    delivery = models.ForeignKey(Delivery, models.PROTECT, related_name="events")
    text = models.JSONField()
    at = models.DateTimeField(auto_now_add=True)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return formats.say(self.text)


class Pace(models.Model):
    """The one row through which all senders share the rate limit, and the news that the server is down."""

    minute_began_at = models.DateTimeField(default=timezone.now)
    used = models.PositiveIntegerField(default=0)
    paused_until = models.DateTimeField(null=True)
    problem = models.JSONField(null=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=Q(id=1), name="one_pace")]

    def __str__(self) -> str:
        return str(self.used)
