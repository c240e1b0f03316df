"""The cells of each series in a block, by column or by named rows, and their observations."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.findings import Finding, note
from propdesk.importing.series.blocks import Block
from propdesk.importing.series.figures import figure, is_missing
from propdesk.importing.series.frequencies import When, spacing_of
from propdesk.importing.series.labels import Headings, Label, unit_in
from propdesk.importing.series.roles import words_of
from propdesk.importing.series.stamps import part_of
from propdesk.portfolio.periods import LONGEST_STEP, Frequency, first_day, period_of, period_text
from propdesk.text.numbers import as_fraction, written
from propdesk.text.words import counted, listed

_CALENDAR = re.compile(r"year|month|quarter|date( \w+)?|\w+ date")
_BOOKKEEPING = re.compile(
    r"(.* )?(remarks?|notes?|footnotes?|flags?|status|comments?|code|id|decimals)"
    r"|no|nr|row|obs|unnamed \d+|unit mult\w*"
)
_PLACE_CODE = re.compile(r"(?<![^\W_])[A-Z]{2}\)?$|^[a-z]{2}$")
_ANY_VALUE = re.compile(r"(obs |observation |data )?(value|waarde|wert|valeur)s?|obs|data|")
_NAMES = re.compile(r"(sector|series|index|region|country|area|city|market|class)( name)?|name")
_UNIT = re.compile(r"units?( of measure| measure)?|uom")

_A_RUN = 3
_DASHES = ("-", "--", "–", "—", "−")
_LARGEST = 1e30
# With fewer values, a regular pattern among the blanks may be chance.
_ENOUGH_FOR_A_PATTERN = 6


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


@dataclass(slots=True)
class Observations:
    """`signed` are the periods whose cells had a % sign, and so are fractions already.

    `marks` are the periods with a mark for no value, such as "n/a", and that mark.
    """

    frequency: Frequency
    values: dict[int, float] = field(default_factory=dict)
    signed: set[int] = field(default_factory=set)
    findings: list[Finding] = field(default_factory=list)
    marks: list[tuple[int, str]] = field(default_factory=list)

    @property
    def dashed(self) -> list[int]:
        """Statistical offices write a dash for exactly nothing, and others for no value."""
        return [period for period, mark in self.marks if mark in _DASHES]

    def named(self, periods: Sequence[int]) -> str:
        return listed([period_text(each, self.frequency) for each in periods], 3)

    def say(self, text: str) -> None:
        self.findings.append(note(text))

    def fill_dashes(self, periods: Sequence[int], reason: str) -> None:
        if zeros := dict.fromkeys(sorted(set(periods) - self.values.keys()), 0.0):
            self.values = dict(sorted((self.values | zeros).items()))
            self.marks = [each for each in self.marks if each[0] not in zeros]
            dashes = counted(len(zeros), "dash", "dashes")
            self.say(f"{dashes} taken as 0, since {reason}: {self.named(list(zeros))}.")

    def report_marks(self) -> None:
        if self.marks:
            signs = listed(list(dict.fromkeys(f'"{mark}"' for _, mark in self.marks)), 3)
            self.say(f"{counted(len(self.marks), 'cell')} with {signs} taken as missing.")

    def drop_zeros(self) -> None:
        self._drop([period for period, value in self.values.items() if value == 0])

    def _drop(self, zeros: Sequence[int]) -> None:
        for period in zeros:
            del self.values[period]
        if zeros:
            self.say(f"{counted(len(zeros), 'zero')} taken as missing, in {self.named(zeros)}.")

    def drop_padding(self) -> None:
        """A run of zero returns at either end stands for periods with no data."""
        periods = list(self.values)
        moving = [at for at, value in enumerate(self.values.values()) if value]
        ends = (periods[: moving[0]], periods[moving[-1] + 1 :]) if moving else ()
        # Where zeros are common anyway, a run of them may be real.
        rare = moving and len(moving) > 0.9 * (moving[-1] + 1 - moving[0])
        self._drop([period for run in ends if rare and len(run) >= _A_RUN for period in run])

    def drop_stray_percentages(self) -> None:
        strays = [period for period in self.values if period in self.signed]
        if 0 < len(strays) < len(self.values):
            self.values = {p: value for p, value in self.values.items() if p not in self.signed}
            self.say(f"Percentages among the prices were taken as missing: {self.named(strays)}.")

    def report_gaps(self) -> None:
        if self.frequency is Frequency.IRREGULAR:
            return
        longest = LONGEST_STEP.get(self.frequency, 1)
        gaps = [before for before, after in pairwise(self.values) if after - before > longest]
        if gaps:
            self.say(
                f"It has {counted(len(gaps), 'gap')}, after {self.named(gaps)}. "
                "No return is taken across a gap."
            )


def _frequency(entries: Sequence[Entry]) -> Frequency:
    stated = entries[0].when[0]
    if stated is Frequency.UNDATED:
        return stated
    of_table = spacing_of(stated, [each.when[1] for each in entries])
    given = [each.when[1] for each in entries if not is_missing(each.cell)]
    if len(given) == len(entries) or len(given) < _ENOUGH_FOR_A_PATTERN:
        return of_table
    own = spacing_of(stated, given)
    return of_table if own is Frequency.IRREGULAR else own


def observed(entries: Sequence[Entry], mark: str) -> Observations:
    """The entries all state one kind of period."""
    found, stated = Observations(_frequency(entries)), entries[0].when[0]
    by_period: dict[int, list[float]] = defaultdict(list)
    unreadable, remarked = [], []
    for entry in entries:
        if entry.cell == "":
            continue
        period = entry.when[1]
        if found.frequency.months and found.frequency is not stated:
            period = period_of(first_day(period, stated), found.frequency)
        if is_missing(entry.cell):
            found.marks.append((period, as_text(entry.cell)))
            continue
        number = figure(entry.cell)
        value = number.under(mark) if number else None
        if number is None or value is None or abs(value) > _LARGEST:
            unreadable.append(f'{entry.place} "{as_text(entry.cell)[:30]}"')
            continue
        if number.unit:
            found.signed.add(period)
        if written(entry.cell) is None:
            remarked.append(entry.cell)
        by_period[period].append(as_fraction(value, number.unit) if number.unit else value)
    _settle_duplicates(found, by_period)
    if unreadable:
        cells = counted(len(unreadable), "unreadable cell")
        found.say(f"{cells} taken as missing: {listed(unreadable, 3)}. Correct the file.")
    if remarked:
        found.say(f'Remarks beside the numbers, as in "{remarked[0]}", were left out.')
    if stated.months and found.frequency is not stated:
        found.say(
            f"It has one value a {found.frequency.noun}, so it was read as {found.frequency}."
        )
    return found


def _settle_duplicates(found: Observations, by_period: Mapping[int, list[float]]) -> None:
    """Of two values for one period, neither can be trusted."""
    ordered = sorted(by_period.items())
    found.values = {period: values[0] for period, values in ordered if len(set(values)) == 1}
    repeated = [period for period, values in ordered if len(values) > 1]
    if same := [period for period in repeated if period in found.values]:
        found.say(f"Duplicate rows for {found.named(same)} agree, and count once.")
    if differing := [period for period in repeated if period not in found.values]:
        found.say(
            f"Duplicate rows for {found.named(differing)} disagree, and were left out. "
            "Remove the wrong ones from the file."
        )
