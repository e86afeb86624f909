"""Finding `Searchable` records by what someone typed."""

import re

from django.db.models import Q

from utility.icelandic import fold

_MOST_WORDS = 8


def matching(typed: str, *relations: str) -> Q:
    """Records that hold every typed word, in themselves or in one of the named relations."""
    text = re.sub(r"\b(\d{6})[- ](\d{1,4})\b", r"\1\2", fold(typed.replace("\0", "")))
    condition = Q()
    for word in text.split()[:_MOST_WORDS]:
        anywhere = Q()
        for relation in relations or [""]:
            anywhere |= Q(**{f"{relation}{'__' if relation else ''}search_text__contains": word})
        condition &= anywhere
    return condition
