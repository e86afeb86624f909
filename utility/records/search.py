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
    columns = [f"{relation}{'__' if relation else ''}search_text" for relation in relations or [""]]

    def anywhere(lookup: str, value: object) -> Q:
        return Q(*((f"{column}__{lookup}", value) for column in columns), _connector=Q.OR)

    # Asked for together, the rarest word narrows the search for the others.
    conditions = (
        [anywhere("holds", words)] if len(columns) == 1 else [anywhere("holds", [one]) for one in words]
    )
    if any(word.isalpha() for word in words):
        # A house number would otherwise be found in nearly every kennitala.
        numbers = [word for word in words if re.fullmatch(r"[0-9]{1,3}", word)]
        conditions += [anywhere("regex", f"(^|[^0-9]){number}([^0-9]|$)") for number in numbers]
    return Q(*conditions)
