"""Usage cut into pieces, within each of which nothing that bears on a price changes."""

from bisect import bisect_right
from calendar import isleap, monthrange
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from operator import attrgetter

from tariffs.rating.book import PriceBook, TaxRates
from tariffs.rating.charges import Charge, Timed
from tariffs.rating.figures import NOTHING, shown, shown_price
from tariffs.rating.inputs import Facts, Terms
from tariffs.rating.metering import Metered
from tariffs.rating.plan import Heading, Plan
from utility.messages import Message, Refusal
from utility.periods import Period


@dataclass(frozen=True, slots=True)
class Rate:
    """The price that a piece pays, and where it comes from."""

    amount: Decimal
    contract: str = ""
    working: tuple[Message, ...] = ()


@dataclass(slots=True, eq=False)
class Piece:
    period: Period
    days: int
    metered: Metered
    terms: Terms
    facts: Facts
    plan: Plan
    tax_rates: TaxRates | None
    step: int | None
    kwh: Decimal
    # False for use that an earlier bill has covered.
    billed_now: bool
    _bands: dict[str, Decimal] | None = field(default=None, repr=False)

    @property
    def year_days(self) -> int:
        return 365 + isleap(self.period.start.year)

    @property
    def month_days(self) -> int:
        return monthrange(self.period.start.year, self.period.start.month)[1]

    def kwh_in(self, band: str | None) -> Decimal:
        if band is None:
            return self.kwh
        if self._bands is None:
            self._bands = self.metered.bands(self.period, self.plan)
        return self._bands.get(band, NOTHING)

    def pays(self, charge: Charge) -> bool:
        return self.in_season_for(charge) and self.switched_on(charge)

    def switched_on(self, charge: Charge) -> bool:
        if charge.only_if and not getattr(self.facts, charge.only_if):
            return False
        return not (charge.unless and getattr(self.facts, charge.unless))

    def in_season_for(self, charge: Charge) -> bool:
        day = self.period.start
        if charge.season and day not in self.plan.seasons[charge.season]:
            return False
        return not isinstance(charge, Timed) or self.plan.supplies_on(day)

    def rate(self, charge: Charge) -> Rate:
        return self.rate_or_none(charge) or self._refuse_unpriced(charge)

    def rate_or_none(self, charge: Charge) -> Rate | None:
        """None where the price list leaves the price to a contract, and no contract gives it."""
        prices, contract = self.plan.prices, self.terms.contract
        path, working = f"{self.plan.code}/{charge.id}", []
        agreed = (
            {f"{self.plan.code}/{name}": price for name, price in contract.prices.items()} if contract else {}
        )
        if charge.price.by and path not in agreed:
            option, step = self._option(charge)
            path = f"{path}/{option}"
            working.append(step)
        amount = prices.amount(path, agreed)
        if amount is None:
            return (
                None if prices.slots[path].price.missing == "by-contract" else self._refuse_unpriced(charge)
            )
        if contract and prices.is_agreed(path, agreed):
            self._hold_to_floor(charge, amount)
            if contract.name:
                working.append(Message("The price is set by the contract %(name)s.", name=contract.name))
            else:
                working.append(Message("The price is given in place of the price list's."))
            return Rate(amount, contract.name, tuple(working))
        working += origin(self.plan, path)
        if not contract:
            return Rate(amount, "", tuple(working))
        if percent := self._discount_on(charge):
            step = Message(
                "The contract %(name)s takes %(percent)s%% off the list price of %(price)s kr.",
                name=contract.name,
                percent=shown(percent),
                price=shown_price(amount),
            )
            amount = amount * (100 - percent) / 100
            self._hold_to_floor(charge, amount)
            return Rate(amount, contract.name, (*working, step))
        return Rate(amount, contract.name if charge.id in contract.covers else "", tuple(working))

    def _discount_on(self, charge: Charge) -> Decimal | None:
        discount = self.terms.contract.discount if self.terms.contract else None
        if not discount or (discount.season and self.period.start not in discount.season):
            return None
        return discount.percent if discount.is_on(charge) else None

    def missing_fact(self, fact: str) -> Refusal:
        message = Message(
            "Tariff %(tariff)s needs the installation's %(fact)s, which is not given for %(day)s.",
            tariff=self.plan.code,
            fact=fact,
            day=self.period.start,
        )
        return Refusal(message, fact)

    def _option(self, charge: Charge) -> tuple[str, Message]:
        fact = str(charge.price.by)
        value = self.step if fact == "price_step" else self.facts.cutoff_season
        if value is None:
            raise self.missing_fact(fact)
        if str(value) not in (charge.price.options or ()):
            message = Message(
                "Tariff %(tariff)s has no price for %(fact)s %(value)s.",
                tariff=self.plan.code,
                fact=fact,
                value=value,
            )
            raise Refusal(message, fact)
        if fact == "price_step":
            return str(value), Message("Price step %(step)s is in force.", step=value)
        return str(value), Message("The chosen cut-off season is %(season)s.", season=value)

    def _hold_to_floor(self, charge: Charge, amount: Decimal) -> None:
        floor = self.plan.prices.amount(f"{self.plan.code}/{charge.id}/floor") if charge.floor else None
        if floor is not None and amount < floor:
            message = Message(
                "The agreed price of %(price)s kr. is below "
                "the least that tariff %(tariff)s allows, %(floor)s kr.",
                price=shown_price(amount),
                tariff=self.plan.code,
                floor=shown_price(floor),
            )
            raise Refusal(message, "prices")

    def _refuse_unpriced(self, charge: Charge) -> Rate:
        raise unpriced(self.plan, charge.id)


