"""What an importer says about the columns that it wants."""

from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from enum import StrEnum, auto

from utility.spreadsheets.export import Cell


class Kind(StrEnum):
    TEXT = auto()
    # A meter or invoice number: text that a spreadsheet may have turned into a number.
    IDENTIFIER = auto()
    KENNITALA = auto()
    DECIMAL = auto()
    # `85%` and `0,85` are both 0.85.
    SHARE = auto()
    # `12,5%` and `12,5` are both 12.5.
    PERCENT = auto()
    INTEGER = auto()
    DATE = auto()
    DATETIME = auto()
    BOOLEAN = auto()
    NUMBERS = auto()
    WORDS = auto()


DATE_KINDS = (Kind.DATE, Kind.DATETIME)


class NumberForm(StrEnum):
    """The decimal mark. The other mark then groups thousands."""

    COMMA = "comma"
    POINT = "point"


class DateForm(StrEnum):
    DAY_FIRST = "day-first"
    MONTH_FIRST = "month-first"


@dataclass(frozen=True)
class Column:
    """One column. `name` is its English header and its key in each row; the first alias is the Icelandic."""

    name: str
    kind: Kind = Kind.TEXT
    aliases: tuple[str, ...] = ()
    # The header must be there, and so must a value in every row, unless `allow_blank`.
    required: bool = False
    _: KW_ONLY
    allow_blank: bool = False
    minimum: Decimal | int | None = None
    maximum: Decimal | int | None = None
    places: int | None = None
    max_length: int | None = None
    # May follow the header or a number, as in `Álestur (kWh)` and `120 kWh`.
    unit: str = ""
    # For a layout whose decimal mark is known, such as a bank's. The user's choice overrides it.
    number_form: NumberForm | None = None
    # Where several headers fit, take the earliest alias and then the leftmost, instead of refusing.
    may_repeat: bool = False
    # For a date column: accept any time of day, and drop it.
    ignore_time: bool = False
    example: Cell = None

    def header(self, language: str | None) -> str:
        return self.aliases[0] if language == "is" and self.aliases else self.name
