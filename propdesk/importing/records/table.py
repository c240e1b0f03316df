"""One table from the pages and sheets of a file that share their headings."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice, zip_longest

from propdesk.importing.files.cells import Cell, Range, Sheet, Source, as_text, column_letter
from propdesk.importing.findings import Finding, Remedy, note
from propdesk.importing.records import headings
from propdesk.importing.records.heading_rows import (
    HeadingRows,
    Label,
    column_ranks,
    first_headings,
    headings_at,
    is_figure,
    is_wordy,
)
from propdesk.importing.records.headings import matches
from propdesk.importing.records.schema import LIKE, TITLE, Schema
from propdesk.portfolio import InputError
from propdesk.text.dates import spelt
from propdesk.text.kinds import Kind
from propdesk.text.words import fold, listed

Row = Sequence[Cell]
# One part of a table may give these by the month, and another by the year.
IN_ANY_UNITS = ("Rent", "Market rent")


# Headings that also stand in the rows of a rent roll.
_ALSO_VALUES = ("vacant", "void", "occupied", "let", "leased", "leerstand", "vermietet", "growth")

_SAMPLED = 300
_RANGE = re.compile(r"(.{5,20}?)(?: ?[–—] ?| (?:-|to|bis|tot|au|thru) |(?<=/\d{4})-)(.{5,20})")
_BRACKETED = re.compile(r"(.{5,20}?) ?\((.{5,20})\)")


@dataclass(frozen=True, slots=True)
class Block:
    """The rows `top` to `bottom` head those down to `end`, by their numbers in the table.

    An `aside` has headings of its own: a summary, or the details of one lease.
    """

    sheet: str
    top: int
    bottom: int
    end: int
    aside: HeadingRows | None = None


@dataclass
class Table:
    """Rows are numbered from 1 through all the sheets, and `rows[0]` is empty.

    The cells of every block but the asides stand in the columns of the first.
    """

    schema: Schema
    sheets: list[Sheet] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    rows: list[Row] = field(default_factory=lambda: [()])
    blocks: list[Block] = field(default_factory=list)
    # How many rows come before each sheet.
    offsets: list[int] = field(default_factory=list)
    merged: list[Range] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    findings: list[Finding] = field(default_factory=list)
    heading_row: int = 0

    @cached_property
    def columns(self) -> list[Sequence[Cell]]:
        """Each holds a cell for every row."""
        found: list[Sequence[Cell]] = list(zip_longest(*self.rows, fillvalue=""))
        return found + [("",) * len(self.rows)] * (len(self.labels) - len(found))

    @cached_property
    def ranks(self) -> tuple[dict[str, float], ...]:
        return column_ranks(self.labels, self.schema)

    @cached_property
    def headings(self) -> list[str]:
        texts = [label.text for label in self.labels]
        return texts + [""] * (len(self.columns) - len(texts))

    def body(self) -> Iterator[range]:
        """The rows under the table's own headings."""
        return (range(each.bottom + 1, each.end + 1) for each in self.blocks if not each.aside)

    def label(self, column: int) -> str:
        return self.headings[column] or f"column {column_letter(column)}"

    def address(self, column: int) -> str:
        """What `find_column` finds it by."""
        heading = self.headings[column]
        is_own = heading and self.find_column(heading) == column
        return heading if is_own else f"column {column_letter(column)}"

    def find_column(self, heading: str) -> int | None:
        """The column with this heading, or with this letter."""
        columns, key = range(len(self.headings)), fold(heading)
        for same in (
            lambda at: self.headings[at] == heading,
            lambda at: fold(self.headings[at]) == key != "",
            lambda at: at < len(self.labels) and fold(self.labels[at].own) == key != "",
            lambda at: key.removeprefix("column").upper() == column_letter(at),
        ):
            found = next(filter(same, columns), None)
            if found is not None:
                return found
        return None

    def locate(self, number: int) -> tuple[str, int]:
        """A row's sheet, where there are several, and its number there."""
        at = bisect_right(self.offsets, number - 1) - 1
        return self.sheets[at].name if len(self.sheets) > 1 else "", number - self.offsets[at]

    def cell_name(self, column: int, number: int) -> str:
        return f"{column_letter(column)}{self.locate(number)[1]}"

    def place(self, numbers: Sequence[int]) -> str:
        """Such as "row 4", or "12 rows (4, 7, 9, 10, 12, …)"."""
        found = [self.locate(number) for number in numbers[:5]]
        names = [f"{sheet}!{row}" if sheet else str(row) for sheet, row in found]
        if len(numbers) == 1:
            sheet, row = found[0]
            return f'sheet "{sheet}", row {row}' if sheet else f"row {row}"
        if len(numbers) <= len(names):
            return f"rows {listed(names)}"
        return f"{len(numbers):,} rows ({', '.join(names)}, …)"


