"""A priced period as plain data, in and out: for the `price` command, the calculator and the API."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any

from pydantic import Field, ValidationError

from tariffs.rating.book import PriceBook
from tariffs.rating.engine import rate
from tariffs.rating.faults import Fault, faults_of, listed
from tariffs.rating.figures import NOTHING
from tariffs.rating.inputs import Contract, Facts, Intervals, Terms, Usage
from tariffs.rating.lines import Line, Rating, add_up
from tariffs.rating.values import Day, Model, Number
from utility.messages import Message, Refusal
from utility.money import plain
from utility.periods import Period

_IGNORED = ("name", "expected_total")
_REGISTERS = ("kw", "kvar", "peak_on", "power_factor", "bands")


class _Registers(Model):
    excess_kwh: Number | None = None
    kw: Number | None = None
    kvar: Number | None = None
    peak_on: Day | None = None
    power_factor: Number | None = None
    bands: dict[str, Number] | None = None


class _Month(_Registers):
    month: str
    kwh: Number


class _Intervals(Model):
    minutes: int
    kwh: tuple[Number, ...]


class _Case(_Registers):
    schedule: str
    tariff: str
    start: Day = Field(alias="from")
    end: Day = Field(alias="to")
    kwh: Number | None = None
    months: Annotated[tuple[_Month, ...], Field(min_length=1)] | None = None
    intervals: _Intervals | None = None
    prices: dict[str, Number] = {}
    final: bool = False


@dataclass(frozen=True, slots=True)
class Case:
    terms: Terms
    usage: tuple[Usage, ...]
    final: bool = False


def parse_cases(text: str | bytes) -> list[Any]:
    """A JSON list, with every fraction read exactly."""
    try:
        cases = json.loads(text, parse_float=Decimal, parse_constant=str)
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise Refusal(Message("This is not valid JSON: %(reason)s.", reason=str(error))) from None
    if not isinstance(cases, list):
        raise Refusal(Message("The file must hold a JSON list of cases."))
    return cases


def read_case(book: PriceBook, data: object) -> Case:
    if not isinstance(data, Mapping):
        raise Refusal(Message("A case must be a JSON object."))
    given = {key: value for key, value in data.items() if key not in _IGNORED and value is not None}
    if isinstance(given.get("tariff"), int | Decimal):
        given["tariff"] = str(given["tariff"])
    facts = {key: given.pop(key) for key in Facts.model_fields if key in given}
    faults: list[Fault] = []
    try:
        case = _Case.model_validate(given)
    except ValidationError as error:
        faults += faults_of(error)
    try:
        known = Facts.model_validate(facts)
    except ValidationError as error:
        faults += faults_of(error)
    if faults:
        raise Refusal(listed(tuple(faults)), str(faults[0].location[0]))
    if case.end <= case.start:
        raise Refusal(Message("The period must end after it starts."), "to")
    schedule = case.schedule if case.schedule in book.schedules else case.schedule.strip().lower()
    contract = Contract("", case.prices) if case.prices else None
    terms = Terms(case.start, schedule, book.find_tariff_code(schedule, case.tariff), known, contract)
    return Case(terms, _usage(case), case.final)


def _usage(case: _Case) -> tuple[Usage, ...]:
    period = Period(case.start, case.end)
    if not case.months:
        intervals = Intervals(case.intervals.minutes, case.intervals.kwh) if case.intervals else None
        # A case that names no excess has none, unless its intervals can show some.
        excess = case.excess_kwh if intervals else case.excess_kwh or NOTHING
        return (Usage(period, case.kwh, excess, intervals=intervals, **_registers(case)),)
    if (
        case.kwh is not None
        or case.intervals
        or any(value is not None for value in _registers(case).values())
    ):
        raise Refusal(Message("With months, give the energy and the registers in each month only."), "months")
    periods = {f"{part.start:%Y-%m}": part for part in period.by_month()}
    months = sorted(case.months, key=lambda month: month.month)
    if [month.month for month in months] != list(periods):
        message = Message(
            "List each month from %(first)s to %(last)s once, as YYYY-MM.",
            first=min(periods),
            last=max(periods),
        )
        raise Refusal(message, "months")
    total = sum((month.kwh for month in months), NOTHING)
    if case.excess_kwh and (case.excess_kwh > total or any(month.excess_kwh for month in months)):
        raise Refusal(Message("Give the excess energy once, and as a part of the energy."), "excess_kwh")
    excess_share = case.excess_kwh / total if case.excess_kwh else NOTHING
    return tuple(
        Usage(
            periods[month.month], month.kwh, month.excess_kwh or month.kwh * excess_share, **_registers(month)
        )
        for month in months
    )


def _registers(source: _Registers) -> dict[str, Any]:
    return {name: getattr(source, name) for name in _REGISTERS}


def rate_case(book: PriceBook, data: object) -> Rating:
    case = read_case(book, data)
    return rate(book, [case.terms], case.usage, final=case.final)


def rating_to_json(rating: Rating) -> dict[str, Any]:
    totals = add_up(rating.lines)
    answer: dict[str, Any] = {
        "lines": [line_to_json(line) for line in rating.lines],
        "net": str(totals.net),
        "tax": str(totals.tax),
        "rounding": str(totals.rounding),
        "total": str(totals.total),
    }
    if rating.flags:
        answer["warnings"] = [{"message": str(flag.message), "holds": flag.holds} for flag in rating.flags]
    return answer


def line_to_json(line: Line) -> dict[str, Any]:
    period = line.period
    return {
        "description": line.description_en,
        "description_is": line.description_is,
        "kind": line.kind.value,
        "period": {"from": period.start.isoformat(), "to": period.end.isoformat()} if period else None,
        "quantity": plain(line.quantity),
        "unit": line.unit,
        "unit_price": format(line.unit_price, "f"),
        "tax": line.tax.value,
        "tax_rate": plain(line.tax_rate),
        "amount": str(line.amount),
        "version": line.version.isoformat() if line.version else None,
        "clause": line.clause,
        "working": [str(step) for step in line.working],
    }
