"""What an invoice copies, so that it reads the same however the register changes.

`Invoice.details` is an object with these keys. Numbers are text, and dates are ISO.

    seller        name, kennitala, vat_number, address, postcode, town, email, phone, bank_account
    buyer         name, kennitala, address, postcode, town
    taxes         [tax, rate, net, amount] for each rate
    note          free text, if any
    price_lists   {schedule: {is, en}}, the names of those that priced its lines
    refers_to     {"credits": number}, in full or in part, or {"replaces": number}

and, on a bill for supply:

    installation  number, address, schedule, tariff, tariff_is, tariff_en, [bands: {key: {is, en}}]
    readings      meter, multiplier, from, to, opening, closing, kwh, [kw, kvar, excess_kwh, bands]
    use           [month, kWh, is estimated] for up to 13 months, oldest first
    estimate      kwh, yearly_kwh, on an estimated bill
    taken_back    [number, total] of each estimate that a settlement takes back
    final         true on the last bill of a tenancy
    notices       stored messages: what the rating engine remarked on
"""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from connections.customers.models import Customer
from connections.installations.models import Installation
from connections.metering.queries import monthly_use
from connections.metering.spans import Span
from connections.metering.supply import Supply
from tariffs.rating.book import PriceBook
from tariffs.rating.inputs import Usage
from tariffs.rating.lines import Line
from utility.money import plain
from utility.periods import add_months
from utility.profile.forms import DETAILS
from utility.profile.models import Profile

CHART_MONTHS = 13


def seller(profile: Profile) -> dict[str, str]:
    return {name: getattr(profile, name) for name in DETAILS}


def buyer(customer: Customer) -> dict[str, str]:
    return {name: getattr(customer, name) for name in ("name", "kennitala", "address", "postcode", "town")}


def place(installation: Installation) -> dict[str, str]:
    return {"number": installation.number, "address": installation.address}


def price_lists(book: PriceBook, lines: Iterable[Line]) -> dict[str, dict[str, str]]:
    used = {line.schedule for line in lines}
    names = {schedule: book.versions(schedule)[-1].name for schedule in book.schedules if schedule in used}
    return {schedule: {"is": name.pick("is"), "en": name.pick("en")} for schedule, name in names.items()}


def installation(supply: Supply, day: date) -> dict[str, Any]:
    terms = supply.terms_on(day)
    tariff = supply.book.tariff_on(terms.schedule, terms.tariff, day)
    bands = {
        key: {"is": band.name.pick("is"), "en": band.name.pick("en")} for key, band in tariff.bands.items()
    }
    return {
        **place(supply.installation),
        "schedule": terms.schedule,
        "tariff": terms.tariff,
        "tariff_is": tariff.name.pick("is"),
        "tariff_en": tariff.name.pick("en"),
        **({"bands": bands} if bands else {}),
    }


def readings(spans: Sequence[Span]) -> list[dict[str, Any]]:
    return [_reading(span) for span in spans]


def _reading(span: Span) -> dict[str, Any]:
    usage = span.usage()
    figures = {
        "multiplier": span.meter.multiplier,
        "opening": span.opening.value,
        "closing": span.closing.value,
        "kwh": span.kwh,
        "kw": usage.kw,
        "kvar": usage.kvar,
        "excess_kwh": usage.excess_kwh or None,
    }
    return {
        "meter": span.meter.number,
        "from": span.period.start.isoformat(),
        "to": span.period.end.isoformat(),
        **{name: plain(value) for name, value in figures.items() if value is not None},
        **({"bands": {name: plain(kwh) for name, kwh in usage.bands.items()}} if usage.bands else {}),
    }


def use(spans: Sequence[Span], estimates: Sequence[Usage], last_day: date) -> list[tuple[str, str, bool]]:
    """The chart's months, from the first that has any use."""
    # A reading a few days into a month would otherwise end the chart on a stub.
    last_month = add_months(last_day, -1 if last_day.day < 10 and spans else 0)
    months = monthly_use(spans, add_months(last_month, 1 - CHART_MONTHS), CHART_MONTHS)
    estimated = set()
    for estimate in estimates:
        for part in estimate.period.by_month():
            if (month := part.start.replace(day=1)) in months:
                months[month] += (estimate.kwh or Decimal(0)) * part.days / estimate.period.days
                estimated.add(month)
    first = next((month for month, kwh in months.items() if kwh), date.max)
    return [
        (month.isoformat(), str(round(kwh)), month in estimated)
        for month, kwh in months.items()
        if month >= first
    ]
