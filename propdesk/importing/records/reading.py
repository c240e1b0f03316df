"""From a file's sheets to the typed values of each column, with every problem found on the way."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, partial
from typing import Any

from propdesk.importing.files.cells import Cell, Source, column_letter, tidy
from propdesk.importing.findings import Finding, Question, Remedy, Severity, asking, error, note
from propdesk.importing.records import exported, titles
from propdesk.importing.records.charge_columns import charge_columns
from propdesk.importing.records.column import Column, Habits
from propdesk.importing.records.columns import ColumnMap, map_columns
from propdesk.importing.records.headings import Heading, parse_heading
from propdesk.importing.records.lease_rows import LeaseSorter
from propdesk.importing.records.loan_rows import LoanSorter
from propdesk.importing.records.options import Options, RowKind
from propdesk.importing.records.overflow import spilt_rows
from propdesk.importing.records.row_facts import RowFacts
from propdesk.importing.records.rows import DATA, Rows, Sorter
from propdesk.importing.records.schema import ImportField, Schema
from propdesk.importing.records.snapshots import keep_latest
from propdesk.importing.records.table import Table
from propdesk.importing.records.values import are_plain_numbers, read_column, stated_scale
from propdesk.importing.records.vocabulary.charges import Charge
from propdesk.portfolio import InputError
from propdesk.portfolio.fields import NUMERIC, Kind
from propdesk.portfolio.formats import Formats, listed
from propdesk.text.currencies import currency_in
from propdesk.text.dates import orders_proved
from propdesk.text.numbers import marks_proved
from propdesk.text.words import fold

# One record's values by field title.
Values = dict[str, Any]

_SORTERS = {"rent-roll": LeaseSorter, "loans": LoanSorter}
_STEPS = ("Step date", "Step rent", "Step code")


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


def read_table(source: Source, table: Table, options: Options, today: date) -> Reading:
    mapping = map_columns(table, options.columns)
    own = exported.marked_rows(table)
    facts = RowFacts(table, mapping.columns)
    # What propdesk exported is one record a row.
    chosen = {**dict.fromkeys(own, RowKind.RECORD), **options.kinds}
    rows = _SORTERS.get(table.schema.id, Sorter)(facts, chosen).sorted()
    rows.findings += spilt_rows(facts, rows) + keep_latest(facts, rows, today)
    reading = Reading(table, mapping, facts, rows, options, today, own)
    reading.findings += [*source.findings, *table.findings, *mapping.findings, *rows.findings]
    places = {title: (table.schema.roles[title], at) for title, at in mapping.columns.items()}
    for target, at in charge_columns(facts, rows, options):
        places[target.title] = target, at
        reading.charge_columns.append(target.title)
    _note_layout(reading, {at for _, at in places.values()})
    _read_columns(reading, places)
    reading.fills = _fills(reading)
    _check_title(reading)
    reading.currency = _currency(reading)
    return reading


def _note_layout(reading: Reading, used: set[int]) -> None:
    table, data = reading.table, reading.rows.of_kind(*DATA)
    if len(reading.mapping.columns) < 3 and RowKind.TITLE in reading.rows.kinds:
        text = f"The headings are in row {table.heading_row}; the rows above are not data."
        reading.findings.append(note(text, None, "", Remedy.HEADING_ROW))
    unused = [
        f'"{table.label(at)}"'
        for at, cells in enumerate(table.columns)
        if at not in used
        and table.headings[at] not in exported.own_headings(table)
        and any(cells[number] != "" for number in data)
    ]
    if unused:
        reading.findings.append(note(f"Ignored {listed(unused, 30)}."))
    hidden = sorted(table.hidden_rows.intersection(data))
    reading.remark("Hidden in the workbook, and counted all the same.", hidden)
    for title, at in reading.mapping.columns.items():
        if at in table.sheets[0].hidden_columns:
            reading.report(
                f"Column {column_letter(at)} is hidden, and was read all the same.", title
            )


def _cells(
    reading: Reading, target: ImportField, at: int | None, other: Sequence[int]
) -> list[Cell]:
    """The column with the user's corrections, and blank in the `other` rows, which are no data."""
    table, kinds = reading.table, reading.rows.kinds
    cells: list[Cell] = [""] * len(table.rows) if at is None else list(table.columns[at])
    # A merged amount is one amount, but a merged name or date holds for each row.
    if target.spec.kind is not Kind.MONEY and target.name != "area":
        for (top, left), (bottom, _) in table.merged:
            if left == at and kinds[top] in DATA:
                cells[top : bottom + 1] = [cells[top]] * (bottom + 1 - top)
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


