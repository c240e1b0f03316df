"""The value of every cell in the columns that are used. Equal cells are read only once."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from propdesk.importing.files.cells import Cell, tidy
from propdesk.importing.findings import Question, Severity
from propdesk.importing.records import titles
from propdesk.importing.records.column_cells import Column, Habits
from propdesk.importing.records.field_values import plain_values, read_column, stated_scale
from propdesk.importing.records.headings import parse_heading
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.row_kinds import DATA
from propdesk.importing.records.schema import ImportField
from propdesk.importing.records.table import Table
from propdesk.importing.records.vocabulary.row_words import means_no_tenant
from propdesk.portfolio import InputError, Lease
from propdesk.text.dates import orders_proved
from propdesk.text.kinds import NUMERIC, Kind
from propdesk.text.numbers import marks_proved

# A cell of these that cannot be read says nothing, and so stops nothing.
_CORROBORATING = ("Move out", "Total charges")
_STEPS = ("Step date", "Step rent", "Step code")


class _Distinct:
    """A column's different cells, numbered in their order. The readers take these for rows."""

    def __init__(self, cells: Sequence[Cell], reading: Reading) -> None:
        self.keys: Sequence[object] = cells
        if reading.exported:
            self.keys = range(len(cells))
        elif not reading.table.sheets[0].delimiter:
            # In a workbook, 1 and TRUE are not equal, and nor are 0.2 and 20%.
            self.keys = [cell if isinstance(cell, str) else (type(cell), cell) for cell in cells]
        by_key: dict[object, Cell] = dict(zip(self.keys, cells, strict=True))
        self.order = list(by_key)
        self.cells = {at: cell for at, cell in enumerate(by_key.values()) if cell != ""}

    @cached_property
    def _rows(self) -> dict[object, list[int]]:
        rows = defaultdict(list)
        for number, key in enumerate(self.keys):
            rows[key].append(number)
        return rows

    def rows_of(self, at: int) -> list[int]:
        return self._rows[self.order[at]]

    def spread(self, values: Mapping[int, object]) -> list[object]:
        by_key: dict[object, object] = {self.order[at]: value for at, value in values.items()}
        return list(map(by_key.get, self.keys))


def read_columns(reading: Reading, places: Mapping[str, tuple[ImportField, int]]) -> None:
    table, options = reading.table, reading.options
    other = [number for number, kind in enumerate(reading.rows.kinds) if kind not in DATA]
    corrected = {
        title: (table.schema.roles[title], None)
        for _, title in options.corrections
        if title in table.schema.roles
    }
    waiting: dict[str, _Distinct] = {}
    for title, (target, at) in {**corrected, **places}.items():
        cells = _cells(reading, target, at, other)
        heading = parse_heading("" if at is None else table.headings[at])
        column = reading.columns[title] = Column(target, heading, {})
        told = _with_answers(Habits(reading.today), reading, column)
        plain = None if reading.exported else plain_values(cells, column, told)
        if plain is None:
            distinct = waiting[title] = _Distinct(cells, reading)
            column.cells = dict(distinct.cells)
            column.address = partial(_address, table, at or 0, distinct)
        else:
            reading.values[title] = plain
    habits = reading.habits = _habits(reading)
    for title, distinct in waiting.items():
        column = reading.columns[title]
        read_column(column, _with_answers(habits, reading, column))
        reading.values[title] = distinct.spread(column.values)
        _place_findings(reading, column, distinct)
    order = options.answer(Question.DATE_ORDER) or habits.date_order_seen
    reading.stated_date = titles.stated_date(reading.title_lines, order)


def read_cells(reading: Reading, title: str, cells: Mapping[int, Cell]) -> dict[int, Any]:
    """Cells that stand under headings of their own, read as the field's would be."""
    filled = {number: cell for number, cell in cells.items() if cell != ""}
    column = Column(reading.schema.roles[title], parse_heading(""), filled)
    read_column(column, _with_answers(reading.habits or Habits(reading.today), reading, column))
    reading.findings += [each for each in column.findings if each.severity is Severity.ERROR]
    return column.values


def _address(table: Table, column: int, distinct: _Distinct, at: int) -> str:
    return table.cell_name(column, distinct.rows_of(at)[0])


def _cells(
    reading: Reading, target: ImportField, at: int | None, other: Sequence[int]
) -> list[Cell]:
    """The column with the user's corrections, and blank in the `other` rows, which are no data."""
    table, kinds = reading.table, reading.rows.kinds
    is_known = at is None or target.title in table.schema.roles
    cells = list(reading.facts.of(target.title) if is_known else table.columns[at or 0])
    # Steps are listed beside a lease's totals too, and a property's own figures in its heading.
    beside = RowKind.SUBTOTAL if target.title in _STEPS else None
    if target.title in ("Sector", "Yield", "Value", "Country", "Method"):
        beside = RowKind.GROUP
    for number in other:
        if kinds[number] is not beside or (
            beside is RowKind.GROUP and _is_label(reading, number, at)
        ):
            cells[number] = ""
    for (number, title), text in reading.options.corrections.items():
        if title == target.title and number < len(cells):
            cells[number] = tidy(text)
    return cells


