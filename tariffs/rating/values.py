"""The small values that schedules are made of: numbers, texts, seasons and prices."""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    StringConstraints,
    model_serializer,
    model_validator,
)

from tariffs.rating.faults import Invalid, missing_price
from utility.messages import Message
from utility.periods import ONE_DAY

LEAP_YEAR = 2000


def _number(value: object) -> Decimal:
    if isinstance(value, float):
        raise Invalid(Message("A floating-point number is not exact. Give the number as text."))
    is_plain_decimal = isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) < 40
    text = format(value, "f") if is_plain_decimal else str(value).strip()
    if re.fullmatch(r"-[\d.]+", text):
        raise Invalid(Message("The number must not be negative."))
    if not re.fullmatch(r"[0-9]{1,12}(\.[0-9]{1,20})?", text):
        raise Invalid(Message("Write a number such as 1234.56."))
    return Decimal(text)


def _day(value: object) -> date:
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        with suppress(ValueError):
            value = date.fromisoformat(value)
    if isinstance(value, date) and not isinstance(value, datetime) and 1900 <= value.year <= 2999:
        return value
    raise Invalid(Message("Write a date as YYYY-MM-DD, in the years 1900 to 2999."))


def _day_of_year(value: object) -> str:
    if isinstance(value, str) and re.fullmatch(r"\d\d-\d\d", value):
        with suppress(ValueError):
            return f"{date.fromisoformat(f'{LEAP_YEAR}-{value}'):%m-%d}"
    raise Invalid(Message("Write a day of the year as MM-DD."))


Number = Annotated[
    Decimal, BeforeValidator(_number), PlainSerializer(lambda value: format(value, "f"), when_used="json")
]
Positive = Annotated[Number, Field(gt=0)]
Day = Annotated[date, BeforeValidator(_day)]
DayOfYear = Annotated[str, BeforeValidator(_day_of_year)]
Key = Annotated[str, StringConstraints(pattern=r"^\w[\w.-]{0,39}$")]
Words = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=1000)]
Label = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=100)]


class Model(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, populate_by_name=True)


class Text(Model):
    """Words in both languages. Plain text stands for both."""

    is_: Words = Field(alias="is")
    en: Words

    @model_validator(mode="before")
    @classmethod
    def _read_plain_text(cls, data: Any) -> Any:
        return {"is": data, "en": data} if isinstance(data, str) else data

    @classmethod
    def of(cls, icelandic: str, english: str) -> "Text":
        return cls.model_construct(is_=icelandic, en=english)

    def pick(self, language: str | None) -> str:
        return self.en if language and language.startswith("en") else self.is_

    def followed_by(self, other: "Text") -> "Text":
        return Text.of(f"{self.is_}, {other.is_}", f"{self.en}, {other.en}")


class Season(Model):
    """The same days of every year, both ends included. It may run over New Year."""

    first: DayOfYear
    last: DayOfYear
    name: Text | None = None

    def __contains__(self, day: date) -> bool:
        key = f"{day.month:02}-{day.day:02}"
        if self.first <= self.last:
            return self.first <= key <= self.last
        return key >= self.first or key <= self.last

    def turns(self, year: int) -> tuple[date, date]:
        """The day on which the season begins in that year, and the day after it ends."""
        return _turns(self.first, self.last, year)

    def days_in(self, year: int) -> int:
        begins, ends = self.turns(year)
        whole = (date(year + 1, 1, 1) - date(year, 1, 1)).days
        return (ends - begins).days + (0 if self.first <= self.last else whole)


@cache
def _turns(first: str, last: str, year: int) -> tuple[date, date]:
    def at_most(month: int, day: int) -> date:
        return date(year, month, min(day, monthrange(year, month)[1]))

    begins = at_most(int(first[:2]), int(first[3:]))
    if begins.day != int(first[3:]):
        begins += ONE_DAY
    return begins, at_most(int(last[:2]), int(last[3:])) + ONE_DAY


class Price(Model):
    """A figure, a number of points, a sum of other prices, a choice of prices, or none."""

    amount: Number | None = None
    points: Number | None = None
    round_to: Positive | None = None
    follows: Annotated[dict[str, Number], Field(min_length=1)] | None = None
    by: Literal["price_step", "cutoff_season"] | None = None
    options: dict[Key, "Price"] | None = None
    missing: Literal["unpriced", "by-contract"] | None = None
    # The figure is our reading of a damaged source.
    inferred: bool = False

    @model_validator(mode="before")
    @classmethod
    def _read_short_forms(cls, data: Any) -> Any:
        if data is None or data == "":
            raise Invalid(missing_price())
        if data in ("unpriced", "by-contract"):
            return {"missing": data}
        if not isinstance(data, dict | Price):
            return {"amount": _number(data)}
        if isinstance(data, dict) and isinstance(data.get("follows"), str):
            return {**data, "follows": {data["follows"]: 1}}
        return data

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        stated = self.amount is not None or self.points is not None
        forms = sum(map(bool, (stated, self.follows, self.by or self.options, self.missing)))
        if not forms:
            raise Invalid(missing_price())
        if forms > 1:
            raise Invalid(Message("The price is given in more than one way."))
        if bool(self.by) != bool(self.options) or any(price.by for price in (self.options or {}).values()):
            raise Invalid(
                Message("A choice of prices needs both by and options, and holds no further choice.")
            )
        if self.round_to and self.points is None and not self.follows:
            raise Invalid(Message("Only a price in points, or one that follows others, can be rounded."))
        return self

    @model_serializer
    def _write_short_forms(self) -> Any:
        data = {key: _written(value) for key, value in self if value is not None and value is not False}
        return next(iter(data.values())) if data.keys() in ({"amount"}, {"missing"}) else data


def _written(value: object) -> object:
    if isinstance(value, dict):
        return {key: _written(inner) for key, inner in value.items()}
    if isinstance(value, Price):
        return value.model_dump()
    return format(value, "f") if isinstance(value, Decimal) else value
