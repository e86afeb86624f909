"""Everything that differs between two versions."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from operator import getitem
from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from tariffs.price_lists.layout import following, heading_of
from tariffs.rating.prices import slots_of
from tariffs.rating.repricing import ListedPrice, list_prices
from tariffs.rating.schema import Version

# A slip of the decimal mark shows as a change at least this large.
_LARGE_PERCENT = 50
_DATES = ("schedule", "valid_from", "date_assumed")
# Keys that only describe, or say who may have a tariff. No amount depends on them.
_WORDING = {"name", "source", "notes", "purpose", "clause", "eligibility", "moves", "payment_terms", "points"}
_WORDING |= {"cutoffs", "interruptible", "contracts"}
_LABELS = {
    "name": _("Name"),
    "source": _("Source"),
    "notes": _("Remarks"),
    "valid_until": _("Last day"),
    "points/value": _("Point value (kr.)"),
    "points/cost_items": _("Cost items"),
}
_Keys = tuple[str, ...]


@dataclass(frozen=True)
class PriceChange:
    heading: str
    # The price as it last stood, and each side where it has one.
    price: ListedPrice
    old: ListedPrice | None
    new: ListedPrice | None
    note: str

    @property
    def percent(self) -> Decimal | None:
        if not (self.old and self.old.amount and self.new and self.new.amount is not None):
            return None
        return (self.new.amount - self.old.amount) * 100 / self.old.amount

    @property
    def moves_money(self) -> bool:
        old, new = self.old, self.new
        return not (old and new and (old.amount, old.unit) == (new.amount, new.unit))

    @property
    def is_large(self) -> bool:
        return abs(self.percent or Decimal(0)) >= _LARGE_PERCENT


@dataclass(frozen=True)
class RuleChange:
    keys: _Keys
    old: str
    new: str

    @property
    def place(self) -> str:
        path = "/".join(self.keys)
        return str(_LABELS.get(path, path.removeprefix("tariffs/")))

    @property
    def bears_on_bills(self) -> bool:
        # An id may be any word, so only the places that hold keys of the format count.
        return self.keys[0] != "connection_fees" and _WORDING.isdisjoint(self.keys[::2])


@dataclass(frozen=True)
class Comparison:
    prices: list[PriceChange]
    unchanged: int
    rules: list[RuleChange]
    added: list[str]
    retired: list[str]
    # Then the figures of the two sides are not like for like.
    tax_differs: bool


def compare(old: Version | None, new: Version) -> Comparison:
    language = "en" if get_language() == "en" else "is"
    before = {price.path: price for price in list_prices(old)} if old else {}
    after = {price.path: price for price in list_prices(new)}
    paths = [*after, *(path for path in before if path not in after)]
    changes = []
    for path in paths:
        was, now = before.get(path), after.get(path)
        if was and now and _essence(was) == _essence(now):
            continue
        price = now or before[path]
        note = ""
        if now and now.follows:
            note = following(now, after)
        elif now and was and was.follows:
            note = str(_("No longer follows another price."))
        changes.append(PriceChange(heading_of(new if now or not old else old, price), price, was, now, note))
    old_codes = list(old.tariffs) if old else []
    return Comparison(
        prices=changes,
        unchanged=len(paths) - len(changes),
        rules=list(_differences(_rules(old), _rules(new), (), language)) if old else [],
        added=[code for code in new.tariffs if code not in old_codes],
        retired=[code for code in old_codes if code not in new.tariffs],
        tax_differs=old is not None
        and (old.prices_are, old.included_tax) != (new.prices_are, new.included_tax),
    )


def _essence(price: ListedPrice) -> object:
    return price.amount, price.by_contract, price.points, price.follows, price.unit


def _rules(version: Version) -> dict[str, Any]:
    """The version's data without its prices, and with charges by their id."""
    data = version.model_dump(mode="json", by_alias=True, exclude=set(_DATES))
    for slot in slots_of(version):
        holder: Any = reduce(getitem, slot.location[:-1], data)  # type: ignore[arg-type]
        holder[slot.location[-1]] = None
    for tariff in data["tariffs"].values():
        tariff["charges"] = {charge["id"]: charge for charge in tariff["charges"]}
    return data


def _differences(old: Any, new: Any, keys: _Keys, language: str) -> Iterator[RuleChange]:
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict) and not _is_text(old):
        for key in {**old, **new}:
            # A whole tariff that comes or goes is listed by itself.
            if keys != ("tariffs",) or (key in old and key in new):
                yield from _differences(old.get(key), new.get(key), (*keys, key), language)
        return
    was, now = _written(old, language), _written(new, language)
    if was == now:
        other = "is" if language == "en" else "en"
        was, now = _written(old, other), _written(new, other)
    yield RuleChange(keys, was, now)


def _is_text(value: dict[str, Any]) -> bool:
    return value.keys() == {"is", "en"}


def _written(value: Any, language: str) -> str:
    if isinstance(value, dict) and _is_text(value):
        return str(value[language])
    if isinstance(value, dict):
        parts = ((key, _written(inner, language)) for key, inner in value.items())
        return ", ".join(
            text if key in ("name", "amount") else f"{key}: {text}" for key, text in parts if text
        )
    if isinstance(value, list):
        return "; ".join(_written(item, language) for item in value)
    return "" if value is None or value is False else str(value)
