from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from connections.customers.models import Customer
from utility import formats
from utility.records.fields import MoneyField
from utility.records.models import AppendOnly


class Account(models.TextChoices):
    RECEIVABLE = "receivable", _("Owed by customers")
    BANK = "bank", _("Bank account")
    CASH = "cash", _("Cash")
    CARDS = "cards", _("Card payments")
    TAX_WITHHELD = "tax-withheld", _("Capital income tax withheld")
    UNMATCHED = "unmatched", _("Unmatched payments")
    SUBSIDY = "subsidy", _("Subsidy owed by the state")
    VAT = "vat", _("VAT owed")
    EQUALISATION = "equalisation", _("Equal payments on account")
    SALES = "sales", _("Electricity sales")
    RENTALS = "rentals", _("Equipment rent")
    CONNECTIONS = "connections", _("Connection fees")
    FEES = "fees", _("Other fees")
    INTEREST = "interest", _("Late interest")
    WRITE_OFFS = "write-offs", _("Debts written off")
    DISCOUNTS = "discounts", _("Discounts")
    ROUNDING = "rounding", _("Rounding")


class Transaction(AppendOnly):
    """Entries that add up to zero."""

    # The day that it belongs to in the books, which need not be the day that it was recorded.
    date = models.DateField(_("date"), db_index=True)
    description = models.JSONField(_("description"))
    recorded_at = models.DateTimeField(auto_now_add=True)
    recorded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return formats.say(self.description)


class Entry(AppendOnly):
    """Debits are positive, and credits negative."""

    transaction = models.ForeignKey(Transaction, models.PROTECT, related_name="entries")
    account = models.CharField(_("account"), max_length=20, choices=Account.choices)
    customer = models.ForeignKey(
        Customer,
        models.PROTECT,
        null=True,
        related_name="entries",
        db_index=False,
        verbose_name=_("customer"),
    )
    amount = MoneyField(_("amount"))

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["customer"], condition=Q(customer__isnull=False), name="entries_of_customer")
        ]
        constraints = [
            models.CheckConstraint(
                condition=Q(account="receivable", customer__isnull=False)
                | (~Q(account="receivable") & Q(customer=None)),
                name="only_debts_name_a_customer",
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_account_display()} {formats.kronur(self.amount)}"


class Closing(AppendOnly):
    """Nothing more is booked on or before its last day. The database enforces it: see `guards`."""

    last_day = models.DateField(_("closed through"), unique=True)
    closed_at = models.DateTimeField(_("closed on"), auto_now_add=True)
    closed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        related_name="+",
        db_index=False,
        verbose_name=_("closed by"),
    )

    class Meta:
        ordering = ["-last_day"]

    def __str__(self) -> str:
        return formats.day(self.last_day)
