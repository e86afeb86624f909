"""What a price list says about interruptible supply and special contracts."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import AfterValidator, Field

from tariffs.rating.faults import Fault, Invalid
from tariffs.rating.values import Key, Label, Model, Positive, Season, Text
from utility.messages import Message

if TYPE_CHECKING:
    from tariffs.rating.schema import Version

Cause = Literal["load-control", "overload", "fault", "force-majeure", "supplier"]
Power = Literal["prices", "discount", "peak-rule", "reactive", "voltage"]
_Months = Annotated[int, Field(ge=1, le=1200)]
_HoursOfDay = Annotated[Positive, Field(le=24)]


def _window(span: str) -> str:
    clock = r"(?:[01][0-9]|2[0-3]):[0-5][0-9]"
    if not re.fullmatch(rf"({clock})-(?!\1)({clock}|24:00)", span):
        raise Invalid(Message("Write hours as HH:MM-HH:MM, from one time to another."))
    return span


class Cutoffs(Model):
    """When the utility may switch a tariff's supply off. What is not stated is not limited."""

    hours_a_day: _HoursOfDay | None = None
    times_a_day: Annotated[int, Field(ge=1, le=48)] | None = None
    hours_each: Positive | None = None
    within: Annotated[tuple[Annotated[str, AfterValidator(_window)], ...], Field(max_length=48)] = ()
    seasons: dict[Key, Season] = {}
    notice_minutes: Annotated[int, Field(ge=1, le=100_000)] | None = None
    no_notice_for: tuple[Cause, ...] = ()

    def seasons_for(self, chosen: str | None) -> list[Season]:
        """The one that the customer has chosen, or else all that are stated."""
        return [self.seasons[chosen]] if chosen in self.seasons else list(self.seasons.values())


class Interruptible(Model):
    """What an applicant must meet, beyond the tariff's own eligibility."""

    clause: Label
    conditions: dict[Key, Text] = {}


class Consent(Model):
    """The word of a body outside the utility."""

    name: Text
    beyond_months: _Months | None = None


class ContractKind(Model):
    name: Text
    clause: Label
    tariffs: tuple[Key, ...] = ()
    sets: tuple[Power, ...] = ()
    discount_season: Key | None = None
    longest_months: _Months | None = None
    notice_months: _Months | None = None
    consents: dict[Key, Consent] = {}
    conditions: dict[Key, Text] = {}


def kinds_for(version: "Version", code: str) -> dict[str, ContractKind]:
    """The kinds of contract that can be made on a tariff. One that needs a contract always has a kind."""
    tariff = version.tariffs[code]
    if tariff.eligibility.needs == "special-contract":
        own = {key: kind for key, kind in sorted(version.contracts.items()) if code in kind.tariffs}
        return own or {"tariff": ContractKind(name=tariff.name, clause=tariff.clause)}
    if not version.contracts:
        name = Text.of("Umsamið verð eða afsláttur", "Negotiated prices or discount")
        return {"negotiated": ContractKind(name=name, clause=tariff.clause, sets=("prices", "discount"))}
    can_charge_reactive = any(charge.only_if == "charge_reactive" for charge in tariff.charges)
    return {
        key: kind
        for key, kind in sorted(version.contracts.items())
        if code in (kind.tariffs or [code]) and (can_charge_reactive or "reactive" not in kind.sets)
    }


def check_undertakings(version: "Version") -> Iterator[Fault]:
    for key, kind in version.contracts.items():
        for code in sorted(set(kind.tariffs) - version.tariffs.keys()):
            cause = Message("There is no tariff %(tariff)s.", tariff=code)
            yield Fault(("contracts", key, "tariffs"), cause)
        if kind.discount_season and kind.discount_season not in version.all_seasons:
            cause = Message("There is no season %(season)s.", season=kind.discount_season)
            yield Fault(("contracts", key, "discount_season"), cause)
    for code, tariff in version.tariffs.items():
        seasons = tariff.cutoffs.seasons if tariff.cutoffs else {}
        if seasons and tariff.cutoff_seasons and seasons.keys() != tariff.cutoff_seasons.keys():
            cause = Message("The options must be the same as the tariff's cutoff_seasons.")
            yield Fault(("tariffs", code, "cutoffs", "seasons"), cause)
