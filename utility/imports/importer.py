"""What can be imported. An app describes each kind in its own `imports.py`.

An importer is a django-import-export resource with our reader in front. It is given the file in
batches, and keeps the queries of a batch fixed by making them only in `load` and `save`.
`connections/customers/imports.py` is the smallest example.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from types import SimpleNamespace
from typing import Any

from django.core.exceptions import ValidationError
from django.db import DEFAULT_DB_ALIAS
from django.utils.module_loading import autodiscover_modules
from django_stubs_ext import StrOrPromise
from import_export.fields import Field
from import_export.instance_loaders import BaseInstanceLoader
from import_export.resources import Resource
from import_export.widgets import Widget
from tablib import Dataset

from utility.imports.outcome import Outcome, shown
from utility.messages import Message, Refusal
from utility.spreadsheets.columns import Column
from utility.spreadsheets.results import Problem, Table
from utility.staff.access import Access
from utility.staff.models import User
from utility.web.slots import Link

_importers: dict[str, type["Importer"]] = {}


class Record(SimpleNamespace):
    """A row: its `line`, and each column as an attribute, with None for an empty cell."""

    line: int

    def __getitem__(self, column: str) -> Any:
        return vars(self)[column]

    def __str__(self) -> str:
        return f"line {self.line}"


class Importer(Resource):
    """Subclassing registers the kind. One instance imports one file, all rows or none."""

    name: str
    label: StrOrPromise
    description: StrOrPromise = ""
    order = 50
    access = Access.CLERK
    # The template's columns. `other_layouts` names further ones, such as a bank's; `table.layout` says
    # which one the file had, and is empty for these.
    columns: Sequence[Column]
    other_layouts: Mapping[str, Sequence[Column]] = {}
    rows_per_batch = 2000
    # True if no batch needs to see what an earlier one saved. A dry run then lets other writers in between.
    batches_stand_alone = False

    class Meta:
        instance_loader_class = BaseInstanceLoader
        use_bulk = True
        batch_size = None
        force_init_instance = True
        skip_diff = True
        report_skipped = False
        using_db = DEFAULT_DB_ALIAS

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        _importers[cls.name] = cls

    def __init__(self, table: Table, *, by: User | None, today: date) -> None:
        super().__init__()
        self.table, self.by, self.today = table, by, today
        self.outcome = Outcome(table, problems=list(table.problems), file_warnings=list(table.warnings))
        self.begin()
        self.fields = {name: Field(name, name, widget) for name, widget in self.widgets().items()}

    # What a kind fills in, in the order that it is called.

    def begin(self) -> None:
        """Look up what the whole file needs, before any transaction."""

    def widgets(self) -> Mapping[str, Widget]:
        """By column. Every bad cell of a row is reported, and then the row goes no further."""
        return {}

    def sort_keys(self) -> Sequence[tuple[Any, ...]] | None:
        """A key for each row of `table`, or None for the file's order.

        Rows whose keys have the same first item come in the same batch.
        """
        return None

    def load(self, batch: Dataset) -> None:
        """Fetch all that these rows need. `batch["meter"]` is a column."""

    def is_stored(self, record: Record) -> bool:
        """Whether the row is stored already, or was added earlier. Refuse one that conflicts."""
        raise NotImplementedError

    def add(self, record: Record) -> None:
        """Keep the row for `save`, or raise a `Refusal` whose field is the column at fault."""
        raise NotImplementedError

    def save(self) -> None:
        """Write what was added since `load`. A dry run calls this too, and is rolled back."""
        raise NotImplementedError

    def finish(self) -> None:
        """After the last batch, in the same transaction. It may add to `outcome`."""

    @classmethod
    def links(cls) -> list[Link]:
        """Where to go once the file is imported."""
        return []

    # What a kind can call.

    def warn(self, record: Record, column: str | None, message: Message) -> None:
        self.outcome.warn(Problem(record.line, column, message))

    def refuse_if_different(
        self, subject: str, given: Mapping[str, Any], known: Mapping[str, Any], line: int | None = None
    ) -> None:
        """Compare by column. An empty cell says nothing. `line` is where the file had `known`, if it did."""
        for column, value in given.items():
            if value in (None, "") or value == known[column]:
                continue
            values = {"subject": subject, "known": shown(known[column]), "given": shown(value)}
            if line:
                message = Message(
                    "%(subject)s is also on line %(line)s, with “%(known)s” and not “%(given)s”.",
                    line=line,
                    **values,
                )
            else:
                message = Message(
                    "%(subject)s is already stored, with “%(known)s” and not “%(given)s”. "
                    "An import never changes what is stored.",
                    **values,
                )
            raise Refusal(message, column)

    # How django-import-export is driven.

    @classmethod
    def layouts(cls) -> dict[str, Sequence[Column]]:
        return {"": cls.columns, **cls.other_layouts}

    def batches(self) -> Iterator[Dataset]:
        headers = ["line", *(column.name for column in self.layouts()[self.table.layout])]
        count, keys = len(self.table.rows), self.sort_keys()
        positions = sorted(range(count), key=keys.__getitem__) if keys else range(count)
        start = 0
        while start < count:
            end = min(start + self.rows_per_batch, count)
            while keys and end < count and keys[positions[end]][0] == keys[positions[end - 1]][0]:
                end += 1
            yield Dataset(*self.table.rows.tuples(positions[start:end]), headers=headers)
            start = end

    def import_batch(self, batch: Dataset) -> None:
        # The caller holds the transaction, which spans the batches.
        result = self.import_data(batch, use_transactions=False)
        self.outcome.new += result.totals["new"]
        self.outcome.skipped += result.totals["skip"]

    def before_import(self, dataset: Dataset, **kwargs: Any) -> None:
        self.load(dataset)

    def init_instance(self, row: Any = None) -> Record:
        return Record(**row)

    def import_instance(self, instance: Record, row: Any, **kwargs: Any) -> None:
        invalid = None
        for name, field in self.fields.items():
            try:
                self.import_field(field, instance, row)
            except Refusal as refusal:
                invalid = self._invalid(instance, name, refusal)
        if invalid:
            raise invalid

    def skip_row(self, instance: Record, original: None, row: Any, import_validation_errors: Any) -> bool:
        try:
            return not import_validation_errors and self.is_stored(instance)
        except Refusal as refusal:
            raise self._invalid(instance, refusal.field, refusal) from refusal

    def save_instance(self, instance: Record, is_create: bool, row: Any, **kwargs: Any) -> None:
        try:
            self.add(instance)
        except Refusal as refusal:
            raise self._invalid(instance, refusal.field, refusal) from refusal

    def bulk_create(self, *args: Any, **kwargs: Any) -> None:
        self.save()

    # The library would note a fault and carry on. Here a fault ends the import.

    def handle_import_error(self, result: Any, error: Exception, raise_errors: bool = False) -> None:
        raise error

    def import_row(self, row: Any, instance_loader: Any, **kwargs: Any) -> Any:
        result = super().import_row(row, instance_loader, **kwargs)
        if result.errors:
            raise result.errors[0].error
        return result

    def _invalid(self, record: Record, column: str | None, refusal: Refusal) -> ValidationError:
        self.outcome.problems.append(Problem(record.line, column, refusal.message))
        return ValidationError(str(refusal.message))


@cache
def all_importers() -> dict[str, type[Importer]]:
    autodiscover_modules("imports")
    return dict(sorted(_importers.items(), key=lambda entry: (entry[1].order, entry[0])))
