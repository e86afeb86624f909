"""Every price of a version under a stable path, and what each comes to."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Decimal

from tariffs.rating.charges import Capacity, Charge, TaxClass, Timed
from tariffs.rating.connection_fees.places import SECTION, places_of
from tariffs.rating.faults import Location
from tariffs.rating.schema import Tariff, Version, natural_order
from tariffs.rating.values import Price, Text

_UNIT_OF_TYPE = {"fixed": None, "minimum": None, "demand": "kW", "reactive": "kVAr", "surcharge": "percent"}


@dataclass(frozen=True, slots=True)
class Slot:
    """A place in a version that holds one price."""

    path: str
    location: Location
    price: Price
    label: Text
    unit: str | None
    per: str | None
    clause: str
    tax: TaxClass
    # The type of its charge, or else "shared", "rentals", "fees" or "connections".
    type: str
    tariff: str = ""

    @property
    def followed(self) -> dict[str, Decimal]:
        """The full path of each price that this one follows, and how many times."""
        follows = self.price.follows or {}
        return {path if "/" in path else f"{self.tariff}/{path}": times for path, times in follows.items()}


def slots_of(version: Version) -> Iterator[Slot]:
    for code, tariff in version.tariffs.items():
        for index, charge in enumerate(tariff.charges):
            yield from _slots_of_charge(version, code, tariff, index, charge)
    for key, shared in version.shared.items():
        yield Slot(
            f"shared/{key}",
            ("shared", key, "price"),
            shared.price,
            shared.name,
            shared.unit,
            shared.per,
            shared.clause,
            shared.tax,
            "shared",
        )
    for section, per in (("rentals", "year"), ("fees", None)):
        for key, fee in getattr(version, section).items():
            location = (section, key, "price")
            yield Slot(
                f"{section}/{key}", location, fee.price, fee.name, None, per, fee.clause, fee.tax, section
            )
    for key, kind in version.connection_fees.items():
        for path, keys, price, label, unit, clause in places_of(kind):
            place = ("connection_fees", key, *keys)
            yield Slot(f"{SECTION}/{key}/{path}", place, price, label, unit, None, clause, kind.tax, SECTION)


def _slots_of_charge(
    version: Version, code: str, tariff: Tariff, index: int, charge: Charge
) -> Iterator[Slot]:
    location = ("tariffs", code, "charges", index)
    slot = Slot(
        path=f"{code}/{charge.id}",
        location=(*location, "price"),
        price=charge.price,
        label=version.name_of(tariff, charge),
        unit=charge.unit if isinstance(charge, Capacity) else _UNIT_OF_TYPE.get(charge.type, "kWh"),
        per=charge.per if isinstance(charge, Timed) else None,
        clause=charge.clause or tariff.clause,
        tax=charge.tax,
        type=charge.type,
        tariff=code,
    )

    def below(key: str, keys: Location, price: Price, label: Text) -> Slot:
        label = slot.label.followed_by(label)
        return replace(slot, path=f"{slot.path}/{key}", location=location + keys, price=price, label=label)

    options = charge.price.options or {}
    if not options:
        yield slot
    for key in sorted(options, key=natural_order):
        label = tariff.cutoff_seasons.get(key) or Text.of(f"{key}. verðþrep", f"price step {key}")
        yield below(key, ("price", "options", key), options[key], label)
    if charge.floor:
        yield below("floor", ("floor",), charge.floor, Text.of("lágmarksverð", "least price"))


class PriceTable:
    def __init__(self, version: Version) -> None:
        self._points = version.points
        self.slots = {slot.path: slot for slot in slots_of(version)}
        self._listed: dict[str, Decimal | None] = {}

    def amount(self, path: str, agreed: Mapping[str, Decimal] | None = None) -> Decimal | None:
        """The price at a path, or None where it has none. `agreed` replaces prices by their path."""
        if agreed and self.is_agreed(path, agreed):
            return agreed[path] if path in agreed else self._work_out(self.slots[path], agreed)
        if path not in self._listed:
            self._listed[path] = self._work_out(self.slots[path], None)
        return self._listed[path]

    def is_agreed(self, path: str, agreed: Mapping[str, Decimal]) -> bool:
        return path in agreed or any(self.is_agreed(other, agreed) for other in self.slots[path].followed)

    def _work_out(self, slot: Slot, agreed: Mapping[str, Decimal] | None) -> Decimal | None:
        price = slot.price
        if price.amount is not None or price.missing:
            return price.amount
        if price.points is not None and self._points:
            return rounded_to(price.points * self._points.value, price.round_to or self._points.round_to)
        total = Decimal(0)
        for path, times in slot.followed.items():
            amount = self.amount(path, agreed)
            if amount is None:
                return None
            total += amount * times
        return rounded_to(total, price.round_to) if price.round_to else total


def rounded_to(amount: Decimal, step: Decimal) -> Decimal:
    return (amount / step).quantize(Decimal(1), ROUND_HALF_UP) * step
