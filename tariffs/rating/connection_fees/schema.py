"""The kinds of service connection that a version prices, and the rules of each."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from tariffs.rating.faults import Fault, Invalid
from tariffs.rating.values import Key, Label, Model, Number, Positive, Price, Text
from utility.messages import Message
from utility.money import plain

Purpose = Literal["frost", "unplanned", "oversize", "waiver"]
Work = Literal["permanent", "temporary", "change", "hook-up"]
Due = Literal["application", "approval", "before-connecting", "before-work"]

# The ids that scripts use, in the order that they are listed. Any others follow.
_USUAL_KINDS = (
    *("main", "temporary", "upgrade", "overhead-to-cable", "other-change", "cottage", "small", "hook-up"),
    *("rural", "summer-estate", "rural-other", "rural-temporary"),
)
_PHASES = {1: ("einfasa", "single-phase"), 2: ("tvífasa", "two-phase"), 3: ("þrífasa", "three-phase")}


def _whole(value: object) -> int:
    if not (digits := re.fullmatch(r"([0-9]{1,9})(\.0*)?", str(value).strip())):
        raise Invalid(Message("Write a whole number that is not negative."))
    return int(digits[1])


Count = Annotated[int, BeforeValidator(_whole), Field(le=100_000)]
PositiveCount = Annotated[Count, Field(ge=1)]
Phases = Annotated[int, BeforeValidator(_whole), Field(ge=1, le=3)]


class Size(Model):
    """A main fuse, or a capacity."""

    amps: PositiveCount | None = None
    phases: Phases | None = None
    volts: PositiveCount | None = None
    kva: Positive | None = None

    @property
    def label(self) -> Text:
        if not self.amps:
            kva = plain(self.kva or Decimal(0))
            return Text.of(f"{kva.replace('.', ',')} kVA", f"{kva} kVA")
        volts = f" ({self.volts} V)" if self.volts else ""
        words = _PHASES.get(self.phases or 0, ("", ""))
        return Text.of(*(f"{self.amps} A {word}".strip() + volts for word in words))

    @property
    def code(self) -> str:
        """The same in any language."""
        if not self.amps:
            return f"{plain(self.kva or Decimal(0))} kVA"
        phases, volts = f"{self.phases} × " if self.phases else "", f" ({self.volts} V)" if self.volts else ""
        return f"{phases}{self.amps} A{volts}"


class Row(Size):
    """A size in a table, with its prices."""

    price: Price
    metre: Price | None = None
    pole: Price | None = None
    # In the table of a change: the row holds only for a change from this size.
    previous_amps: PositiveCount | None = None
    previous_phases: Phases | None = None
    # Sizes beyond the table cost this one's price, in proportion to their amps.
    proportional: bool = False

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        by_fuse = self.amps and self.phases and not self.kva
        by_capacity = self.kva and not (self.amps or self.phases or self.volts or self.proportional)
        if not (by_fuse or by_capacity) or bool(self.previous_amps) != bool(self.previous_phases):
            raise Invalid(Message("Give a size as amps and phases, or else as kva."))
        return self

    @property
    def previous(self) -> Size | None:
        return Size(amps=self.previous_amps, phases=self.previous_phases) if self.previous_amps else None

    @property
    def order(self) -> tuple[int | Decimal, ...]:
        figures = (self.volts, self.amps, self.phases, self.kva, self.previous_amps, self.previous_phases)
        return tuple(figure or 0 for figure in figures)


class Rule(Model):
    clause: Label


class Percent(Rule):
    percent: Number


class Length(Rule):
    price: Price | None = None
    per_kva: Price | None = None
    free_metres: Count = 0
    # The free metres count only so far as they lie on the plot.
    free_on_plot: bool = False
    less_reused: bool = False
    counted: Text | None = None


class Poles(Rule):
    price: Price | None = None
    free_poles: Count = 0
    counted: Text | None = None


class Extra(Rule):
    price: Price


class OutOfHours(Extra):
    working_hours: str

    @field_validator("working_hours")
    @classmethod
    def _are_hours(cls, hours: str) -> str:
        clock = r"((?:[01][0-9]|2[0-3]):[0-5][0-9])"
        if not (found := re.fullmatch(f"{clock}-{clock}", hours)) or found[1] >= found[2]:
            raise Invalid(Message("Write hours as HH:MM-HH:MM, from one time to another."))
        return hours


class Replaces(Model):
    """A change pays the fee of another kind for the new size, less a part of that for the old."""

    fees_of: Key
    credit_percent: Annotated[Number, Field(le=100)]


class Index(Rule):
    base: Positive
    year: PositiveCount


class Covers(Rule):
    """What the fee includes, and who prices the rest."""

    metres: Count | None = None
    kva: Positive | None = None
    beyond: Literal["manager", "cost"] = "manager"
    counted: Text | None = None


class Condition(Rule):
    """Something that a clerk confirms, or else a figure with a limit."""

    text: Text
    least_houses: PositiveCount | None = None
    most_feeder_metres: PositiveCount | None = None

    @property
    def is_measured(self) -> bool:
        return bool(self.least_houses or self.most_feeder_metres)


class Payment(Rule):
    due: Due


class ConnectionKind(Model):
    name: Text
    clause: Label
    purpose: Text | None = None
    work: Work = "permanent"
    payment: Payment
    tax: Literal["standard", "exempt", "none"] = "standard"

    # The fee comes from the first of these that has one for the size.
    sizes: Annotated[dict[Key, Row], Field(max_length=100)] = {}
    replaces: Replaces | None = None
    price: Price | None = None
    per_kva: Price | None = None
    at_cost: bool = False
    minimum: Price | None = None

    per_user: bool = False
    index: Index | None = None
    covers: Covers | None = None
    to_cable: bool = False
    cable: Length | None = None
    overhead: Length | None = None
    poles: Poles | None = None
    pole_box: Extra | None = None
    out_of_hours: OutOfHours | None = None
    excess_cost: Percent | None = None
    cost_instead: Percent | None = None
    housing_credit: Rule | None = None
    prepayment: Percent | None = None
    conditions: Annotated[dict[Key, Condition], Field(max_length=30)] = {}
    # The clause that leaves each of these to a manager.
    decided: dict[Purpose, Label] = {}

    @field_validator("sizes")
    @classmethod
    def _smallest_first(cls, sizes: dict[str, Row]) -> dict[str, Row]:
        if len({row.order for row in sizes.values()}) < len(sizes):
            raise Invalid(Message("The table has the same size twice."))
        if len({bool(row.kva) for row in sizes.values()}) > 1:
            raise Invalid(Message("A table goes either by amps or by kVA."))
        return dict(sorted(sizes.items(), key=lambda entry: entry[1].order))

    @field_validator("conditions")
    @classmethod
    def _in_order(cls, conditions: dict[str, Condition]) -> dict[str, Condition]:
        return dict(sorted(conditions.items(), key=lambda entry: (len(entry[0]), entry[0])))

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        if faults := list(self._faults()):
            raise Invalid(*faults)
        return self

    def _faults(self) -> Iterator[Fault]:
        for key, needed, is_there in (
            ("per_kva", "price", self.price),
            ("minimum", "at_cost", self.at_cost),
            ("replaces", "work: change", self.work == "change"),
            ("to_cable", "work: change", self.work == "change"),
            ("out_of_hours", "work: hook-up", self.work == "hook-up"),
        ):
            if getattr(self, key) and not is_there:
                yield Fault((key,), Message("This needs %(key)s as well.", key=needed))
        for key, column in (("cable", "metre"), ("overhead", ""), ("poles", "pole")):
            rule, priced = getattr(self, key), [getattr(row, column, None) for row in self.sizes.values()]
            if rule and not rule.price and not (priced and all(priced)):
                yield Fault((key, "price"), Message("Give a price here, or one for every size."))
            if not rule and any(priced):
                yield Fault(("sizes",), Message("This needs %(key)s as well.", key=key))

    @property
    def goes_by_kva(self) -> bool:
        return bool(self.per_kva) or any(row.kva for row in self.sizes.values())


def _checked(kinds: dict[str, ConnectionKind]) -> dict[str, ConnectionKind]:
    for key, kind in kinds.items():
        if kind.replaces and (
            kind.replaces.fees_of not in kinds or kinds[kind.replaces.fees_of].work == "change"
        ):
            cause = Message("Name a kind of connection that is not itself a change.")
            raise Invalid(Fault((key, "replaces", "fees_of"), cause))
    usual = {key: kinds[key] for key in _USUAL_KINDS if key in kinds}
    return usual | dict(sorted(kinds.items()))


ConnectionKinds = Annotated[dict[Key, ConnectionKind], AfterValidator(_checked)]
