"""Everything that checking and billing need to know about an installation, loaded in bulk."""

from bisect import bisect_right
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise
from typing import Any

from django.db.models import Exists, OuterRef, Q

from connections.installations import models as register
from connections.metering import estimates
from connections.metering.models import Meter, Reading
from connections.metering.spans import Figures, Span
from tariffs.price_lists.queries import needs_if_known, price_book
from tariffs.rating.book import PriceBook
from tariffs.rating.inputs import Facts, Terms, Usage
from tariffs.rating.needs import Needs
from utility.periods import Period

# Enough for an estimate, a year's chart, and the charges that run by calendar year.
_LOOK_BACK = timedelta(days=400)


@dataclass
class Supply:
    book: PriceBook
    installation: register.Installation
    tenancies: list[register.Tenancy] = field(default_factory=list)
    terms: list[Terms] = field(default_factory=list)
    meters: list[Meter] = field(default_factory=list)
    # Each meter's accepted readings, oldest first.
    readings: dict[int, list[Figures]] = field(default_factory=dict)
    _spans: list[Span] | None = None

    @property
    def spans(self) -> list[Span]:
        if self._spans is None:
            self._spans = [
                Span.between(meter, opening, closing)
                for meter in self.meters
                for opening, closing in pairwise(self.readings[meter.pk])
            ]
        return self._spans

    def accept(self, meter: Meter, figures: Figures) -> None:
        """Take in a reading that is about to be stored, so that the next is checked against it."""
        readings = self.readings[meter.pk]
        if (
            readings
            and readings[-1].date < figures.date
            and self._spans is not None
            and meter == self.meters[-1]
        ):
            self._spans.append(Span.between(meter, readings[-1], figures))
        else:
            self._spans = None
        readings.insert(bisect_right(readings, figures.date, key=lambda reading: reading.date), figures)

    def terms_on(self, day: date) -> Terms:
        return self.terms[max(bisect_right(self.terms, day, key=lambda terms: terms.start) - 1, 0)]

    def needs_on(self, day: date) -> Needs | None:
        terms = self.terms_on(day)
        return needs_if_known(self.book, terms.schedule, terms.tariff, day)

    def tenancy_on(self, day: date) -> register.Tenancy | None:
        return next((one for one in self.tenancies if one.start <= day < (one.end or date.max)), None)

    def spans_of(self, tenancy: register.Tenancy) -> list[Span]:
        """A customer's own use. What others used there is none of their business."""
        end = tenancy.end or date.max
        return [span for span in self.spans if tenancy.start <= span.period.start and span.period.end <= end]

    def yearly_use(self, day: date) -> Decimal | None:
        """The expected kWh a year, going by what was known on that day. None if nothing was."""
        if not (tenancy := self.tenancy_on(day)):
            return None
        history = [span for span in self.spans_of(tenancy) if span.period.end <= day]
        if tenancy.adjusted_on and not (history and history[-1].period.end > tenancy.adjusted_on):
            return tenancy.adjusted_kwh
        return estimates.yearly_use(self.book, self.terms_on(day), history, self.installation.annual_kwh)

    def expected_use(self, period: Period, known_on: date | None = None) -> Decimal | None:
        """In whole kWh, going by what was known at the period's start or on an earlier day."""
        if (yearly := self.yearly_use(known_on or period.start)) is None:
            return None
        share = estimates.share_of_year(self.book, self.terms_on(period.start), period)
        return (yearly * share).quantize(Decimal(1), ROUND_HALF_UP)

    def usage(self, period: Period) -> list[Usage]:
        """The period as the rating engine wants it. Days that no readings cover have no kWh."""
        found, reached = [], period.start
        for span in self.spans:
            if shared := span.period.overlap(period):
                if shared.start > reached:
                    found.append(Usage(Period(reached, shared.start), None))
                # Only an unmetered tariff can start or stop between two readings.
                found.append(
                    span.usage() if shared == span.period else Usage(shared, round(span.kwh_in(shared), 3))
                )
                reached = shared.end
        return [*found, Usage(Period(reached, period.end), None)] if reached < period.end else found


def load_supplies(
    installation_ids: Collection[int], since: date, book: PriceBook | None = None
) -> dict[int, Supply]:
    """Load these installations, with the readings needed to work on days from `since`, in five queries."""
    book = book or price_book()
    installations = register.Installation.objects.filter(pk__in=installation_ids).order_by()
    supplies = {installation.pk: Supply(book, installation) for installation in installations}
    for tenancy in register.Tenancy.objects.filter(installation__in=installation_ids).select_related(
        "customer"
    ):
        tenancy.installation = supplies[tenancy.installation_id].installation
        supplies[tenancy.installation_id].tenancies.append(tenancy)
    stored_terms = register.Terms.objects.filter(installation__in=installation_ids)
    for owner, start, schedule, tariff, facts in stored_terms.values_list(
        "installation", "start", "schedule", "tariff", "facts"
    ):
        supplies[owner].terms.append(Terms(start, schedule, tariff, Facts(**facts)))
    readings: dict[int, list[Figures]] = {}
    for meter in Meter.objects.filter(installation__in=installation_ids):
        supply = supplies[meter.installation_id]
        supply.meters.append(meter)
        readings[meter.pk] = supply.readings[meter.pk] = []
    for meter_id, *figures in _recent_readings(list(readings), since - _LOOK_BACK):
        readings[meter_id].append(Figures(*figures))
    return supplies


def load_supply(installation_id: int, since: date, book: PriceBook | None = None) -> Supply:
    return load_supplies([installation_id], since, book)[installation_id]


def _recent_readings(meter_ids: list[int], since: date) -> list[tuple[Any, ...]]:
    """Those after a day, and the last one before them, which opens the first span."""
    accepted = Reading.objects.filter(status=Reading.Status.ACCEPTED)
    overtaken = accepted.filter(meter=OuterRef("meter"), date__gt=OuterRef("date"), date__lte=since)
    wanted = accepted.filter(Q(date__gte=since) | ~Exists(overtaken), meter__in=meter_ids)
    return list(wanted.order_by("meter_id", "date").values_list("meter", *Figures._fields))
