"""Reading a scenario set: Scenario, Year, then a column for each series."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from propdesk.analytics.arrays import FloatArray
from propdesk.importing.files.cells import MAX_ROWS, Cell, Source, as_text, column_letter
from propdesk.importing.files.sources import open_bytes
from propdesk.importing.files.workbooks import is_workbook
from propdesk.importing.scenario_sets.set_columns import (
    CellError,
    Numbers,
    SetHeading,
    as_fractions,
    read_column,
    read_heading,
)
from propdesk.importing.scenario_sets.set_layout import Layout, cell_at, find_layout
from propdesk.importing.series.roles import role_of
from propdesk.portfolio import InputError, Role
from propdesk.portfolio.economy import MOST_IMPORTED, ImportedSeries, ImportedSet
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.storage import read_bytes
from propdesk.text.numbers import written
from propdesk.text.words import fold, listed

# The sheet that an exported workbook adds, for what the table of scenarios cannot hold.
SERIES_SHEET, SERIES_HEADINGS = "Series", ("Series", "Long-run mean", "Derived")
MOST_SERIES = 200
_WEIGHTS = re.compile(r"(scenario)?(probability|prob|weight|likelihood)")

Progress = Callable[[float], None]


def read_set(path: Path, progress: Progress = lambda _: None) -> ImportedSet:
    source = _opened(path)
    layout = _series_only(find_layout(source))
    headings = _headings(layout)
    progress(0.5)
    numbers: dict[int, Numbers] = {}
    rows = [layout.sheet.rows[at] for at in layout.rows.ravel().tolist()]
    for column, heading in headings.items():
        with _about(layout, heading.name):
            numbers[column] = read_column([cell_at(row, column) for row in rows])
        progress(0.5 + 0.2 * len(numbers) / len(headings))
    values, number_notes = _fractions(layout, headings, numbers)
    extras, series = _extras(source), []
    for heading, own in zip(headings.values(), values, strict=True):
        stated = {key: getattr(heading, key) for key in ("name", "role", "sector", "country")}
        stated |= {"derived": heading.derived, **extras.get(same_name(heading.name), {})}
        with _about(layout, heading.name):
            series.append(ImportedSeries.build({**stated, "paths": ImportedSeries.written(own)}))
        progress(0.7 + 0.3 * len(series) / len(headings))
    numbered = all(_is_number(label, at) for at, label in enumerate(layout.labels, 1))
    notes = [
        *(each.text for each in source.findings),
        *layout.notes,
        *number_notes,
        *_value_notes(layout, series, values),
        *[f'The long-run means come from the sheet "{SERIES_SHEET}".'] * bool(extras),
    ]
    return ImportedSet.build(
        {
            "name": path.name,
            "series": series,
            "labels": () if numbered else [label[:500] for label in layout.labels],
            "notes": [f"{path.name}: {note}" for note in notes],
        }
    )


def _is_number(label: str, number: int) -> bool:
    """In the digits of any script."""
    return label.isdecimal() and len(label) == len(str(number)) and int(label) == number


def _too_large(name: str) -> InputError:
    return InputError(
        f"{name} is too large: scenarios × years × series may come to {MOST_IMPORTED:,} numbers. "
        "Use fewer of them."
    )


def _opened(path: Path) -> Source:
    """Cells take far more memory than their text, so they are counted first."""
    data = read_bytes(path)
    if not is_workbook(data) and max(map(data.count, b"\t;,|")) > MOST_IMPORTED + MAX_ROWS:
        raise _too_large(path.name)
    return open_bytes(data, path.name)


def _series_only(layout: Layout) -> Layout:
    """Without the columns that hold remarks, row numbers or equal weights."""
    columns, notes = dict(layout.columns), list(layout.notes)
    order = np.sort(layout.rows, axis=None).tolist()
    for column, title in layout.columns.items():
        cells = [cell_at(layout.sheet.rows[at], column) for at in order]
        if _WEIGHTS.fullmatch(fold(title)):
            if len(set(cells) - {""}) > 1:
                raise InputError(
                    f'{layout.place}, "{title}": the scenarios must be equally likely. Remove the '
                    "column, and repeat each scenario in proportion to its weight."
                )
        elif not (_are_remarks(title, cells) if title else _are_row_numbers(cells)):
            continue
        del columns[column]
        named = f' ("{title}")' if title else ""
        notes.append(f"Column {column_letter(column)}{named} is no series, and was left out.")
    return replace(layout, columns=columns, notes=notes)


def _are_remarks(title: str, cells: Sequence[Cell]) -> bool:
    return not any(map(written, cells)) and role_of(title)[0] is Role.NONE


def _are_row_numbers(cells: Sequence[Cell]) -> bool:
    return any(
        all(as_text(cell) == str(number) for number, cell in enumerate(cells, first))
        for first in (0, 1)
    )


@contextmanager
def _about(layout: Layout, name: str) -> Iterator[None]:
    """Give a message the series, and the row if it has one."""
    try:
        yield
    except CellError as error:
        raise InputError(f"{layout.place}, {_cell(layout, error.at, name)}: {error}") from None
    except InputError as error:
        raise InputError(f'{layout.place}, "{name[:80]}": {error}') from None


def _cell(layout: Layout, at: int, name: str) -> str:
    year, scenario = divmod(at, len(layout.labels))
    return (
        f'row {layout.rows.flat[at] + 1}, "{name}" in scenario {layout.labels[scenario]}, '
        f"year {layout.first_year + year}"
    )


def _headings(layout: Layout) -> dict[int, SetHeading]:
    if not 0 < len(layout.columns) <= MOST_SERIES:
        raise InputError(
            f"{layout.place} has {len(layout.columns)} series. After Scenario and Year, give it "
            f"from 1 to {MOST_SERIES} columns, one for each series."
        )
    if layout.rows.size * len(layout.columns) > MOST_IMPORTED:
        raise _too_large(layout.place)
    headings = {}
    for column, title in layout.columns.items():
        if not title:
            raise InputError(
                f"{layout.place}: column {column_letter(column)} has values but no heading, so "
                "the set is ragged. Name that series, or remove the values."
            )
        with _about(layout, title):
            headings[column] = read_heading(title)
    names = Counter(same_name(each.name) for each in headings.values())
    if twice := next((each for each in headings.values() if names[same_name(each.name)] > 1), None):
        raise InputError(f'{layout.place} has two columns named "{twice.name}". Rename one.')
    return headings


def _fractions(
    layout: Layout, headings: dict[int, SetHeading], numbers: dict[int, Numbers]
) -> tuple[list[FloatArray], list[str]]:
    beside_percent = any(
        own.in_percent and not headings[at].fractions for at, own in numbers.items()
    )
    values: list[FloatArray] = []
    percent, fractions, commas = list[str](), list[str](), list[str]()
    for column, heading in headings.items():
        own, name = numbers[column], f'"{heading.name}"'
        with _about(layout, heading.name):
            found, in_percent = as_fractions(
                own, heading, layout.columns[column], beside_percent=beside_percent
            )
        values.append(found.reshape(layout.rows.shape))
        if own.bare.any() and (in_percent or beside_percent or "%" in heading.name):
            (percent if in_percent else fractions).append(name)
        commas += [name] * own.comma
    readings = {
        "as percent, so that 2.5 is 2.5%": percent,
        "as fractions, so that 0.025 is 2.5%": fractions,
        "with a decimal comma": commas,
    }
    return values, [f"Read {how}: {listed(names, 8)}." for how, names in readings.items() if names]


def _value_notes(
    layout: Layout, series: list[ImportedSeries], values: list[FloatArray]
) -> Iterator[str]:
    pairs = list(zip(series, values, strict=True))
    if uneven := [f'"{each.name}"' for each, own in pairs if np.ptp(own[0]) > 1e-12]:
        yield (
            f"The scenarios do not share one starting value of {listed(uneven)}. Check that year "
            f"{layout.first_year} is the start, and not the first year projected."
        )
    for each, own in pairs:
        if each.role is not Role.NONE and abs(own.flat[at := int(np.abs(own).argmax())]) >= 1:
            yield f"Check {_cell(layout, at, each.name)}, which is {own.flat[at]:.0%}."


def _extras(source: Source) -> dict[str, dict[str, object]]:
    """By name, each series' long-run mean and whether it was derived."""
    return {
        same_name(as_text(row[0])): {"mean": row[1], "derived": cell_at(row, 2) == "Yes"}
        for sheet in source.sheets
        if sheet.name == SERIES_SHEET and tuple(sheet.rows[0][:3]) == SERIES_HEADINGS
        for row in sheet.rows[1:]
        if isinstance(cell_at(row, 1), float)
    }
