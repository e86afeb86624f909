from functools import cached_property

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from connections.applications.quotes import Quote
from connections.customers.models import Customer
from connections.service.models import ServiceConnection
from utility.records.fields import MoneyField, validate_postcode
from utility.records.models import DERIVED_FIELDS, Searchable

NUMBER_PREFIX = "U"
APPROVAL_KIND = "service-connection"
_FINISHED = ("connected", "rejected", "cancelled")


class Step(models.TextChoices):
    """What an application waits for. `queries.with_step` works it out."""

    SUBMIT = "submit", _("To be sent for approval")
    APPROVAL = "approval", _("Waits for a manager")
    ACCEPT = "accept", _("Waits for the customer's answer")
    INVOICE = "invoice", _("To be invoiced")
    PAYMENT = "payment", _("Waits for payment")
    WORK = "work", _("Ready for work")
    CONNECT = "connect", _("To be connected")
    INSTALLATION = "installation", _("Needs its first installation")
    DONE = "done", _("Completed")
    REJECTED = "rejected", _("Rejected")
    CANCELLED = "cancelled", _("Called off")

    @property
    def tone(self) -> str:
        if self in (Step.REJECTED, Step.CANCELLED):
            return "secondary"
        if self in (Step.APPROVAL, Step.ACCEPT, Step.PAYMENT):
            return "warning"
        return "success" if self == Step.DONE else "primary"


class Application(Searchable):
    class State(models.TextChoices):
        QUOTED = "quoted", _("Draft")
        SUBMITTED = "submitted", _("Waiting")
        APPROVED = "approved", _("Approved")
        ACCEPTED = "accepted", _("Quote accepted")
        STARTED = "started", _("Work started")
        CONNECTED = "connected", _("Connected")
        REJECTED = "rejected", _("Rejected")
        CANCELLED = "cancelled", _("Called off")

    number = models.CharField(_("number"), max_length=30, unique=True)
    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="connection_applications", verbose_name=_("customer")
    )
    address = models.CharField(_("address"), max_length=100)
    postcode = models.CharField(_("postcode"), max_length=10, blank=True, validators=[validate_postcode])
    # The one that is to be changed, or else the new one once it is connected.
    connection = models.ForeignKey(
        ServiceConnection,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="applications",
        verbose_name=_("service connection"),
    )
    note = models.TextField(_("note"), blank=True)
    state = models.CharField(_("state"), max_length=10, choices=State.choices, default=State.QUOTED)
    # Whoever has written the quote may not approve it.
    authors = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="+")

    stored_quote = models.JSONField()
    # The next four are copied from the quote, for lists.
    quoted_on = models.DateField(_("date of the quote"))
    total = MoneyField(_("total"))
    work = models.CharField(max_length=10)
    due = models.CharField(max_length=20)

    approved_on = models.DateField(_("approved on"), null=True)
    accepted_on = models.DateField(_("quote accepted"), null=True)
    # Billing keeps the next three. A credited invoice and a reversed payment are cleared again.
    invoice_number = models.PositiveBigIntegerField(_("invoice"), null=True)
    invoiced_on = models.DateField(_("invoiced on"), null=True)
    paid_on = models.DateField(_("paid on"), null=True)
    started_on = models.DateField(_("work started"), null=True)
    connected_on = models.DateField(_("connected"), null=True)
    closed_on = models.DateField(_("closed on"), null=True)
    closed_because = models.TextField(_("reason"), blank=True)

    history = HistoricalRecords(excluded_fields=[*DERIVED_FIELDS, "stored_quote", "work", "due"])

    class Meta:
        verbose_name = _("application for a service connection")
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["connection"], condition=~Q(state__in=_FINISHED), name="one_change_at_a_time"
            ),
            models.CheckConstraint(
                condition=Q(connection__isnull=False) | ~(Q(work="change") | Q(state="connected")),
                name="application_names_its_connection",
            ),
            models.CheckConstraint(
                condition=Q(paid_on=None) | Q(invoice_number__isnull=False), name="only_an_invoice_is_paid"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.number} {self.address}"

    def get_absolute_url(self) -> str:
        return reverse("applications:detail", args=[self.pk])

    def found_by(self) -> list[str]:
        return [self.number, self.address, self.postcode]

    def sorted_by(self) -> str:
        return self.address

    @cached_property
    def quote(self) -> Quote:
        return Quote.from_json(self.stored_quote)

    def keep(self, quote: Quote) -> None:
        self.stored_quote, self.quote = quote.to_json(), quote
        self.quoted_on, self.total = quote.request.date, quote.totals.total
        self.work, self.due = quote.kind.work, quote.kind.payment.due

    @property
    def is_open(self) -> bool:
        return self.state not in _FINISHED

    @property
    def is_editable(self) -> bool:
        return self.is_open and not self.accepted_on

    @property
    def is_unpaid(self) -> bool:
        return bool(self.total) and not self.paid_on

    @property
    def can_be_invoiced(self) -> bool:
        return bool(self.total and self.accepted_on and not self.closed_on and not self.invoice_number)
