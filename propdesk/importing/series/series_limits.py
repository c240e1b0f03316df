"""How many series and observations a table may hold, counted before it is read."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from propdesk.importing.files.cells import Cell, Sheet, column_letter
from propdesk.importing.findings import Finding, Remedy, error
from propdesk.importing.series.blocks import timelines_in
from propdesk.importing.series.found import SeriesOptions
from propdesk.importing.series.timelines import Timeline, grid_of, mentions_dates
from propdesk.portfolio.series import MAX_OBSERVATIONS

MAX_SERIES = 20_000

_SAMPLE_ROWS, _SAMPLE_COLUMNS = 100, 100


def too_many_series(count: int, place: str = "") -> Finding:
    text = (
        f"It has at least {count:,} series, and the limit is {MAX_SERIES:,}. "
        "Keep those that you need, or split it."
    )
    return error(text, None, place, Remedy.SHEET)


def beyond_limits(sheets: Sequence[Sheet], options: SeriesOptions) -> Iterator[Finding]:
    """What the layout of a few rows, and a count of the rest, put beyond doubt."""
    if sum(len(each.rows) for each in sheets) <= MAX_SERIES:
        return
    total = 0
    for sheet in sheets:
        series, observations = _least_held(sheet, options)
        total += series
        for column, count in observations.most_common(1):
            if count > MAX_OBSERVATIONS:
                place = f'sheet "{sheet.name}", ' * bool(sheet.name)
                text = (
                    f"It has {count:,} observations, and the limit for a series is "
                    f"{MAX_OBSERVATIONS:,}. Keep the latest, or one for each day or month."
                )
                yield error(text, None, f"{place}column {column_letter(column)}")
    if total > MAX_SERIES:
        yield too_many_series(total)


def _is_number(cell: Cell) -> bool:
    """Rough, as reading every cell properly is the work that is to be spared."""
    if isinstance(cell, str):
        return cell.strip("+-% ").replace(".", "").replace(",", "").isdecimal()
    return isinstance(cell, float)


def _sample(sheet: Sheet) -> Sheet:
    """Runs of rows from the top, the middle and the end, in which dates keep their steps."""
    count = len(sheet.rows)
    starts = (0, count // 2, max(count - _SAMPLE_ROWS, 0))
    kept = sorted({at for start in starts for at in range(start, min(start + _SAMPLE_ROWS, count))})
    return replace(sheet, rows=[sheet.rows[at][:_SAMPLE_COLUMNS] for at in kept], merged=())


def _least_held(sheet: Sheet, options: SeriesOptions) -> tuple[int, Counter[int]]:
    """The fewest series that a sheet holds, and the observations of columns that may be long."""
    sample = _sample(sheet)
    if not any(sample.rows):
        return 0, Counter()
    grid = grid_of(sample)
    down = [] if options.undated else timelines_in(grid, 0)
    if not options.date_column and all(each.weak for each in down):
        across = [each for each in timelines_in(grid.turned(), 0) if each.column < _SAMPLE_ROWS]
        if across:
            first, rows = min(across[0].stamps), sheet.rows[across[0].column + 1 :]
            return sum(any(map(_is_number, row[first:])) for row in rows), Counter()
    if down and not options.date_column:
        return _down(sheet, down[0])
    bare = options.undated or not (down or mentions_dates(sheet))
    return 0, _numbers_by_column(sheet.rows if bare else (), ())


def _down(sheet: Sheet, timeline: Timeline) -> tuple[int, Counter[int]]:
    """In long form a date has a row for each series, and otherwise one row."""
    own = (timeline.column, *timeline.helpers)
    dated = [row for row in sheet.rows if len(row) > max(own) and all(row[at] != "" for at in own)]
    rows_of_date = Counter(tuple(row[at] for at in own) for row in dated)
    most = max(rows_of_date.values(), default=0)
    one_row_each = len(rows_of_date) > 0.9 * len(dated)
    return most, _numbers_by_column(dated if one_row_each else (), own)


def _numbers_by_column(rows: Sequence[Sequence[Cell]], dates: Sequence[int]) -> Counter[int]:
    """As far as the first column that has too many."""
    counts: Counter[int] = Counter()
    for at in range(max(map(len, rows)) if len(rows) > MAX_OBSERVATIONS else 0):
        if at not in dates:
            counts[at] = sum(len(row) > at and _is_number(row[at]) for row in rows)
            if counts[at] > MAX_OBSERVATIONS:
                break
    return counts
