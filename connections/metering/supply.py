"""Everything that checking and billing need to know about an installation. `loading` fetches it."""

from bisect import bisect_right
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from itertools import pairwise

from connections.agreements.cover import Agreements, lack_of_cover, needed_by
from connections.agreements.models import Agreement, Undertaking
from connections.contracts.models import Contract
from connections.installations import models as register
from connections.installations.neighbours import Neighbours
from connections.intervals.series import IntervalStore
from connections.metering import estimates
from connections.metering.models import Meter
from connections.metering.points import added_up
from connections.metering.spans import Figures, Span
from tariffs.price_lists.queries import needs_if_known
from tariffs.rating.book import PriceBook
from tariffs.rating.charges import Demand
from tariffs.rating.inputs import Terms, Usage
from tariffs.rating.needs import REGISTERS, Needs
from utility.messages import Message
from utility.periods import ONE_DAY, Period


@dataclass
class Supply:
    book: PriceBook
    installation: register.Installation
    tenancies: list[register.Tenancy] = field(default_factory=list)
    # With the approved contracts laid over them.
    terms: list[Terms] = field(default_factory=list)
    contracts: list[Contract] = field(default_factory=list)
    agreements: Agreements | None = None
    meters: list[Meter] = field(default_factory=list)
    # Each meter's accepted readings, oldest first.
    readings: dict[int, list[Figures]] = field(default_factory=dict)
    # The meter and day of each reading that was derived from intervals.
    derived: set[tuple[int, date]] = field(default_factory=set)
    intervals: IntervalStore | None = None
    # The further delivery points that are billed with it, and for which days.
    points: list[tuple["Supply", Period]] = field(default_factory=list)
    neighbours: Neighbours | None = None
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
        """In whole kWh, going by what was known at the period's start or on an earlier day.

        None also where the tariff has no supply in the period: use then is a matter for the bill's review.
        """
        supplied = self.metered_parts(period)
        if not supplied or (yearly := self.yearly_use(known_on or period.start)) is None:
            return None
        share = sum(estimates.share_of_year(self.book, self.terms_on(part.start), part) for part in supplied)
        return (yearly * share).quantize(Decimal(1), ROUND_HALF_UP)

    def metered_parts(self, period: Period) -> list[Period]:
        """The stretches in which the tariff is in season and has a meter."""
        found: list[Period] = []
        for on_terms in period.split_at(terms.start for terms in self.terms):
            needs = self.needs_on(on_terms.last_day)
            years = range(on_terms.start.year, on_terms.end.year + 1)
            turns = (
                [day for year in years for day in needs.season.turns(year)] if needs and needs.season else []
            )
            for part in on_terms.split_at(turns):
                if needs and not (needs.metered and needs.supplies_on(part.start)):
                    continue
                joins = found and found[-1].end == part.start
                found.append(Period(found.pop().start, part.end) if joins else part)
        return found

    def needs_of_reading(self, day: date) -> Needs | None:
        """What a reading on that day must give, for every tariff since the reading before it."""
        if (needs := self.needs_on(day - ONE_DAY)) is None:
            return None
        earlier = [one.date for readings in self.readings.values() for one in readings if one.date < day]
        since = Period(max(earlier, default=day - ONE_DAY), day)
        asked, required, bands = set(), set(), dict(needs.bands)
        for part in since.split_at(terms.start for terms in self.terms):
            own = self.needs_on(part.last_day) or needs
            asked |= set(own.registers)
            bands |= own.bands
            if self.metered_parts(part):
                required |= set(own.required_registers)
                # A surcharge is satisfied by either kVAr or the power factor.
                if self.terms_on(part.start).facts.charge_reactive and "power_factor" not in own.registers:
                    required |= {"kvar"} & set(own.registers)
        # Registers that count upwards must also be known at the start of the tariff that needs them.
        for coming in [day, *(terms.start for terms in self.terms if terms.start > day)][:2]:
            if own_next := self.needs_on(coming):
                asked |= {"excess"} & set(own_next.registers)
                bands |= own_next.bands
        return replace(
            needs,
            registers=tuple(name for name in REGISTERS if name in asked),
            required_registers=tuple(name for name in REGISTERS if name in required),
            bands=bands,
        )

    def tariffs_beside(self, day: date) -> tuple[str, ...]:
        """Those of the other installations on its service connection."""
        schedule = self.terms_on(day).schedule
        return self.neighbours.tariffs_beside(self.installation, schedule, day) if self.neighbours else ()

    def lack_of_cover(self, period: Period) -> Message | None:
        """Why it cannot be billed, if some day lacks the agreement or contract that its tariff needs."""
        for part in period.split_at(terms.start for terms in self.terms):
            terms = self.terms_on(part.start)
            if not (needed := needed_by(self.book, terms.schedule, terms.tariff)):
                continue
            held: list[Undertaking] = [*self.contracts]
            if self.agreements and Agreement.NEED in needed:
                held += self.agreements.of(self.installation.pk)
            if reason := lack_of_cover(self.book, terms, part, held):
                return reason
        return None

    def points_in(self, period: Period) -> list[tuple["Supply", Period]]:
        """The further delivery points, each with its days in the period."""
        return [(point, shared) for point, days in self.points if (shared := days.overlap(period))]

    def reading_days(self, tenancy: register.Tenancy) -> list[date]:
        """The days on which a bill from readings can end: every delivery point must have been read."""
        return [span.period.end for span in self.spans_of(tenancy) if self._points_read(span.period.end)]

    def usage(self, period: Period) -> list[Usage]:
        """The period as the rating engine wants it. Days that no readings cover have no kWh."""
        own = self._own_usage(period)
        if not self.points_in(period):
            return own
        found = []
        for part in period.split_at(one.period.end for one in own if self._points_read(one.period.end)):
            here = [one for one in own if one.period.overlap(part)]
            if others := [point._own_usage(days) for point, days in self.points_in(part)]:
                needs = self.needs_on(part.last_day)
                here = [added_up(part, [here, *others], needs.peak_minutes if needs else 15)]
            found += here
        return found

    def _points_read(self, day: date) -> bool:
        return all(
            any(span.period.end == day for span in point.spans)
            for point, days in self.points
            if days.start < day <= days.end
        )

    def _own_usage(self, period: Period) -> list[Usage]:
        found, reached = [], period.start
        for span in self.spans:
            if shared := span.period.overlap(period):
                if shared.start > reached:
                    found.append(Usage(Period(reached, shared.start), None))
                # Only an unmetered tariff can start or stop between two readings.
                whole = shared == span.period
                found.append(self._usage_of(span) if whole else Usage(shared, round(span.kwh_in(shared), 3)))
                reached = shared.end
        return [*found, Usage(Period(reached, period.end), None)] if reached < period.end else found

    def _usage_of(self, span: Span) -> Usage:
        if self.intervals and (intervals := self.intervals.covering(span.meter.pk, span.period)):
            return span.usage_with(intervals, (span.meter.pk, span.period.end) in self.derived)
        return span.usage()


@lru_cache(maxsize=1024)
def pays_on_last_year(book: PriceBook, schedule: str, code: str) -> bool:
    """Whether demand is paid on an estimate, which is last year's peak unless another is agreed."""
    versions = book.versions(schedule) if schedule in book.schedules else []
    charges = (charge for one in versions if code in one.tariffs for charge in one.tariffs[code].charges)
    return any(isinstance(charge, Demand) and charge.on_estimate for charge in charges)
