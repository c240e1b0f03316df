"""The cells of each series in a block, whether it has a column, or rows that carry its name."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from propdesk.importing.files.cells import Cell
from propdesk.importing.series.blocks import Block
from propdesk.importing.series.dating import When
from propdesk.importing.series.figures import figure
from propdesk.importing.series.labels import Headings, Label, unit_in
from propdesk.importing.series.roles import words_of
from propdesk.importing.series.stamps import part_of
from propdesk.portfolio.periods import Frequency

_CALENDAR = re.compile(r"year|month|quarter|date( \w+)?|\w+ date")
_BOOKKEEPING = re.compile(
    r"(.* )?(remarks?|notes?|footnotes?|flags?|status|comments?|code|id|decimals)"
    r"|no|nr|row|obs|unnamed \d+|unit mult\w*"
)
_PLACE_CODE = re.compile(r"(?<![^\W_])[A-Z]{2}\)?$|^[a-z]{2}$")
_ANY_VALUE = re.compile(r"(obs |observation |data )?(value|waarde|wert|valeur)s?|obs|data|")
_NAMES = re.compile(r"(sector|series|index|region|country|area|city|market|class)( name)?|name")
_UNIT = re.compile(r"units?( of measure| measure)?|uom")


class Entry(NamedTuple):
    place: str
    when: When
    cell: Cell


@dataclass(frozen=True, slots=True)
class Track:
    """`contexts` are the titles that it stands under, the nearest first."""

    label: Label
    entries: Sequence[Entry]
    contexts: Sequence[str] = ()


def _is_counter(block: Block, column: int, rows: Sequence[int], heading: str) -> bool:
    """Row numbers, which stand before the dates."""
    if column >= min(block.date_columns, default=1) or len(block.columns) < 2:
        return False
    texts = [block.grid.text(row, column) for row in rows]
    if not all(map(str.isdecimal, texts)) or len(texts) < 3:
        return False
    steps = {int(after) - int(before) for before, after in pairwise(texts)}
    return (steps == {1} and int(texts[0]) < 2) or (min(steps) > 0 and not words_of(heading))


def _is_bookkeeping(block: Block, headings: Headings, column: int, rows: Sequence[int]) -> bool:
    """IDs, flags and footnotes. But ID may be Idaho, NO Norway, and notes the Treasury's."""
    name = headings.labels[column].name
    if not _BOOKKEEPING.fullmatch(words_of(name)):
        return False
    figures = filter(None, (figure(block.grid.columns[column][row]) for row in rows))
    numbers = [each.point or each.comma or 0.0 for each in figures]
    if len(set(numbers)) > 2 and any(number % 1 for number in numbers):
        return False
    counts_rows = {abs(after - before) for before, after in pairwise(numbers)} <= {0, 1}
    return counts_rows or not _ends_in_code_of_place(block, headings, column)


def _ends_in_code_of_place(block: Block, headings: Headings, column: int) -> bool:
    """As other series' names do, or as a row's does that has it in a column of its own."""
    name = headings.labels[column].name
    if not _PLACE_CODE.search(name):
        return False
    if block.grid.across and name != headings.plain.get(column):
        return True
    others = (each.name for each in headings.labels.values())
    return any(_PLACE_CODE.search(n) and not _BOOKKEEPING.fullmatch(words_of(n)) for n in others)


def _filled_down(block: Block, column: int, rows: Sequence[int]) -> list[str]:
    texts, last = [], ""
    for row in rows:
        last = block.grid.text(row, column) or last
        texts.append(last)
    return texts


def _successive(block: Block, headings: Headings, rows: Sequence[int]) -> list[int]:
    """Named series that follow one another, and must not be spliced into one."""
    return [
        at
        for at in block.columns
        if at not in headings.labels
        and _NAMES.fullmatch(words_of(headings.plain.get(at, "")))
        and 1 < len(set(_filled_down(block, at, rows))) <= len(rows) / 2
    ]


def _keys(block: Block, headings: Headings, whens: Mapping[int, When]) -> list[int]:
    """In long form, the fewest columns that tell apart the rows of one period."""
    rows, so_far = list(whens), list[tuple[object, ...]](whens.values())
    if len(set(so_far)) > 0.75 * len(rows):
        return _successive(block, headings, rows)
    texts = {at: _filled_down(block, at, rows) for at in block.columns}
    for at in headings.labels:
        codes = all(map(str.isdecimal, texts[at])) and len(set(texts[at])) * 3 <= len(rows)
        if not codes or at == max(headings.labels):
            del texts[at]
    keys: list[int] = []

    def merit(at: int) -> tuple[int, int, int]:
        told = len(set(zip(so_far, texts[at], strict=True)))
        return told, -len(set(texts[at])), sum(map(len, texts[at]))

    # A column that differs in most rows is a remark or a row number, not a name.
    while free := [at for at in texts if at not in keys and len(set(texts[at])) * 2 <= len(rows)]:
        best = max(free, key=merit)
        if merit(best)[0] <= len(set(so_far)):
            break
        keys.append(best)
        so_far = list(zip(so_far, texts[best], strict=True))
    return sorted(keys)


