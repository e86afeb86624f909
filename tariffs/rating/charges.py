"""The vocabulary of charges that a tariff is built from."""

from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from tariffs.rating.faults import Invalid
from tariffs.rating.values import Key, Label, Model, Number, Positive, Price, Text
from utility.messages import Message

TaxClass = Literal["standard", "heating", "exempt", "none"]
Switch = Literal["subsidised", "fishmeal", "charge_reactive", "maintained", "fee_waived"]
Size = Literal["set_kw", "contracted_kw", "machine_kw", "floor_m2", "half_rate_m2", "rooms_m2"]
Per = Literal["year", "month", "day", "season"]
Count = Annotated[int, Field(ge=1, le=12)]
ChargeIds = Annotated[tuple[Key, ...], Field(min_length=1)]


class Charge(Model):
    type: str
    id: Key
    name: Text | None = None
    price: Price
    # The least that a contract may set the price to.
    floor: Price | None = None
    tax: TaxClass = "standard"
    clause: Label | None = None
    season: Key | None = None
    only_if: Switch | None = None
    unless: Switch | None = None

    @model_validator(mode="before")
    @classmethod
    def _name_after_type(cls, data: Any) -> Any:
        return {"id": data.get("type"), **data} if isinstance(data, dict) else data


class Timed(Charge):
    """A charge that accrues by day."""

    per: Per = "year"
    year_days: Annotated[int, Field(ge=360, le=366)] | None = None

    @model_validator(mode="after")
    def _year_days_are_for_years(self) -> Self:
        if self.year_days and self.per != "year":
            raise Invalid(Message("Only a yearly price can have year_days."))
        return self


class Block(Model):
    measure: Literal["kwh-a-year", "kwh-a-month", "kwh-in-year", "hours-of-use"] = "kwh-a-year"
    above: Number = Decimal(0)
    up_to: Positive | None = None

    @model_validator(mode="after")
    def _is_not_empty(self) -> Self:
        if self.up_to is not None and self.up_to <= self.above:
            raise Invalid(Message("A block must end above its start."))
        return self

    def kwh_within(self, scale: Decimal, start: Decimal, end: Decimal) -> Decimal:
        """How much of the energy from `start` to `end` lies in the block, with its limits scaled."""
        top = end if self.up_to is None else min(end, self.up_to * scale)
        return max(top - max(start, self.above * scale), Decimal(0))


class Energy(Charge):
    type: Literal["energy"]
    band: Key | None = None
    block: Block | None = None
    # Paid on top of the ordinary price, so its kWh are not sold a second time.
    on_top: bool = False


class Excess(Charge):
    type: Literal["excess"]


class Fixed(Timed):
    type: Literal["fixed"]


class Rooms(Model):
    """How small and large rooms count."""

    half_below_m2: Positive | None = None
    one_for_each_m2: Positive | None = None
    at_most: Positive | None = None


class Term(Model):
    fact: Size
    times: Positive = Decimal(1)
    whole: bool = False
    unless_given: Size | None = None
    rooms: Rooms = Rooms()


class Capacity(Timed):
    """Priced on a size that is known of the installation, not measured."""

    type: Literal["capacity"]
    unit: Literal["kW", "m2", "room"] = "kW"
    kind: Literal["demand", "fixed"] = "demand"
    count: Annotated[tuple[Term, ...], Field(min_length=1)] = (Term(fact="set_kw"),)
    at_least: Number = Decimal(0)
    free: Number = Decimal(0)


class Demand(Timed):
    """Priced on measured peaks."""

    type: Literal["demand"]
    window: Literal["year", "month"] = "year"
    peaks: Count = 1
    peaks_if: Annotated[dict[Switch, Count], Field(max_length=1)] = {}
    peak_season: Key | None = None
    peak_divisors: dict[Key, Positive] = {}
    at_least: Number = Decimal(0)
    at_least_contracted_percent: Positive | None = None
    on_estimate: bool = False


class Reactive(Timed):
    type: Literal["reactive"]
    free_percent: Number


class Minimum(Timed):
    """Tops the charges that it names up to an amount."""

    type: Literal["minimum"]
    window: Literal["year", "month"] = "year"
    of: ChargeIds


class Shortfall(Charge):
    """Bills the kWh that a year falls short by, when it is settled."""

    type: Literal["shortfall"]
    kwh: Positive
    share: Annotated[Positive, Field(le=1)] = Decimal(1)


class Surcharge(Charge):
    """Its price is in per cent of the charges that it names. Any one of its tests sets it off."""

    type: Literal["surcharge"]
    of: ChargeIds
    voltage_below_kv: Positive | None = None
    power_factor_below: Annotated[Positive, Field(le=1)] | None = None
    kvar_from_percent: Positive | None = None
    per_point: bool = False

    @model_validator(mode="after")
    def _points_are_of_power_factor(self) -> Self:
        if self.per_point and (
            not self.power_factor_below or self.voltage_below_kv or self.kvar_from_percent
        ):
            raise Invalid(Message("A surcharge for each point needs power_factor_below, and no other test."))
        return self


class Relief(Charge):
    type: Literal["subsidy", "discount"]
    tax: TaxClass = "none"
    daily_cap: Positive | None = None
    # A cap that replaces `daily_cap` in a season.
    daily_cap_in: dict[Key, Positive] = {}

    @model_validator(mode="after")
    def _every_day_has_a_cap(self) -> Self:
        if self.daily_cap_in and not self.daily_cap:
            raise Invalid(Message("A cap for a season needs a daily_cap for the rest of the year."))
        return self


AnyCharge = Annotated[
    Energy | Excess | Fixed | Capacity | Demand | Reactive | Minimum | Shortfall | Surcharge | Relief,
    Field(discriminator="type"),
]

DEFAULT_NAMES = {
    "energy": Text.of("Orkugjald", "Energy charge"),
    "excess": Text.of("Orkugjald umfram aflstillingu", "Energy above the set demand"),
    "fixed": Text.of("Fastagjald", "Fixed charge"),
    "capacity": Text.of("Aflgjald", "Demand charge"),
    "demand": Text.of("Aflgjald", "Demand charge"),
    "reactive": Text.of("Launaflsgjald", "Reactive power charge"),
    "minimum": Text.of("Viðbót upp í lágmarksgjald", "Top-up to the minimum charge"),
    "shortfall": Text.of("Vantar upp á lágmarksnotkun", "Shortfall from the minimum use"),
    "surcharge": Text.of("Álag", "Surcharge"),
    "subsidy": Text.of("Niðurgreiðsla", "Subsidy"),
    "discount": Text.of("Sérstakur afsláttur", "Special discount"),
}
