"""What reading a table turned up: problems, open questions, and whatever was guessed."""

from dataclasses import dataclass
from enum import Enum, IntEnum


class Severity(IntEnum):
    ERROR = 0  # nothing can be imported until it is settled
    INCOMPLETE = 1  # the data can be kept, but a property cannot be valued
    NOTE = 2


class Question(Enum):
    """What a column may leave open, with the possible answers in words."""

    DECIMAL = (("point", "Decimal point: 1,234.56"), ("comma", "Decimal comma: 1.234,56"))
    DATE_ORDER = (("dmy", "Day first: 31/12/2030"), ("mdy", "Month first: 12/31/2030"))
    AMOUNTS = (
        ("units", "As written"),
        ("thousands", "In thousands"),
        ("millions", "In millions"),
    )
    RATES = (
        ("percent", "Percent: 6.5 is 6.5%"),
        ("fraction", "Fraction: 0.065 is 6.5%"),
        ("bp", "Basis points: 650 is 6.5%"),
    )


class Remedy(Enum):
    """A way out that the window and the command line each offer in their own form."""

    MAP = "map"
    FILL = "fill"
    SKIP_ROW = "skip row"
    KEEP_ROW = "keep row"
    HEADING_ROW = "heading row"
    ENCODING = "encoding"
    SHEET = "sheet"
    DATE_COLUMN = "date column"
    KIND = "kind"
    ROLE = "role"
    PROJECTIONS = "projections"


@dataclass(frozen=True, slots=True)
class Finding:
    """`row` counts from 1, as the spreadsheet does. `column` is the title of a field."""

    severity: Severity
    text: str
    row: int | None = None
    column: str = ""
    question: Question | None = None
    remedies: tuple[Remedy, ...] = ()

    def describe(self, source: str) -> str:
        place = (source, f"row {self.row}" if self.row else "", self.column)
        return f"{', '.join(filter(None, place))}: {self.text}"


def error(text: str, row: int | None = None, column: str = "", *remedies: Remedy) -> Finding:
    return Finding(Severity.ERROR, text, row, column, remedies=remedies)


def note(text: str, row: int | None = None, column: str = "", *remedies: Remedy) -> Finding:
    return Finding(Severity.NOTE, text, row, column, remedies=remedies)