def _read_columns(reading: Reading, places: Mapping[str, tuple[ImportField, int]]) -> None:
    table, options = reading.table, reading.options
    other = [number for number, kind in enumerate(reading.rows.kinds) if kind not in DATA]
    corrected = {title: (table.schema.roles[title], None) for _, title in options.corrections}
    # Equal cells are read once, at their first row. In a workbook, 1 and TRUE are not equal.
    is_text = bool(table.sheets[0].delimiter) and not reading.exported
    keys: dict[str, Sequence[object]] = {}
    for title, (target, at) in {**corrected, **places}.items():
        cells = _cells(reading, target, at, other)
        keys[title] = cells if is_text else _keys(cells, reading.exported)
        firsts = dict(zip(reversed(keys[title]), range(len(cells) - 1, -1, -1), strict=True))
        distinct = {
            number: cells[number] for number in sorted(firsts.values()) if cells[number] != ""
        }
        heading = parse_heading("" if at is None else table.headings[at])
        reading.columns[title] = Column(
            target, heading, distinct, partial(table.cell_name, at or 0)
        )
    habits = _habits(reading)
    for title, column in reading.columns.items():
        given = set(column.cells)
        read_column(column, _with_answers(habits, reading, column))
        _spread(reading, column, keys[title], given)
    reading.stated_date = titles.stated_date(
        reading.title_lines, options.answer(Question.DATE_ORDER) or habits.date_order_seen
    )


def _keys(cells: Sequence[Cell], own: Mapping[int, bool]) -> list[object]:
    if own:
        return list(range(len(cells)))
    return [cell if isinstance(cell, str) else (type(cell), cell) for cell in cells]


def _spread(reading: Reading, column: Column, keys: Sequence[object], given: set[int]) -> None:
    """Give every row the value, or the fault, of the first that has the same cell."""
    title = column.target.title
    by_key = {keys[number]: value for number, value in column.values.items()}
    reading.values[title] = list(map(by_key.get, keys))
    errors = [each for each in column.findings if each.severity is Severity.ERROR]
    reading.findings += [each for each in column.findings if each.severity is not Severity.ERROR]
    if not errors:
        return
    rows = defaultdict(list)
    for number, key in enumerate(keys):
        rows[key].append(number)
    refused = [each for each in errors if not each.question]
    is_needed = column.target.spec.required or title in (reading.schema.amount, reading.schema.key)
    # Such as "Break", over a column of yes and no.
    is_other = not is_needed and len(refused) > 1 and not any(column.values.values())
    for each in errors:
        if is_other and not each.question and column.target.name not in ("start", "end"):
            offered = (("", "It holds something else: leave the column out"),)
            each = replace(each, question=Question.COLUMNS, subject=title, offered=offered)
        more = rows[keys[each.row]][1:] if each.row and each.cause else ()
        reading.findings.append(replace(each, more_rows=tuple(more)))
    faulty = ({each.row for each in errors} | (column.cells.keys() - column.values.keys())) & given
    reading.unread |= {(n, title) for first in faulty if first for n in rows[keys[first]]}


