from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from tablib import Dataset

from connections.installations.billed import refuse_if_billed
from connections.installations.queries import settled_until
from connections.intervals import queries
from connections.intervals.models import IntervalDay
from connections.intervals.operations import check_interval, check_step, record_intervals
from connections.metering.models import Meter
from utility import formats
from utility.imports.importer import Importer
from utility.imports.matching import NumberMatcher, with_numbers
from utility.messages import Message, Refusal
from utility.periods import ONE_DAY, Period
from utility.spreadsheets.columns import Column, Kind
from utility.spreadsheets.results import Problem

_MINUTE = timedelta(minutes=1)


class _Row(NamedTuple):
    start: datetime
    line: int
    kwh: Decimal


class IntervalImporter(Importer):
    name = "intervals"
    label = _("Interval data")
    description = _("Energy by the hour or quarter. Each complete month becomes a reading.")
    order = 35
    columns = (
        Column("meter", Kind.IDENTIFIER, ("mælir", "mælisnúmer"), True, max_length=30, example="410001"),
        Column(
            "start",
            Kind.DATETIME,
            ("upphaf", "byrjun", "tími"),
            True,
            example=datetime(2025, 1, 1, tzinfo=UTC),
        ),
        Column("kwh", Kind.DECIMAL, ("kWst", "notkun"), True, minimum=0, unit="kWh", example=Decimal("2.45")),
    )
    batches_stand_alone = True
    _derived = 0

    @cached_property
    def _numbers(self) -> NumberMatcher:
        return NumberMatcher(Meter.objects.all(), set(self.table.rows.column("meter")))

    def sort_keys(self) -> list[tuple[str]]:
        keys = {number: (self._numbers.likely(number),) for number in set(self.table.rows.column("meter"))}
        return [keys[number] for number in self.table.rows.column("meter")]

    def import_batch(self, batch: Dataset) -> None:
        # A meter's year is 35,000 rows, so this works by meter, and not through the library's hooks by row.
        places = defaultdict(list)
        for meter in with_numbers(Meter.objects.all(), set(map(self._numbers.likely, batch["meter"]))):
            places[meter.number].append(meter)
        by_meter: dict[Meter, list[_Row]] = defaultdict(list)
        for line, typed, start, kwh in batch:
            row = _Row(start.astimezone(UTC), line, kwh)
            try:
                by_meter[_meter_on(places[self._numbers.match(typed)], typed, row.start.date())].append(row)
            except Refusal as refusal:
                self._refuse(row, "meter", refusal.message)
        for meter in sorted(by_meter, key=lambda meter: (meter.installation_id, meter.installed_on)):
            rows = self._without_repeats(sorted(by_meter[meter]))
            try:
                self._import(meter, rows)
            except Refusal as refusal:
                self._refuse(rows[0], refusal.field, refusal.message)

    def finish(self) -> None:
        self.outcome.file_warnings += self._numbers.warnings("meter")
        if self._derived:
            self.outcome.notes.append(
                Message("Readings derived from the intervals: %(count)s.", count=self._derived)
            )

    def _without_repeats(self, rows: list[_Row]) -> list[_Row]:
        kept = rows[:1]
        for row in rows[1:]:
            if row.start != (first := kept[-1]).start:
                kept.append(row)
            elif row.kwh == first.kwh:
                self.outcome.skipped += 1
                message = Message("This repeats line %(line)s, and is skipped.", line=first.line)
                self.outcome.warn(Problem(row.line, "start", message))
            else:
                message = Message(
                    "This interval is also on line %(line)s, with %(kwh)s kWh.",
                    line=first.line,
                    kwh=first.kwh,
                )
                self._refuse(row, "start", message)
        return kept

    def _import(self, meter: Meter, rows: list[_Row]) -> None:
        first, last = rows[0].start.date(), rows[-1].start.date()
        days = queries.days_of(meter, Period(first, last + ONE_DAY))
        minutes = _step(rows, days or list(meter.interval_days.reverse()[:1]))
        stored = {queries.start_of(day, index): kwh for day in days for index, kwh in enumerate(day.values)}
        billed, good = settled_until(meter.installation_id) or date.min, {}
        for row in rows:
            try:
                check_interval(meter, minutes, row.start, row.kwh, self.today)
                if (known := stored.get(row.start)) != row.kwh and row.start.date() < billed:
                    refuse_if_billed(meter.installation_id, row.start.date())
                if known not in (None, row.kwh):
                    self.refuse_if_different(formats.moment(row.start), {"kwh": row.kwh}, {"kwh": known})
                good[row.start] = row.kwh
            except Refusal as refusal:
                self._refuse(row, refusal.field or "start", refusal.message)
        if len(good) < len(rows):
            return
        recorded = record_intervals(meter, minutes, good, by=self.by, today=self.today)
        self.outcome.new += recorded.added + recorded.replaced
        self.outcome.skipped += recorded.skipped
        self._derived += len(recorded.readings)
        self._name_gaps(meter, rows)

    def _name_gaps(self, meter: Meter, rows: list[_Row]) -> None:
        """Those among the file's rows, and the one back to the reading that they should follow on from."""
        first = rows[0].start.date()
        read = meter.readings.filter(status="accepted", date__lte=first).latest("date").date
        period, lines = Period(read, rows[-1].start.date() + ONE_DAY), iter(rows)
        row = next(lines)
        for gap in queries.gaps_in(queries.days_of(meter, period), period):
            while row.start < gap.end and (following := next(lines, None)):
                row = following
            message = Message(
                "Meter %(meter)s has no data from %(start)s to %(end)s. No reading is derived past that gap.",
                meter=meter.number,
                start=formats.moment(gap.start),
                end=formats.moment(gap.end),
            )
            self.outcome.warn(Problem(row.line, "start", message))

    def _refuse(self, row: _Row, column: str | None, message: Message) -> None:
        self.outcome.problems.append(Problem(row.line, column, message))


def _meter_on(places: Sequence[Meter], typed: str, day: date) -> Meter:
    """Where the meter was that day. If it was nowhere, a place whose check then says so."""
    if not places:
        raise Refusal(Message("There is no meter %(meter)s.", meter=typed))
    for meter in places:
        if meter.installed_on <= day < (meter.removed_on or date.max):
            return meter
    return max(places, key=lambda meter: meter.installed_on)


def _step(rows: Sequence[_Row], stored: Sequence[IntervalDay]) -> int:
    """The commonest distance between rows, so that a gap or a mistyped time does not change it."""
    distances = Counter((later.start - earlier.start) // _MINUTE for earlier, later in pairwise(rows))
    minutes = min(distances, key=lambda distance: (-distances[distance], distance), default=0)
    # A few scattered rows that fill gaps say nothing of their own step.
    is_a_series = distances[minutes] * minutes >= 12 * 60 and distances[minutes] * 2 > len(rows)
    if stored and not is_a_series:
        return stored[0].minutes
    if not distances:
        raise Refusal(Message("One row is not enough to tell how long this meter's intervals are."), "start")
    check_step(minutes)
    return minutes