def find_table(
    source: Source,
    schema: Schema,
    sheet_name: str | None = None,
    heading_row: int | None = None,
    mapped: Sequence[str] = (),
) -> Table:
    """`heading_row` counts from 1. `mapped` are headings that the user has named."""
    wanted = frozenset(map(fold, mapped)) - {""}
    found = [(each, first_headings(each, schema, wanted)) for each in _sheets(source, sheet_name)]
    best = max(each.score for _, each in found)
    main, first = max(
        found,
        key=lambda each: (
            not each[0].hidden,
            fold(each[0].name) == fold(schema.title),
            # An overview of the properties may stand before the sheets of their leases.
            schema.noun == "lease"
            and {"Tenant", "Rent"} <= each[1].fields
            and each[1].score > best / 2,
            # Sheets of one layout differ a little, and the first of them should lead.
            min(each[1].score, 0.9 * best),
        ),
    )
    if heading_row is not None:
        if not 1 <= heading_row <= len(main.rows):
            raise InputError(
                f"{source.name} has no row {heading_row}. Choose the row of the headings."
            )
        first = headings_at(main, heading_row - 1, schema, wanted)
    table = Table(schema, labels=list(first.labels), heading_row=first.main + 1)
    _add_sheet(table, main, first, first, wanted)
    seen = _subjects(main, first, schema)
    for sheet, own in found:
        if sheet is not main and not sheet.hidden and _same_table(own, first, schema):
            subjects = _subjects(sheet, own, schema)
            # Last month's sheet, or one of all properties, holds the same leases again.
            if subjects and len(subjects & seen) * 2 < min(len(subjects), len(seen) or 1):
                _add_sheet(table, sheet, own, first, wanted)
                seen |= subjects
    _note_sheets(table, source)
    _centre_labels(table)
    return table


def _sheets(source: Source, name: str | None) -> list[Sheet]:
    sheets = [each for each in source.sheets if name in (None, each.name)] or [
        each for each in source.sheets if fold(each.name) == fold(name or "")
    ]
    if not sheets:
        names = listed([f'"{each.name}"' for each in source.sheets if each.name])
        choose = f"Choose from {names}." if names else "It is a text table, with no sheets."
        raise InputError(f'{source.name} has no sheet "{name}" with data. {choose}')
    return sheets


def _note_sheets(table: Table, source: Source) -> None:
    if len(source.sheets) > 1:
        read = [each.name for each in table.sheets]
        others = [f'"{each.name}"' for each in source.sheets if each.name not in read]
        text = f"Read sheet{'s' * (len(read) > 1)} " + listed([f'"{name}"' for name in read])
        text += f", not {listed(others)}." if others else "."
        table.findings.append(note(text, None, "", Remedy.SHEET))


def _centre_labels(table: Table) -> None:
    """In a report made for paper, a heading may start a column to one side of its figures."""
    rows = [table.rows[n] for n in islice(chain(*table.body()), 200)]
    counts = [len(cells) - cells.count("") for cells in zip_longest(*rows, fillvalue="")]
    labels, blank = table.labels, Label("")
    counts += [0] * (len(labels) - len(counts))
    for at, label in enumerate(list(labels)):
        beside = [to for to in (at + 1, at - 1, at + 2) if 0 <= to < len(labels)]
        free = [to for to in beside if not labels[to].text and counts[to] > max(4 * counts[at], 1)]
        if label.text and free and (abs(free[0] - at) == 1 or not labels[at + 1].text):
            labels[free[0]], labels[at] = label, blank


def _best_columns(found: HeadingRows) -> dict[str, int]:
    """The likeliest column of each field, by its heading alone."""
    ranked = sorted(
        (rank, at, title) for at, ranks in enumerate(found.ranks) for title, rank in ranks.items()
    )
    columns: dict[str, int] = {}
    for _, at, title in ranked:
        if at not in columns.values():
            columns.setdefault(title, at)
    return columns