def _habits(reading: Reading) -> Habits:
    """A column that cannot settle a question follows the others, if they all agree."""
    marks: Counter[str] = Counter()
    orders: Counter[str] = Counter()
    for column in reading.columns.values():
        kind, cells = column.target.spec.kind, list(column.cells.values())
        if kind is Kind.DATE:
            orders += orders_proved(cells)
        elif kind in NUMERIC or kind is Kind.INDEXATION:
            if len(cells) > 100 and are_plain_numbers(cells):
                cells = [next((cell for cell in cells if "." in str(cell)), "")]
            marks += marks_proved(cells)
    if not orders:
        # Titles and the columns that we do not use have dates too.
        orders = orders_proved(titles.dates_in(reading.table.rows[:300]))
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
    return replace(
        habits,
        amounts=None if is_rate else options.overruling(Question.AMOUNTS, title, *scales),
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
            return formats.parse(text, spec)
    column = Column(target, parse_heading(""), {1: cell} if (cell := tidy(text)) != "" else {})
    # The table's own decimal mark and scale say nothing about what the user types.
    habits = _with_answers(Habits(reading.today), reading, column)
    read_column(column, replace(habits, decimal=None, amounts=None))
    for each in column.findings:
        reading.findings.append(replace(each, row=None, cause="", text=f"In {what}: {each.text}"))
    return column.values.get(1)


def _fills(reading: Reading) -> Values:
    typed = {
        title: typed_value(reading, reading.schema.roles[title], text, "the value to fill in")
        for title, text in reading.options.fills.items()
    }
    return {title: value for title, value in typed.items() if value is not None}


def _check_title(reading: Reading) -> None:
    day, formats = reading.stated_date, reading.formats
    if day and day != reading.today:
        text = f"The title says {formats.day(day)}, but the valuation date is {formats.day(reading.today)}."
        reading.findings.append(note(text))
    scale = titles.stated_scale(reading.title_lines)
    money = [each for each in reading.columns.values() if each.target.spec.kind is Kind.MONEY]
    if scale and not all(stated_scale(each.heading) for each in money):
        said, answer = f'The title says "{scale[:80]}".', reading.options.answer(Question.AMOUNTS)
        if answer:
            reading.report(f"{said} Amounts were read in {answer}.", "", Question.AMOUNTS)
        else:
            text = f"{said} Say how the amounts are written."
            reading.findings.append(asking(Question.AMOUNTS, text))


def _currency_column(reading: Reading) -> dict[str, int]:
    """The currencies that a column of their own names, each with its first row."""
    found: dict[str, int] = {}
    for at, heading in enumerate(reading.table.headings):
        if fold(heading) in ("currency", "ccy", "curr", "currencycode", "wahrung", "devise"):
            cells = reading.table.columns[at]
            for text, number in {str(cells[n]): n for n in reversed(reading.records)}.items():
                code = text.upper() if re.fullmatch("[A-Za-z]{3}", text) else currency_in(text)
                found[code] = min(number, found.get(code, number))
    return dict(sorted(found.items(), key=lambda each: each[1]))


def _currency(reading: Reading) -> str:
    seen: dict[str, tuple[int | None, str]] = {
        code: (row, "") for code, row in _currency_column(reading).items()
    }
    for column in reading.columns.values():
        if column.target.spec.kind is Kind.MONEY:
            signs = {column.heading.currency: None, **column.currencies}
            for currency, row in signs.items():
                seen.setdefault(currency, (row, column.target.title))
    seen.pop("", None)
    named = [each for each in seen if sum(same_money(each, other) for other in seen) == 1]
    if len(named) > 1:
        text = f"The amounts are in {listed(named)}. Convert them to one currency."
        reading.findings.append(error(text, *seen[named[1]]))
    return named[0] if named else ""


def same_money(written: str, currency: str) -> bool:
    """$ and ¥ are read as USD and JPY, but other currencies are written with them too."""
    alike = {"USD": ("CAD", "AUD", "NZD", "HKD", "SGD", "MXN"), "JPY": ("CNY",)}
    return currency in (written, *alike.get(written, ()))
