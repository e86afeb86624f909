"""The reports' columns. A row is a dictionary, and a page leaves out the keys that it is not grouped by."""

from datetime import date
from decimal import Decimal
from functools import cached_property

import django_tables2 as tables
from django.urls import reverse
from django.utils.dateformat import format as format_date
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from billing.ledger.models import Account
from billing.reports.report import Row
from tariffs.price_lists.facts import tariff_label
from tariffs.price_lists.queries import price_book
from tariffs.rating.book import PriceBook
from tariffs.rating.lines import Tax
from utility import formats
from utility.imports.exporter import trimmed
from utility.periods import add_months
from utility.web.columns import DayColumn, KennitalaColumn, NumberColumn

_NO_WRAP = {"td": {"class": "text-nowrap"}}
_TREATMENTS = {
    Tax.ADDED.value: _("VAT added"),
    Tax.INCLUDED.value: _("Tax inside the prices"),
    Tax.EXEMPT.value: _("Exempt from VAT"),
    Tax.NONE.value: _("Outside VAT"),
}


def vat_period_name(start: date, month_format: str = "F") -> str:
    second = add_months(start, 1)
    return f"{format_date(start, month_format)}–{format_date(second, month_format)} {start.year}"


class _MonthColumn(tables.Column):
    def render(self, value: date) -> str:
        return str(capfirst(formats.month(value)))

    def value(self, value: date) -> str:
        return f"{value:%Y-%m}"


class _KwhColumn(NumberColumn):
    def __init__(self, label: object) -> None:
        super().__init__(0, verbose_name=label)

    def value(self, value: Decimal) -> Decimal | None:
        return trimmed(value)


def _amount(label: object) -> NumberColumn:
    return NumberColumn(2, verbose_name=label)


class _TariffTable(tables.Table):
    schedule = tables.Column(_("Price list"))
    tariff = tables.Column(_("Tariff"))

    @cached_property
    def book(self) -> PriceBook:
        return price_book()

    def render_tariff(self, record: Row) -> str:
        is_known = record["schedule"] in self.book.schedules
        return tariff_label(self.book, record["schedule"], record["tariff"]) if is_known else record["tariff"]

    def value_tariff(self, record: Row) -> str:
        return str(record["tariff"])


class SalesTable(_TariffTable):
    month = _MonthColumn(_("Month"), attrs=_NO_WRAP)
    kwh = _KwhColumn(_("Sold, kWh"))
    estimated_kwh = _KwhColumn(_("Of which estimated"))
    energy = _amount(_("Energy charges"))
    fixed = _amount(_("Fixed charges"))
    demand = _amount(_("Demand charges"))
    other = _amount(_("Other charges"))
    net = _amount(_("Sales before VAT"))

    class Meta:
        sequence = ("month", "...")


class VatTable(tables.Table):
    period = tables.Column(_("VAT period"), attrs=_NO_WRAP)
    treatment = tables.Column(_("Kind of turnover"))
    rate = NumberColumn(verbose_name=_("Rate, %"))
    taxable = _amount(_("Taxable turnover"))
    tax = _amount(_("VAT"))
    exempt = _amount(_("Exempt turnover"))
    outside = _amount(_("Outside VAT"))

    def render_period(self, value: date) -> str:
        return str(capfirst(vat_period_name(value)))

    def render_treatment(self, value: str) -> str:
        return str(_TREATMENTS[value])


class SubsidyTable(tables.Table):
    name = tables.Column(
        _("Customer"),
        order_by=("sort_key", "kennitala"),
        linkify=lambda record: reverse("customers:detail", args=[record["customer"]]),
    )
    kennitala = KennitalaColumn(verbose_name=_("Kennitala"))
    address = tables.Column(_("Address"))
    month = _MonthColumn(_("Month"), attrs=_NO_WRAP)
    kwh = _KwhColumn(_("Subsidised kWh"))
    amount = _amount(_("Subsidy claimed"))


class JournalTable(tables.Table):
    month_end = DayColumn(_("Date"))
    day = DayColumn(_("Date"))
    number = tables.Column(_("Account number"))
    account = tables.Column(_("Account"))
    debit = _amount(_("Debits"))
    credit = _amount(_("Credits"))

    def render_account(self, value: str) -> str:
        return str(Account(value).label)


class UnbilledTable(_TariffTable):
    read_kwh = _KwhColumn(_("Read, kWh"))
    read = _amount(_("Read, kr."))
    estimated_kwh = _KwhColumn(_("Estimated since, kWh"))
    estimated = _amount(_("Estimated since, kr."))
    billed_kwh = _KwhColumn(_("Billed on estimate, kWh"))
    billed = _amount(_("Billed on estimate, kr."))
    kwh = _KwhColumn(_("Not billed, kWh"))
    net = _amount(_("Not billed, kr."))
