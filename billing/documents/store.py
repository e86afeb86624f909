"""Documents that are made once and never change."""

import logging
import secrets
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import IntegrityError, transaction
from django.utils.text import slugify

from billing.documents.models import Document
from utility.messages import Message, Refusal

logger = logging.getLogger(__name__)


def keep(kind: str, subject: str | int, make: Callable[[], bytes], *, suffix: str = "pdf") -> Document:
    """The stored document. If there is none yet, `make` is called and its result stored."""
    stored = Document.objects.filter(kind=kind, subject=str(subject))
    if document := stored.first():
        return document
    data = make()
    document = Document(kind=kind, subject=str(subject), sha256=sha256(data).hexdigest(), size=len(data))
    # The file comes first, so a row always has one. A name of its own keeps a rival from overwriting it.
    token = secrets.token_hex(6)
    document.path = _write(f"{kind}/{token[:2]}/{slugify(document.subject)}-{token}.{suffix}", data)
    try:
        with transaction.atomic():
            document.save()
    except IntegrityError:
        _discard(document.path)
        return stored.get()
    return document


def read(document: Document) -> bytes:
    """Refuses a file that is missing or changed. A new one would not be what the customer was sent."""
    try:
        data = _content(document.path)
    # Each storage has errors of its own.
    except Exception as error:
        raise Refusal(
            Message(
                "The stored document %(path)s is missing or cannot be read. Restore it from a backup.",
                path=document.path,
            )
        ) from error
    if sha256(data).hexdigest() != document.sha256:
        raise Refusal(
            Message(
                "The stored document %(path)s has been changed. Restore it from a backup.", path=document.path
            )
        )
    return data


def _write(path: str, data: bytes) -> str:
    try:
        path = default_storage.save(path, ContentFile(data))
        if _content(path) != data:
            raise OSError("The file does not read back as it was written.")
    except Exception as error:
        logger.warning("Could not store %s: %s", path, error)
        _discard(path)
        raise Refusal(
            Message("The document store does not take new files. The log has the details.")
        ) from error
    return path


def _content(path: str) -> bytes:
    with default_storage.open(path) as file:
        return bytes(file.read())


def _discard(path: str) -> None:
    # A file that no row names does no harm.
    with suppress(Exception):
        default_storage.delete(path)
