"""The API as a whole: exact numbers in, and one shape for every refusal."""

import json
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse
from ninja import NinjaAPI, Swagger
from ninja.errors import AuthenticationError, HttpError, ValidationError
from ninja.parser import Parser

from billing.api.endpoints import books, metering, prices
from billing.api.schemas import Faulty
from utility.messages import Refusal


class _ExactParser(Parser):
    def parse_body(self, request: HttpRequest) -> Any:
        return json.loads(request.body, parse_float=Decimal, parse_constant=str)


api = NinjaAPI(
    title="Rafveita",
    version="1",
    description=(
        "Send `Authorization: Bearer TOKEN`. Each heading below is the scope that its operations need. "
        "Amounts are krónur, as text. A period includes `from` and excludes `to`."
    ),
    urls_namespace="api",
    parser=_ExactParser(),
    # Swagger UI would otherwise be free to ask an outside validator.
    docs=Swagger({"validatorUrl": None}),
)
for _module in (metering, books, prices):
    api.add_router("", _module.router)


def _problem(
    request: HttpRequest, status: int, detail: str, errors: Iterable[tuple[Iterable[str | int], str]] = ()
) -> HttpResponse:
    listed = [{"at": list(place), "message": message} for place, message in errors]
    return api.create_response(request, {"detail": detail, "errors": listed}, status=status)


@api.exception_handler(AuthenticationError)
def _no_token(request: HttpRequest, error: Exception) -> HttpResponse:
    response = _problem(request, 401, "The token is missing, unknown or revoked.")
    response["WWW-Authenticate"] = "Bearer"
    return response


@api.exception_handler(HttpError)
def _http_error(request: HttpRequest, error: HttpError) -> HttpResponse:
    return _problem(request, error.status_code, str(error))


@api.exception_handler(RequestDataTooBig)
def _too_big(request: HttpRequest, error: Exception) -> HttpResponse:
    return _problem(request, 413, "The request is too large. Send it in parts.")


@api.exception_handler(Refusal)
def _refused(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    words = str(refusal.message)
    return _problem(request, 422, words, [([refusal.field] if refusal.field else [], words)])


@api.exception_handler(Faulty)
def _faulty(request: HttpRequest, error: Faulty) -> HttpResponse:
    return _problem(
        request, 422, "Nothing was stored.", [(one.location, str(one.cause)) for one in error.faults]
    )


@api.exception_handler(ValidationError)
def _malformed(request: HttpRequest, error: ValidationError) -> HttpResponse:
    # A location starts with "query" or "path", or with "body" and the name of our own argument.
    errors = [
        (one["loc"][2 if one["loc"][0] == "body" else 1 :], one["msg"].removeprefix("Value error, "))
        for one in error.errors
    ]
    return _problem(request, 422, "The request is not valid.", errors)
