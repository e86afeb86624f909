"""Finds stored numbers from those in a file, where a spreadsheet may have dropped leading zeros."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import QuerySet

from utility.messages import Message, Refusal

_NUMBERS_PER_QUERY = 10_000


def with_numbers(records: QuerySet[Any, Any], numbers: Iterable[str]) -> Iterator[Any]:
    """`records.filter(number__in=numbers)`, for more numbers than one query takes."""
    wanted = sorted(numbers)
    for start in range(0, len(wanted), _NUMBERS_PER_QUERY):
        yield from records.filter(number__in=wanted[start : start + _NUMBERS_PER_QUERY]).order_by()


class NumberMatcher:
    """For a model with a `number`. An exact match always wins."""

    def __init__(self, records: QuerySet[Any], in_file: Iterable[str | None]) -> None:
        stored = records.order_by().values_list("number", flat=True)
        digits = {number for number in in_file if number and number.isdigit()}
        unknown = digits - set(with_numbers(stored, digits))
        alike = defaultdict(set)
        if unknown:
            bare = {number.lstrip("0") for number in unknown} - digits
            for number in (*stored.filter(number__startswith="0"), *with_numbers(stored, bare)):
                # A file that has both 0123 and 123 has kept its zeros, and means two things.
                if number not in digits:
                    alike[number.lstrip("0")].add(number)
        self._candidates = {
            number: sorted(found) for number in unknown if (found := alike.get(number.lstrip("0")))
        }

    def likely(self, number: str) -> str:
        """As `match`, but a number that fits several is left as it is."""
        found = self._candidates.get(number)
        return found[0] if found and len(found) == 1 else number

    def match(self, number: str, row: object = None) -> str:
        """The stored number that is meant, or the number itself if there is none."""
        if len(found := self._candidates.get(number, ())) > 1:
            raise Refusal(
                Message(
                    "%(number)s could be any of %(numbers)s. Write it with its leading zeros.",
                    number=number,
                    numbers=", ".join(found),
                )
            )
        return found[0] if found else number

    def warnings(self, column: str) -> list[Message]:
        matched = sorted(number for number, found in self._candidates.items() if len(found) == 1)
        if not matched:
            return []
        return [
            Message(
                "Column %(column)s: %(number)s was taken to be %(stored)s, which differs only in leading "
                "zeros. Numbers matched like this: %(count)s.",
                column=column,
                number=matched[0],
                stored=self.likely(matched[0]),
                count=len(matched),
            )
        ]
