"""A tariff's code on a list page."""

import django_filters
import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from tariffs.price_lists.naming import shown_code
from tariffs.price_lists.queries import known_tariffs, price_book


class TariffColumn(tables.Column):
    """An export keeps the code, so that it can be imported again."""

    def render(self, value: str) -> str:
        return shown_code(value)

    def value(self, value: str) -> str:
        return value


class TariffFilter(django_filters.ChoiceFilter):
    def __init__(self) -> None:
        super().__init__(label=_("Tariff"), choices=_codes)


def _codes() -> list[tuple[str, str]]:
    book = price_book()
    codes = {code: shown_code(code) for schedule in book.schedules for code in known_tariffs(book, schedule)}
    return list(codes.items())
