"""Month end in the log: who started it, and which numbers went out."""

from collections.abc import Collection
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models.signals import post_save
from django.dispatch import receiver

from billing.invoices.models import Invoice
from billing.invoices.operations import invoices_issued
from billing.runs.models import Run
from utility.logs import events


@receiver(post_save, sender=Run)
def _started(instance: Run, created: bool, update_fields: Collection[str] | None, **kwargs: Any) -> None:
    if created or "started_at" in (update_fields or ()):
        kind = "The trial run" if instance.is_trial else "Month end"
        who = instance.started_by.username if instance.started_by else "a command or the scheduler"
        _once_committed("%s for %s is started by %s.", kind, f"{instance.month:%Y-%m}", who)


@receiver(invoices_issued)
def _issued(invoices: list[Invoice], **kwargs: Any) -> None:
    if invoices:
        _once_committed("Numbers %s to %s are issued.", invoices[0].number, invoices[-1].number)


def _once_committed(text: str, *values: object) -> None:
    transaction.on_commit(partial(events.info, text, *values))
