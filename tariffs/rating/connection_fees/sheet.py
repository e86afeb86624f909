"""A quote while it is worked out: its prices, and the lines so far."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from tariffs.rating.book import PriceBook
from tariffs.rating.connection_fees.places import SECTION
from tariffs.rating.connection_fees.request import Request, kind_in
from tariffs.rating.connection_fees.schema import Purpose
from tariffs.rating.figures import NOTHING, ONE, money, shown, shown_price
from tariffs.rating.lines import Flag, Kind, Line
from tariffs.rating.prices import rounded_to
from tariffs.rating.taxes import tax_of
from tariffs.rating.values import Text
from utility.messages import Message, Refusal

_TOO_LARGE = 10**11
# A request may give these whether or not the price list has a place for them.
_ALWAYS_NAMED = ("base", "metre", "pole", "previous")


class Figure(NamedTuple):
    """An exact price, and how it came about."""

    amount: Decimal
    working: tuple[Message, ...] = ()

    def then(self, amount: Decimal, step: Message) -> "Figure":
        return Figure(amount, (*self.working, step))


class Sheet:
    def __init__(self, book: PriceBook, request: Request) -> None:
        self.request = request
        schedule = (
            request.schedule if request.schedule in book.schedules else request.schedule.strip().lower()
        )
        self.version = version = book.version_on(schedule, request.date)
        self.kind = kind_in(version, request.kind)
        self.lines: list[Line] = []
        self.flags: list[Flag] = []
        # The decided amounts that have found their place.
        self.used: set[str] = set()
        self._table = book.prices_of(version)
        rates = book.tax_rates_on(request.date) if version.prices_are == "before-vat" else None
        self._tax, self._tax_rate = tax_of(version, rates, self.kind.tax)
        self._agreed = {f"{SECTION}/{name}": amount for name, amount in request.prices.items()}
        for name in request.prices:
            if not (name in _ALWAYS_NAMED or self.has(f"{request.kind}/{name}") or self.has(name)):
                raise Refusal(Message("There is no price %(path)s.", path=name), "prices")

    @property
    def so_far(self) -> Decimal:
        return sum((line.amount for line in self.lines), NOTHING)

    def has(self, path: str) -> bool:
        return f"{SECTION}/{path}" in self._table.slots

    def is_priced(self, path: str) -> bool:
        return self.has(path) and self._table.amount(f"{SECTION}/{path}", self._agreed) is not None

    def given(self, name: str) -> Figure | None:
        if (amount := self.request.prices.get(name)) is None:
            return None
        return Figure(amount, (Message("The price given with the request is %(price)s kr.", price=amount),))

    def listed(self, path: str) -> Figure:
        """The price at a path such as `main/3x63/base`."""
        full = f"{SECTION}/{path}"
        amount = self._table.amount(full, self._agreed) if self.has(path) else None
        if amount is None:
            message = Message(
                "The connection fee %(path)s has no price in the version of %(schedule)s from %(day)s.",
                path=path,
                schedule=self.version.schedule,
                day=self.version.valid_from,
            )
            raise Refusal(message, "prices")
        price, points, figure = self._table.slots[full].price, self.version.points, shown_price(amount)
        if self._table.is_agreed(full, self._agreed):
            step = Message("The price given with the request is %(price)s kr.", price=figure)
        elif points and price.points is not None and price.amount is None:
            step = Message(
                "%(points)s points at %(value)s kr. are %(price)s kr.",
                points=price.points,
                value=points.value,
                price=figure,
            )
        else:
            step = Message(
                "The price list of %(day)s gives %(price)s kr.", day=self.version.valid_from, price=figure
            )
        return Figure(amount, (step,))

    def price(self, name: str, row: str | None = None) -> Figure:
        """One of this kind's prices: from the request, or else the size's row, or else the kind."""
        key = self.request.kind
        if given := self.given(name):
            return self.indexed(given)
        if row and self.has(f"{key}/{row}/{name}"):
            return self.indexed(self.listed(f"{key}/{row}/{name}"))
        return self.indexed(self.by_formula(f"{key}/{name}", self.request.kva))

    def by_formula(self, path: str, kva: Decimal | None) -> Figure:
        """The price at the path, with its part for each kVA where it has one."""
        fixed = self.listed(path)
        if not self.has(f"{path}_kva"):
            return fixed
        if not kva:
            raise Refusal(Message("Give the size in kVA."), "kva")
        each = self.listed(f"{path}_kva")
        amount = fixed.amount + each.amount * kva
        if self.version.points:
            amount = rounded_to(amount, self.version.points.round_to)
        step = Message(
            "%(fixed)s kr. + %(each)s kr. × %(kva)s kVA = %(price)s kr.",
            fixed=shown_price(fixed.amount),
            each=shown_price(each.amount),
            kva=shown(kva),
            price=shown_price(amount),
        )
        return Figure(amount, (*fixed.working, *each.working, step))

    def indexed(self, figure: Figure) -> Figure:
        if not (index := self.kind.index):
            return figure
        year = self.request.date.year
        value = self.request.building_index or (index.base if year == index.year else None)
        if value is None:
            message = Message(
                "This fee follows the building index, and that of 1 January %(year)s is not known. "
                "It is wanted in the series that stood at %(base)s in %(base_year)s.",
                year=str(year),
                base=index.base,
                base_year=str(index.year),
            )
            raise Refusal(message, "building_index")
        amount = money(self._bounded(figure.amount * value / index.base))
        step = Message(
            "Building index of 1 January %(year)s: × %(value)s / %(base)s = %(price)s kr. (%(clause)s)",
            year=str(year),
            value=shown(value),
            base=index.base,
            price=amount,
            clause=index.clause,
        )
        return figure.then(amount, step)

    def decided(self, purpose: Purpose) -> Figure | None:
        if not (decided := self.request.decided.get(purpose)):
            return None
        self.used.add(purpose)
        return Figure(decided.amount, (Message("A manager's decision: %(reason)s", reason=decided.reason),))

    def clause_for(self, purpose: Purpose) -> str:
        return self.kind.decided.get(purpose, self.kind.clause)

    def add(
        self,
        charge: str,
        description: Text,
        price: Figure,
        clause: str,
        quantity: int = 1,
        unit: str = "each",
        before: Sequence[Message] = (),
    ) -> None:
        amount = money(self._bounded(price.amount * quantity))
        self.lines.append(
            Line(
                kind=Kind.CONNECTION,
                description_is=description.is_,
                description_en=description.en,
                period=None,
                quantity=ONE * quantity,
                unit=unit,
                unit_price=amount if quantity == 1 else shown_price(price.amount),
                amount=amount,
                tax=self._tax,
                tax_rate=self._tax_rate,
                schedule=self.version.schedule,
                version=self.version.valid_from,
                charge=f"{SECTION}/{self.request.kind}/{charge}",
                clause=clause,
                working=(*before, *price.working),
            )
        )

    def note(self, message: Message) -> None:
        self.flags.append(Flag(message, holds=False))

    def _bounded(self, amount: Decimal) -> Decimal:
        if abs(amount) >= _TOO_LARGE:
            raise Refusal(Message("The amount is too large to be a connection fee."))
        return amount
