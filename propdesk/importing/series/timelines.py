"""A sheet turned so that time runs down, and the columns that hold its dates."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from propdesk.importing.files.cells import Cell, Range, Sheet, as_text, column_letter
from propdesk.importing.series.roles import words_of
from propdesk.importing.series.stamps import (
    Part,
    Stamp,
    Stamps,
    numbered_dates,
    part_of,
    stamp_of,
    stamped,
    whole_number,
    year_of,
)
from propdesk.portfolio.periods import Frequency
from propdesk.text.numbers import written
from propdesk.text.words import listed

_MONTH = r"months?|mon|mm|m|monat|maand|mois|mes"
_QUARTER = r"quarters?|qtr|q|quartal|kwartaal|trimestre"
_DAY = r"day|dd|d|tag|dag|jour"
_TIME = re.compile(
    rf"(\w+ )?(dates?|datum|fecha|periods?|perioden?|time|zeit|years?|yr|jahr|jaar|annee|yyyy\w*"
    rf"|week|day|{_MONTH}|{_QUARTER})( end\w*| start\w*| beginning| period| changed| fraction)?"
)
_OTHER_DATES = re.compile(
    r"(\w+ ){0,2}(releas|updat|publi[sc][ha]|revis|vintage|realtime|extract)\w*( \w+)?$"
)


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


@dataclass(frozen=True, slots=True)
class Timeline:
    """The period of each row. `reading` says how the cells were taken, where that is a guess."""

    column: int
    stamps: Stamps
    helpers: tuple[int, ...] = ()
    reading: str = ""
    # Whether only bare numbers under no telling heading suggest it.
    weak: bool = False


def is_date_heading(text: str) -> bool:
    words = words_of(text)
    return bool(_TIME.fullmatch(words)) and not re.match(r"\d|.$", words)


def mentions_dates(sheet: Sheet) -> bool:
    return any(is_date_heading(as_text(cell)) for row in sheet.rows[:30] for cell in row[:30])


def _filled(grid: Grid, column: int, start: int) -> dict[int, Cell]:
    cells = grid.columns[column]
    return {row: cells[row] for row in range(start, len(cells)) if cells[row] != ""}


def _above(grid: Grid, column: int, row: int) -> list[str]:
    """The words just above a cell, the nearest first."""
    cells = (grid.columns[column][at] for at in reversed(range(max(row - 3, 0), row)))
    return [cell for cell in cells if isinstance(cell, str) and cell]


def _heading(grid: Grid, column: int, row: int) -> str:
    return words_of(next(iter(_above(grid, column, row)), ""))


def timeline_at(grid: Grid, column: int, start: int = 0, chosen: bool = False) -> Timeline | None:
    """The dates in a column from row `start` down. If the user chose it, any will do."""
    cells = _filled(grid, column, start)
    plain = {row: stamp for row, cell in cells.items() if (stamp := stamp_of(cell))}
    if fiscal := _fiscal_years(cells, len(plain)):
        return Timeline(column, fiscal, reading="the year in which it starts")
    numbers = {row: cell for row, cell in cells.items() if row not in plain and written(cell)}
    if not plain and not numbers:
        return None
    first = min((*plain, *numbers))
    if not chosen and column and _OTHER_DATES.match(_heading(grid, column, first)):
        return None
    headed = chosen or any(map(is_date_heading, _above(grid, column, first)))
    years = {row: year for row, cell in numbers.items() if (year := year_of(cell))}
    years |= {row: each.year for row, each in plain.items() if each.frequency is Frequency.ANNUAL}
    mostly_years = len(years) >= 0.8 * (len(plain) + len(numbers))
    if mostly_years and (found := _beside(grid, column, years, start)):
        return found
    stamps = _carried(cells, plain, years)
    if (plain or len(stamps) > len(years)) and len(stamps) >= len(numbers):
        stamps = _with_numbered(stamps, numbers, grid.from_1904)
        top, bottom = min(stamps), max(stamps)
        dense = len(stamps) * 2 >= sum(top <= row <= bottom for row in cells)
        if chosen or (dense and (headed or len(set(stamps.values())) > 1)):
            weak = len(stamps) == len(years) and not headed
            return Timeline(column, _as_quarters(cells, stamps), weak=weak)
    stamps, reading = numbered_dates(numbers, headed, grid.from_1904)
    if not stamps:
        return None
    return Timeline(column, dict(sorted((stamps | plain).items())), (), reading, not headed)


def _with_numbered(stamps: Stamps, numbers: Mapping[int, Cell], from_1904: bool) -> Stamps:
    """Among written dates, a whole number is one that lost its format."""
    texts = {row: as_text(cell) for row, cell in numbers.items()}
    more = {
        row: each
        for row, text in texts.items()
        if text.isdecimal() and (each := whole_number(text, from_1904=from_1904))
    }
    return dict(sorted((more | stamps).items()))


def _carried(cells: Mapping[int, Cell], plain: Stamps, years: Mapping[int, int]) -> Stamps:
    """A month or quarter without a year has the one last given above it."""
    stamps, year = {}, None
    for row, cell in cells.items():
        stamp = plain.get(row) or (Stamp(Frequency.ANNUAL, years[row]) if row in years else None)
        if stamp:
            year = stamp.year
        elif year and isinstance(cell, str) and (part := part_of(cell)) and part[0].months < 12:
            stamp = stamped(year, part)
        if stamp:
            stamps[row] = stamp
    return stamps


def _fiscal_years(cells: Mapping[int, Cell], dated: int) -> Stamps:
    """2019/20 and 2019-2020. One alone could be a month, as 2011-12 is."""
    stamps = {}
    for row, cell in cells.items():
        found = isinstance(cell, str) and re.fullmatch(
            r"(?:FY ?)?(\d{4}) ?[-–/] ?(\d\d)?(\d\d)", cell
        )
        if found and (int(found[1]) + 1) % 100 == int(found[3]) and year_of(found[1]):
            stamps[row] = Stamp(Frequency.ANNUAL, int(found[1]))
    return stamps if len(set(stamps.values())) > 1 and len(stamps) >= dated else {}


def _as_quarters(cells: Mapping[int, Cell], stamps: Stamps) -> Stamps:
    """2019:4 followed by 2020:1 counts quarters."""
    short = all(re.fullmatch(r"\d{4}\W[1-4]|[1-4]\W\d{4}", as_text(cells[row])) for row in stamps)
    if not short or len({each.year for each in stamps.values()}) < 2:
        return stamps
    return {row: each._replace(frequency=Frequency.QUARTERLY) for row, each in stamps.items()}


def _counts(cells: Mapping[int, Cell], most: int) -> dict[int, int]:
    texts = {row: as_text(cell) for row, cell in cells.items()}
    numbers = {row: int(text) for row, text in texts.items() if text.isdecimal() and len(text) < 3}
    fits = all(0 < each <= most for each in numbers.values())
    return numbers if fits and len(numbers) == sum(map(bool, map(written, cells.values()))) else {}


def _parts(grid: Grid, column: int, start: int, years: Mapping[int, int]) -> dict[int, Part]:
    cells = _filled(grid, column, start)
    named = {row: part for row, c in cells.items() if isinstance(c, str) and (part := part_of(c))}
    if sum(part[0] is not Frequency.ANNUAL for part in named.values()) * 2 > len(cells):
        return named
    numbers = _counts(cells, 12)
    if not numbers:
        return {}
    heading = _heading(grid, column, min(numbers))
    repeats = len(set(years.values())) * 1.5 <= len(numbers)
    if re.fullmatch(_MONTH, heading):
        frequency = Frequency.MONTHLY
    elif re.fullmatch(_QUARTER, heading) or (repeats and (not heading or "period" in heading)):
        frequency = Frequency.QUARTERLY if max(numbers.values()) <= 4 else Frequency.MONTHLY
    else:
        return {}
    return {row: (frequency, number) for row, number in numbers.items()}


def _beside(grid: Grid, column: int, years: Mapping[int, int], start: int) -> Timeline | None:
    """Years, which may be given only where they change, beside months or quarters, and days."""
    for side in (1, -1):
        if not 0 <= column + side < len(grid.columns):
            continue
        if not (parts := _parts(grid, column + side, start, years)):
            continue
        days, helpers = dict[int, int](), [column + side]
        if 0 <= (outer := column + 2 * side) < len(grid.columns) and re.fullmatch(
            _DAY, _heading(grid, outer, min(parts))
        ):
            days = _counts(_filled(grid, outer, start), 31)
            helpers.append(outer)
        stamps, year = {}, None
        for row in sorted({*years, *parts}):
            year = years.get(row, year)
            if year and row in parts and row in days:
                stamps[row] = Stamp(Frequency.DAILY, year, parts[row][1], days[row])
            elif year and row in parts and (stamp := stamped(year, parts[row])):
                stamps[row] = stamp
            elif year and grid.columns[column + side][row] == "":
                stamps[row] = Stamp(Frequency.ANNUAL, year)
        if stamps:
            return Timeline(column, stamps, tuple(helpers))
    return None
