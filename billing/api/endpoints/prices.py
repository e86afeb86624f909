from typing import Any

from django.http import HttpRequest
from ninja import Router
from pydantic import BaseModel, ConfigDict, Field, RootModel

from billing.api.guard import needs
from billing.api.models import Scope
from billing.api.schemas import Line
from tariffs.price_lists.queries import price_book
from tariffs.rating.cases import rate_case, rating_to_json

router = Router()
_EXAMPLE: Any = {"schedule": "rarik", "tariff": "A.1", "from": "1991-01-01", "to": "1991-02-01", "kwh": "412"}


class Case(RootModel[dict[str, Any]]):
    """One case, with the fields that the `price` command takes."""

    model_config = ConfigDict(json_schema_extra={"examples": [_EXAMPLE]})


class Caution(BaseModel):
    message: str
    holds: bool = Field(description="Whether month end would hold such a bill.")


class Priced(BaseModel):
    lines: list[Line]
    net: str
    tax: str
    rounding: str
    total: str
    warnings: list[Caution] = []


@router.post("price", url_name="price", **needs(Scope.PRICES, Priced))
def price_a_case(request: HttpRequest, case: Case) -> dict[str, Any]:
    """By the utility's own published price lists. Nothing is stored."""
    return rating_to_json(rate_case(price_book(), case.root))
