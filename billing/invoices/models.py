from decimal import Decimal

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from billing.ledger.models import Transaction
from connections.customers.models import Customer
from connections.installations.models import Tenancy
from tariffs.rating import lines as rated
from utility import formats
from utility.messages import Message
from utility.periods import Period
from utility.records.bulk import unsaved
from utility.records.fields import MoneyField, QuantityField
from utility.records.models import AppendOnly

NUMBER_SERIES = "invoice"


class Invoice(AppendOnly):
    """An invoice or a credit note. A credit note's amounts are negative."""

    class Kind(models.TextChoices):
        INVOICE = "invoice", _("Invoice")
        CREDIT = "credit", _("Credit note")

    number = models.PositiveBigIntegerField(_("number"), unique=True)
    kind = models.CharField(_("kind"), max_length=7, choices=Kind.choices)
    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="invoices", verbose_name=_("customer")
    )
    issued = models.DateField(_("issued"), db_index=True)
    due = models.DateField(_("due date"))
    final_due = models.DateField(_("final due date"))
    net = MoneyField(_("before VAT"))
    tax = MoneyField(_("VAT"))
    rounding = MoneyField(_("rounding"))
    total = MoneyField(_("total"))
    language = models.CharField(max_length=2)
    # Names, addresses, readings and rates as they stood. `billing.invoices.details` has the layout.
    details = models.JSONField()
    posting = models.OneToOneField(Transaction, models.PROTECT, related_name="invoice")

    # The next six are set on a bill for supply, and on the credit note that cancels one.
    tenancy = models.ForeignKey(Tenancy, models.PROTECT, null=True, related_name="invoices", db_index=False)
    # Its place among the tenancy's bills. Two bills built on the same history get the same one.
    sequence = models.PositiveIntegerField(null=True)
    period_start = models.DateField(null=True)
    period_end = models.DateField(null=True)
    estimated = models.BooleanField(_("estimated"), default=False)
    # The tenancy's last settled day, with this bill issued. An estimate is open until that day moves.
    settled_until = models.DateField(null=True)
    # The month end that it belongs to, if any.
    month = models.DateField(null=True)

    credits = models.OneToOneField("self", models.PROTECT, null=True, related_name="credited_by")
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replaced_by")

    class Meta:
        verbose_name = _("invoice")
        ordering = ["number"]
        # Finds the bills that a new price list reaches back into.
        indexes = [models.Index(fields=["period_end", "posting"], name="invoices_by_period_end")]
        constraints = [
            models.UniqueConstraint(fields=["tenancy", "sequence"], name="one_bill_follows_another"),
            models.UniqueConstraint(
                fields=["tenancy", "month"], condition=Q(replaces=None), name="one_bill_a_month"
            ),
            models.CheckConstraint(
                condition=Q(total=F("net") + F("tax") + F("rounding")), name="invoice_adds_up"
            ),
            models.CheckConstraint(
                condition=Q(tenancy=None) | Q(sequence__isnull=False, period_end__gt=F("period_start")),
                name="supply_has_a_period",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("invoices:detail", args=[self.number])

    @property
    def period(self) -> Period | None:
        return Period(self.period_start, self.period_end) if self.period_start and self.period_end else None

    @property
    def totals(self) -> rated.Totals:
        groups = tuple(
            rated.TaxGroup(rated.Tax(tax), Decimal(rate), Decimal(net), Decimal(amount))
            for tax, rate, net, amount in self.details["taxes"]
        )
        return rated.Totals(groups, self.net, self.tax, self.rounding, self.total)


class Part(models.TextChoices):
    CHARGE = "charge"
    ESTIMATE = "estimate"
    # An earlier estimate, negated by the bill that settles it.
    TAKEN_BACK = "taken-back"


class InvoiceLine(AppendOnly):
    """A stored `tariffs.rating.lines.Line`."""

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="lines")
    part = models.CharField(max_length=10, choices=Part.choices)
    kind = models.CharField(max_length=12)
    description_is = models.TextField()
    description_en = models.TextField()
    period_start = models.DateField(null=True)
    period_end = models.DateField(null=True)
    quantity = QuantityField(decimal_places=4)
    unit = models.CharField(max_length=20)
    unit_price = QuantityField(decimal_places=6)
    amount = MoneyField()
    tax = models.CharField(max_length=8)
    tax_rate = QuantityField(max_digits=5, decimal_places=2)
    kwh = QuantityField(decimal_places=4)
    schedule = models.CharField(max_length=40, blank=True)
    version = models.DateField(null=True)
    tariff = models.CharField(max_length=40, blank=True)
    charge = models.TextField(blank=True)
    clause = models.TextField(blank=True)
    contract = models.TextField(blank=True)
    working = models.JSONField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.description

    @classmethod
    def storing(cls, invoice_id: int, part: str, line: rated.Line) -> "InvoiceLine":
        return unsaved(
            cls,
            invoice_id=invoice_id,
            part=part,
            period_start=line.period.start if line.period else None,
            period_end=line.period.end if line.period else None,
            working=[step.to_json() for step in line.working],
            kind=line.kind.value,
            tax=line.tax.value,
            **{name: getattr(line, name) for name in _COPIED},
        )

    def as_rated(self) -> rated.Line:
        return rated.Line(
            period=Period(self.period_start, self.period_end)
            if self.period_start and self.period_end
            else None,
            working=tuple(Message.from_json(step) for step in self.working),
            kind=rated.Kind(self.kind),
            tax=rated.Tax(self.tax),
            **{name: getattr(self, name) for name in _COPIED},
        )

    @property
    def description(self) -> str:
        return self.description_en if get_language() == "en" else self.description_is

    @property
    def unit_label(self) -> str:
        return formats.say(rated.UNITS[self.unit]) if self.unit in rated.UNITS else self.unit


_COPIED = (
    *("description_is", "description_en", "quantity", "unit", "unit_price", "amount", "tax_rate", "kwh"),
    *("schedule", "version", "tariff", "charge", "clause", "contract"),
)
