"""Where a kind of connection holds its prices, and what each is called."""

from collections.abc import Iterator
from typing import NamedTuple

from tariffs.rating.connection_fees.schema import ConnectionKind, Row
from tariffs.rating.faults import Location
from tariffs.rating.values import Price, Text

SECTION = "connections"
NAMES = {
    "base": Text.of("Heimtaugargjald", "Connection fee"),
    "base_kva": Text.of("Heimtaugargjald á kVA", "Connection fee per kVA"),
    "minimum": Text.of("Lágmarksgjald", "Least fee"),
    "metre": Text.of("Yfirlengd jarðstrengs", "Overlength of cable"),
    "metre_kva": Text.of("Yfirlengd jarðstrengs á kVA", "Overlength of cable per kVA"),
    "overhead_metre": Text.of("Yfirlengd loftlínu", "Overlength of overhead line"),
    "overhead_metre_kva": Text.of("Yfirlengd loftlínu á kVA", "Overlength of overhead line per kVA"),
    "pole": Text.of("Stólpar", "Poles"),
    "pole_box": Text.of("Stofnvarkassi í staur", "Fuse box on a pole"),
    "surcharge": Text.of("Álag utan dagvinnutíma", "Surcharge outside working hours"),
}
_HOOK_UP_FEE = Text.of("Tengigjald, hvort skipti", "Hook-up fee, each time")
# A price's name, the keys that lead to it, and its unit.
_OF_KIND = (
    ("base", ("price",), None),
    ("base_kva", ("per_kva",), "kVA"),
    ("minimum", ("minimum",), None),
    ("metre", ("cable", "price"), "m"),
    ("metre_kva", ("cable", "per_kva"), "m-kVA"),
    ("overhead_metre", ("overhead", "price"), "m"),
    ("overhead_metre_kva", ("overhead", "per_kva"), "m-kVA"),
    ("pole", ("poles", "price"), "pole"),
    ("pole_box", ("pole_box", "price"), None),
    ("surcharge", ("out_of_hours", "price"), None),
)


class Place(NamedTuple):
    # Both start from the kind.
    path: str
    location: Location
    price: Price
    label: Text
    unit: str | None
    clause: str


def places_of(kind: ConnectionKind) -> Iterator[Place]:
    for key, row in kind.sizes.items():
        for name, field, unit, rule in (
            ("base", "price", None, kind),
            ("metre", "metre", "m", kind.cable),
            ("pole", "pole", "pole", kind.poles),
        ):
            if rule and (price := getattr(row, field)):
                label = NAMES[name].followed_by(row_label(row))
                yield Place(f"{key}/{name}", ("sizes", key, field), price, label, unit, rule.clause)
    for name, keys, unit in _OF_KIND:
        holder = getattr(kind, keys[0]) if len(keys) > 1 else kind
        if price := getattr(holder, keys[-1], None):
            label = _HOOK_UP_FEE if (name, kind.work) == ("base", "hook-up") else NAMES[name]
            if name == "base" and kind.sizes:
                label = label.followed_by(Text.of("aðrar stærðir", "other sizes"))
            yield Place(name, keys, price, label, unit, holder.clause)


def row_label(row: Row) -> Text:
    if not row.previous:
        return row.label
    old, new = row.previous.label, row.label
    return Text.of(f"úr {old.is_} í {new.is_}", f"from {old.en} to {new.en}")