def _is_label(reading: Reading, number: int, at: int | None) -> bool:
    return at == next(iter(reading.facts.filled(number)), None)


def _place_findings(reading: Reading, column: Column, distinct: _Distinct) -> None:
    """A fault is that of every row which has the same cell."""
    title, target = column.target.title, column.target
    errors = [each for each in column.findings if each.severity is Severity.ERROR]
    reading.findings += [each for each in column.findings if each.severity is not Severity.ERROR]
    if title in _CORROBORATING:
        reading.findings += [
            replace(each, row=distinct.rows_of(each.row or 0)[0])
            for each in errors
            if each.question
        ]
        return
    is_needed = target.spec.required or title in (reading.schema.amount, reading.schema.key)
    # Such as "Break", over a column of yes and no.
    holds_something_else = (
        not (is_needed or target.name in ("start", "end") or any(column.values.values()))
        and sum(each.question is None for each in errors) > 1
    )
    for each in errors:
        rows = distinct.rows_of(each.row or 0)
        if target.spec.kind is Kind.DATE and target.record is Lease and not each.question:
            # The dates of an empty unit are not used.
            rows = [n for n in rows if not means_no_tenant(reading.facts.text("Tenant", n))]
            if not rows:
                continue
        first, *more = rows
        found = replace(each, row=first, more_rows=() if each.question else tuple(more))
        if holds_something_else and not each.question:
            offered = (("", "It holds something else: leave the column out"),)
            found = replace(found, question=Question.COLUMNS, subject=title, offered=offered)
        reading.findings.append(found)
    if errors:
        faulty = {each.row or 0 for each in errors} | (column.cells.keys() - column.values.keys())
        reading.unread |= {(number, title) for at in faulty for number in distinct.rows_of(at)}


def _habits(reading: Reading) -> Habits:
    """A column that cannot settle a question follows the others, if they all agree."""
    marks: Counter[str] = Counter()
    orders: Counter[str] = Counter()
    for column in reading.columns.values():
        kind = column.target.spec.kind
        if column.decimal_mark:
            marks[column.decimal_mark] += 1
        elif kind is Kind.DATE:
            orders += orders_proved(column.cells.values())
        elif kind in NUMERIC or kind is Kind.INDEXATION:
            marks += marks_proved(column.cells.values())
    # Titles and the columns that we do not use have dates too.
    orders = orders or orders_proved(titles.dates_in(reading.table.rows[:300]))
    sheet = reading.table.sheets[0]
    return Habits(
        reading.today,
        sheet.delimiter,
        from_1904=sheet.from_1904,
        decimal_seen=next(iter(marks)) if len(marks) == 1 else None,
        date_order_seen=next(iter(orders)) if len(orders) == 1 else None,
        exported=reading.exported.keys(),
    )


def _with_answers(habits: Habits, reading: Reading, column: Column) -> Habits:
    options, title = reading.options, column.target.title
    scales = stated_scale(column.heading), stated_scale(reading.heading(reading.schema.amount))
    is_rate = column.heading.per_area and title not in options.amounts
    scale = options.overruling(Question.AMOUNTS, title, *scales)
    if not (scale or scales[0]) and titles.stated_scale(reading.title_lines):
        # A title's scale is that of the whole table.
        scale = options.amounts.get(reading.schema.amount)
    return replace(
        habits,
        amounts=None if is_rate else scale,
        short_dates=options.answer(Question.SHORT_DATES, title),
        decimal=options.answer(Question.DECIMAL, title),
        date_order=options.answer(Question.DATE_ORDER, title),
        rates=options.rates.get(title),
        rates_if_unclear=options.rates.get(""),
    )


def typed_value(reading: Reading, target: ImportField, text: str, what: str) -> object:
    """A value that the user gave, or None with an error that calls it `what`."""
    spec, formats = target.spec, reading.options.formats
    if formats and (spec.kind in NUMERIC or spec.kind in (Kind.DATE, Kind.INDEXATION)):
        with suppress(InputError):  # other spellings are read as a table's would be
            return formats.parse(text, spec, reading.today)
    column = Column(target, parse_heading(""), {1: cell} if (cell := tidy(text)) != "" else {})
    # The table's own decimal mark and scale say nothing about what the user types.
    habits = _with_answers(Habits(reading.today), reading, column)
    read_column(column, replace(habits, decimal=None, amounts=None))
    for each in column.findings:
        reading.findings.append(replace(each, row=None, cause="", text=f"In {what}: {each.text}"))
    return column.values.get(1)
