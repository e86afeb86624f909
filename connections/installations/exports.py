from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from connections.installations.dossiers import load_dossiers
from connections.installations.file_columns import COLUMNS
from connections.installations.models import Installation
from utility.imports.exporter import Exporter, trimmed
from utility.money import plain

_AT_A_TIME = 1000


class InstallationExporter(Exporter):
    name = "installations"
    label = _("Installations")
    description = _("A row for each installation, and one more for each move, change of tariff or new meter.")
    order = 20
    columns = COLUMNS

    def records(self) -> Iterator[dict[str, Any]]:
        numbers = list(Installation.objects.order_by("number").values_list("number", flat=True))
        for start in range(0, len(numbers), _AT_A_TIME):
            for dossier in load_dossiers(numbers[start : start + _AT_A_TIME]).values():
                for day in dossier.days():
                    yield {column: _cell(value) for column, value in dossier.row_on(day).items()}


def _cell(value: Any) -> Any:
    if isinstance(value, tuple):
        return "; ".join(map(_item, value)) or None
    return trimmed(value) if isinstance(value, Decimal) else value


def _item(value: str | Decimal) -> str:
    if isinstance(value, str):
        return value
    # A fourth decimal keeps 1,234 from being read as a thousand and more.
    return (f"{value:.4f}" if value != round(value, 2) else plain(value)).replace(".", ",")
