"""Columns that hold a code, which the audit trail shows by its name."""

from typing import Any

from django.db import models

from tariffs.price_lists.naming import schedule_name, shown_code
from tariffs.price_lists.queries import price_book


class _CodeField(models.CharField):
    def deconstruct(self) -> Any:
        # To the database and its migrations, it is plain text.
        name, _path, arguments, options = super().deconstruct()
        return name, "django.db.models.CharField", arguments, options


class ScheduleField(_CodeField):
    def describe(self, value: str) -> str:
        return schedule_name(price_book(), value)


class TariffField(_CodeField):
    def describe(self, value: str) -> str:
        return shown_code(value)
