"""Places on shared pages that any app can fill, from its own `slots.py`.

This is how bills get onto the customer page although `connections` never imports `billing`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeVar

from django.db import models
from django.urls import resolve
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from utility.staff.access import access_of
from utility.staff.models import User

_Filler = TypeVar("_Filler", bound=Callable[..., Any])


class Section(models.IntegerChoices):
    TODAY = 0, ""
    REGISTER = 1, _("Register")
    READINGS = 2, _("Readings")
    BILLING = 3, _("Billing")
    COLLECTION = 4, _("Collection")
    PRICES = 5, _("Prices")
    REPORTS = 6, _("Reports")
    SETUP = 7, _("Set-up")


@dataclass(frozen=True)
class Link:
    """A link that is shown only to those who may open it."""

    label: StrOrPromise
    url: str
    primary: bool = False
    icon: str = ""

    def is_open_to(self, user: object) -> bool:
        access = access_of(resolve(self.url.partition("?")[0]).func)
        return access is not None and access.allows(user)


@dataclass(frozen=True)
class MenuItem:
    section: Section
    order: int
    label: StrOrPromise
    url_name: str
    icon: str


@dataclass(frozen=True)
class Work:
    """Something on the home page that waits for this user."""

    label: StrOrPromise
    url: str
    count: int | None = None
    detail: StrOrPromise = ""
    icon: str = "circle"
    urgent: bool = False


@dataclass(frozen=True)
class Panel:
    """A card on a record's page, or on the home page. `side` puts it in the narrow column."""

    title: StrOrPromise
    template: str
    context: dict[str, Any]
    side: bool = False
    links: list[Link] = field(default_factory=list)


MENU: list[MenuItem] = []
_fillers: dict[str, list[tuple[int, Callable[..., Any]]]] = defaultdict(list)


def add_to_menu(section: Section, order: int, label: StrOrPromise, url_name: str, icon: str) -> None:
    MENU.append(MenuItem(section, order, label, url_name, icon))
    MENU.sort(key=lambda item: (item.section, item.order, item.url_name))


def todays_work(order: int) -> Callable[[_Filler], _Filler]:
    """Register `(user, today) -> Iterable[Work]` for the home page."""
    return _filling("work", order)


def panel(page: str, order: int) -> Callable[[_Filler], _Filler]:
    """Register `(record, today) -> Panel | None` for a page, such as "customer". "home" has no record."""
    return _filling(f"panel:{page}", order)


def actions(page: str, order: int) -> Callable[[_Filler], _Filler]:
    """Register `(record, today) -> Iterable[Link]` for the buttons at the top of a page."""
    return _filling(f"actions:{page}", order)


def work_for(user: User, today: date) -> list[Work]:
    return [work for filler in _filled("work") for work in filler(user, today)]


def panels_for(page: str, record: object, today: date) -> list[Panel]:
    return [found for filler in _filled(f"panel:{page}") if (found := filler(record, today))]


def actions_for(page: str, record: object, today: date) -> list[Link]:
    return [link for filler in _filled(f"actions:{page}") for link in filler(record, today)]


def open_links(links: Iterable[Link], user: object) -> list[Link]:
    return [link for link in links if link.is_open_to(user)]


def _filling(slot: str, order: int) -> Callable[[_Filler], _Filler]:
    def register(filler: _Filler) -> _Filler:
        _fillers[slot].append((order, filler))
        _fillers[slot].sort(key=lambda entry: entry[0])
        return filler

    return register


def _filled(slot: str) -> list[Callable[..., Any]]:
    return [filler for _order, filler in _fillers[slot]]
