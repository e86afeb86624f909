"""What is asked for, and which facts each kind of connection needs."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, ValidationError

from tariffs.rating.connection_fees.schema import ConnectionKind, Count, Phases, PositiveCount, Purpose, Size
from tariffs.rating.faults import Invalid, faults_of, listed
from tariffs.rating.schema import Version
from tariffs.rating.values import Day, Model, Number, Positive, Words
from utility.messages import Message, Refusal

_IGNORED = ("name", "expected_total")


def _moment(value: object) -> datetime:
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?", value):
        with suppress(ValueError):
            value = datetime.fromisoformat(value)
    if isinstance(value, datetime) and 1900 <= value.year <= 2999:
        return value.replace(tzinfo=None)
    raise Invalid(Message("Write a time as YYYY-MM-DDTHH:MM."))


Moment = Annotated[datetime, BeforeValidator(_moment)]


class Decided(Model):
    """An amount that the price list leaves to a manager."""

    amount: Number
    reason: Words


class Request(Model):
    schedule: str
    date: Day
    kind: str
    amps: PositiveCount | None = None
    phases: Phases | None = None
    volts: PositiveCount | None = None
    kva: Annotated[Positive, Field(le=1_000_000)] | None = None
    previous_amps: PositiveCount | None = None
    previous_phases: Phases | None = None
    previous_volts: PositiveCount | None = None
    previous_kva: Positive | None = None
    line: Literal["cable", "overhead"] = "cable"
    metres: Count = 0
    metres_on_plot: Count = 0
    metres_reused: Count = 0
    poles: Count = 0
    pole_box: bool = False
    users: PositiveCount = 1
    cost: Number | None = None
    housing_cost: Number | None = None
    building_index: Positive | None = None
    # None takes the conditions as met.
    conditions_met: tuple[str, ...] | None = None
    houses: Count | None = None
    feeder_metres: Count | None = None
    plots: PositiveCount | None = None
    prepaid_plots: Count = 0
    connect_at: Moment | None = None
    disconnect_at: Moment | None = None
    decided: dict[Purpose, Decided] = {}
    prices: dict[str, Number] = {}

    @property
    def size(self) -> Size:
        return Size(amps=self.amps, phases=self.phases, volts=self.volts, kva=self.kva)

    @property
    def previous_size(self) -> Size | None:
        if not (self.previous_amps or self.previous_kva):
            return None
        volts = self.previous_volts or self.volts
        return Size(amps=self.previous_amps, phases=self.previous_phases, volts=volts, kva=self.previous_kva)


def read_request(data: object) -> Request:
    if not isinstance(data, Mapping):
        raise Refusal(Message("A case must be a JSON object."))
    given = {key: value for key, value in data.items() if key not in _IGNORED and value is not None}
    try:
        return Request.model_validate(given)
    except ValidationError as error:
        faults = tuple(faults_of(error))
        raise Refusal(listed(faults), str(faults[0].location[0])) from None


def kind_in(version: Version, key: str) -> ConnectionKind:
    if key in version.connection_fees:
        return version.connection_fees[key]
    if not version.connection_fees:
        message = Message("The price list %(schedule)s has no connection fees.", schedule=version.schedule)
        raise Refusal(message, "schedule")
    message = Message(
        "The price list %(schedule)s has no kind of connection called %(kind)s. It has %(kinds)s.",
        schedule=version.schedule,
        kind=key,
        kinds=", ".join(version.connection_fees),
    )
    raise Refusal(message, "kind")


def table_of(version: Version, kind: ConnectionKind) -> ConnectionKind:
    """The kind whose sizes this one goes by."""
    return version.connection_fees[kind.replaces.fees_of] if kind.replaces else kind


def facts_used(version: Version, kind: ConnectionKind, line: str) -> list[str]:
    """The fields of a request that can bear on this kind's quote, for that line."""
    table = table_of(version, kind)
    length = kind.overhead if line == "overhead" else kind.cable
    covers, conditions = kind.covers, kind.conditions.values()
    by_fuse = not table.goes_by_kva and bool(table.sizes or kind.replaces)
    is_change = bool(kind.replaces) or any(row.previous for row in kind.sizes.values())
    used = {
        "amps phases": by_fuse,
        "volts": any(row.volts for row in table.sizes.values()),
        "kva": table.goes_by_kva or (covers and covers.kva) or (length and length.per_kva),
        "previous_amps previous_phases": is_change and not table.goes_by_kva,
        "previous_kva": is_change and table.goes_by_kva,
        "metres": length or (covers and covers.metres is not None),
        "metres_on_plot": length and length.free_on_plot,
        "metres_reused": length and length.less_reused,
        "poles": kind.poles and line == "overhead",
        "pole_box": kind.pole_box and line == "overhead",
        "users": kind.per_user,
        "cost": kind.at_cost or kind.excess_cost or kind.cost_instead or (covers and covers.beyond == "cost"),
        "housing_cost": kind.housing_credit,
        "building_index": kind.index,
        "conditions_met": any(not condition.is_measured for condition in conditions),
        "houses": any(condition.least_houses for condition in conditions),
        "feeder_metres": any(condition.most_feeder_metres for condition in conditions),
        "plots prepaid_plots": kind.prepayment,
        "connect_at disconnect_at": kind.work == "hook-up",
    }
    return [name for names, is_used in used.items() if is_used for name in names.split()]
