"""Table columns that read well on screen, and export as real numbers and dates."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext as _

from utility import formats, kennitala

_RIGHT = {"cell": {"class": "figure"}}


class _RawInExport(tables.Column):
    def value(self, value: Any) -> Any:
        return value


class MoneyColumn(_RawInExport):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(attrs=_RIGHT, **kwargs)

    def render(self, value: Decimal) -> str:
        return formats.kronur(value)


class NumberColumn(_RawInExport):
    def __init__(self, places: int | None = None, **kwargs: Any) -> None:
        super().__init__(attrs=_RIGHT, **kwargs)
        self.places = places

    def render(self, value: Decimal) -> str:
        return formats.number(value, self.places)


class DayColumn(_RawInExport):
    def render(self, value: date) -> str:
        return formats.day(value)


class MomentColumn(tables.Column):
    def render(self, value: datetime) -> str:
        return formats.moment(value)

    def value(self, value: datetime) -> datetime:
        return timezone.make_naive(value).replace(microsecond=0)


class KennitalaColumn(_RawInExport):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(attrs={"td": {"class": "text-nowrap"}}, **kwargs)

    def render(self, value: str) -> str:
        return kennitala.display(value)


class YesNoColumn(tables.Column):
    def render(self, value: bool) -> str:
        return _("Yes") if value else _("No")


class MessageColumn(tables.Column):
    """A stored `Message`, in the reader's language."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(orderable=False, empty_values=(None, "", {}), **kwargs)

    def render(self, value: dict[str, Any]) -> str:
        return formats.say(value)


class BadgeColumn(_RawInExport):
    """A field with choices, coloured by the record's `tone`: a Bootstrap colour name."""

    def render(self, value: str, record: Any) -> str:
        return badge(value, record.tone)


def badge(label: object, tone: str) -> str:
    return format_html('<span class="badge bg-{0}-subtle text-{0}-emphasis">{1}</span>', tone, label)
