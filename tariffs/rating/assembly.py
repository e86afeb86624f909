"""From exact parts to lines: split by tax, merge, round once, and say how."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby

from tariffs.rating.charges import TaxClass
from tariffs.rating.figures import NOTHING, ONE, money, shown, shown_price
from tariffs.rating.lines import Kind, Line, Tax
from tariffs.rating.pieces import Part, Piece
from tariffs.rating.taxes import tax_of
from utility.messages import Message
from utility.periods import Period


@dataclass(slots=True)
class _Heap:
    """The parts that make one line."""

    tax: Tax
    tax_rate: Decimal
    heating: bool
    share: Decimal
    parts: list[Part] = field(default_factory=list)
    quantity: Decimal = NOTHING
    exact: Decimal = NOTHING
    kwh: Decimal = NOTHING


@dataclass(slots=True)
class Draft:
    """A line whose kWh are still exact."""

    heap: _Heap
    period: Period
    quantity: Decimal
    amount: Decimal
    kwh: Decimal
    working: list[Message]


def _heaps(parts: Iterable[Part], adjoining_only: bool) -> dict[tuple[object, ...], _Heap]:
    heaps: dict[tuple[object, ...], _Heap] = {}
    for part in parts:
        piece = part.piece
        for tax_class, share in _tax_shares(part):
            tax, rate = tax_of(piece.plan.version, piece.tax_rates, tax_class)
            key = (part.heading, part.price, part.contract, part.tag, tax, rate, tax_class, share)
            heap = heaps.get(key)
            if heap and adjoining_only and heap.parts[-1].piece.period.end != piece.period.start:
                heaps[*key, len(heaps)], heap = heap, None
            if heap is None:
                heap = heaps[key] = _Heap(tax, rate, tax_class == "heating", share)
            heap.parts.append(part)
            heap.quantity += part.quantity * share
            heap.exact += part.amount * share
            heap.kwh += part.kwh * share
    return heaps


def _tax_shares(part: Part) -> list[tuple[TaxClass, Decimal]]:
    if part.heading.tax != "heating":
        return [(part.heading.tax, ONE)]
    share = part.piece.facts.heating_share if part.piece.tax_rates else NOTHING
    shares: list[tuple[TaxClass, Decimal]] = [("standard", 1 - share), ("heating", share)]
    return [entry for entry in shares if entry[1]]


def rounded_sum(parts: Iterable[Part]) -> Decimal:
    """What these parts come to when they are billed at once."""
    return sum((money(heap.exact) for heap in _heaps(parts, adjoining_only=False).values()), NOTHING)


def running_drafts(parts: Iterable[Part]) -> Iterator[Draft]:
    for heap in _heaps(parts, adjoining_only=True).values():
        first = heap.parts[0]
        period = _span([first.piece, heap.parts[-1].piece])
        is_energy = first.heading.kind is Kind.ENERGY
        # A bill shows that no energy was used, but no other empty line.
        if not heap.quantity and not (first.heading.charge == "energy" and is_energy):
            continue
        amount = money(heap.exact)
        working = [*(_use_steps(heap) if is_energy else ()), *_steps(heap), _product(heap, amount)]
        yield Draft(heap, period, heap.quantity, amount, heap.kwh, working)


def to_date_drafts(so_far: Iterable[Part], already: Iterable[Part], settled: bool) -> Iterator[Draft]:
    """The year so far, less the year as it stood on the last bill. Each side is rounded on its own."""
    now, before = _heaps(so_far, adjoining_only=False), _heaps(already, adjoining_only=False)
    for key, heap in (before | now).items():
        empty = _Heap(heap.tax, heap.tax_rate, heap.heating, heap.share)
        new, old = now.get(key, empty), before.get(key, empty)
        total, billed = money(new.exact), money(old.exact)
        if total == billed and not shown(new.kwh - old.kwh, 9):
            continue
        working = [*_steps(heap)]
        if new.parts:
            working.append(_product(new, total))
        elif settled:
            working.append(Message("The year is now settled on what was measured, so this is taken back."))
        else:
            working.append(Message("This no longer applies to the year so far, so it is taken back."))
        if old.parts:
            working += _already_billed(old, total, billed)
        period = _span(_changed(new, old) or [part.piece for part in heap.parts])
        yield Draft(heap, period, new.quantity - old.quantity, total - billed, new.kwh - old.kwh, working)


def _already_billed(old: _Heap, total: Decimal, billed: Decimal) -> Iterator[Message]:
    last, price = old.parts[-1].piece.period.last_day, old.parts[0].price
    if price is not None:
        yield Message(
            "Up to %(last)s the year had billed %(quantity)s × %(price)s kr. = %(amount)s kr.",
            last=last,
            quantity=shown(old.quantity),
            price=shown_price(price),
            amount=billed,
        )
    if old.parts[0].unit in ("kW-day", "kVAr-day"):
        days = sum(part.piece.days for part in old.parts)
        size = shown(old.quantity / old.share / days)
        yield Message("The chargeable power was then %(size)s, for %(days)s days.", size=size, days=days)
    yield Message(
        "The year so far, %(total)s kr., less the %(billed)s kr. already billed, is %(amount)s kr.",
        total=total,
        billed=billed,
        amount=total - billed,
    )


def _changed(new: _Heap, old: _Heap) -> list[Piece]:
    now, before = ({part.piece: shown(part.quantity, 9) for part in heap.parts} for heap in (new, old))
    return [piece for piece in now | before if now.get(piece) != before.get(piece)]


def _span(pieces: Sequence[Piece]) -> Period:
    return Period(min(piece.period.start for piece in pieces), max(piece.period.end for piece in pieces))


def _use_steps(heap: _Heap) -> Iterator[Message]:
    for metered, group in groupby((part.piece for part in heap.parts), lambda piece: piece.metered):
        first, last, used = metered.period.start, metered.period.last_day, shown(metered.kwh or NOTHING)
        if metered.usage.estimated:
            yield Message(
                "The use from %(first)s to %(last)s is estimated at %(kwh)s kWh.",
                first=first,
                last=last,
                kwh=used,
            )
        else:
            yield Message(
                "The use from %(first)s to %(last)s was metered at %(kwh)s kWh.",
                first=first,
                last=last,
                kwh=used,
            )
        pieces = list(group)
        days = sum(piece.days for piece in pieces)
        if days == metered.days:
            continue
        kwh = shown(sum((piece.kwh for piece in pieces), NOTHING))
        if metered.steps:
            yield Message(
                "The intervals put %(kwh)s kWh in the %(days)s days of this line.", kwh=kwh, days=days
            )
        else:
            yield Message(
                "This line has %(days)s of those %(whole)s days, and so %(kwh)s kWh.",
                days=days,
                whole=metered.days,
                kwh=kwh,
            )


def _steps(heap: _Heap) -> Iterator[Message]:
    parts = heap.parts
    yield from parts[0].working if len(parts) == 1 else _without_repeats(parts)
    if parts[0].unit.endswith("day"):
        yield Message(
            "It accrues for %(days)s days, from %(first)s to %(last)s.",
            days=sum(part.piece.days for part in parts),
            first=parts[0].piece.period.start,
            last=parts[-1].piece.period.last_day,
        )
    if heap.heating:
        yield Message("This line is the %(percent)s%% that heats a house.", percent=shown(heap.share * 100))
    elif heap.share != 1:
        yield Message(
            "This line is the %(percent)s%% that does not heat a house.", percent=shown(heap.share * 100)
        )


def _without_repeats(parts: Sequence[Part]) -> Iterator[Message]:
    """Each step once, at its last place, so that what all the parts share follows what is their own."""
    steps = [step for part in parts for step in part.working]
    return reversed(dict.fromkeys(reversed(steps)))


def _product(heap: _Heap, amount: Decimal) -> Message:
    price = heap.parts[0].price
    if price is None:
        return Message("That comes to %(amount)s kr.", amount=amount)
    return Message(
        "That comes to %(quantity)s × %(price)s kr. = %(amount)s kr.",
        quantity=shown(heap.quantity),
        price=shown_price(price),
        amount=amount,
    )


def finish(drafts: list[Draft], pieces: Sequence[Piece]) -> tuple[Line, ...]:
    """Put the lines in order, and round their kWh so that they still add up to the use."""
    plans = {plan: index for index, plan in enumerate(dict.fromkeys(piece.plan for piece in pieces))}

    def order(draft: Draft) -> tuple[object, ...]:
        part = draft.heap.parts[0]
        return plans[part.piece.plan], part.heading.position, draft.period.start, draft.heap.heating

    drafts.sort(key=order)
    last_seller = next((draft for draft in reversed(drafts) if draft.kwh), None)
    lines, exact, counted = [], NOTHING, NOTHING
    for draft in drafts:
        kwh = NOTHING
        if draft.kwh:
            exact += draft.kwh
            kwh = shown(shown(exact, 9 if draft is last_seller else 4) - counted, 9)
            counted += kwh
        lines.append(_line(draft, kwh))
    return tuple(lines)


def _line(draft: Draft, kwh: Decimal) -> Line:
    heap, part = draft.heap, draft.heap.parts[0]
    heading, plan = part.heading, part.piece.plan
    quantity = kwh if draft.kwh and part.unit == "kWh" else draft.quantity
    return Line(
        kind=heading.kind,
        description_is=heading.name.is_ + (", húshitun" if heap.heating else ""),
        description_en=heading.name.en + (", house heating" if heap.heating else ""),
        period=draft.period,
        quantity=ONE if part.price is None else shown(quantity),
        unit=part.unit,
        unit_price=draft.amount if part.price is None else shown_price(part.price),
        amount=draft.amount,
        tax=heap.tax,
        tax_rate=heap.tax_rate,
        kwh=kwh,
        schedule=plan.version.schedule,
        version=plan.version.valid_from,
        tariff=plan.code,
        charge=heading.charge,
        clause=heading.clause,
        contract=part.contract,
        working=tuple(draft.working),
    )
