"""Making a new version with one tariff more, or one fewer."""

from functools import reduce
from operator import getitem
from typing import Any

from tariffs.rating.loading import version_from_data
from tariffs.rating.prices import PriceTable
from tariffs.rating.schema import Text, Version
from utility.messages import Message, Refusal


def with_tariff(
    version: Version, code: str, source: Version, source_code: str, name: Text, clause: str
) -> Version:
    """A copy with a new tariff, made from one in `source`, which may be the version itself."""
    if any(code.casefold() == taken.casefold() for taken in version.tariffs):
        raise Refusal(Message("There is already a tariff %(tariff)s.", tariff=code), "code")
    known = PriceTable(version).slots.keys()
    table, copied = PriceTable(source), _data(source)
    for slot in table.slots.values():
        if slot.tariff != source_code or not slot.followed:
            continue
        # What followed the tariff's own prices follows those of the copy.
        follows = {path.removeprefix(f"{source_code}/"): times for path, times in slot.followed.items()}
        outside = {path for path in slot.followed if not path.startswith(f"{source_code}/")}
        if outside <= known:
            renamed = {
                path if path in outside else f"{code}/{path}": times for path, times in follows.items()
            }
            _holder(copied, slot.location)[slot.location[-1]]["follows"] = renamed
        else:
            _fix(copied, table, slot.path)
    tariff = copied["tariffs"][source_code] | {"name": name, "clause": clause}
    if code != source_code:
        # The clauses of the original say nothing about a new tariff.
        tariff["charges"] = [charge | {"clause": None} for charge in tariff["charges"]]
    data = _data(version)
    data["tariffs"][code] = tariff
    return _tidied(data)


def without_tariff(version: Version, code: str) -> Version:
    """A copy without the tariff. Prices that followed it stay at what they were."""
    if code not in version.tariffs:
        raise Refusal(Message("There is no tariff %(tariff)s.", tariff=code), "tariff")
    if len(version.tariffs) == 1:
        raise Refusal(Message("A price list needs at least one tariff."), "tariff")
    table, data = PriceTable(version), _data(version)
    for slot in table.slots.values():
        if any(table.slots[path].tariff == code for path in slot.followed):
            _fix(data, table, slot.path)
    del data["tariffs"][code]
    return _tidied(data)


def _tidied(data: dict[str, Any]) -> Version:
    """Drop every mention of a tariff that the version does not have."""
    codes = data["tariffs"].keys()
    for tariff in data["tariffs"].values():
        rules = tariff["eligibility"]
        for holder, key in (
            *((rules, key) for key in ("excludes", "only_beside", "alternatives")),
            *((move, "to") for move in tariff["moves"]),
        ):
            holder[key] = holder[key] and [code for code in holder[key] if code in codes]
        tariff["moves"] = [move for move in tariff["moves"] if move["to"]]
    for key, kind in list(data["contracts"].items()):
        if kind["tariffs"]:
            kind["tariffs"] = [code for code in kind["tariffs"] if code in codes]
            if not kind["tariffs"]:
                del data["contracts"][key]
    return version_from_data(data)


def _fix(data: dict[str, Any], table: PriceTable, path: str) -> None:
    location, amount = table.slots[path].location, table.amount(path)
    _holder(data, location)[location[-1]] = "unpriced" if amount is None else amount


def _holder(data: Any, location: tuple[Any, ...]) -> Any:
    return reduce(getitem, location[:-1], data)


def _data(version: Version) -> dict[str, Any]:
    return version.model_dump(mode="json", by_alias=True)
