"""The audit trail of master data: who changed what, and when."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from utility import formats


@dataclass(frozen=True)
class FieldChange:
    label: str
    old: str
    new: str


@dataclass(frozen=True)
class Change:
    when: datetime
    who: str
    subject: str
    action: str
    reason: str
    fields: list[FieldChange]


def changes(trails: Iterable[models.QuerySet[Any]]) -> list[Change]:
    """The changes in these querysets of historical records, newest first."""
    found = []
    for trail in trails:
        model = trail.model.instance_type
        relations = [field.name for field in trail.model.tracked_fields if field.is_relation]
        earlier: dict[object, Any] = {}
        for record in trail.prefetch_related("history_user", *relations).order_by(
            "history_date", "history_id"
        ):
            change = describe(record, earlier.get(record.id), capfirst(str(model._meta.verbose_name)))
            earlier[record.id] = record
            if change.fields or change.reason or record.history_type != "~":
                found.append(change)
    return sorted(found, key=lambda change: change.when, reverse=True)


def describe(record: Any, previous: Any | None, subject: str) -> Change:
    fields = []
    for field in record.tracked_fields:
        if not field.primary_key:
            old, new = _shown(previous, field), _shown(record, field)
            if old != new:
                fields.append(FieldChange(capfirst(str(field.verbose_name)), old, new))
    action = {"+": _("Created"), "~": _("Changed"), "-": _("Deleted")}[record.history_type]
    who = str(record.history_user or _("The system"))
    reason = _(record.history_change_reason) if record.history_change_reason else ""
    return Change(record.history_date, who, subject, action, reason, fields)


def _shown(record: Any | None, field: "models.Field[Any, Any]") -> str:
    value = getattr(record, field.name, None)
    if value is None:
        return ""
    if hasattr(field, "describe"):
        return str(field.describe(value))
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, datetime):
        return formats.moment(value)
    if isinstance(value, date):
        return formats.day(value)
    return formats.number(value) if isinstance(value, Decimal) else str(value)
