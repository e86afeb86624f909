"""What can be exported. An app describes each kind in its own `exports.py`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache

from django.utils.module_loading import autodiscover_modules
from django_stubs_ext import StrOrPromise

from utility.money import plain
from utility.spreadsheets.columns import Column
from utility.spreadsheets.export import Cell

_exporters: dict[str, "Exporter"] = {}


class Exporter:
    """Subclassing registers the kind. Every role may export."""

    name: str
    label: StrOrPromise
    description: StrOrPromise = ""
    order = 50
    columns: Sequence[Column]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        _exporters[cls.name] = cls()

    def records(self) -> Iterable[Mapping[str, Cell]]:
        """Each row by column name. A column that is left out is empty."""
        raise NotImplementedError

    def table(self, language: str | None) -> tuple[list[str], Iterator[list[Cell]]]:
        names = [column.name for column in self.columns]
        rows = ([record.get(name) for name in names] for record in self.records())
        return [column.header(language) for column in self.columns], rows


def trimmed(number: Decimal | str | None) -> Decimal | None:
    """Without the zeros that the database pads a quantity with."""
    return None if number is None else Decimal(plain(Decimal(number)))


@cache
def all_exporters() -> dict[str, Exporter]:
    autodiscover_modules("exports")
    return dict(sorted(_exporters.items(), key=lambda entry: (entry[1].order, entry[0])))
