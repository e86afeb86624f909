"""Model fields for Icelandic values."""

import re
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from utility.web.fields import KennitalaInput, NumberInput

if TYPE_CHECKING:
    _DecimalValued = models.Field[Any, Any]
    _Decimal = models.DecimalField[Any, Any]
    _Text = models.CharField[str, str]
else:
    _DecimalValued, _Decimal, _Text = models.Field, models.DecimalField, models.CharField


class MoneyField(_DecimalValued):
    """A Decimal of krónur, stored as whole aurar, because SQLite sums decimals as floats."""

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def from_db_value(self, value: int | None, *args: Any) -> Decimal | None:
        return None if value is None else Decimal(value).scaleb(-2)

    def to_python(self, value: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_prep_value(self, value: Any) -> int | None:
        if value is None:
            return None
        if isinstance(value, float):
            raise TypeError("Money is never a float.")
        aurar = Decimal(value).scaleb(2)
        if aurar != int(aurar):
            raise ValueError(f"{value} is not a whole number of aurar.")
        return int(aurar)

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field | None:
        return super().formfield(
            **{"form_class": NumberInput, "max_digits": 14, "decimal_places": 2, **kwargs}
        )


class QuantityField(_Decimal):
    """kWh, kW and the like. Add these up in Python: SQLite would do it in floats."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_digits": 15, "decimal_places": 3, **kwargs})

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field | None:
        return super().formfield(**{"form_class": NumberInput, "min_value": 0, **kwargs})


class KennitalaField(_Text):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_length": 10, **kwargs})

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field | None:
        return super().formfield(**{"form_class": KennitalaInput, "max_length": None, **kwargs})


def validate_postcode(value: str) -> None:
    """Icelandic, or foreign such as DK-2100 and SW1A 1AA, since people move abroad. Words are refused."""
    has_its_shape = len(value) >= 3 and re.fullmatch(r"[0-9A-Z]+([ -][0-9A-Z]+){0,2}", value)
    if not has_its_shape or not re.search(r"[0-9]", value) or re.search(r"[A-Z]{5}", value):
        raise ValidationError(_("Enter a postcode, such as 550."))
