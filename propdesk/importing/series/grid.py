"""A sheet as a rectangle in which time runs down, whichever way it runs in the file."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from propdesk.importing.files.cells import Cell, Range, Sheet, as_text, column_letter
from propdesk.portfolio.formats import listed
from propdesk.text.numbers import written


@dataclass(frozen=True, slots=True)
class Grid:
    """With `across`, its rows are the sheet's columns."""

    columns: Sequence[Sequence[Cell]]
    merged: Sequence[Range] = ()
    across: bool = False
    from_1904: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()

    @property
    def height(self) -> int:
        return len(self.columns[0])

    def text(self, row: int, column: int) -> str:
        return as_text(self.columns[column][row])

    def turned(self) -> Grid:
        merged = [((left, top), (right, low)) for (top, left), (low, right) in self.merged]
        hidden = (self.hidden_columns, self.hidden_rows)
        return Grid(_transposed(self.columns), merged, not self.across, self.from_1904, *hidden)

    def without(self, rows: Collection[int]) -> Grid:
        blanked = [["" if at in rows else c for at, c in enumerate(each)] for each in self.columns]
        return replace(self, columns=blanked)

    def cell_name(self, row: int, column: int) -> str:
        row, column = (column, row) if self.across else (row, column)
        return f"{column_letter(column)}{row + 1}"

    def column_name(self, column: int) -> str:
        return f"Row {column + 1}" if self.across else f"Column {column_letter(column)}"

    def rows_named(self, rows: Sequence[int]) -> str:
        """Such as "rows 1 to 4 and 9", as the sheet has them."""
        return _named(rows, self.across)

    def columns_named(self, columns: Sequence[int]) -> str:
        return _named(columns, not self.across)


def _named(places: Sequence[int], lettered: bool) -> str:
    runs: list[list[str]] = []
    for before, place in zip((None, *places), places, strict=False):
        if before != place - 1:
            runs.append([])
        runs[-1].append(column_letter(place) if lettered else str(place + 1))
    parts = [p for run in runs for p in (run if len(run) < 3 else [f"{run[0]} to {run[-1]}"])]
    return f"{'column' if lettered else 'row'}{'s' * (len(places) > 1)} {listed(parts)}"


def grid_of(sheet: Sheet) -> Grid:
    rows = _at_spaces(_rejoined(sheet)) if sheet.delimiter else sheet.rows
    width = max(map(len, rows))
    padded = [[*map(_clipped, row), *[""] * (width - len(row))] for row in rows]
    hidden = (sheet.hidden_rows, sheet.hidden_columns)
    return Grid(_transposed(padded), sheet.merged, False, sheet.from_1904, *hidden)


def _clipped(cell: Cell) -> Cell:
    """No name is kept longer, and patterns take long on a text without end."""
    return cell[:500] if isinstance(cell, str) else cell


def _transposed(lines: Sequence[Sequence[Cell]]) -> list[Sequence[Cell]]:
    """One call of zip on a large table would freeze the window."""
    return [[line[at] for line in lines] for at in range(len(lines[0]))]


def _rejoined(sheet: Sheet) -> Sequence[Sequence[Cell]]:
    """One column with decimal commas, under one heading, was split as if it were two."""
    lines = [",".join(map(as_text, row)) for row in sheet.rows]
    numbers = all(re.fullmatch(r"(-?\d{1,3}(,\d+)?%?)?", line) for line in lines[1:])
    if sheet.delimiter == "," and len(sheet.rows[0]) == 1 and numbers:
        return [[line] for line in lines]
    return sheet.rows


def _at_spaces(rows: Sequence[Sequence[Cell]]) -> Sequence[Sequence[Cell]]:
    """Columns that only spaces keep apart have no delimiter to split them at."""
    if any(len(row) > 1 for row in rows):
        return rows
    lines = [as_text(row[0]) if row else "" for row in rows]
    split = [_words(line) for line in lines]
    widths = [len(row) for row in split if len(row) > 1]
    if len(widths) * 2 <= sum(map(bool, lines)):
        return rows
    width = max(widths)
    return [
        line.split() if len(row) == 1 and len(line.split()) in (width, width + 1) else row
        for line, row in zip(lines, split, strict=True)
    ]


def _words(line: str) -> list[Cell]:
    words = line.split()
    is_figures = len(words) > 1 and any(map(str.isdigit, words[0])) and written(line) is None
    if not is_figures or not all(written(word) or len(word) < 3 for word in words[1:]):
        return [line]
    return list(words) if any(map(written, words[1:])) else [line]
