"""What tariffs and price lists are called on pages. Files and addresses keep their codes."""

from django.utils.translation import get_language

from tariffs.rating.book import PriceBook
from utility import formats
from utility.messages import Message

# The printed price lists give these tariffs no code, so theirs are English words of our own.
_WORDS = {
    "non-firm": Message("non-firm"),
    "standby": Message("standby"),
    "wholesale": Message("wholesale"),
}


def code_for_message(code: str) -> str | Message:
    """For a message that is translated when it is read."""
    return _WORDS.get(code, code)


def shown_code(code: str) -> str:
    return formats.say(_WORDS[code]) if code in _WORDS else code


def code_and_name(code: str, name: str) -> str:
    if not name:
        return shown_code(code)
    return name if code in _WORDS else f"{code} {name}"


def schedule_name(book: PriceBook, schedule: str) -> str:
    return book.versions(schedule)[-1].name.pick(get_language()) if schedule in book.schedules else schedule
