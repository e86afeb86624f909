from collections import defaultdict
from datetime import date
from functools import cache
from typing import NamedTuple

from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext_lazy as _
from import_export.widgets import Widget
from tablib import Dataset

from connections.metering.file_columns import BAND_COLUMN, COLUMNS, bands_in
from connections.metering.models import Meter, Reading
from connections.metering.operations import ReadingBatch, says_the_same
from connections.metering.spans import Figures
from connections.metering.supply import Supply
from utility.imports.importer import Importer, Record
from utility.imports.matching import NumberMatcher, with_numbers
from utility.imports.widgets import Converted
from utility.messages import Message, Refusal
from utility.periods import ONE_DAY
from utility.web.slots import Link

# The columns of those figures and registers that have another name in a file.
_COLUMN_OF = {"value": "reading", "excess_value": "excess_reading", "excess": "excess_reading"}


class _Place(NamedTuple):
    """One of the meters that have had a number."""

    installed_on: date
    removed_on: date | None
    meter_id: int
    installation_id: int


class ReadingImporter(Importer):
    name = "readings"
    label = _("Readings")
    description = _("In any order. A reading that looks wrong waits for someone to check it.")
    order = 30
    columns = COLUMNS
    batches_stand_alone = True

    def begin(self) -> None:
        numbers = set(self.table.rows.column("meter"))
        self._numbers = NumberMatcher(Meter.objects.all(), numbers)
        self._places: dict[str, list[_Place]] = defaultdict(list)
        meters = Meter.objects.values_list("number", "installed_on", "removed_on", "pk", "installation")
        for number, *place in with_numbers(meters, set(map(self._numbers.likely, numbers))):
            self._places[number].append(_Place(*place))
        self._doubtful = 0

    def widgets(self) -> dict[str, Widget]:
        return {"meter": Converted(self._known_number)}

    def sort_keys(self) -> list[tuple[int, date]]:
        # Each installation's readings together and oldest first, and installations in the order of locking.
        rows = self.table.rows
        return [
            (place.installation_id if (place := self._place(self._numbers.likely(number), day)) else 0, day)
            for number, day in zip(rows.column("meter"), rows.column("date"), strict=True)
        ]

    def load(self, batch: Dataset) -> None:
        numbers, days = list(map(self._numbers.likely, batch["meter"])), batch["date"]
        installations = {place.installation_id for place in map(self._place, numbers, days) if place}
        self._batch = ReadingBatch(
            installations, min(days), by=self.by, today=self.today, source=Reading.Source.IMPORT
        )
        number_of = {place.meter_id: number for number in numbers for place in self._places.get(number, ())}
        stored = Reading.objects.filter(meter__in=list(number_of), date__range=(min(days), max(days)))
        self._known: dict[tuple[str, date], list[Figures]] = defaultdict(list)
        for meter_id, day, *others in stored.order_by().values_list("meter", *Figures._fields):
            self._known[number_of[meter_id], day].append(Figures(day, *others))

    def is_stored(self, record: Record) -> bool:
        record.figures = Figures(
            record.date,
            record.reading,
            record.excess_reading,
            bands_in(record, BAND_COLUMN),
            record.kw,
            record.kvar,
            record.peak_on,
            record.power_factor,
        )
        known = self._known.get((record.meter, record.date), ())
        return any(says_the_same(figures, record.figures) for figures in known)

    def add(self, record: Record) -> None:
        place = self._place(record.meter, record.date)
        assert place
        supply = self._batch.supplies[place.installation_id]
        meter = next((meter for meter in supply.meters if meter.pk == place.meter_id), None)
        # Its exchange may have been undone since the import began. The check then says so.
        meter = meter or Meter.with_undone.get(pk=place.meter_id)
        try:
            reading = self._batch.add(meter, record.figures)
        except Refusal as refusal:
            raise Refusal(refusal.message, _COLUMN_OF.get(refusal.field or "", refusal.field)) from refusal
        self._known[record.meter, record.date].append(record.figures)
        if reading.doubt:
            self._doubtful += 1
            self.warn(record, "reading", _doubt(reading.doubt))
        self._warn_of_missing_registers(record, supply)

    def save(self) -> None:
        self._batch.save()

    def finish(self) -> None:
        self.outcome.file_warnings += self._numbers.warnings("meter")
        if self._doubtful:
            note = Message(
                "Doubtful readings: %(count)s. They wait in the queue, and are not billed until accepted.",
                count=self._doubtful,
            )
            self.outcome.notes.append(note)

    @classmethod
    def links(cls) -> list[Link]:
        return [Link(_("Readings to check"), reverse("metering:queue"))]

    def _known_number(self, typed: str, row: object) -> str:
        if (number := self._numbers.match(typed)) not in self._places:
            raise Refusal(Message("There is no meter %(meter)s.", meter=typed))
        return number

    def _place(self, number: str, day: date) -> _Place | None:
        """Where the meter was that day. If it was nowhere, the nearest place, whose check then says so."""
        places = self._places.get(number)
        if not places or len(places) == 1:
            return places[0] if places else None
        places = sorted(places, key=lambda place: place.installed_on)
        # On the day of a move the number is in two places. The later one has had its start reading, so a
        # new reading belongs to the earlier one.
        return next((place for place in places if day <= (place.removed_on or date.max)), places[-1])

    def _warn_of_missing_registers(self, record: Record, supply: Supply) -> None:
        if not (needs := supply.needs_on(record.date - ONE_DAY)):
            return
        for register in needs.required_registers:
            if record[column := _COLUMN_OF.get(register, register)] is not None:
                continue
            if register == "excess":
                message = Message("The excess register is not given, so it is taken to have stood still.")
            else:
                message = Message(
                    "The tariff needs this figure. Without it, or interval data, no bill is made."
                )
            self.warn(record, column, message)
        for band in needs.bands:
            if band not in (record.figures.bands or {}):
                message = Message(
                    "The tariff needs this figure. Without it, or interval data, no bill is made."
                )
                self.warn(record, BAND_COLUMN.format(band), message)


@cache
def _doubt(doubt: str) -> Message:
    if doubt == Reading.Doubt.REPEAT:
        return Message("That day already has another reading, which stands until someone accepts this one.")
    with translation.override(None):
        # The untranslated label is the catalogue's key, so the reader still gets it in their language.
        return Message("The reading is doubtful: %(doubt)s.", doubt=Message(str(Reading.Doubt(doubt).label)))
