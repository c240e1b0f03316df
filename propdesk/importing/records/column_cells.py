"""One column on its way from cells to values."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from datetime import date

from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.findings import Finding, Question, Severity, asking, error
from propdesk.importing.records.headings import Heading
from propdesk.importing.records.schema import ImportField


class Settled(float):
    """An amount or term whose cell gave its unit. It is yearly, or in the field's own unit."""


class Margin(float):
    """A rate that is written as so much over an index."""


class ShareOfRent(float):
    """Costs or a rise that are given as a fraction of the rent."""


@dataclass(frozen=True, slots=True)
class Habits:
    """What the user answered, and what the other columns of the table show."""

    today: date
    delimiter: str = ""
    amounts: str | None = None
    from_1904: bool = False
    decimal: str | None = None
    date_order: str | None = None
    short_dates: str | None = None
    rates: str | None = None
    rates_if_unclear: str | None = None
    decimal_seen: str | None = None
    date_order_seen: str | None = None
    # The numbers of the rows that propdesk exported itself.
    exported: Collection[int] = ()


@dataclass(slots=True)
class Column:
    """`cells` holds what is not blank, by row number; readers fill in the rest."""

    target: ImportField
    heading: Heading
    cells: dict[int, Cell]
    # A cell's name in the spreadsheet, from its row's number.
    address: Callable[[int], str] = str
    values: dict[int, object] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    currencies: dict[str, int] = field(default_factory=dict)
    decimal_mark: str | None = None
    scale: float = 1.0

    def refuse(self, row: int, cause: str) -> None:
        spec = self.target.spec
        remedy = (
            "Correct it."
            if spec.required or spec.name == "rent"
            else "Correct it or leave it blank."
        )
        text = f'"{as_text(self.cells[row])[:80]}" {cause}. {remedy}'
        self.findings.append(error(text, row, spec.title, cause=cause))

    def report(self, text: str, question: Question | None = None) -> None:
        """Say what was decided. With a question, the window offers the other answers."""
        title = self.target.title
        self.findings.append(Finding(Severity.NOTE, text, None, title, question, subject=title))

    def ask(self, question: Question, row: int, text: str) -> None:
        # A table has one decimal mark and one date order, but each column its own kind of rate.
        title = self.target.title
        subject = title if question is Question.RATES else ""
        self.findings.append(asking(question, text, row, title, subject=subject))