def with_dates_carried(
    block: Block, headings: Headings, whens: Mapping[int, When]
) -> Mapping[int, When]:
    """In long form, a date may be written only on the first of its rows."""
    grid, carried, when = block.grid, {}, None
    for row in block.rows:
        blank = not any(grid.text(row, at) for at in block.date_columns)
        when = whens.get(row, when if blank else None)
        if when and (row in whens or any(grid.text(row, at) for at in headings.labels)):
            carried[row] = when
    if len(carried) == len(whens) or not (keys := _keys(block, headings, carried)):
        return whens
    told = {(when, *(grid.text(row, at) for at in keys)) for row, when in carried.items()}
    return carried if len(told) == len(carried) else whens


def tracks_in(
    block: Block, headings: Headings, whens: Mapping[int, When]
) -> tuple[list[Track], list[int]]:
    """The tracks, and the columns that hold something but were left out."""
    grid, rows = block.grid, list(whens)
    keys = _keys(block, headings, whens)
    groups = defaultdict[tuple[str, ...], list[int]](list)
    for row, *parts in zip(rows, *(_filled_down(block, at, rows) for at in keys), strict=True):
        groups[tuple(parts)].append(row)
    valued = [
        at
        for at, label in headings.labels.items()
        if at not in keys
        and not _CALENDAR.fullmatch(words_of(label.name))
        and not _is_bookkeeping(block, headings, at, rows)
        and not _is_counter(block, at, rows, label.name)
    ]
    if keys and len(valued) > 1:
        varying = [at for at in valued if any(not _constant(block, at, g) for g in groups.values())]
        valued = varying or valued
    others = sorted(set(block.columns) - {*valued, *keys})
    tracks, sections = [], _sections(block, headings)
    for names, own in groups.items():
        told = {at: text for at in others if (text := _constant(block, at, own))}
        for at in valued:
            entries = [Entry(grid.cell_name(r, at), whens[r], grid.columns[at][r]) for r in own]
            label = _label(headings, at, names, told, len(valued) == 1)
            if not label.name and len(valued) > 1:
                label = replace(label, name=grid.column_name(at))
            contexts = (*sections.get(at, ()), *reversed(headings.titles))
            tracks.append(Track(label, entries, contexts))
    left_out = [at for at in others if at in headings.plain or any(grid.text(r, at) for r in rows)]
    return list(_by_calendar(tracks)), left_out


def _constant(block: Block, column: int, rows: Sequence[int]) -> str:
    first = block.grid.text(rows[0], column)
    return first if all(block.grid.text(row, column) == first for row in rows) else ""


def _label(
    headings: Headings, column: int, names: Sequence[str], told: Mapping[int, str], alone: bool
) -> Label:
    """`told` is what other columns say throughout the series' rows."""
    label = headings.labels[column]
    units = [at for at in told if _UNIT.fullmatch(words_of(headings.plain.get(at, "")))]
    about = [text for at, text in told.items() if at not in units and any(map(str.isalpha, text))]
    vague = alone and bool(_ANY_VALUE.fullmatch(words_of(label.name)))
    if vague and not names and about:
        names = [max(about, key=len)]
    name = " ".join(filter(None, (*names, "" if vague and names else label.name)))
    unit = max((told[at] for at in units), key=len, default="") or label.unit or unit_in(name)
    return Label(name, unit, ", ".join(filter(None, (label.about, *about))))


def _sections(block: Block, headings: Headings) -> dict[int, tuple[str]]:
    """Where time runs across, a row with a name and no values heads the rows below it."""
    if not block.grid.across:
        return {}
    sections, section, dates = {}, "", block.date_columns[0]
    for at in block.columns:
        if at > dates and at not in headings.labels:
            section = headings.plain.get(at, section)
        elif section:
            sections[at] = (section,)
    return sections


def _by_calendar(tracks: Sequence[Track]) -> Iterator[Track]:
    """Years down the side and months or quarters along the top are one series."""
    parts = [part_of(each.label.name) for each in tracks]
    kinds = [part[0] for part in parts if part and 0 < part[0].months < 12]
    usual = max(kinds, key=kinds.count, default=None)
    yearly = all(e.when[0] is Frequency.ANNUAL for each in tracks for e in each.entries)
    if not usual or not yearly or kinds.count(usual) != 12 // usual.months:
        yield from tracks
        return
    inside = [
        (t, part[1]) for t, part in zip(tracks, parts, strict=True) if part and part[0] is usual
    ]
    entries = [
        entry._replace(when=(usual, entry.when[1] * 12 // usual.months + number - 1))
        for track, number in inside
        for entry in track.entries
    ]
    yield Track(replace(tracks[0].label, name=""), entries, tracks[0].contexts)
    yield from (
        t for t, part in zip(tracks, parts, strict=True) if not part or part[0] is not usual
    )
