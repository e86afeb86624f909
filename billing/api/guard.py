"""Who gets past an endpoint. A signed-in browser does not: only a token counts."""

from typing import Any

from django.http import HttpRequest
from django.utils import timezone
from ninja.errors import HttpError
from ninja.security import HttpBearer

from billing.api.models import Scope, Token
from billing.api.operations import use_token
from billing.api.schemas import Problem


class BearerToken(HttpBearer):
    def __init__(self, scope: Scope) -> None:
        super().__init__()
        self.scope = scope

    def authenticate(self, request: HttpRequest, token: str) -> Token | None:
        found = use_token(token, timezone.localdate())
        if found and self.scope not in found.scopes:
            raise HttpError(403, f"This token lacks the scope {self.scope.value}.")
        return found


def needs(scope: Scope, answer: Any) -> dict[str, Any]:
    """An operation's guard, its answers, and the line in the docs that names its scope."""
    return {
        "auth": BearerToken(scope),
        "response": {200: answer, frozenset({401, 403, 422}): Problem},
        "openapi_extra": {"x-scope": scope.value},
        "tags": [scope.value],
        "by_alias": True,
    }