def _same_table(other: HeadingRows, first: HeadingRows, schema: Schema) -> bool:
    """Whether it has the same subjects and amounts."""
    ours, theirs = _best_columns(first), _best_columns(other)
    texts = [{fold(label.text) for label in each.labels} - {""} for each in (first, other)]
    if texts[0] == texts[1]:
        return True
    needed = {schema.key, schema.amount, *schema.identity} & ours.keys()
    return (
        len(needed) > 1
        and needed <= theirs.keys()
        and len(ours.keys() & theirs.keys()) >= 0.6 * len(ours)
        and all(
            _scale(first.labels[ours[title]]) == _scale(other.labels[theirs[title]])
            for title in (set(schema.measures) & ours.keys() & theirs.keys()) - set(IN_ANY_UNITS)
        )
    )


def _scale(label: Label) -> frozenset[str]:
    return headings.parse_heading(label.text).units - {"currency"}


def _subjects(sheet: Sheet, found: HeadingRows, schema: Schema) -> set[tuple[Cell, ...]]:
    """Who and what its rows are about, to tell whether two sheets overlap."""
    columns = _best_columns(found)
    names = [columns[title] for title in (schema.key, "Unit", "Tenant", "Area") if title in columns]
    if not {schema.key, "Tenant"} & columns.keys():
        # Two buildings may have the same flats, but hardly at the same rents.
        names += [columns[title] for title in (schema.amount,) if title in columns]
    rows = sheet.rows[found.bottom + 1 : found.bottom + 2000]
    subjects = {tuple(row[at] if at < len(row) else "" for at in names) for row in rows}
    return {each for each in subjects if each.count("") * 2 < len(each)}


def _add_sheet(
    table: Table, sheet: Sheet, own: HeadingRows, first: HeadingRows, wanted: frozenset[str]
) -> None:
    offset = len(table.rows) - 1
    table.sheets.append(sheet)
    table.offsets.append(offset)
    table.rows += sheet.rows
    table.hidden_rows |= {offset + at + 1 for at in sheet.hidden_rows}
    found = [(own, True), *_later_headings(sheet, own, table.schema, wanted)]
    ends = [each.top for each, _ in found[1:]] + [len(sheet.rows)]
    in_place = True
    for (each, is_own), end in zip(found, ends, strict=True):
        top, bottom = offset + each.top + 1, offset + each.bottom + 1
        table.blocks.append(Block(sheet.name, top, bottom, offset + end, None if is_own else each))
        moves = _moves(table, each, first) if is_own else {}
        if any(source != target for source, target in moves.items()):
            in_place = False
            for number in range(bottom + 1, offset + end + 1):
                table.rows[number] = _moved(table.rows[number], moves, len(table.labels))
    if in_place:
        table.merged += [
            ((offset + top + 1, left), (offset + bottom + 1, right))
            for (top, left), (bottom, right) in sheet.merged
        ]


def _moves(table: Table, found: HeadingRows, first: HeadingRows) -> dict[int, int]:
    """The table's column for each of a block's. One that the table lacks is added to it."""
    texts = [fold(label.text) for label in table.labels]
    own = [fold(label.text) for label in found.labels]
    if all(text in ("", known) for text, known in zip_longest(own, texts, fillvalue="")):
        return {}
    ours = _best_columns(first)
    twins = {
        at: ours[title]
        for title, at in _best_columns(found).items()
        if title in ours
        and (
            title not in IN_ANY_UNITS
            or _scale(found.labels[at]) == _scale(first.labels[ours[title]])
        )
    }
    moves: dict[int, int] = {}
    for at, text in enumerate(own):
        same = [to for to, known in enumerate(texts) if known == text]
        same += [twins[at]] if at in twins and texts[twins[at]] not in own else []
        target = next((to for to in same if to not in moves.values()), None)
        if target is None:
            target = len(table.labels)
            table.labels.append(found.labels[at])
        moves[at] = target
    return moves


def _moved(row: Row, moves: Mapping[int, int], width: int) -> Row:
    cells: list[Cell] = [""] * width
    for source, cell in zip(moves.values(), row, strict=False):
        cells[source] = cell
    return cells


def _later_headings(
    sheet: Sheet, first: HeadingRows, schema: Schema, wanted: frozenset[str]
) -> Iterator[tuple[HeadingRows, bool]]:
    """Each with whether it heads the same table again."""
    sample = sheet.rows[first.bottom + 1 : first.bottom + 60]
    figures = [
        at
        for at, cells in enumerate(zip_longest(*sample, fillvalue=""))
        if sum(cell != "" and is_figure(cell) for cell in cells) * 2 > len(cells) - cells.count("")
    ]
    own_rows = {_words(sheet.rows[at]): at for at in range(first.top, first.bottom + 1)}
    done = first.bottom
    for at in _without_figures(sheet.rows, figures):
        row = sheet.rows[at]
        if at <= done or len(row) - row.count("") < 2 or not is_wordy(row):
            continue
        found, is_own = None, True
        if _words(row) in own_rows:
            found = _repeated(sheet, first, at - own_rows[_words(row)])
        elif _may_head(row, figures, schema):
            found = headings_at(sheet, at, schema, wanted)
            is_own = _same_table(found, first, schema)
        if found and found.top > done:
            done = found.bottom
            yield found, is_own


