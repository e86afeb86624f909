"""What is wrong with a schedule or a case, and where."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from utility.messages import Message, Refusal

Location = tuple[str | int, ...]


@dataclass(frozen=True, slots=True)
class Fault:
    location: Location
    cause: Message
    line: int | None = None

    @property
    def place(self) -> str:
        """The keys that lead to the fault. Items of a list count from 1."""
        return "/".join(str(key + 1) if isinstance(key, int) else key for key in self.location)

    @property
    def message(self) -> Message:
        place, cause = self.place, self.cause
        if self.line is None:
            return Message("%(place)s: %(cause)s", place=place, cause=cause) if place else cause
        if not place:
            return Message("Line %(line)s: %(cause)s", line=self.line, cause=cause)
        return Message("Line %(line)s, %(place)s: %(cause)s", line=self.line, place=place, cause=cause)


class ScheduleError(Refusal):
    """A schedule that cannot be used. `faults` holds each thing that is wrong with it."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(Message("The price list cannot be used.\n%(faults)s", faults=listed(self.faults)))


class Invalid(ValueError):
    """Carries our own faults through pydantic. Their locations start from the value being checked."""

    def __init__(self, *faults: Fault | Message) -> None:
        self.faults = [fault if isinstance(fault, Fault) else Fault((), fault) for fault in faults]
        super().__init__(" ".join(str(fault.message) for fault in self.faults))


def listed(faults: tuple[Fault, ...]) -> Message:
    """One fault a line. Halving keeps the nesting shallow, however many there are."""
    if len(faults) == 1:
        return faults[0].message
    half = len(faults) // 2
    return Message("%(first)s\n%(second)s", first=listed(faults[:half]), second=listed(faults[half:]))


def faults_of(error: ValidationError) -> Iterator[Fault]:
    for detail in error.errors(include_url=False):
        if detail["type"] == "too_short" and detail["input"]:
            continue  # it only looks empty because its items are faulty, and they are listed
        location = _without_tags(detail["loc"])
        raised = detail.get("ctx", {}).get("error")
        if isinstance(raised, Invalid):
            yield from (Fault(location + fault.location, fault.cause) for fault in raised.faults)
        else:
            yield Fault(location, _cause(detail, location))


def _without_tags(location: Location) -> Location:
    """Pydantic adds a charge's type, and a marker for a bad key. Neither is a key in the file."""
    return tuple(
        key
        for index, key in enumerate(location)
        if key != "[key]" and not (index >= 2 and location[index - 2] == "charges")
    )


def _cause(detail: Mapping[str, Any], location: Location) -> Message:
    context = detail.get("ctx", {})
    match detail["type"]:
        case "extra_forbidden":
            return Message("This key is unknown.")
        case "missing" if location[-1] == "price":
            return missing_price()
        case "missing":
            return Message("This key is missing.")
        case "union_tag_not_found":
            return Message("The charge has no type.")
        case "literal_error" | "enum" | "union_tag_invalid":
            choices = str(context.get("expected") or context["expected_tags"])
            return Message("Use one of these: %(choices)s.", choices=choices.replace(" or ", ", "))
        case "greater_than":
            return Message("The number must be above %(limit)s.", limit=str(context["gt"]))
        case "greater_than_equal":
            return Message("The number must be at least %(limit)s.", limit=str(context["ge"]))
        case "less_than_equal":
            return Message("The number must be at most %(limit)s.", limit=str(context["le"]))
        case "too_short" | "string_too_short":
            return Message("This must not be empty.")
        case "too_long" | "string_too_long":
            return Message("This is too long.")
        case "string_pattern_mismatch":
            return Message("Use only letters, digits, dots, hyphens and underscores, and at most 40.")
    match detail["type"].partition("_")[0]:
        case "bool":
            return Message("Write true or false.")
        case "int":
            return Message("Write a whole number.")
        case "decimal" | "finite":
            return Message("Write a number such as 1234.56.")
        case "string":
            return Message("Write text here.")
        case "tuple" | "list":
            return Message("Write a list here.")
        case "dict" | "model":
            return Message("Write keys with their values here.")
    return Message("This value cannot be used: %(reason)s.", reason=detail["msg"])


def missing_price() -> Message:
    return Message("The price is missing. Give one, or write unpriced.")
