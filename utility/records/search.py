"""Finding `Searchable` records by what someone typed."""

import re

from django.db.models import Q

from utility.icelandic import fold

_MOST_WORDS = 8


def matching(typed: str, *relations: str) -> Q:
    """Records that hold every typed word, in themselves or in one of the named relations."""
    text = re.sub(r"\b(\d{6})[- ](\d{1,4})\b", r"\1\2", fold(typed.replace("\0", "")))
    if not (words := text.split()[:_MOST_WORDS]):
        return Q()
    lookups = [f"{relation}{'__' if relation else ''}search_text__holds" for relation in relations or [""]]
    if len(lookups) == 1:
        # Asked for together, the rarest word narrows the search for the others.
        return Q((lookups[0], words))
    return Q(*(Q(*((lookup, [word]) for lookup in lookups), _connector=Q.OR) for word in words))
