"""What the endpoints share. Amounts and quantities go out as text, so that no client reads them as floats."""

from collections.abc import Callable
from decimal import Decimal
from typing import Annotated, Any, Generic, TypeVar

from django.db.models import QuerySet
from pydantic import BaseModel, Field, WithJsonSchema

from tariffs.rating.faults import Fault
from tariffs.rating.values import Number

_Item = TypeVar("_Item")

Amount = Annotated[Decimal, WithJsonSchema({"type": "string", "examples": ["3419.00"]})]
Figure = Annotated[Number, WithJsonSchema({"type": ["string", "number"], "examples": ["1412.5"]})]


class Mistake(BaseModel):
    at: list[str | int] = Field(description="The keys that lead to it. Items of a list count from 0.")
    message: str


class Problem(BaseModel):
    detail: str
    errors: list[Mistake] = []


class Faulty(Exception):
    """A request with one or more faults, of which nothing was stored."""

    def __init__(self, faults: list[Fault]) -> None:
        super().__init__(faults)
        self.faults = faults


class Line(BaseModel):
    description: str
    description_is: str
    kind: str
    period: dict[str, str] | None = Field(examples=[{"from": "2025-01-01", "to": "2025-02-01"}])
    quantity: str
    unit: str
    unit_price: str
    tax: str = Field(description="added, included, exempt or none")
    tax_rate: str
    amount: str
    version: str | None
    clause: str
    working: list[str]


class Paging(BaseModel):
    page: int = Field(default=1, ge=1, le=10**6)
    page_size: int = Field(default=100, ge=1, le=1000)


class Page(BaseModel, Generic[_Item]):
    count: int
    next_page: int | None
    items: list[_Item]


def page_of(records: QuerySet[Any], paging: Paging, shape: Callable[[Any], Any]) -> dict[str, Any]:
    count, end = records.count(), paging.page * paging.page_size
    return {
        "count": count,
        "next_page": paging.page + 1 if end < count else None,
        "items": [shape(record) for record in records[end - paging.page_size : end]],
    }
