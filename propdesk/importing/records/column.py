"""One column on its way from cells to values."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date

from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.findings import Finding, Question, Severity, error
from propdesk.importing.records.headings import Heading
from propdesk.importing.records.schema import ImportField


@dataclass(frozen=True, slots=True)
class Habits:
    """What the user answered, and what the other columns of the table show."""

    today: date
    delimiter: str = ""
    amounts: float = 1.0
    decimal: str | None = None
    date_order: str | None = None
    rates: str | None = None
    rates_if_unclear: str | None = None
    decimal_seen: str | None = None
    date_order_seen: str | None = None
    # The numbers of the rows that propdesk exported itself.
    exported: Collection[int] = ()


@dataclass(slots=True)
class Column:
    """`cells` holds what is not blank, by row number; readers fill `values` and `findings`."""

    target: ImportField
    heading: Heading
    cells: dict[int, Cell]
    values: dict[int, object] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    currencies: dict[str, int] = field(default_factory=dict)

    def refuse(self, row: int, cause: str) -> None:
        spec = self.target.spec
        remedy = (
            "Correct it."
            if spec.required or spec.name == "rent"
            else "Correct it or leave it blank."
        )
        text = f'"{as_text(self.cells[row])[:80]}" {cause}. {remedy}'
        self.findings.append(error(text, row, spec.title))

    def report(self, text: str, question: Question | None = None) -> None:
        """Say what was decided. With a question, the window offers the other answers."""
        self.findings.append(Finding(Severity.NOTE, text, None, self.target.title, question))

    def ask(self, question: Question, row: int, text: str) -> None:
        self.findings.append(Finding(Severity.ERROR, text, row, self.target.title, question))
