"""What the engine is told: the terms of a supply, and what was used."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from tariffs.rating.charges import Charge, Relief, Surcharge
from tariffs.rating.values import Season
from utility.periods import Period


class Facts(BaseModel):
    """What is known about an installation that its price depends on."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    heating_share: Decimal = Field(default=Decimal(0), ge=0, le=1)
    subsidised: bool = False
    fishmeal: bool = False
    charge_reactive: bool = False
    maintained: bool = False
    fee_waived: bool = False
    set_kw: Decimal | None = Field(default=None, gt=0)
    contracted_kw: Decimal | None = Field(default=None, gt=0)
    # The estimate that instalments are paid on, until December settles the year.
    agreed_kw: Decimal | None = Field(default=None, gt=0)
    agreed_kwh: Decimal | None = Field(default=None, gt=0)
    voltage_kv: Decimal | None = Field(default=None, gt=0)
    price_step: int | None = Field(default=None, ge=1)
    cutoff_season: str | None = None
    rooms_m2: tuple[Annotated[Decimal, Field(gt=0)], ...] = ()
    floor_m2: Decimal | None = Field(default=None, ge=0)
    half_rate_m2: Decimal | None = Field(default=None, ge=0)
    machine_kw: Decimal | None = Field(default=None, ge=0)
    rentals: tuple[str, ...] = ()
    # What rented devices are worth, where the price list prints no rent for them.
    rented_value: Decimal | None = Field(default=None, ge=0)


@dataclass(frozen=True, slots=True)
class Discount:
    """Off the list price, on the charges that have no agreed price."""

    percent: Decimal
    energy_only: bool = False
    season: Season | None = None

    def is_on(self, charge: Charge) -> bool:
        """Never on relief, on a percentage of other charges, or on what is collected on top for others."""
        if isinstance(charge, Relief | Surcharge) or getattr(charge, "on_top", False):
            return False
        return charge.type == "energy" or not self.energy_only

    def next_turn(self, day: date) -> date:
        years = (day.year, day.year + 1)
        turns = [turn for year in years for turn in self.season.turns(year)] if self.season else []
        return min((turn for turn in turns if turn > day), default=date.max)


@dataclass(frozen=True, slots=True)
class PeakRule:
    """The chargeable kW are the mean of so many highest monthly peaks. No `months` means all twelve."""

    peaks: int
    months: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Contract:
    """What a special contract changes. Each line that it touches carries its name."""

    name: str
    prices: Mapping[str, Decimal] = field(default_factory=dict)
    discount: Discount | None = None
    peak_rule: PeakRule | None = None
    # The charges that are paid under it even where their price is the listed one.
    covers: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Terms:
    """The tariff and facts that hold from `start` until the next terms begin."""

    start: date
    schedule: str
    tariff: str
    facts: Facts
    contract: Contract | None = None


@dataclass(frozen=True, slots=True)
class Intervals:
    """Energy in equal steps, from midnight on the first day of its usage."""

    minutes: int
    kwh: tuple[Decimal, ...]


@dataclass(frozen=True, slots=True)
class Usage:
    """What was used between two readings. `kwh` is None where there is no meter."""

    period: Period
    kwh: Decimal | None
    excess_kwh: Decimal | None = None
    kw: Decimal | None = None
    kvar: Decimal | None = None
    peak_on: date | None = None
    power_factor: Decimal | None = None
    # The part of `kwh` in each time band, from the meter's own registers.
    bands: Mapping[str, Decimal] | None = None
    intervals: Intervals | None = None
    # An estimate has only `kwh`: it sets no new peak, and has no registers to miss.
    estimated: bool = False
