"""What can be approved. An app describes each kind in its own `approvals.py`."""

from collections.abc import Collection
from datetime import date
from functools import cache
from typing import Any, Generic, TypeVar

from django.db import models
from django.utils.module_loading import autodiscover_modules
from django_stubs_ext import StrOrPromise

from utility.approvals.models import Approval
from utility.messages import Message
from utility.web.slots import Panel

_Subject = TypeVar("_Subject", bound=models.Model)
_kinds: dict[str, "ApprovalKind[Any]"] = {}


class ApprovalKind(Generic[_Subject]):
    """Subclassing registers the kind. The hooks run in the deciding transaction, and may refuse."""

    name: str
    label: StrOrPromise
    model: type[_Subject]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        _kinds[cls.name] = cls()

    def summary(self, subject: _Subject) -> Message:
        raise NotImplementedError

    def content(self, subject: _Subject) -> object:
        """Everything that the manager says yes to, as plain data. A change to it voids the request."""
        raise NotImplementedError

    def authors(self, subject: _Subject) -> Collection[int]:
        """Users who wrote the subject, and so may not approve it even if someone else asked."""
        return ()

    def panels(self, subject: _Subject, today: date) -> list[Panel]:
        """What the manager needs to see in order to decide."""
        return []

    def approved(self, subject: _Subject, approval: Approval, today: date) -> None:
        raise NotImplementedError

    def declined(self, subject: _Subject, approval: Approval, today: date) -> None:
        """The request was rejected, sent back or withdrawn: `approval.state` says which."""


@cache
def all_kinds() -> dict[str, ApprovalKind[Any]]:
    autodiscover_modules("approvals")
    return _kinds
