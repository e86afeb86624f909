"""Making a new version with one size more in a table of connection fees, or one fewer."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from tariffs.rating.connection_fees.request import kind_in
from tariffs.rating.connection_fees.schema import Size
from tariffs.rating.loading import version_from_data
from tariffs.rating.schema import Version
from utility.messages import Message, Refusal


def with_size(version: Version, kind: str, size: Size, prices: Mapping[str, Decimal]) -> Version:
    """`prices` holds the row's `price`, and its own `metre` and `pole` if it has them."""
    key = size.code.replace(" × ", "x").replace(" A", "").replace(" (", "-").replace(" ", "").rstrip(")")
    rows = kind_in(version, kind).sizes
    if key in rows or any(row.code == size.code and not row.previous for row in rows.values()):
        raise Refusal(Message("The table already has %(size)s.", size=size.code))
    data = _data(version)
    data["connection_fees"][kind]["sizes"][key] = {**size.model_dump(mode="json"), **prices}
    return version_from_data(data)


def without_size(version: Version, kind: str, key: str) -> Version:
    if key not in kind_in(version, kind).sizes:
        raise Refusal(Message("The table no longer has this size."))
    data = _data(version)
    del data["connection_fees"][kind]["sizes"][key]
    return version_from_data(data)


def _data(version: Version) -> dict[str, Any]:
    return version.model_dump(mode="json", by_alias=True)
