"""One dated version of a price list, as the YAML files, the database and the editor all hold it."""

import re
from datetime import date
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from tariffs.rating.charges import DEFAULT_NAMES, AnyCharge, Charge, ChargeIds, Demand, Energy, Per, TaxClass
from tariffs.rating.connection_fees.schema import ConnectionKinds
from tariffs.rating.faults import Invalid
from tariffs.rating.undertakings import ContractKind, Cutoffs, Interruptible
from tariffs.rating.values import Day, DayOfYear, Key, Label, Model, Number, Positive, Price, Season, Text
from utility.messages import Message
from utility.periods import Period, add_months

__all__ = ["Tariff", "Text", "Version"]

FeeName = Literal["collection", "closing", "reopening", "extra-reading"]
DayKind = Literal["working", "off", "mon", "tue", "wed", "thu", "fri", "sat", "sun", "holiday"]
Allowed = Literal["any", "only", "never"]

_USUAL_SEASONS = {
    "summer": Season(first="05-01", last="09-30", name=Text.of("sumar", "summer")),
    "winter": Season(first="10-01", last="04-30", name=Text.of("vetur", "winter")),
}


class Window(Model):
    """Some hours of some days."""

    season: Key | None = None
    days: Annotated[tuple[DayKind, ...], Field(min_length=1)] = ("working", "off")
    hours: Annotated[tuple[str, ...], Field(min_length=1, max_length=48)] = ("00:00-24:00",)

    @field_validator("hours")
    @classmethod
    def _are_hours(cls, hours: tuple[str, ...]) -> tuple[str, ...]:
        clock = r"(?:[01][0-9]|2[0-3]):[0-5][0-9]"
        if not all(re.fullmatch(rf"({clock})-(?!\1)({clock}|24:00)", span) for span in hours):
            raise Invalid(Message("Write hours as HH:MM-HH:MM, from one time to another."))
        return hours


class Band(Model):
    name: Text
    times: Annotated[tuple[Window, ...], Field(max_length=50)] = ()
    # Takes every hour that no other band has.
    otherwise: bool = False


class Eligibility(Model):
    """Who may have a tariff."""

    homes: Allowed = "any"
    cottages: Allowed = "any"
    farms: Allowed = "any"
    least_kw: Positive | None = None
    above_kw: Positive | None = None
    most_kw: Positive | None = None
    least_yearly_kwh: Positive | None = None
    below_yearly_kwh: Positive | None = None
    needs: Literal["interruptible-agreement", "special-contract"] | None = None
    needs_rental: tuple[Key, ...] = ()
    # Other tariffs on the same service connection: those ruled out, or the only ones allowed.
    excludes: tuple[Key, ...] = ()
    only_beside: tuple[Key, ...] | None = None
    alternatives: tuple[Key, ...] = ()


class Move(Model):
    """A rule that moves an installation to another tariff by its yearly use."""

    to: Annotated[tuple[Key, ...], Field(min_length=1)]
    above_kwh: Positive | None = None
    from_kwh: Positive | None = None
    below_kwh: Positive | None = None
    if_cheaper: bool = False
    optional: bool = False

    @model_validator(mode="after")
    def _has_a_threshold(self) -> Self:
        if not (self.above_kwh or self.from_kwh or self.below_kwh):
            raise Invalid(Message("A move needs above_kwh, from_kwh or below_kwh."))
        return self


class Instalments(Model):
    of: ChargeIds
    clause: Label


class PaymentDay(Model):
    months_after: Annotated[int, Field(ge=0, le=12)]
    day: Literal["first", "last"]

    def for_month(self, month: date) -> date:
        first = add_months(month, self.months_after)
        return first if self.day == "first" else Period.month_of(first).last_day


class PaymentTerms(Model):
    """Dates that a tariff sets for itself, counted from the month of use."""

    due: PaymentDay
    final_due: PaymentDay
    clause: Label