def _without_figures(rows: Sequence[Row], figures: Sequence[int]) -> Iterable[int]:
    """A quick way past nearly every row of data: those with a number where numbers stand."""
    left: Iterable[int] = range(len(rows))
    for column in figures[:4]:
        left = [
            at
            for at in left
            if len(row := rows[at]) <= column
            or (
                isinstance(cell := row[column], str)
                and not (cell[:1].isdigit() and cell[-1].isdigit())
            )
        ]
    return left


def _words(row: Row) -> tuple[tuple[int, str], ...]:
    return tuple((at, fold(as_text(cell))) for at, cell in enumerate(row) if cell != "")


def _repeated(sheet: Sheet, first: HeadingRows, shift: int) -> HeadingRows:
    """A later page may repeat only some of the heading's rows."""
    again = [
        at + shift
        for at in range(first.top, first.bottom + 1)
        if 0 <= at + shift < len(sheet.rows)
        and _words(sheet.rows[at + shift]) == _words(sheet.rows[at])
    ]
    return HeadingRows(again[0], again[0], again[-1], first.labels, first.ranks, 0)


def _may_head(row: Row, figures: Sequence[int], schema: Schema) -> bool:
    """Whether a row of words names columns, where a vacant unit's would only fill them."""
    texts = {at: as_text(cell) for at, cell in enumerate(row) if cell != ""}
    ranks = {at: headings.matches(text, schema) for at, text in texts.items()}
    named = [at for at, found in ranks.items() if found and fold(texts[at]) not in _ALSO_VALUES]
    sure = [at for at in named if min(ranks[at].values()) < LIKE + 1]
    if len(sure) > 1 and len(named) * 2 >= len(texts):
        return True
    over_figures = [at for at in figures if len(fold(texts.get(at, ""))) > 3]
    return bool(sure) and len(over_figures) > 1 and len(set(texts.values())) == len(texts)


def split_paired_dates(table: Table) -> None:
    """As under "Lease term" and "Expiry (Break)". The table gets a new last column for each."""
    numbers = list(chain(*table.body()))
    for at, label in enumerate(list(table.labels)):
        if _stays_whole(label, table):
            continue
        cells = (row[at] for n in islice(numbers, _SAMPLED) if at < len(row := table.rows[n]))
        sample = [cell for cell in cells if cell != ""]
        if named := re.fullmatch(r"(.+?) ?\((.*break.*)\)", label.text, re.IGNORECASE):
            if any(_pair(cell, _BRACKETED) for cell in sample):
                _split(table, at, numbers, _BRACKETED, (named[1], named[2]))
        elif sum(bool(_pair(cell, _RANGE)) for cell in sample) * 2 > len(sample) and label.text:
            _split(table, at, numbers, _RANGE, (f"{label.text} end", f"{label.text} start"))


def _stays_whole(label: Label, table: Table) -> bool:
    """As a tenant or a description does, whatever it looks like."""
    ranks = matches(label.text, table.schema)
    kinds = {table.schema.roles[title].spec.kind for title in ranks}
    return TITLE in ranks.values() and kinds.isdisjoint((Kind.DATE, Kind.NUMBER))


def _pair(cell: Cell, pattern: re.Pattern[str]) -> tuple[str, str] | None:
    found = pattern.fullmatch(cell) if isinstance(cell, str) else None
    # A number alone may pass for a day, but "10000 - 12000" is a range of amounts.
    if found and all(spelt(each) and not each.isdigit() for each in found.groups()):
        return (found[2], found[1]) if pattern is _RANGE else (found[1], found[2])
    return None


def _split(
    table: Table, at: int, numbers: Sequence[int], pattern: re.Pattern[str], names: tuple[str, str]
) -> None:
    """The end stays where it is, as do words such as "month to month"."""
    new = max(len(table.labels), *map(len, table.rows))
    table.labels += [Label("")] * (new - len(table.labels)) + [Label(names[1], names[1])]
    table.labels[at] = Label(names[0], names[0])
    for number in numbers:
        row = list(table.rows[number])
        if at < len(row) and (pair := _pair(row[at], pattern)):
            row[at] = pair[0]
            table.rows[number] = [*row, *[""] * (new - len(row)), pair[1]]
