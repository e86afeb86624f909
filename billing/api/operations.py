import hashlib
import secrets
from collections.abc import Iterable
from datetime import date

from django.utils import timezone

from billing.api.models import Scope, Token
from utility.messages import Message, Refusal
from utility.staff.models import User


def make_token(name: str, scopes: Iterable[str], *, by: User) -> Token:
    """It opens nothing until `draw_secret` has given it one."""
    if not (chosen := sorted({Scope(scope).value for scope in scopes})):
        raise Refusal(Message("Choose at least one thing that the token may do."), "scopes")
    return Token.objects.create(name=name, scopes=chosen, made_by=by)


def draw_secret(token: Token, *, by: User) -> str | None:
    """The token's secret: once, and only for whoever made it. So it need not be kept across a redirect."""
    if token.digest:
        return None
    secret = f"rafveita_{secrets.token_hex(32)}"
    undrawn = Token.objects.filter(pk=token.pk, digest="", made_by=by, revoked_at=None)
    is_drawn = undrawn.update(digest=_digest(secret), ending=secret[-4:])
    token.refresh_from_db()
    return secret if is_drawn else None


def revoke_token(token: Token, *, by: User) -> None:
    Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_by=by, revoked_at=timezone.now())


def use_token(secret: str, today: date) -> Token | None:
    """The live token that has this secret. Use is noted by the day, so that reading seldom has to write."""
    token = Token.objects.filter(digest=_digest(secret), revoked_at=None).first()
    if token and token.last_used != today:
        Token.objects.filter(pk=token.pk).update(last_used=today)
    return token


def _digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
