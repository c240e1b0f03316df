"""Writing a scenario set as CSV or Excel, with every digit, in the layout that is read back."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, Protocol

from propdesk.analytics.arrays import FloatArray
from propdesk.exporting.cell_writer import workbook, write_cell, write_csv
from propdesk.importing.files.cells import MAX_ROWS
from propdesk.importing.scenario_sets.set_columns import (
    SURELY_FRACTIONS,
    SetHeading,
    typical_size,
    write_heading,
)
from propdesk.importing.scenario_sets.set_reader import SERIES_HEADINGS, SERIES_SHEET, Progress
from propdesk.notes import Note, texts
from propdesk.portfolio import InputError
from propdesk.portfolio.economy import MOST_IMPORTED
from propdesk.portfolio.storage import replacing

SET_KINDS = {".csv": "CSV table", ".xlsx": "Excel workbook"}


class Exportable(Protocol):
    """A scenario set. `values` is series × years × scenarios."""

    @property
    def variables(self) -> Sequence[Any]: ...
    @property
    def values(self) -> FloatArray: ...
    @property
    def labels(self) -> Sequence[str]: ...
    @property
    def about(self) -> str: ...
    @property
    def notes(self) -> Sequence[Note]: ...


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in SET_KINDS:
        raise InputError(f"{path.name}: a scenario set's name must end in .csv or .xlsx.")


def write_set(path: Path, scenarios: Exportable, progress: Progress = lambda _: None) -> list[str]:
    """Returns notes. If it fails or is cancelled, an earlier file stays as it was."""
    check_suffix(path)
    as_csv, notes = path.suffix.lower() == ".csv", []
    if not as_csv and scenarios.values[0].size >= MAX_ROWS:
        raise InputError(
            f"{path.name}: the set has {scenarios.values[0].size:,} rows, more than Excel takes. "
            "Write a CSV file, or use fewer scenarios or years."
        )
    with replacing(path, backup=True) as draft:
        (_write_csv if as_csv else _write_workbook)(draft, scenarios, progress)
    if as_csv:
        notes.append("A CSV file holds no long-run means or notes; an Excel workbook keeps both.")
    if scenarios.values.size > MOST_IMPORTED or scenarios.values[0].size >= MAX_ROWS:
        notes.append("The set is larger than propdesk can import again.")
    return [f"Wrote {path.name}: {scenarios.about}.", *notes]


def _headings(scenarios: Exportable) -> list[str]:
    series = (
        SetHeading(
            each.name,
            each.role,
            each.sector,
            each.country,
            each.derived,
            typical_size(own) > SURELY_FRACTIONS or "%" in each.name,
        )
        for each, own in zip(scenarios.variables, scenarios.values, strict=True)
    )
    return ["Scenario", "Year", *map(write_heading, series)]


def _rows(
    scenarios: Exportable, progress: Progress
) -> Iterator[tuple[str | int, int, list[float]]]:
    count = scenarios.values.shape[2]
    for at in range(count):
        progress(at / count)
        for year, values in enumerate(scenarios.values[:, :, at].T.tolist()):
            yield scenarios.labels[at] if scenarios.labels else at + 1, year, values


def _write_csv(path: Path, scenarios: Exportable, progress: Progress) -> None:
    headings = _headings(scenarios)
    rows = ((label, year, *values) for label, year, values in _rows(scenarios, progress))
    write_csv(
        path, chain([headings], rows), mark=not "".join((*headings, *scenarios.labels)).isascii()
    )


def _write_workbook(path: Path, scenarios: Exportable, progress: Progress) -> None:
    with workbook(path, streaming=True) as book:
        _fill(book, scenarios, progress)


def _fill(book: Any, scenarios: Exportable, progress: Progress) -> None:
    percent = book.add_format({"num_format": "0.00%"})
    sheet = _sheet(book, "Scenarios", _headings(scenarios))
    for row, (label, year, values) in enumerate(_rows(scenarios, progress), 1):
        write_cell(sheet, row, 0, label)
        write_cell(sheet, row, 1, year)
        for column, value in enumerate(values, 2):
            write_cell(sheet, row, column, value, percent)
    sheet = _sheet(book, SERIES_SHEET, SERIES_HEADINGS)
    sheet.set_column(0, 0, 32)
    for row, each in enumerate(scenarios.variables, 1):
        write_cell(sheet, row, 0, each.name)
        write_cell(sheet, row, 1, each.mean, percent)
        write_cell(sheet, row, 2, "Yes" if each.derived else "No")
    sheet = _sheet(book, "Notes", ["Notes"])
    sheet.set_column(0, 0, 120, book.add_format({"text_wrap": True}))
    for row, note in enumerate((f"{scenarios.about}.", *texts(scenarios.notes)), 1):
        write_cell(sheet, row, 0, note)


def _sheet(book: Any, name: str, headings: Sequence[str]) -> Any:
    sheet, bold = book.add_worksheet(name), book.add_format({"bold": True, "bottom": 1})
    sheet.freeze_panes(1, 0)
    for column, heading in enumerate(headings):
        sheet.set_column(column, column, min(len(heading), 40) + 3)
        write_cell(sheet, 0, column, heading, bold)
    return sheet
