"""Filters for Icelandic forms. They are built in, so no template loads them."""

from collections.abc import Callable
from decimal import Decimal
from functools import wraps
from typing import Any

from django import template
from django.utils.translation import get_language

from utility import formats, kennitala
from utility.periods import ONE_DAY
from utility.web.columns import badge

register = template.Library()


def _blank_for_none(show: Callable[..., str]) -> Callable[..., str]:
    @wraps(show)
    def filtered(value: Any, *args: Any) -> str:
        return "" if value is None or value == "" else show(value, *args)

    return filtered


for _show in (
    formats.number,
    formats.price,
    formats.kronur,
    formats.day,
    formats.moment,
    formats.month,
    formats.say,
):
    register.filter(_show.__name__, _blank_for_none(_show))
register.filter("kennitala", kennitala.display)
register.filter("badge", badge)
# `start|until:end` prints the last day included.
register.filter("until", _blank_for_none(formats.days))
register.filter("day_before", _blank_for_none(lambda end: formats.day(end - ONE_DAY)))


@register.filter
def unsigned(amount: Decimal) -> Decimal:
    """For an amount whose label already says which way it goes."""
    return abs(amount)


@register.filter
def pick(text: Any) -> str:
    """A price list's text, in the active language."""
    return str(text.pick(get_language())) if text else ""
