from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from utility.records.fields import KennitalaField, MoneyField, QuantityField, validate_postcode


class Profile(models.Model):
    """There is one row, because one Rafveita serves one utility."""

    name = models.CharField(_("name"), max_length=100)
    kennitala = KennitalaField(_("kennitala"))
    vat_number = models.CharField(_("VAT number"), max_length=12)
    address = models.CharField(_("address"), max_length=100)
    postcode = models.CharField(_("postcode"), max_length=10, validators=[validate_postcode])
    town = models.CharField(_("town"), max_length=60)
    email = models.EmailField(_("e-mail"), blank=True)
    phone = models.CharField(_("phone"), max_length=30, blank=True)
    bank_account = models.CharField(
        _("bank account"),
        max_length=14,
        validators=[
            RegexValidator(r"^[0-9]{4}-[0-9]{2}-[0-9]{6}$", _("Write the account as 0000-26-000001."))
        ],
    )

    due_days = models.PositiveSmallIntegerField(
        _("days from issue to due date"), default=0, validators=[MaxValueValidator(90)]
    )
    final_due_days = models.PositiveSmallIntegerField(
        _("days from due date to final due date"),
        default=10,
        validators=[MaxValueValidator(90)],
        help_text=_("The final due date moves on to the next banking day."),
    )
    cutoff_day = models.PositiveSmallIntegerField(
        _("reading cut-off"),
        default=5,
        validators=[MinValueValidator(1), MaxValueValidator(27)],
        help_text=_("Month end uses readings dated up to this day of the next month."),
    )
    automatic_month_end = models.BooleanField(
        _("run month end automatically"),
        default=False,
        help_text=_("It starts on the day after the cut-off."),
    )
    hold_factor = QuantityField(
        _("hold a bill over this many times the expected"),
        default=Decimal(3),
        validators=[MinValueValidator(1)],
    )
    hold_margin = MoneyField(
        _("and this many krónur above it"), default=Decimal(50_000), validators=[MinValueValidator(0)]
    )
    low_use_factor = QuantityField(
        _("question use under this share of the expected"),
        default=Decimal("0.5"),
        validators=[MaxValueValidator(1)],
    )
    high_use_factor = QuantityField(
        _("question use over this many times the expected"),
        default=Decimal(2),
        validators=[MinValueValidator(1)],
    )
    large_credit = MoneyField(
        _("a manager approves credits over (kr.)"), default=Decimal(50_000), validators=[MinValueValidator(0)]
    )

    is_demo = models.BooleanField(default=False, editable=False)

    history = HistoricalRecords(excluded_fields=["is_demo"])

    class Meta:
        verbose_name = _("utility")
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_profile")]

    def __str__(self) -> str:
        return self.name
