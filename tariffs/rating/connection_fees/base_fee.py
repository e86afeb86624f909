"""The fee for the connection itself: by table, by formula, as a change, at cost, or as decided."""

from decimal import Decimal
from typing import NamedTuple

from tariffs.rating.connection_fees.places import row_label
from tariffs.rating.connection_fees.request import table_of
from tariffs.rating.connection_fees.schema import ConnectionKind, Size
from tariffs.rating.connection_fees.sheet import Figure, Sheet
from tariffs.rating.figures import money, shown, shown_price
from tariffs.rating.values import Text
from utility.messages import Message, Refusal

_USUAL_VOLTS = 400


class BaseFee(NamedTuple):
    price: Figure
    description: Text
    clause: str
    # False for a cost or a decided amount, which no rule on excess cost can add to.
    is_listed: bool = True
    # What the old connection is worth, in a change.
    previous: Figure | None = None


def row_for(kind: ConnectionKind, size: Size, previous: Size | None = None) -> str | None:
    """The key of the table's row for that size. What the size leaves out matches anything."""
    found = [
        key
        for key, row in kind.sizes.items()
        if _is(row, size) and (not row.previous or (previous and _is(row.previous, previous)))
    ]
    if len({kind.sizes[key].phases for key in found}) > 1:
        raise Refusal(Message("Give the number of phases."), "phases")
    volts = size.volts or _USUAL_VOLTS
    return max(found, key=lambda key: (kind.sizes[key].volts == volts, kind.sizes[key].order), default=None)


def _is(row: Size, size: Size) -> bool:
    if row.kva:
        return row.kva == size.kva
    same_volts = not (row.volts and size.volts) or row.volts == size.volts
    return row.amps == size.amps and size.phases in (None, row.phases) and same_volts


def base_fee(sheet: Sheet, row: str | None) -> BaseFee:
    kind, request = sheet.kind, sheet.request
    name = kind.name
    if row:
        name = name.followed_by(row_label(kind.sizes[row]))
    elif request.amps or request.kva:
        name = name.followed_by(request.size.label)
    if decided := sheet.decided("unplanned"):
        name = name.followed_by(Text.of("óskipulagt svæði", "unplanned area"))
        return BaseFee(decided, name, sheet.clause_for("unplanned"), is_listed=False)
    if kind.replaces and not row:
        if fee := _change(sheet, kind.replaces.fees_of, name):
            return fee
    elif price := _given_fee(sheet, row) or _fee_for(sheet, request.kind, request.size, row):
        return BaseFee(price, name, kind.clause)
    if kind.at_cost:
        return BaseFee(_cost(sheet), name, kind.clause, is_listed=False)
    if decided := sheet.decided("oversize"):
        return BaseFee(decided, name, sheet.clause_for("oversize"), is_listed=False)
    raise _no_such_size(sheet, request.size)


def _given_fee(sheet: Sheet, row: str | None) -> Figure | None:
    """A price in the request stands in for the table, but never for the cost."""
    given, kind = sheet.given("base"), sheet.kind
    is_at_cost = kind.at_cost and not row and (sheet.request.amps or not kind.sizes)
    return sheet.indexed(given) if given and not is_at_cost else None


def _fee_for(sheet: Sheet, key: str, size: Size, row: str | None) -> Figure | None:
    """None where the price list has no fee for that size."""
    kind = sheet.version.connection_fees[key]
    if row:
        return sheet.indexed(sheet.listed(f"{key}/{row}/base"))
    if kind.sizes and not (size.kva if kind.goes_by_kva else size.amps):
        if kind.goes_by_kva:
            raise Refusal(Message("Give the size in kVA."), "kva")
        raise Refusal(Message("Give the size of the main fuse in amps."), "amps")
    if scaled := _in_proportion(sheet, key, size):
        return sheet.indexed(scaled)
    # Beside a table, a price for other sizes may be left open for good.
    if kind.price and (not kind.sizes or sheet.is_priced(f"{key}/base")):
        return sheet.indexed(sheet.by_formula(f"{key}/base", size.kva))
    return None


