from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from utility.records.fields import MoneyField

# Law 95/2008, art. 7, and the ceiling set under its art. 12.
_LEAST_WARNING_DAYS = 10
_HIGHEST_WARNING_FEE = 950


class Rules(models.Model):
    """The one row of collection's settings."""

    is_automatic = models.BooleanField(_("take the steps automatically every evening"), default=True)
    least_debt = MoneyField(
        _("least debt worth pursuing (kr.)"), default=Decimal(0), validators=[MinValueValidator(0)]
    )
    days_to_warning = models.PositiveSmallIntegerField(
        _("days from final due date to warning"),
        default=10,
        validators=[MinValueValidator(1), MaxValueValidator(365)],
    )
    warning_days = models.PositiveSmallIntegerField(
        _("days that a warning gives"),
        default=_LEAST_WARNING_DAYS,
        validators=[MinValueValidator(_LEAST_WARNING_DAYS), MaxValueValidator(365)],
        help_text=_("The law asks for at least 10."),
    )
    warning_fee = MoneyField(
        _("warning fee, with tax (kr.)"),
        default=Decimal(0),
        validators=[MinValueValidator(0), MaxValueValidator(_HIGHEST_WARNING_FEE)],
        help_text=_("At most 950 kr. The other fees come from the price list."),
    )
    notice_days = models.PositiveSmallIntegerField(
        _("days that a closing notice gives"),
        default=14,
        validators=[MinValueValidator(1), MaxValueValidator(365)],
    )
    margin_days = models.PositiveSmallIntegerField(
        _("days to wait after a letter's deadline"),
        default=0,
        validators=[MaxValueValidator(30)],
        help_text=_("Time for a payment made on the last day to be entered."),
    )
    instalment_days = models.PositiveSmallIntegerField(
        _("days that an instalment may be late"), default=5, validators=[MaxValueValidator(60)]
    )

    history = HistoricalRecords()

    class Meta:
        verbose_name = _("collection settings")
        constraints = [
            models.CheckConstraint(condition=Q(id=1), name="one_set_of_collection_rules"),
            models.CheckConstraint(
                condition=Q(
                    warning_days__gte=_LEAST_WARNING_DAYS, warning_fee__range=(0, _HIGHEST_WARNING_FEE)
                ),
                name="warning_is_lawful",
            ),
        ]

    def __str__(self) -> str:
        return gettext("Collection settings")

    @classmethod
    def current(cls) -> "Rules":
        """The stored settings, or unsaved defaults."""
        return cls.objects.first() or cls(id=1)
