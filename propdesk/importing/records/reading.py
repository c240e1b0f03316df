"""What has been read of a table: its rows, its columns and their values, and every finding."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from propdesk.importing.findings import Finding, Question, Severity
from propdesk.importing.records import titles
from propdesk.importing.records.column_cells import Column, Habits
from propdesk.importing.records.column_matching import ColumnMap
from propdesk.importing.records.headings import Heading, parse_heading
from propdesk.importing.records.options import Options, RowKind
from propdesk.importing.records.row_facts import RowFacts
from propdesk.importing.records.row_kinds import Rows
from propdesk.importing.records.schema import Schema
from propdesk.importing.records.table import Table
from propdesk.importing.records.vocabulary.charge_codes import Charge
from propdesk.text.formats import Formats

# One record's values by field title.
Values = dict[str, Any]


@dataclass
class Reading:
    """`values` has, by field title, a value or None for every row of the table.

    `unread` cells have an error already. `exported` are the rows that propdesk wrote itself, with
    whether each is made up. `charge_columns` are the titles of those that each hold one charge.
    """

    table: Table
    mapping: ColumnMap
    facts: RowFacts
    rows: Rows
    options: Options
    today: date
    exported: Mapping[int, bool]
    charge_columns: list[str] = field(default_factory=list)
    # What each charge code and each column of one charge is for.
    charges: dict[str, Charge] = field(default_factory=dict)
    columns: dict[str, Column] = field(default_factory=dict)
    values: dict[str, list[Any]] = field(default_factory=dict)
    # The period of each amount and the unit of each term, as the answer that would give it.
    units: dict[str, str] = field(default_factory=dict)
    fills: Values = field(default_factory=dict)
    unread: set[tuple[int, str]] = field(default_factory=set)
    findings: list[Finding] = field(default_factory=list)
    currency: str = ""
    # What the columns have shown of the sender's numbers and dates.
    habits: Habits | None = None
    stated_date: date | None = None

    @property
    def schema(self) -> Schema:
        return self.table.schema

    @property
    def formats(self) -> Formats:
        return self.options.formats or Formats()

    @cached_property
    def records(self) -> list[int]:
        return self.rows.of_kind(RowKind.RECORD)

    @cached_property
    def title_lines(self) -> titles.Lines:
        return self.table.rows[1 : self.table.blocks[0].top]

    @cached_property
    def _nothing(self) -> list[Any]:
        return [None] * len(self.table.rows)

    def of(self, title: str) -> list[Any]:
        return self.values.get(title) or self._nothing

    def heading(self, title: str) -> Heading:
        return self.columns[title].heading if title in self.columns else parse_heading("")

    def given(self, numbers: Sequence[int], titles: Iterable[str]) -> dict[int, Values]:
        """Each row's values, without the blank ones."""
        wanted = [title for title in titles if title in self.values]
        rows: dict[int, Values] = {number: {} for number in numbers}
        for title in wanted:
            column = self.values[title]
            for number, values in rows.items():
                if column[number] is not None:
                    values[title] = column[number]
        return rows

    def report(self, text: str, title: str, question: Question | None = None) -> None:
        """Say what was decided. With a question, the window offers the other answers."""
        self.findings.append(Finding(Severity.NOTE, text, None, title, question, subject=title))

    def remark(self, text: str, numbers: Sequence[int], title: str = "") -> None:
        """Say what was done with some rows, if there are any."""
        if numbers:
            first, *more = sorted(numbers)
            self.findings.append(Finding(Severity.NOTE, text, first, title, more_rows=tuple(more)))