def _in_proportion(sheet: Sheet, key: str, size: Size) -> Figure | None:
    volts = size.volts or _USUAL_VOLTS
    rows = sheet.version.connection_fees[key].sizes
    for row_key, row in rows.items():
        largest = max(other.amps or 0 for other in rows.values() if other.volts == row.volts)
        if row.proportional and row.volts in (None, volts) and row.amps and (size.amps or 0) > largest:
            price = sheet.listed(f"{key}/{row_key}/base")
            amount = price.amount * (size.amps or 0) / row.amps
            step = Message(
                "In proportion to %(size)s: × %(amps)s / %(listed)s = %(price)s kr.",
                size=row.code,
                amps=size.amps or 0,
                listed=row.amps,
                price=money(amount),
            )
            return price.then(amount, step)
    return None


def _change(sheet: Sheet, key: str, name: Text) -> BaseFee | None:
    request, table = sheet.request, sheet.version.connection_fees[key]
    new, old = request.size, previous_size(sheet)
    price = sheet.given("base") or _fee_for(sheet, key, new, row_for(table, new))
    if _capacity(table, new) < _capacity(table, old):
        message = Message("%(new)s is smaller than the present %(old)s.", new=new.code, old=old.code)
        raise Refusal(message, "kva" if table.goes_by_kva else "amps")
    if _capacity(table, new) == _capacity(table, old) and not sheet.kind.to_cable:
        sheet.note(Message("The new size is the same as the present one."))
    previous = sheet.given("previous") or _fee_for(sheet, key, old, row_for(table, old))
    if price and not previous and "oversize" not in request.decided:
        raise _no_such_size(sheet, old)
    if price and previous:
        return BaseFee(price, name, sheet.kind.clause, previous=previous)
    return None


def previous_size(sheet: Sheet) -> Size:
    if old := sheet.request.previous_size:
        return old
    if sheet.kind.to_cable:
        return sheet.request.size
    field = "previous_kva" if table_of(sheet.version, sheet.kind).goes_by_kva else "previous_amps"
    raise Refusal(Message("Give the size of the present connection."), field)


def _capacity(table: ConnectionKind, size: Size) -> Decimal:
    return (size.kva or Decimal(0)) if table.goes_by_kva else Decimal((size.amps or 0) * (size.phases or 3))


def _cost(sheet: Sheet) -> Figure:
    if (cost := sheet.request.cost) is None:
        raise Refusal(Message("This is paid at cost. Give the cost of the work."), "cost")
    figure = Figure(cost, (Message("The cost of the work is %(cost)s kr.", cost=shown_price(cost)),))
    if not sheet.kind.minimum:
        return figure
    least = sheet.indexed(given) if (given := sheet.given("base")) else sheet.price("minimum")
    step = Message("The greater of the cost and the least fee of %(least)s kr.", least=money(least.amount))
    return Figure(max(cost, least.amount), (*figure.working, *least.working, step))


def _no_such_size(sheet: Sheet, size: Size) -> Refusal:
    rows = table_of(sheet.version, sheet.kind).sizes.values()
    if not rows:
        return Refusal(
            Message("The price list has no fee for this, so a manager must decide it."), "oversize"
        )
    message = Message(
        "The table has no fee for %(size)s, so a manager must decide it (%(clause)s). It has %(sizes)s.",
        size=size.code,
        clause=sheet.clause_for("oversize"),
        sizes=", ".join(row.code for row in rows),
    )
    return Refusal(message, "oversize")


def credit_for(previous: Figure, percent: Decimal) -> Figure:
    step = Message("%(percent)s%% of it is taken off.", percent=shown(percent))
    return previous.then(-previous.amount * percent / 100, step)
