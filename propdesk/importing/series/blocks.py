"""Cutting a sheet into blocks, each with one run of dates and one set of headings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from propdesk.importing.files.cells import as_text
from propdesk.importing.series.figures import figure, holds_figures, is_missing
from propdesk.importing.series.stamps import regularity
from propdesk.importing.series.timelines import Grid, Timeline, is_date_heading, timeline_at


@dataclass(frozen=True, slots=True)
class Block:
    """`rows` hold the data, and `top` what stands between them and the block above.

    Where time runs across from the first column, `top` is what follows the data instead.
    `columns` are all but the dates'. Without a timeline, the block has no dates.
    """

    grid: Grid
    timeline: Timeline | None
    columns: Sequence[int]
    top: Sequence[int]
    rows: Sequence[int]

    @property
    def date_columns(self) -> list[int]:
        return sorted((self.timeline.column, *self.timeline.helpers)) if self.timeline else []

    def has_figures(self, column: int) -> bool:
        return holds_figures(self.grid.columns[column][row] for row in self.rows)


def _figures_in(grid: Grid, columns: range, timeline: Timeline) -> bool:
    rows = list(timeline.stamps)
    return any(holds_figures(grid.columns[at][row] for row in rows) for at in columns)


def _edges(timeline: Timeline) -> tuple[int, int]:
    own = (timeline.column, *timeline.helpers)
    return min(own), max(own)


def _is_jumbled(timeline: Timeline) -> bool:
    """Dates in no order and at no interval belong to a list of records, such as leases."""
    rising = [after >= before for before, after in pairwise(timeline.stamps.values())]
    ordered = max(sum(rising), len(rising) - sum(rising)) >= 0.75 * len(rising)
    unsure = any(each.either_order for each in timeline.stamps.values())
    return not ordered and not unsure and regularity(timeline.stamps) < 0.5


def _overlap(one: Timeline, other: Timeline) -> bool:
    return min(one.stamps) <= max(other.stamps) and min(other.stamps) <= max(one.stamps)


def timelines_in(grid: Grid, start: int) -> list[Timeline]:
    """One for each block that stands beside another."""
    found: list[Timeline] = []
    searched = 0
    for column in range(len(grid.columns)):
        if found and column <= _edges(found[-1])[1]:
            continue
        each = timeline_at(grid, column, start)
        # Prices can look like years or day numbers, so among the values they are not dates.
        if each is None or (each.weak and found and any(c != "" for c in grid.columns[column - 1])):
            continue
        if (column and _is_jumbled(each)) or (found and not _overlap(found[0], each)):
            continue
        between = range(max(_edges(found[-1])[1] + 1, searched) if found else 0, _edges(each)[0])
        searched = between.stop
        if not found or _figures_in(grid, between, found[-1]):
            found.append(each)
        elif len(set(each.stamps.values())) > len(set(found[-1].stamps.values())):
            found[-1] = each
    return found


def blocks_along(grid: Grid, timelines: Sequence[Timeline], start: int) -> Iterator[Block]:
    if not timelines:
        return
    width, edges = len(grid.columns), [_edges(each) for each in timelines]
    cuts = [0, *(left for left, _ in edges[1:]), width]
    if len(timelines) > 1 and not _figures_in(grid, range(edges[-1][1] + 1, width), timelines[-1]):
        if _figures_in(grid, range(edges[0][0]), timelines[0]) and _alike(grid, timelines):
            cuts = [0, *(right + 1 for _, right in edges)]  # each block has its dates last
        else:
            timelines, cuts = timelines[:-1], [*cuts[:-2], width]
    for timeline, (left, right) in zip(timelines, pairwise(cuts), strict=True):
        own = (timeline.column, *timeline.helpers)
        yield from _stacked(grid, timeline, [c for c in range(left, right) if c not in own], start)


def _alike(grid: Grid, timelines: Sequence[Timeline]) -> bool:
    return len({grid.text(max(min(each.stamps) - 1, 0), each.column) for each in timelines}) == 1


def _holds_words(grid: Grid, row: int, columns: Sequence[int]) -> bool:
    cells = [grid.columns[at][row] for at in columns]
    return any(not is_missing(cell) for cell in cells) and not holds_figures(cells)


def _stacked(grid: Grid, timeline: Timeline, columns: list[int], start: int) -> Iterator[Block]:
    """New headings start a block, and so does a title after which the dates start again."""
    stamps = timeline.stamps
    valued = [c for c in columns if holds_figures(grid.columns[c][row] for row in stamps)]
    runs, seen = [[min(stamps)]], {stamps[min(stamps)]}
    for before, row in pairwise(stamps):
        between = range(before + 1, row)
        headed = any(
            is_date_heading(grid.text(at, timeline.column))
            or (_holds_words(grid, at, valued) and not _is_data(grid, at, timeline, valued))
            for at in between
        )
        broken = between and not any(_is_data(grid, at, timeline, valued) for at in between)
        if headed or (broken and stamps[row] in seen and _is_titled(grid, between)):
            runs.append([])
            seen = set()
        runs[-1].append(row)
        seen.add(stamps[row])
    top = 0
    for run, after in zip(runs, (*(each[0] for each in runs[1:]), grid.height), strict=True):
        first, last = run[0], run[-1]
        while first > max(top + 1, start) and _is_data(grid, first - 1, timeline, valued):
            if not any(_holds_words(grid, at, valued) for at in range(top, first - 1)):
                break
            first -= 1
        while last + 1 < after and _is_data(grid, last + 1, timeline, valued, dated=False):
            last += 1
        headings = range(top, first)
        if grid.across and not headings and len(runs) == 1:
            headings = range(last + 1, after)  # the names stand to the right of the values
        yield Block(grid, timeline, columns, headings, range(first, last + 1))
        top = last + 1


def _is_titled(grid: Grid, rows: range) -> bool:
    return any(column[row] != "" for column in grid.columns for row in rows)


def _is_data(
    grid: Grid, row: int, timeline: Timeline, valued: Sequence[int], dated: bool = True
) -> bool:
    """Figures in a row whose date cannot be read. With `dated`, it must try to give one."""
    text = grid.text(row, timeline.column)
    tries = any(map(str.isdigit, text)) and not is_date_heading(text)
    return (tries or not dated) and holds_figures(grid.columns[at][row] for at in valued)


def undated_block(grid: Grid, start: int, insist: bool) -> Block | None:
    """Bare columns of numbers. With `insist`, whatever stands beside them."""
    columns = range(len(grid.columns))
    rows = [
        row
        for row in range(start, grid.height)
        if any(figure(grid.columns[at][row]) for at in columns)
    ]
    if not rows:
        return None
    filled = [
        row
        for row in range(rows[0], rows[-1] + 1)
        if any(as_text(grid.columns[at][row]) for at in columns)
    ]
    block = Block(grid, None, columns, range(rows[0]), filled)
    return None if not insist and any(_may_be_dates(block, at) for at in columns) else block


def _may_be_dates(block: Block, column: int) -> bool:
    """Dates in a spelling that is not known: the rows' order and gaps would be a guess."""
    texts = {block.grid.text(row, column) for row in block.rows}
    dated = sum(any(map(str.isdigit, text)) for text in texts)
    return not block.has_figures(column) and dated * 2 > len(block.rows)
