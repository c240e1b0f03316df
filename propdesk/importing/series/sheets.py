"""The tracks of one sheet, in whichever direction its time runs, less its projections."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from propdesk.importing.files.cells import Sheet, as_text, column_letter
from propdesk.importing.findings import Finding, Remedy, note
from propdesk.importing.series.blocks import Block, blocks_along, timelines_in, undated_block
from propdesk.importing.series.figures import figure
from propdesk.importing.series.found import SeriesOptions
from propdesk.importing.series.frequencies import When, dated_rows
from propdesk.importing.series.labels import Headings, read_headings
from propdesk.importing.series.roles import words_of
from propdesk.importing.series.timelines import Grid, grid_of, timeline_at
from propdesk.importing.series.tracks import Track, tracks_in, with_dates_carried
from propdesk.portfolio.periods import Frequency, first_day, period_text
from propdesk.text.words import fold, listed

_PAST = r"actuals?|histor(y|ic|ical)|outturns?|observed|realised|realized|ist|realisatie"
_FUTURE = (
    r"projections?|projected|forecasts?|outlook|scenario|baseline|adverse|stress"
    r"|prognosen?|projektion|raming|pr[ée]visions?"
)
_LABEL = re.compile(rf"(\w+ ){{0,3}}?((?P<past>{_PAST})|{_FUTURE})( \w+){{0,3}}")
_LONGEST_LABEL = 60

_LAYOUT = (Remedy.HEADING_ROW, Remedy.DATE_COLUMN)


def _says_projected(text: str) -> bool | None:
    """None if it says neither that nor the opposite."""
    found = _LABEL.fullmatch(words_of(text)) if 0 < len(text) <= _LONGEST_LABEL else None
    return None if found is None else found["past"] is None


def _under_labels(grid: Grid, whens: Mapping[int, When]) -> dict[int, str]:
    """A row with no figures, such as "Projections", speaks for the rows below it."""
    projected, label, top = {}, "", min(whens)
    labels = {}
    for row in range(max(whens)):
        if row not in whens and not any(figure(column[row]) for column in grid.columns):
            text = " ".join(filter(None, (grid.text(row, at) for at in range(len(grid.columns)))))
            if _says_projected(text) is not None:
                labels[row] = text
    # Above all the dates it is the table's title, unless history is marked further down.
    marks_history = any(row > top and not _says_projected(text) for row, text in labels.items())
    for row in sorted({*whens, *labels}):
        if row in labels:
            counts = _says_projected(labels[row]) and (row > top or marks_history)
            label = labels[row] if counts else ""
        elif label:
            projected[row] = label
    return projected


def _beside_labels(block: Block, whens: Mapping[int, When]) -> Iterator[dict[int, str]]:
    """A column may say of each row, or of the first of a run, whether it is actual."""
    for at in block.columns:
        cells = block.grid.columns[at]
        first = next((cells[row] for row in whens if cells[row] != ""), None)
        if not isinstance(first, str) or _says_projected(first) is None:
            continue
        verdicts = {cell: _says_projected(str(cell)) for cell in {cells[row] for row in whens}}
        projected, label = {}, ""
        for row in whens:
            if cells[row] != "":
                label = str(cells[row]) if verdicts[cells[row]] else ""
            if label:
                projected[row] = label
        yield projected


def projected_rows(
    block: Block, whens: Mapping[int, When], kept: bool
) -> tuple[set[int], list[Finding]]:
    """The rows to leave out, among all that share the block's column of dates.

    Projections that overlap the history are series of their own, and stay.
    """
    if not whens:
        return set(), []
    marked = (_under_labels(block.grid, whens), *_beside_labels(block, whens))
    projected = next(filter(None, marked), None)
    if not projected:
        return set(), []
    days = {row: first_day(period, frequency) for row, (frequency, period) in whens.items()}
    first = min(projected, key=days.__getitem__)
    history = [day for row, day in days.items() if row not in projected]
    if history and max(history) >= days[first]:
        return set(), []
    frequency, period = whens[first]
    rows = block.grid.rows_named(sorted(projected))
    which = f'{rows} ("{projected[first]}"), from {period_text(period, frequency)}'
    if kept or not history:
        return set(), [note(f"Read, though they are projections and not history: {which}.")]
    text = f"Left out, as projections and not history: {which}."
    return set(projected), [note(text, None, "", Remedy.PROJECTIONS)]


@dataclass(slots=True)
class Harvest:
    """`credit` is what the sheet says of itself: its title and its source."""

    tracks: list[Track] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    credit: list[str] = field(default_factory=list)

    @property
    def size(self) -> int:
        """A question about the dates shows that there are some."""
        asked = sum(each.question is not None for each in self.findings)
        return asked + sum(bool(figure(e.cell)) for each in self.tracks for e in each.entries)


class _Dates(NamedTuple):
    """The period of each row, and the periods that are left out as projections."""

    whens: Mapping[int, When]
    projected: Collection[When] = ()


def _column_called(grid: Grid, name: str, heading_row: int | None) -> int | None:
    rows = range(min(grid.height, 60)) if heading_row is None else [heading_row]
    columns = range(len(grid.columns))
    wanted = name.strip().upper()
    lettered = [at for at in columns if wanted in (column_letter(at), str(at + 1))]
    headed = (at for row in rows for at in columns if fold(grid.text(row, at)) == fold(name) != "")
    return next(iter(lettered), None) if lettered else next(headed, None)


def dated_tracks(sheet: Sheet, options: SeriesOptions) -> Harvest:
    grid = grid_of(sheet)
    heading_row = None if options.heading_row is None else options.heading_row - 1
    start = 0 if heading_row is None else heading_row + 1
    if start >= grid.height:
        return Harvest()
    if options.date_column:
        column = _column_called(grid, options.date_column, heading_row)
        chosen = None if column is None else timeline_at(grid, column, start, chosen=True)
        blocks = list(blocks_along(grid, [chosen] if chosen else [], start))
        return _harvest(blocks, heading_row, options)
    timelines = timelines_in(grid, start)
    down = _harvest(list(blocks_along(grid, timelines, start)), heading_row, options)
    if down.size and max(len(each.stamps) for each in timelines) >= len(grid.columns):
        return down
    grid = grid.turned()
    if heading_row is None:
        timelines = timelines_in(grid, 0)
    else:
        timelines = list(filter(None, [timeline_at(grid, heading_row)]))
    across = _harvest(list(blocks_along(grid, timelines, 0)), None, options)
    return across if across.size > down.size else down


def undated_tracks(sheet: Sheet, options: SeriesOptions) -> Harvest:
    block = undated_block(grid_of(sheet), options.heading_row or 0, bool(options.date_column))
    heading_row = None if options.heading_row is None else options.heading_row - 1
    return _harvest([block] if block else [], heading_row, options)


def _harvest(blocks: Sequence[Block], heading_row: int | None, options: SeriesOptions) -> Harvest:
    harvest, above, used = Harvest(), Headings(), set[int]()
    dated: dict[int, _Dates] = {}
    for block in blocks:
        headings = read_headings(block, heading_row)
        if not headings.labels:
            continue
        if not headings.rows and headings.labels.keys() <= above.labels.keys():
            headings = replace(above, rows=(), titles=headings.titles)
        above = headings
        dates = _dates(block, options, dated, harvest.findings)
        own = {row: dates.whens[row] for row in block.rows if row in dates.whens}
        whens = with_dates_carried(block, headings, own)
        if not whens:
            continue
        used.update(block.rows, headings.rows)
        history = {row: when for row, when in whens.items() if when not in dates.projected}
        if not history:
            continue
        headings = _visible_first(block.grid, headings, harvest.findings)
        tracks, left_out = tracks_in(block, headings, history)
        harvest.credit = harvest.credit or list(headings.titles[:1])
        harvest.tracks += [replace(t, contexts=(*t.contexts, *harvest.credit)) for t in tracks]
        harvest.findings += _layout_notes(block, headings, whens, left_out)
        harvest.findings += _hidden_notes(block.grid, history, headings.labels.keys() - left_out)
    if not harvest.tracks:
        return harvest
    rest = blocks[0].grid.without(used)
    guessing = heading_row is None and not options.date_column and blocks[0].timeline
    more = _harvest(
        list(blocks_along(rest, timelines_in(rest, 0), 0)) if guessing else [], None, options
    )
    if more.size:  # a block further down, with its dates in another column
        return Harvest(
            harvest.tracks + more.tracks, harvest.findings + more.findings, harvest.credit
        )
    _account_for_rest(rest, harvest)
    return harvest


def _dates(
    block: Block, options: SeriesOptions, dated: dict[int, _Dates], findings: list[Finding]
) -> _Dates:
    """Stacked blocks share a column of dates, which is read once."""
    if block.timeline is None:
        return _Dates({row: (Frequency.UNDATED, n) for n, row in enumerate(block.rows, 1)})
    column = block.timeline.column
    if column not in dated:
        whens, of_dates = dated_rows(block.grid, block.timeline, options.date_order)
        projected, of_projections = projected_rows(block, whens, options.projections)
        dated[column] = _Dates(whens, {whens[row] for row in projected})
        findings += of_dates + of_projections
    return dated[column]


def _visible_first(grid: Grid, headings: Headings, findings: list[Finding]) -> Headings:
    """A hidden column under the same heading as a visible one is an earlier version of it."""
    labels, hidden = headings.labels, grid.hidden_columns
    visible = {label for at, label in labels.items() if at not in hidden and label.name}
    earlier = [at for at, label in labels.items() if at in hidden and label in visible]
    if not earlier:
        return headings
    which = grid.columns_named(earlier)
    findings.append(note(f"Hidden, and passed over for a visible one of the same name: {which}."))
    return replace(headings, labels={at: each for at, each in labels.items() if at not in earlier})


def _hidden_notes(grid: Grid, rows: Iterable[int], columns: Iterable[int]) -> list[Finding]:
    hidden = (
        (sorted(grid.hidden_rows.intersection(rows)), grid.rows_named),
        (sorted(grid.hidden_columns.intersection(columns)), grid.columns_named),
    )
    return [
        note(f"Read, though hidden: {named(places)}. Delete from the file what should not count.")
        for places, named in hidden
        if places
    ]


def _layout_notes(
    block: Block, headings: Headings, whens: Mapping[int, When], left_out: Sequence[int]
) -> list[Finding]:
    grid = block.grid
    text = "No dates were found, so the values are numbered from the top"
    if block.timeline:
        text = f"Dates were read from {grid.columns_named(block.date_columns)}"
    if headings.rows:
        text += f", and headings from {grid.rows_named(headings.rows)}"
    notes = [note(f"{text}.", None, "", *_LAYOUT)]
    if left_out:
        names = [f'"{headings.plain[at]}"' for at in left_out if at in headings.plain]
        called = f" ({listed(names, 3)})" if names else ""
        notes.append(note(f"Left out, as no series: {grid.columns_named(left_out)}{called}."))
    strays = [
        row
        for row in block.rows
        if row not in whens and any(figure(grid.columns[at][row]) for at in headings.labels)
    ]
    if strays:
        written = [f'"{grid.text(row, block.date_columns[0])[:30]}"' for row in strays]
        text = f"Left out, as the date cannot be read: {grid.rows_named(strays)}"
        notes.append(note(f"{text} ({listed(written, 3)}). Correct the file to use the figures."))
    return notes


def _account_for_rest(grid: Grid, harvest: Harvest) -> None:
    rows = enumerate(zip(*grid.columns, strict=True))
    rest = {row: " ".join(as_text(cell) for cell in cells if cell != "") for row, cells in rows}
    if filled := [row for row, text in rest.items() if text]:
        harvest.findings.append(note(f"Left out, as titles or notes: {grid.rows_named(filled)}."))
    for text in rest.values():
        word, colon, credited = text.partition(":")
        if colon and fold(word) in ("source", "sources", "bron", "quelle", "fuente"):
            harvest.credit.append(credited.strip())
