from datetime import datetime
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import override
from import_export.widgets import Widget
from tablib import Dataset

from connections.cutoffs import operations
from connections.cutoffs.models import Cutoff
from connections.cutoffs.roster import Roster, Selection
from tariffs.price_lists.queries import price_book
from utility.imports.importer import Importer, Record
from utility.imports.widgets import Converted, OneLine, one_of
from utility.messages import Message
from utility.periods import ONE_DAY
from utility.spreadsheets.columns import Column, Kind
from utility.web.slots import Link


def _example(hour: int) -> datetime:
    return datetime.fromisoformat(f"1991-01-15T{hour}:00")


class CutoffImporter(Importer):
    name = "cut-offs"
    label = _("Cut-offs")
    description = _("One row for each cut-off of a group: its tariffs, its route or its installations.")
    order = 45
    columns = (
        Column(
            "start", Kind.DATETIME, ("Rofið", "Upphaf", "Frá", "Off"), required=True, example=_example(11)
        ),
        Column(
            "end", Kind.DATETIME, ("Tengt aftur", "Lok", "Til", "On"), required=True, example=_example(12)
        ),
        Column("tariffs", Kind.WORDS, ("Taxtar", "Taxti", "Tariff"), example="…"),
        Column("route", Kind.TEXT, ("Álestrarleið", "Leið"), max_length=60),
        Column("installations", Kind.WORDS, ("Veitur", "Veita", "Installation")),
        Column("cause", Kind.TEXT, ("Ástæða", "Orsök")),
        Column("notified_at", Kind.DATETIME, ("Tilkynnt", "Notified")),
    )

    def begin(self) -> None:
        self._roster, self._before = Roster(price_book()), self._breaches()
        self._causes = {cause: cause for cause in Cutoff.Cause.values}
        with override("is"):
            self._causes |= {str(label): cause for cause, label in Cutoff.Cause.choices}

    def widgets(self) -> dict[str, Widget]:
        return {
            "tariffs": Converted(self._tariffs),
            "route": OneLine(),
            "cause": Converted(lambda typed, row: self._causes[one_of(typed, self._causes)]),
        }

    def sort_keys(self) -> list[tuple[datetime]]:
        return [(start,) for start in self.table.rows.column("start")]

    def load(self, batch: Dataset) -> None:
        operations.lock_log()
        days = [start.date() for start in batch["start"]]
        stored = Cutoff.objects.filter(start__date__range=(min(days) - ONE_DAY, max(days) + ONE_DAY))
        self._known = {
            (one.start, one.end, one.group.digest): one
            for one in stored.select_related("group").defer("breaches")
        }
        self._new: list[tuple[Cutoff, frozenset[int]]] = []

    def is_stored(self, record: Record) -> bool:
        selection = Selection(record.tariffs or (), record.route, record.installations or ())
        record.cutoff = cutoff = operations.new_cutoff(
            record.start,
            record.end,
            cause=record.cause or Cutoff.Cause.LOAD_CONTROL,
            notified_at=record.notified_at,
            label=str(selection),
            today=self.today,
        )
        record.members = self._roster.members(selection, cutoff.start.date())
        record.key = (cutoff.start, cutoff.end, operations.digest_of(record.members))
        if known := self._known.get(record.key):
            given = {"cause": record.cause, "notified_at": cutoff.notified_at}
            self.refuse_if_different(str(known), given, vars(known))
        return known is not None

    def add(self, record: Record) -> None:
        self._known[record.key] = record.cutoff
        self._new.append((record.cutoff, record.members))

    def save(self) -> None:
        operations.store(self._new, by=self.by)

    def finish(self) -> None:
        if (count := self._breaches() - self._before) > 0:
            self.outcome.file_warnings.append(
                Message("Cut-offs that breach their limits: %(count)s.", count=count)
            )

    @classmethod
    def links(cls) -> list[Link]:
        return [Link(_("Cut-offs"), reverse("cutoffs:list"))]

    def _breaches(self) -> int:
        return Cutoff.objects.filter(state=Cutoff.State.BREACH).count()

    def _tariffs(self, typed: tuple[str, ...], row: Any) -> tuple[tuple[str, str], ...]:
        known = self._roster.tariffs
        codes = {one_of(word, {code for _schedule, code in known}) for word in typed}
        return tuple(one for one in known if one[1] in codes)
