"""From a sheet to typed values by row, with every problem found on the way."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from propdesk.importing.files.cells import Cell, Source, tidy
from propdesk.importing.findings import Finding, Question, Remedy, Severity, error, note
from propdesk.importing.records import exported, headings, titles
from propdesk.importing.records.column import Column, Habits
from propdesk.importing.records.layout import ColumnMap, Layout, find_layout, map_columns
from propdesk.importing.records.options import Options
from propdesk.importing.records.rows import data_rows
from propdesk.importing.records.schema import Schema
from propdesk.importing.records.values import read_column
from propdesk.portfolio import InputError
from propdesk.portfolio.fields import NUMERIC, Kind
from propdesk.portfolio.formats import Formats, listed
from propdesk.text.currencies import currency_in
from propdesk.text.dates import orders_proved
from propdesk.text.numbers import marks_proved
from propdesk.text.words import fold

Values = dict[str, object]

_SCALES = {"units": 1.0, "thousands": 1e3, "millions": 1e6}


@dataclass(slots=True)
class Reading:
    """`rows` holds each data row's values by field title. `unread` cells have an error already.

    `exported` are the rows that propdesk wrote itself, with whether each is made up.
    """

    schema: Schema
    layout: Layout
    mapping: ColumnMap
    rows: dict[int, Values]
    fills: Values
    unread: set[tuple[int, str]]
    findings: list[Finding]
    currency: str
    exported: Mapping[int, bool]


def read_table(source: Source, schema: Schema, options: Options, today: date) -> Reading:
    mapped = list(options.columns.values())
    layout = find_layout(source, schema, options.sheet, options.heading_row, mapped)
    mapping = map_columns(layout, schema, options.columns)
    own = exported.marked_rows(layout)
    rows = data_rows(layout, schema, mapping.columns, options.skip_rows, {*options.keep_rows, *own})
    findings = [*source.findings, *_layout_notes(source, layout, mapping, rows.data)]
    findings += [*mapping.findings, *rows.findings]
    columns = _columns(layout, schema, mapping, rows.data, options)
    unread: set[tuple[int, str]] = set()
    habits = replace(_habits(columns, layout, today), exported=own.keys())
    values: dict[int, Values] = {number: {} for number in rows.data}
    for column in columns:
        title, given = column.target.title, set(column.cells)
        read_column(column, _with_answers(habits, options, title))
        findings += column.findings
        refused = {each.row for each in findings if each.column == title}
        pending = column.cells.keys() - column.values.keys()
        unread |= {(row, title) for row in given & (refused | pending)}
        for number, value in column.values.items():
            values[number][title] = value
    findings += _per_area(columns, values)
    fills = _fills(schema, options, today, findings)
    findings += _title_findings(layout, columns, options, today)
    currency = _currency(columns, _currency_column(layout, rows.data), findings)
    return Reading(schema, layout, mapping, values, fills, unread, findings, currency, own)


def _layout_notes(
    source: Source, layout: Layout, mapping: ColumnMap, data: Mapping[int, Sequence[Cell]]
) -> list[Finding]:
    notes = []
    if len(source.sheets) > 1:
        others = listed([f'"{each.name}"' for each in source.sheets if each is not layout.sheet])
        notes.append(
            note(f'Read sheet "{layout.sheet.name}", not {others}.', None, "", Remedy.SHEET)
        )
    if any(cell != "" for row in layout.sheet.rows[: layout.heading_row] for cell in row):
        text = f"The headings are in row {layout.heading_row + 1}; the rows above are not data."
        notes.append(note(text, None, "", Remedy.HEADING_ROW))
    unused = [
        f'"{layout.label(at)}"'
        for at in range(len(layout.headings))
        if at not in mapping.columns.values()
        and layout.headings[at] not in exported.own_headings(layout)
        and any(at < len(row) and row[at] != "" for row in data.values())
    ]
    return [*notes, note(f"Ignored {listed(unused, 99)}.")] if unused else notes


def _columns(
    layout: Layout,
    schema: Schema,
    mapping: ColumnMap,
    data: Mapping[int, Sequence[Cell]],
    options: Options,
) -> list[Column]:
    columns = []
    for title, field in schema.fields.items():
        at, cells = mapping.columns.get(title), {}
        if at is not None:
            cells = {number: row[at] for number, row in data.items() if at < len(row)}
            # A merged amount is one amount, but a merged name or date holds for each row.
            if field.spec.kind is not Kind.MONEY and field.name != "area":
                for (top, left), (bottom, _) in layout.sheet.merged:
                    if left == at and top + 1 in cells:
                        below = [n for n in range(top + 2, bottom + 2) if n in data]
                        cells |= dict.fromkeys(below, cells[top + 1])
        for (number, corrected), text in options.corrections.items():
            if corrected == title and number in data:
                cells[number] = tidy(text)
        if cells:
            heading = headings.parse_heading("" if at is None else layout.headings[at])
            columns.append(Column(field, heading, {n: c for n, c in cells.items() if c != ""}))
    return columns


def _habits(columns: Sequence[Column], layout: Layout, today: date) -> Habits:
    """A column that cannot settle a question follows the others, if they all agree."""
    marks: Counter[str] = Counter()
    orders: Counter[str] = Counter()
    for column in columns:
        kind = column.target.spec.kind
        if kind is Kind.DATE:
            orders += orders_proved(column.cells.values())
        elif kind in NUMERIC or kind is Kind.INDEXATION:
            marks += marks_proved(column.cells.values())
    return Habits(
        today,
        layout.sheet.delimiter,
        decimal_seen=next(iter(marks)) if len(marks) == 1 else None,
        date_order_seen=next(iter(orders)) if len(orders) == 1 else None,
    )


def _with_answers(habits: Habits, options: Options, title: str) -> Habits:
    return replace(
        habits,
        amounts=_SCALES[options.amounts.get(title) or options.amounts.get("", "units")],
        decimal=options.decimal.get(title) or options.decimal.get(""),
        date_order=options.date_order.get(title) or options.date_order.get(""),
        rates=options.rates.get(title),
        rates_if_unclear=options.rates.get(""),
    )


def _per_area(columns: Sequence[Column], values: dict[int, Values]) -> list[Finding]:
    """Only a column that the user mapped can be one of these; none is proposed."""
    findings = []
    for column in columns:
        title = column.target.title
        if title not in ("Rent", "Market rent") or not column.heading.units & {"per area", "area"}:
            continue
        findings.append(
            note("The figures are per unit of area, so were multiplied by Area.", None, title)
        )
        for number, rate in column.values.items():
            area = values[number].get("Area")
            if isinstance(area, float) and isinstance(rate, float):
                values[number][title] = round(rate * area, 6)
            else:
                findings.append(
                    error(
                        f"It is blank, but {title} is per unit of area. Enter it.", number, "Area"
                    )
                )
    return findings


def _fills(schema: Schema, options: Options, today: date, findings: list[Finding]) -> Values:
    fills = {}
    for title, text in options.fills.items():
        if options.formats:
            with suppress(InputError):  # other spellings are read as a table's would be
                spec = schema.fields[title].spec
                if spec.kind in NUMERIC or spec.kind in (Kind.DATE, Kind.INDEXATION):
                    fills[title] = options.formats.parse(text, spec)
                    continue
        column = Column(schema.fields[title], headings.parse_heading(""), {1: tidy(text)})
        # The table's own decimal mark says nothing about what the user types.
        read_column(
            column, _with_answers(Habits(today), replace(options, decimal={}, amounts={}), title)
        )
        for each in column.findings:
            findings.append(replace(each, row=None, text=f"In the value to fill in: {each.text}"))
        if 1 in column.values:
            fills[title] = column.values[1]
    return fills


def _title_findings(
    layout: Layout, columns: Sequence[Column], options: Options, today: date
) -> list[Finding]:
    findings, day, scale = [], titles.stated_date(layout), titles.stated_scale(layout)
    if day and day != today:
        formats = options.formats or Formats()
        text = f"The title says {formats.day(day)}, but the valuation date is {formats.day(today)}."
        findings.append(note(text))
    money = [each.heading for each in columns if each.target.spec.kind is Kind.MONEY]
    if scale and not all(each.units & {"thousands", "millions"} for each in money):
        answer = options.amounts.get("")
        text = f'The title says "{scale[1][:80]}". ' + (
            f"Amounts were read in {answer}." if answer else "Say how the amounts are written."
        )
        severity = Severity.NOTE if answer else Severity.ERROR
        findings.append(Finding(severity, text, question=Question.AMOUNTS))
    return findings


def _currency_column(layout: Layout, data: Mapping[int, Sequence[Cell]]) -> dict[str, int]:
    """The currencies that a column of their own names, each with its first row."""
    found: dict[str, int] = {}
    for at, heading in enumerate(layout.headings):
        if fold(heading) in ("currency", "ccy", "curr", "currencycode", "wahrung", "devise"):
            for number, row in data.items():
                text = str(row[at]) if at < len(row) else ""
                code = text.upper() if re.fullmatch("[A-Za-z]{3}", text) else ""
                found.setdefault(code or currency_in(text), number)
    return found


def _currency(columns: Sequence[Column], listed_in: dict[str, int], findings: list[Finding]) -> str:
    seen: dict[str, tuple[int | None, str]] = {code: (row, "") for code, row in listed_in.items()}
    for column in columns:
        if column.target.spec.kind is Kind.MONEY:
            signs = {column.heading.currency: None, **column.currencies}
            for currency, row in signs.items():
                seen.setdefault(currency, (row, column.target.title))
    seen.pop("", None)
    named = [each for each in seen if sum(same_money(each, other) for other in seen) == 1]
    if len(named) > 1:
        text = f"The amounts are in {listed(named)}. Convert them to one currency."
        findings.append(error(text, *seen[named[1]]))
    return named[0] if named else ""


def same_money(written: str, currency: str) -> bool:
    """$ and ¥ are read as USD and JPY, but other currencies are written with them too."""
    alike = {"USD": ("CAD", "AUD", "NZD", "HKD", "SGD", "MXN"), "JPY": ("CNY",)}
    return currency in (written, *alike.get(written, ()))
