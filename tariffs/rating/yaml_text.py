"""YAML in and out. Every value is read as text, so no price is ever a float and 31.1 stays a code."""

from typing import Any

import yaml

from tariffs.rating.faults import Fault, Location, ScheduleError
from utility.messages import Message

_MOST_CHARACTERS = 500_000
_MOST_VALUES = 50_000
_MOST_DEPTH = 20
_TAG = "tag:yaml.org,2002:"
_PLAIN_TAGS = {_TAG + name for name in ("str", "int", "float", "bool", "null", "timestamp", "map", "seq")}


class Document:
    """The data in a YAML text, the line of each key, and the keys that are repeated."""

    def __init__(self, text: str, *, trusted: bool = False) -> None:
        self.faults: list[Fault] = []
        self._lines: dict[Location, int] = {}
        self._values = 0
        if len(text) > _MOST_CHARACTERS:
            raise _too_large()
        # The C parser is ten times as fast, but deep nesting crashes it.
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader) if trusted else yaml.SafeLoader
        try:
            root = yaml.compose(text, loader)
        except RecursionError:
            raise _too_large() from None
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            reason = getattr(error, "problem", None) or getattr(error, "reason", "")
            cause = Message("This is not valid YAML: %(reason)s.", reason=str(reason))
            raise ScheduleError([Fault((), cause, mark.line + 1 if mark else None)]) from None
        self.data = self._read(root, (), 0) if root else None

    def line_of(self, location: Location) -> int:
        """The line of a key, or of the nearest one above it where the key itself is missing."""
        while location and location not in self._lines:
            location = location[:-1]
        return self._lines.get(location, 1)

    def _read(self, node: yaml.Node, location: Location, depth: int) -> Any:
        # Each use of an alias is counted, so a few lines cannot unfold into millions of values.
        self._values += 1
        if self._values > _MOST_VALUES or depth > _MOST_DEPTH:
            raise _too_large()
        if node.tag not in _PLAIN_TAGS:
            self._note(location, Message("YAML tags are not allowed."), node)
        if isinstance(node, yaml.MappingNode):
            return self._read_keys(node, location, depth)
        if isinstance(node, yaml.SequenceNode):
            for index, item in enumerate(node.value):
                self._lines[*location, index] = item.start_mark.line + 1
            return [self._read(item, (*location, index), depth + 1) for index, item in enumerate(node.value)]
        return None if node.tag == _TAG + "null" else node.value

    def _read_keys(self, node: yaml.MappingNode, location: Location, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key, value in node.value:
            if key.tag == _TAG + "merge" and isinstance(value, yaml.MappingNode):
                merged |= self._read(value, location, depth + 1)
            elif not isinstance(key, yaml.ScalarNode):
                self._note(location, Message("A key must be plain text."), key)
            elif key.value in own:
                self._note((*location, key.value), Message("This key is repeated."), key)
            else:
                self._lines[*location, key.value] = key.start_mark.line + 1
                own[key.value] = self._read(value, (*location, key.value), depth + 1)
        return merged | own

    def _note(self, location: Location, cause: Message, node: yaml.Node) -> None:
        self.faults.append(Fault(location, cause, node.start_mark.line + 1))


def _too_large() -> ScheduleError:
    cause = Message("The file is too large or too deeply nested, once its aliases are written out.")
    return ScheduleError([Fault((), cause)])


class _Dumper(yaml.SafeDumper):
    """Leaves numbers and dates unquoted, since they are read back as text."""

    yaml_implicit_resolvers = {
        first: [
            (tag, pattern) for tag, pattern in resolvers if not tag.endswith(("int", "float", "timestamp"))
        ]
        for first, resolvers in yaml.SafeDumper.yaml_implicit_resolvers.items()
    }


_Dumper.add_representer(int, lambda dumper, value: dumper.represent_str(str(value)))


def write(data: object) -> str:
    return yaml.dump(data, Dumper=_Dumper, allow_unicode=True, sort_keys=False, width=110)
