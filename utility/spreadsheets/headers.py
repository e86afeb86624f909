"""Finds the header row, and with it the delimiter or sheet and the layout."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from utility.icelandic import fold
from utility.messages import Message, Refusal
from utility.spreadsheets import limits
from utility.spreadsheets.columns import Column
from utility.spreadsheets.results import Ambiguous, excerpt
from utility.spreadsheets.sources import RawCell, Source, is_blank

_LONGEST_HEADER = 200


@dataclass(frozen=True)
class Header:
    source: Source
    layout: str
    columns: Sequence[Column]
    line: int
    cells: Sequence[RawCell]
    # For each column that was found, the positions that fit it, best first.
    matches: dict[str, list[int]]

    @property
    def missing(self) -> list[Column]:
        return [column for column in self.columns if column.required and column.name not in self.matches]

    def title(self, position: int) -> str:
        return excerpt(self.cells[position])


def find_header(sources: Sequence[Source], layouts: Mapping[str, Sequence[Column]]) -> Header:
    """The first row that has all of a layout's required columns, and the most of its others."""
    candidates: list[Header] = []
    refusals: list[Refusal] = []
    for source in sources:
        try:
            for candidate in _candidates(source, layouts):
                candidates.append(candidate)
        except Refusal as refusal:
            # Quotes make no sense under the wrong delimiter, so this matters only if nothing else works.
            refusals.append(refusal)
    best = max(candidates, key=_fit, default=None)
    if best is None or not _is_complete(best):
        if refusals and (best is None or not best.matches):
            raise refusals[0]
        raise _no_header(best, layouts)
    _check_one_sheet(candidates)
    limits.check_columns(max(at for at, cell in enumerate(best.cells, 1) if not is_blank(cell)), best.line)
    _check_repeats(best)
    return best


def _key(header: RawCell) -> str:
    if not isinstance(header, str) or len(header) > _LONGEST_HEADER:
        return ""
    return "".join(filter(str.isalnum, fold(header)))


def _keys(column: Column) -> list[str]:
    names = (column.name, *column.aliases)
    return list(dict.fromkeys(_key(name + unit) for name in names for unit in ("", column.unit)))


def _candidates(source: Source, layouts: Mapping[str, Sequence[Column]]) -> Iterator[Header]:
    wanted = {layout: {column.name: _keys(column) for column in layouts[layout]} for layout in layouts}
    for line, cells in islice(source.records(), limits.HEADER_ROWS):
        positions: dict[str, list[int]] = {}
        for position, cell in enumerate(cells[: limits.MAX_COLUMNS + 1]):
            positions.setdefault(_key(cell), []).append(position)
        for layout, columns in wanted.items():
            fits = {
                name: [at for key in keys for at in positions.get(key, ())] for name, keys in columns.items()
            }
            matches = {name: found for name, found in fits.items() if found}
            yield Header(source, layout, layouts[layout], line, cells, matches)


def _is_complete(header: Header) -> bool:
    return bool(header.matches) and not header.missing


def _fit(header: Header) -> tuple[int, ...]:
    # The last part tells `meter;` as two cells from the same line left whole.
    return _is_complete(header), len(header.matches), -header.line, len(header.cells)


def _listed(columns: Sequence[Column]) -> str:
    return ", ".join(f"{c.name} ({c.aliases[0]})" if c.aliases else c.name for c in columns)


def _no_header(nearest: Header | None, layouts: Mapping[str, Sequence[Column]]) -> Refusal:
    if nearest is None:
        return Refusal(Message("The file is empty."))
    if nearest.matches:
        return Refusal(
            Message(
                "The header on line %(line)s lacks these columns: %(missing)s. It has: %(found)s.",
                line=nearest.line,
                missing=_listed(nearest.missing),
                found=", ".join(excerpt(cell) for cell in nearest.cells[:30] if not is_blank(cell)),
            )
        )
    columns = next(iter(layouts.values()))
    return Refusal(
        Message(
            "No header was found in the first %(rows)s rows. It must name these columns: %(columns)s.",
            rows=limits.HEADER_ROWS,
            columns=_listed([column for column in columns if column.required] or columns),
        )
    )


def _check_one_sheet(candidates: Sequence[Header]) -> None:
    sheets = list(dict.fromkeys(h.source.sheet for h in candidates if h.source.sheet and _is_complete(h)))
    if len(sheets) > 1:
        raise Ambiguous(
            Message("Several sheets have these columns: %(sheets)s. Choose one.", sheets=", ".join(sheets)),
            "sheet",
            {name: Message("Sheet “%(sheet)s”", sheet=name) for name in sheets},
        )


def _check_repeats(header: Header) -> None:
    for column in header.columns:
        positions = sorted(header.matches.get(column.name, ()))
        if len(positions) > 1 and not column.may_repeat:
            raise Refusal(
                Message(
                    "The header on line %(line)s has %(column)s twice, as “%(first)s” and “%(second)s”. "
                    "Remove one of them.",
                    line=header.line,
                    column=column.name,
                    first=header.title(positions[0]),
                    second=header.title(positions[1]),
                ),
                column.name,
            )
