"""The secret that lets whoever started the server make the first user. It is stored nowhere."""

import secrets
from hashlib import sha256

from django.conf import settings


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def digest_of(secret: str) -> str:
    return sha256(secret.encode()).hexdigest() if secret else ""


def is_the_secret(offered: str) -> bool:
    expected = settings.FIRST_RUN_DIGEST
    return bool(expected) and secrets.compare_digest(digest_of(offered).encode(), expected.encode())
