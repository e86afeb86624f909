"""Keeping the dated tables: VAT rates, price steps and building indexes."""

from collections.abc import Callable
from datetime import date

from django.db import transaction
from django.utils.translation import gettext_noop

from tariffs.price_lists.models import BuildingIndex, PriceStep, TaxRate
from tariffs.price_lists.operations import lock_price_lists
from tariffs.price_lists.queries import price_book, published_on, steps_in
from tariffs.rating.schema import Version
from utility.messages import Message, Refusal
from utility.periods import Period

Entry = TaxRate | PriceStep | BuildingIndex
# Counts the issued bills for days of a period, on any of these (schedule, tariff) pairs.
_Counter = Callable[[Period, set[tuple[str, str]]], int]
_counters: list[_Counter] = []


class ReachesBilledTime(Refusal):
    """The change goes through only when it is made `knowingly`."""


def counts_bills(counter: _Counter) -> _Counter:
    """Billing registers itself here, since `tariffs` knows nothing of invoices."""
    _counters.append(counter)
    return counter


@transaction.atomic
def save_entry(entry: Entry, *, knowingly: bool = False) -> None:
    lock_price_lists()
    if isinstance(entry, PriceStep):
        _check_step(entry)
    stored = type(entry).objects.filter(pk=entry.pk).first()
    if stored and all(
        getattr(stored, field.name) == getattr(entry, field.name) for field in entry._meta.fields
    ):
        return
    _guard(entry, [entry, stored] if stored else [entry], knowingly)
    entry.save()


@transaction.atomic
def remove_entry(entry: Entry, *, knowingly: bool = False) -> None:
    lock_price_lists()
    _guard(entry, [entry], knowingly)
    entry.delete()


def _check_step(entry: PriceStep) -> None:
    published = published_on(entry.schedule, entry.valid_from)
    if not published or not (most := steps_in(published.version)):
        raise Refusal(
            Message("The price list has no price steps on %(day)s.", day=entry.valid_from), "valid_from"
        )
    if entry.step > most:
        raise Refusal(Message("The price list has steps 1 to %(most)s.", most=most), "step")


def _guard(entry: Entry, states: list[Entry], knowingly: bool) -> None:
    if not (count := max(map(_bills_under, states))):
        return
    if not knowingly:
        raise ReachesBilledTime(
            Message(
                "This reaches into billed time. Bills issued for those days: %(count)s. "
                "They stay as they are until each is corrected.",
                count=count,
            )
        )
    entry._change_reason = gettext_noop("Reaches into billed time")  # type: ignore[union-attr]


def _bills_under(entry: Entry) -> int:
    if isinstance(entry, BuildingIndex):
        # A quote copies the index that it used.
        return 0
    book = price_book()
    table = (
        PriceStep.objects.filter(schedule=entry.schedule)
        if isinstance(entry, PriceStep)
        else TaxRate.objects.all()
    )
    later = table.filter(valid_from__gt=entry.valid_from).exclude(pk=entry.pk)
    end = later.values_list("valid_from", flat=True).first() or date.max
    tariffs = {
        (schedule, code)
        for schedule in book.schedules
        for version in book.versions(schedule)
        # The lines of fees have no tariff.
        for code in [*version.tariffs, ""]
        if _depends_on(entry, version, code)
    }
    return sum(counter(Period(entry.valid_from, end), tariffs) for counter in _counters)


def _depends_on(entry: TaxRate | PriceStep, version: Version, code: str) -> bool:
    if isinstance(entry, TaxRate):
        return version.prices_are == "before-vat"
    charges = version.tariffs[code].charges if code else ()
    by_step = any(charge.price.by == "price_step" for charge in charges)
    return by_step and version.schedule == entry.schedule
