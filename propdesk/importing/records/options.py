"""Everything that the user can decide about an import."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, Self

from propdesk.importing.findings import Finding, Question
from propdesk.text.formats import Formats

Answers = Mapping[str, str]


class Fate(StrEnum):
    """What becomes of a lease or loan that the new table no longer has."""

    KEEP = "keep"
    VACATE = "vacate"
    REMOVE = "remove"


class RowKind(StrEnum):
    TITLE = "title"
    HEADING = "heading"
    UNITS = "units"
    GROUP = "group"
    RECORD = "record"
    CONTINUATION = "continuation"
    CHARGE = "charge"
    SUBTOTAL = "subtotal"
    SUMMARY = "summary"
    FOOTNOTE = "footnote"
    BLANK = "blank"
    SKIPPED = "skipped"

    def words(self, record: str) -> str:
        """Its name for the user. `record` is what a row of this table holds, such as "lease"."""
        return {
            RowKind.UNITS: "units of measure",
            RowKind.GROUP: "group heading",
            RowKind.RECORD: record,
            RowKind.SUBTOTAL: "total",
            RowKind.SKIPPED: "left out",
        }.get(self, self.value)


@dataclass(frozen=True, slots=True)
class Options:
    """Fields go by their titles, and rows by their numbers in the table."""

    sheet: str | None = None
    heading_row: int | None = None
    kinds: Mapping[int, RowKind] = field(default_factory=dict)
    columns: Answers = field(default_factory=dict)
    fills: Answers = field(default_factory=dict)
    corrections: Mapping[tuple[int, str], str] = field(default_factory=dict)
    # By sector, for the properties that have neither a yield nor a value.
    sector_yields: Answers = field(default_factory=dict)
    # One for each Question. An answer under "" holds for every column that has none of its own.
    decimal: Answers = field(default_factory=dict)
    date_order: Answers = field(default_factory=dict)
    short_dates: Answers = field(default_factory=dict)
    rates: Answers = field(default_factory=dict)
    amounts: Answers = field(default_factory=dict)
    rent_period: Answers = field(default_factory=dict)
    per_unit: Answers = field(default_factory=dict)
    charges: Answers = field(default_factory=dict)
    repeats: Answers = field(default_factory=dict)
    term_unit: Answers = field(default_factory=dict)
    term_from: Answers = field(default_factory=dict)
    floating: Answers = field(default_factory=dict)
    unknown_security: Answers = field(default_factory=dict)
    totals: Answers = field(default_factory=dict)
    # The subjects of answers that come from an earlier import, and may not apply to this one.
    remembered: frozenset[str] = frozenset()
    # In the window, typed values and the summary follow the user's separators.
    formats: Formats | None = None
    blanks_clear: bool = False
    fate: Fate = Fate.KEEP
    fates: Mapping[str, Fate] = field(default_factory=dict)

    def answers(self, question: Question) -> Answers:
        given: Answers = getattr(self, question.name.lower())
        return given

    def answer(self, question: Question, title: str = "") -> str | None:
        given = self.answers(question)
        return given.get(title) or given.get("")

    def overruling(
        self, question: Question, title: str, stated: str | None, of_main: str | None
    ) -> str | None:
        """The answer for a column whose heading has `stated` a unit, or none.

        An answer for the whole table beats the main column's heading, and those that say the same.
        """
        given = self.answers(question)
        return given.get(title) or (given.get("") if stated in (None, of_main) else None)

    def with_answer(self, question: Question, subject: str, answer: str) -> Self:
        changes: dict[str, Any] = {
            question.name.lower(): {**self.answers(question), subject: answer}
        }
        return replace(self, **changes)

    def answering(self, finding: Finding, answer: str) -> Self:
        """The options once the finding's question has this answer."""
        if finding.question is Question.KINDS:
            kinds = dict.fromkeys(finding.rows, RowKind(answer))
            return replace(self, kinds={**self.kinds, **kinds})
        if finding.question is None:
            return self
        return self.with_answer(finding.question, finding.subject, answer)