def unpriced(plan: Plan, name: str) -> Refusal:
    return Refusal(
        Message(
            "Tariff %(tariff)s has no price for %(charge)s in the version of %(schedule)s from %(day)s. "
            "It cannot be billed until a new version or a contract gives one.",
            tariff=plan.code,
            charge=name,
            schedule=plan.version.schedule,
            day=plan.version.valid_from,
        )
    )


def origin(plan: Plan, path: str) -> Iterator[Message]:
    """How a listed price comes about, where it is more than a printed figure."""
    slot, points = plan.prices.slots[path], plan.version.points
    price = slot.price
    if price.inferred:
        yield Message("The price is inferred from a damaged copy of the price list.")
    if price.points is not None and price.amount is None and points:
        yield Message(
            "In points the price is %(points)s, at %(value)s kr. a point and rounded.",
            points=shown(price.points),
            value=shown_price(points.value),
        )
    if price.follows:
        for other, times in sorted(slot.followed.items()):
            yield Message(
                "The price holds %(times)s × %(path)s, which is %(price)s kr.",
                times=shown(times),
                path=other.removeprefix("shared/"),
                price=shown_price(plan.prices.amount(other) or NOTHING),
            )


@dataclass(slots=True)
class Part:
    """What one charge comes to on one piece, exactly, before tax and rounding."""

    heading: Heading
    piece: Piece
    quantity: Decimal
    unit: str
    # None for a lump sum, whose quantity is its amount.
    price: Decimal | None
    contract: str
    working: tuple[Message, ...]
    # The metered energy that it sells.
    kwh: Decimal = NOTHING
    # Parts with different tags never share a line.
    tag: object = None

    @property
    def amount(self) -> Decimal:
        return self.quantity if self.price is None else self.quantity * self.price


def terms_index(terms: Sequence[Terms], day: date) -> int:
    index = bisect_right(terms, day, key=attrgetter("start")) - 1
    if index < 0:
        raise Refusal(Message("The installation has no tariff on %(day)s.", day=day))
    return index


def cut(
    book: PriceBook, terms: Sequence[Terms], metered: Metered, start: date, billed_now: bool
) -> Iterator[Piece]:
    """The pieces of one reading period, from `start` on."""
    day, end = max(start, metered.period.start), metered.period.end
    while day < end:
        index = terms_index(terms, day)
        own = terms[index]
        plan = book.plan_on(own.schedule, own.tariff, day)
        until = min(end, book.next_change(own.schedule, day), plan.next_turn(day))
        if index + 1 < len(terms):
            until = min(until, terms[index + 1].start)
        if own.contract and own.contract.discount:
            until = min(until, own.contract.discount.next_turn(day))
        period = Period(day, until)
        rates = book.tax_rates_on(day) if plan.version.prices_are == "before-vat" else None
        step = (own.facts.price_step or book.price_step_on(own.schedule, day)) if plan.by_step else None
        kwh = metered.energy(period)
        yield Piece(period, period.days, metered, own, own.facts, plan, rates, step, kwh, billed_now)
        day = until
