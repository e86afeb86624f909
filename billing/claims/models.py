from django.conf import settings
from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from billing.invoices.models import Invoice
from utility.records.fields import MoneyField
from utility.records.models import AppendOnly


class Agreement(models.Model):
    """The utility's collection agreement with its bank. There is at most one row."""

    template_code = models.CharField(
        _("template code"),
        max_length=3,
        validators=[
            RegexValidator(r"^[0-9A-Z]{3}\Z", _("Enter three digits or capital letters, such as 037."))
        ],
        help_text=_("The bank gives it with the collection agreement."),
    )

    history = HistoricalRecords()

    class Meta:
        verbose_name = _("collection agreement")
        constraints = [models.CheckConstraint(condition=Q(id=1), name="one_collection_agreement")]

    def __str__(self) -> str:
        return self.template_code


class Claim(models.Model):
    """What the bank was last told of an invoice."""

    invoice = models.OneToOneField(Invoice, models.PROTECT, primary_key=True, related_name="claim")
    # Zero once it is cancelled.
    amount = MoneyField()
    # Paid through the claim itself, so the bank has closed it and there is no more to tell.
    is_paid = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(fields=["invoice"], condition=Q(is_paid=False, amount__gt=0), name="live_claims")
        ]
        constraints = [models.CheckConstraint(condition=Q(amount__gte=0), name="claim_is_not_negative")]

    def __str__(self) -> str:
        return str(self.invoice)


class Batch(AppendOnly):
    """One file. The standard lets it hold either new claims or changes."""

    class Action(models.TextChoices):
        CREATE = "create", _("New claims")
        ALTER = "alter", _("Changes and cancellations")

    number = models.PositiveBigIntegerField(_("number"), primary_key=True)
    action = models.CharField(_("contents"), max_length=6, choices=Action.choices)
    template_code = models.CharField(max_length=3)
    count = models.PositiveIntegerField(_("claims"))
    date = models.DateField(_("date"))
    made_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("made by")
    )

    class Meta:
        ordering = ["-number"]

    def __str__(self) -> str:
        return gettext("Claim batch %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("claims:batch", args=[self.number])


class Instruction(AppendOnly):
    """What a batch says of one invoice's claim."""

    class Kind(models.TextChoices):
        NEW = "new", _("New claim")
        CHANGE = "change", _("New amount")
        CANCEL = "cancel", _("Claim cancelled")
        REVIVE = "revive", _("Claim revived")

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="instructions", db_index=False)
    invoice = models.ForeignKey(
        Invoice, models.PROTECT, related_name="claim_instructions", verbose_name=_("invoice")
    )
    kind = models.CharField(_("kind"), max_length=6, choices=Kind.choices)
    amount = MoneyField(_("amount"))

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["batch", "invoice"], name="one_instruction_a_batch"),
            models.UniqueConstraint(fields=["invoice"], condition=Q(kind="new"), name="claim_is_made_once"),
        ]

    def __str__(self) -> str:
        return self.get_kind_display()

    @property
    def tone(self) -> str:
        return {"new": "success", "cancel": "secondary"}.get(self.kind, "info")
