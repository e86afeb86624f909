from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from billing.invoices.models import Invoice
from billing.ledger.models import Transaction
from connections.customers.models import Customer
from utility import formats
from utility.records.fields import MoneyField, QuantityField
from utility.records.models import AppendOnly


class Payment(AppendOnly):
    class Method(models.TextChoices):
        # Each is also the ledger account that the money comes into.
        CARD = "cards", _("Card")
        CASH = "cash", _("Cash")
        BANK = "bank", _("Bank")

    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="payments", verbose_name=_("customer")
    )
    date = models.DateField(_("date"))
    amount = MoneyField(_("amount"))
    method = models.CharField(_("paid by"), max_length=5, choices=Method.choices)
    # The invoice that the payer named. Where the money went is for the replay to say.
    invoice = models.ForeignKey(
        Invoice, models.PROTECT, null=True, related_name="payments", verbose_name=_("invoice")
    )
    # Both are inside the amount: late interest that the bank collected, and the tax that it kept of that.
    bank_interest = MoneyField(default=0)
    tax_withheld = MoneyField(default=0)
    note = models.CharField(_("note"), max_length=200, blank=True)
    posting = models.OneToOneField(Transaction, models.PROTECT, related_name="payment")

    class Meta:
        verbose_name = _("payment")
        ordering = ["-date", "-id"]
        indexes = [models.Index(fields=["date", "id"], name="payments_by_date")]
        constraints = [
            models.CheckConstraint(
                condition=Q(
                    amount__gt=0,
                    bank_interest__range=(0, F("amount")),
                    tax_withheld__range=(0, F("amount")),
                ),
                name="payment_holds_its_parts",
            )
        ]

    def __str__(self) -> str:
        return gettext("Payment %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("payments:detail", args=[self.pk])


class Reversal(AppendOnly):
    """The account then reads as if the payment had never been made."""

    payment = models.OneToOneField(Payment, models.PROTECT, related_name="reversal")
    date = models.DateField(_("date"))
    reason = models.CharField(_("reason"), max_length=200)
    posting = models.OneToOneField(Transaction, models.PROTECT, related_name="reversal")

    def __str__(self) -> str:
        return self.reason


class Adjustment(models.Model):
    """A refund or a write-off. It has a date and a posting once a manager has approved it."""

    class Kind(models.TextChoices):
        REFUND = "refund", _("Refund")
        WRITE_OFF = "write-off", _("Write-off")

    kind = models.CharField(_("kind"), max_length=9, choices=Kind.choices)
    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="adjustments", verbose_name=_("customer")
    )
    amount = MoneyField(_("amount"))
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="+")
    bank_account = models.CharField(_("bank account"), max_length=14, blank=True)
    reason = models.CharField(_("reason"), max_length=200)
    is_declined = models.BooleanField(default=False)
    date = models.DateField(_("date"), null=True)
    posting = models.OneToOneField(Transaction, models.PROTECT, null=True, related_name="adjustment")

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(condition=Q(amount__gt=0), name="adjustment_is_positive"),
            models.CheckConstraint(
                condition=Q(date=None, posting=None)
                | Q(date__isnull=False, posting__isnull=False, is_declined=False),
                name="approved_adjustment_is_booked",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {formats.kronur(self.amount)}"

    @property
    def state(self) -> str:
        return str(_("Booked") if self.date else _("Not approved") if self.is_declined else _("Waiting"))

    @property
    def tone(self) -> str:
        return "success" if self.date else "secondary" if self.is_declined else "warning"


class WriteOffReturn(AppendOnly):
    """Part of a write-off that was taken back, because the debt was paid or credited after all."""

    write_off = models.ForeignKey(Adjustment, models.PROTECT, related_name="returns")
    amount = MoneyField()
    posting = models.OneToOneField(Transaction, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return formats.kronur(self.amount)


class InterestRate(models.Model):
    valid_from = models.DateField(
        _("from"), unique=True, error_messages={"unique": _("A rate already starts on this day.")}
    )
    percent = QuantityField(
        _("percent a year"),
        max_digits=6,
        decimal_places=3,
        validators=[MinValueValidator(0), MaxValueValidator(200)],
    )
    note = models.CharField(_("note"), max_length=200, blank=True)

    history = HistoricalRecords()

    class Meta:
        verbose_name = _("interest rate")
        ordering = ["valid_from"]
        constraints = [models.CheckConstraint(condition=Q(percent__gte=0), name="rate_is_not_negative")]

    def __str__(self) -> str:
        return f"{formats.day(self.valid_from)}: {formats.number(self.percent)}%"


class InterestDay(AppendOnly):
    """A day on which a notice called for the customer's interest to be booked."""

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["customer", "date"], name="interest_day_once")]

    def __str__(self) -> str:
        return formats.day(self.date)


class InterestCharge(AppendOnly):
    """Interest booked on an invoice up to a day. A further row for that day corrects it."""

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="interest_charges")
    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="interest_charges")
    until = models.DateField()
    amount = MoneyField()
    posting = models.OneToOneField(Transaction, models.PROTECT, related_name="interest_charge")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return formats.kronur(self.amount)


class OpenItem(models.Model):
    """What is left to pay, as the last replay found it. A customer's items add up to their balance."""

    class Kind(models.TextChoices):
        FEE = "fee", _("Fee")
        INTEREST = "interest", _("Late interest")
        PRINCIPAL = "principal", _("Principal")
        # Negative, and the customer's only item.
        CREDIT = "credit", _("Credit on account")

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="open_items")
    # Empty for credit, and for a refund that is owed back.
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="open_items")
    kind = models.CharField(max_length=9, choices=Kind.choices)
    amount = MoneyField()
    due = models.DateField(null=True)
    final_due = models.DateField(null=True, db_index=True)

    class Meta:
        ordering = ["due", "invoice_id", "kind", "id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(kind="credit", amount__lt=0, final_due=None)
                | (~Q(kind="credit") & Q(amount__gt=0, due__isnull=False, final_due__isnull=False)),
                name="only_credit_is_negative",
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {formats.kronur(self.amount)}"


class Reckoning(models.Model):
    """What the last replay of a customer found. It says when another is needed."""

    customer = models.OneToOneField(Customer, models.PROTECT, primary_key=True, related_name="reckoning")
    last_day = models.DateField(null=True, db_index=True)
    has_credit = models.BooleanField()
    interest_until = models.DateField(null=True)
    lacks_rate = models.BooleanField()

    class Meta:
        indexes = [models.Index(fields=["customer"], condition=Q(lacks_rate=True), name="lacking_a_rate")]

    def __str__(self) -> str:
        return str(self.customer)
