"""What reading a table turned up: problems, open questions, and whatever was guessed."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum, IntEnum


class Severity(IntEnum):
    ERROR = 0  # nothing can be imported until it is settled
    INCOMPLETE = 1  # the data can be kept, but a property cannot be valued
    NOTE = 2


Choices = tuple[tuple[str, str], ...]


class Question(Enum):
    """What a table may leave open, with the possible answers in words.

    Each is answered in the option of its own name.
    """

    DECIMAL = (("point", "Decimal point: 1,234.56"), ("comma", "Decimal comma: 1.234,56"))
    DATE_ORDER = (("dmy", "Day first: 31/12/2030"), ("mdy", "Month first: 12/31/2030"))
    SHORT_DATES = (("month-year", "A month and a year: Jun-29 is June 2029"),)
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
    RENT_PERIOD = (
        ("month", "A month"),
        ("quarter", "A quarter"),
        ("year", "A year"),
        ("week", "A week"),
        ("area-year", "Per unit of area, a year"),
        ("area-month", "Per unit of area, a month"),
        ("row", "As each row says"),
    )
    PER_UNIT = (("yes", "Each unit has its own amount"), ("no", "One amount for the whole"))
    CHARGES = (
        ("rent", "Rent"),
        ("other", "Other income"),
        ("recovery", "Costs that the tenant repays"),
        ("ignore", "Leave it out"),
    )
    REPEATS = (("first", "One unit: count its first row"), ("all", "Several units: count each row"))
    TERM_UNIT = (("months", "Months"), ("years", "Years"))
    TERM_FROM = (("start", "From the loan's start"), ("today", "What is left today"))
    FLOATING = (("yes", "They float"), ("no", "They are fixed"))
    UNKNOWN_SECURITY = (("own", "Take them as the portfolio's own debt"),)
    TOTALS = (("accept", "Accept the difference"),)
    # The answers to these come with each finding.
    FILLS = (("0", "Take it as 0"),)
    COLUMNS = (("", "None of the columns"),)
    KINDS = (("skipped", "Leave it out"),)


# One answer settles these for every column.
_FOR_THE_TABLE = (Question.DECIMAL, Question.DATE_ORDER, Question.SHORT_DATES)


class Remedy(Enum):
    """A way out that the window and the command line each offer in their own form."""

    MAP = "map"
    FILL = "fill"
    HEADING_ROW = "heading row"
    ENCODING = "encoding"
    SHEET = "sheet"
    DATE_COLUMN = "date column"
    KIND = "kind"
    ROLE = "role"
    PROJECTIONS = "projections"


@dataclass(frozen=True, slots=True)
class Finding:
    """`row` counts from 1, as the spreadsheet does. `column` is the title of a field.

    Findings with one `cause` in one column are told as one, whose `more_rows` are the others'.
    An answer to the `question` goes under `subject`, where "" stands for the whole table.
    `offered` narrows the question's answers to those that can be right, the likeliest first.
    """

    severity: Severity
    text: str
    row: int | None = None
    column: str = ""
    question: Question | None = None
    remedies: tuple[Remedy, ...] = ()
    subject: str = ""
    offered: Choices = ()
    cause: str = ""
    more_rows: tuple[int, ...] = ()
    # Where the rows are, in words, if their numbers alone do not say.
    place: str = ""

    @property
    def rows(self) -> tuple[int, ...]:
        return (self.row, *self.more_rows) if self.row else ()

    @property
    def choices(self) -> Choices:
        return self.offered or (self.question.value if self.question else ())

    def describe(self, source: str) -> str:
        place = (source, self.place or (f"row {self.row}" if self.row else ""), self.column)
        return f"{', '.join(filter(None, place))}: {self.text}" if any(place) else self.text


def asking(
    question: Question,
    text: str,
    row: int | None = None,
    column: str = "",
    *,
    subject: str = "",
    answers: Iterable[str] = (),
) -> Finding:
    words = dict(question.value)
    offered = tuple((answer, words[answer]) for answer in answers)
    return Finding(Severity.ERROR, text, row, column, question, subject=subject, offered=offered)


def one_for_each_cause(findings: Iterable[Finding]) -> list[Finding]:
    """A finding that states no cause is its own text's."""
    alike: dict[tuple[object, ...], list[Finding]] = {}
    for each in findings:
        key: tuple[object, ...] = (each.severity, each.column, each.cause or each.text)
        if each.severity is Severity.ERROR and each.question in _FOR_THE_TABLE:
            key = (each.question,)
        alike.setdefault(key, []).append(each)
    told = []
    for same in alike.values():
        first = min(same, key=lambda each: each.row or 0)
        rows = sorted({row for each in same for row in each.rows})
        told.append(replace(first, row=rows[0], more_rows=tuple(rows[1:])) if rows else first)
    return told


def error(
    text: str, row: int | None = None, column: str = "", *remedies: Remedy, cause: str = ""
) -> Finding:
    return Finding(Severity.ERROR, text, row, column, remedies=remedies, cause=cause)


def note(
    text: str, row: int | None = None, column: str = "", *remedies: Remedy, cause: str = ""
) -> Finding:
    return Finding(Severity.NOTE, text, row, column, remedies=remedies, cause=cause)
