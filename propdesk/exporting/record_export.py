"""The rent roll and the loans as tables that import again without loss."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from datetime import date
from enum import Enum
from pathlib import Path
from typing import Any

from propdesk.exporting.cell_writer import (
    INPUT_FORMATS,
    exact_text,
    workbook,
    write_cell,
    write_csv,
)
from propdesk.importing.records import export_marks
from propdesk.importing.records.schema import LOANS, RENT_ROLL, Schema
from propdesk.portfolio import Portfolio
from propdesk.portfolio.fields import Record, specs
from propdesk.portfolio.storage import replacing
from propdesk.text.kinds import Kind

NOT_EXPORTED = (
    "The valuation date, the portfolio's and sectors' assumptions and all other data stay in the "
    "portfolio's file. So does what a roll or a stress has done to a market rent that is blank."
)

Row = Sequence[str | float | date]


def _cell(value: Any, kind: Kind, names: Mapping[str, str], decimal: str) -> str | float | date:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if kind is Kind.PROPERTIES:
        return export_marks.joined([names[each] for each in value])
    if kind is Kind.SCHEDULE:
        return "; ".join(f"{each.date}: {exact_text(each.amount, decimal)}" for each in value)
    if kind is Kind.PERCENTS:
        return "; ".join(f"{exact_text(float(f'{each * 100:.15g}'), decimal)}%" for each in value)
    return "" if value is None else str(value) if isinstance(value, Enum) else value


def _rows(portfolio: Portfolio, schema: Schema, decimal: str) -> Iterator[Row]:
    names = {each.id: each.name for each in portfolio.properties}
    marks = {export_marks.HEADING: export_marks.mark(portfolio.made_up)}

    def cells(record: Record) -> dict[str, str | float | date]:
        return {
            spec.title: _cell(getattr(record, spec.name), spec.kind, names, decimal)
            for spec in specs(type(record)).values()
        }

    def of_rent_roll() -> Iterator[dict[str, str | float | date]]:
        # A property's own figures stand once, so that a column of values adds up.
        for each in portfolio.properties:
            first, *rest = [cells(lease) for lease in each.leases] or [{}]
            yield cells(each) | first
            yield from ({schema.key: each.name, **lease} for lease in rest)

    if portfolio.currency:
        marks = {export_marks.CURRENCY: portfolio.currency, **marks}
    yield [*schema.fields, *marks]
    for given in of_rent_roll() if schema is RENT_ROLL else map(cells, portfolio.loans):
        yield [*(given.get(title, "") for title in schema.fields), *marks.values()]


def export_csv(
    portfolio: Portfolio,
    paths: Mapping[str, Path],
    decimal: str = ".",
    check: Callable[[], None] = lambda: None,
) -> None:
    """`paths` are by schema id. If one cannot be written, none is."""
    with ExitStack() as stack:
        for schema in (each for each in (RENT_ROLL, LOANS) if each.id in paths):
            draft = stack.enter_context(replacing(paths[schema.id]))
            write_csv(draft, _rows(portfolio, schema, decimal), decimal)
            check()


def export_workbook(
    portfolio: Portfolio, path: Path, check: Callable[[], None] = lambda: None
) -> None:
    """`check` may raise, to cancel."""
    with replacing(path) as draft, workbook(draft) as book:
        for schema in (RENT_ROLL, LOANS):
            _fill(book, schema, _rows(portfolio, schema, "."), check)


def _fill(book: Any, schema: Schema, rows: Iterable[Row], check: Callable[[], None]) -> None:
    sheet, (headings, *body) = book.add_worksheet(schema.title), rows
    bold = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4"})
    kinds = [each.spec.kind for each in schema.fields.values()]
    kinds += [Kind.TEXT] * (len(headings) - len(kinds))
    styles = [book.add_format({"num_format": INPUT_FORMATS.get(kind, "General")}) for kind in kinds]
    for at, (title, kind) in enumerate(zip(headings, kinds, strict=True)):
        least = 24 if kind in (Kind.TEXT, Kind.PROPERTIES, Kind.CHOICE) else 16
        sheet.set_column(at, at, max(len(str(title)) + 3, least), styles[at])
        write_cell(sheet, 0, at, title, bold)
    for number, row in enumerate(body, 1):
        check()
        for at, cell in enumerate(row):
            if cell != "":
                write_cell(sheet, number, at, cell, styles[at])
    sheet.freeze_panes(1, 1)