class Tariff(Model):
    name: Text
    clause: Label
    purpose: Text | None = None
    heating: bool = False
    season: Key | None = None
    peak_minutes: Literal[5, 10, 15, 20, 30, 60] = 15
    bands: dict[Key, Band] = {}
    cutoff_seasons: dict[Key, Text] = {}
    cutoffs: Cutoffs | None = None
    charges: Annotated[tuple[AnyCharge, ...], Field(min_length=1, max_length=50)]
    instalments: Instalments | None = None
    payment_terms: PaymentTerms | None = None
    eligibility: Eligibility = Eligibility()
    moves: tuple[Move, ...] = ()

    @field_validator("peak_minutes", mode="before")
    @classmethod
    def _read_minutes(cls, value: object) -> object:
        return int(value) if isinstance(value, str) and re.fullmatch(r"[0-9]{1,2}", value) else value

    @property
    def metered(self) -> bool:
        return any(isinstance(charge, Energy | Demand) for charge in self.charges)


class Fee(Model):
    """A priced thing outside the tariffs: a one-off fee, or a rent by the year."""

    name: Text
    price: Price
    tax: TaxClass = "standard"
    clause: Label


class SharedPrice(Fee):
    """A price that several tariffs follow."""

    unit: Literal["kWh", "kW"] | None = None
    per: Per | None = None


class RentByValue(Model):
    percent: Positive
    clause: Label


class CostItem(Model):
    name: Text
    amount: Number


class Points(Model):
    """What a point is worth, where prices are stated in points."""

    value: Positive
    value_round_to: Positive = Decimal("0.01")
    round_to: Positive = Decimal("0.01")
    least_change_percent: Number = Decimal(0)
    cost_items: tuple[CostItem, ...] = ()
    clause: Label


class Version(Model):
    schedule: Key
    valid_from: Day
    # The last day. Without one, the version holds until the next.
    valid_until: Day | None = None
    date_assumed: bool = False
    name: Text
    source: Text | None = None
    notes: tuple[Text, ...] = ()
    prices_are: Literal["before-vat", "with-tax", "as-paid"]
    included_tax: Positive | None = None
    points: Points | None = None
    seasons: dict[Key, Season] = {}
    extra_holidays: tuple[DayOfYear, ...] = ()
    shared: dict[Key, SharedPrice] = {}
    tariffs: Annotated[dict[Key, Tariff], Field(min_length=1)]
    interruptible: Interruptible | None = None
    contracts: dict[Key, ContractKind] = {}
    rentals: dict[Key, Fee] = {}
    rent_by_value: RentByValue | None = None
    fees: dict[FeeName, Fee] = {}
    connection_fees: ConnectionKinds = {}

    @field_validator("tariffs", "shared", "rentals", "fees")
    @classmethod
    def _in_order(cls, entries: dict[str, object]) -> dict[str, object]:
        # PostgreSQL does not keep the order of JSON keys, so nothing may depend on it.
        return {key: entries[key] for key in sorted(entries, key=natural_order)}

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        from tariffs.rating.checks import check_version  # it imports this module

        if faults := check_version(self):
            raise Invalid(*faults)
        return self

    @property
    def all_seasons(self) -> dict[str, Season]:
        return _USUAL_SEASONS | self.seasons

    def name_of(self, tariff: Tariff, charge: Charge) -> Text:
        """The charge's own name, or else one made of its type, season and band."""
        if charge.name:
            return charge.name
        name = DEFAULT_NAMES[charge.type]
        if charge.season and (season := self.all_seasons.get(charge.season)):
            name = name.followed_by(season.name or Text.of(charge.season, charge.season))
        if isinstance(charge, Energy) and charge.band in tariff.bands:
            name = name.followed_by(tariff.bands[charge.band].name)
        return name


def natural_order(key: str) -> str:
    """Sorts A.2 before A.10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(40), key)
