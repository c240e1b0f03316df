"""Finds the rows that head a table, and joins them into one heading for each column."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from propdesk.importing.files.cells import Cell, Sheet, as_text
from propdesk.importing.records import headings
from propdesk.importing.records.schema import CLOSE, HINT, LIKE, LOOSE, Schema
from propdesk.importing.records.vocabulary.row_words import REPORT
from propdesk.text.dates import spelt
from propdesk.text.numbers import written
from propdesk.text.words import fold

_ROWS_SEARCHED = 60
_MOST_ABOVE, _MOST_BELOW = 3, 2
_SETTING = re.compile(r"[^:=]{1,30}(:|=)")
# How far a heading reaches is a guess, so it names a field no more surely than this.
_SPANNED = LOOSE - 0.1
_RULES = " -–—_=*~"


@dataclass(frozen=True, slots=True)
class Label:
    """A column's heading: all its rows in `text`, and the lowest alone in `own`.

    `span` is a heading further left and higher up, which may reach over this column too.
    """

    text: str
    own: str = ""
    span: str = ""
    parts: int = 1


@dataclass(frozen=True, slots=True)
class HeadingRows:
    """Rows count from 0. `ranks` has, for each column, the fields that it may name."""

    top: int
    main: int
    bottom: int
    labels: tuple[Label, ...]
    ranks: tuple[dict[str, float], ...]
    score: float

    @property
    def fields(self) -> set[str]:
        return {title for ranks in self.ranks for title, rank in ranks.items() if rank != HINT}


def is_figure(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    return bool(cell and not cell.isalpha() and (written(cell) or spelt(cell)))


def is_wordy(row: Sequence[Cell]) -> bool:
    """Whether it could be part of a heading. A few headings are years or dates."""
    filled = [cell for cell in row if cell != ""]
    figures = sum(is_figure(cell) and not headings.is_unit(as_text(cell)) for cell in filled)
    return bool(filled) and figures * 5 < len(filled)


def column_ranks(labels: Sequence[Label], schema: Schema) -> tuple[dict[str, float], ...]:
    repeated = Counter(fold(label.own) for label in labels)
    return tuple(_ranks(label, repeated[fold(label.own)] > 1, schema) for label in labels)


def _ranks(label: Label, repeated: bool, schema: Schema) -> dict[str, float]:
    """The words above a heading may change its meaning, or only sort it into a section."""
    ranks = headings.matches(label.text, schema)
    best = min(ranks.values(), default=HINT)
    if label.own != label.text and best >= LIKE:
        own = {
            title: max(rank, CLOSE) + 0.11
            for title, rank in headings.matches(label.own, schema).items()
            if not headings.is_unlike(label.text, schema.roles[title])
        }
        if own and (best >= HINT or (min(own.values()) < LIKE and not repeated)):
            return own
    if label.span and (repeated or best >= LOOSE):
        spanned = headings.matches(f"{label.span} {label.text}", schema)
        barred = [t for t in ranks if headings.is_unlike(label.span, schema.roles[t])]
        return {t: rank for t, rank in ranks.items() if t not in barred} | {
            title: min(max(rank, _SPANNED), ranks.get(title, rank + LOOSE))
            for title, rank in spanned.items()
        }
    return ranks


def _texts(sheet: Sheet, top: int, bottom: int) -> list[list[str]]:
    """A merged heading stands over each of its columns."""
    rows = [[as_text(cell).strip(_RULES) for cell in row] for row in sheet.rows[top : bottom + 1]]
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    for (first, left), (last, right) in sheet.merged:
        if top <= first <= last < bottom:
            for column in range(left + 1, min(right + 1, width)):
                if any(row[column] for row in rows[last + 1 - top :]):
                    rows[first - top][column] = rows[first - top][left]
    return rows


def _labels(sheet: Sheet, top: int, bottom: int) -> tuple[Label, ...]:
    labels, span, first_below = [], "", ""
    for parts in zip(*_texts(sheet, top, bottom), strict=True):
        filled = [part for part in parts if part]
        if parts[0] or not filled:
            span, first_below = parts[0] if len(filled) > 1 else "", " ".join(filled[1:])
        elif " ".join(filled) == first_below:
            span = ""  # the same words again start another group
        # A row of units belongs to the words above it.
        lowest = max(
            (at for at, part in enumerate(filled) if not headings.is_unit(part)), default=0
        )
        own = " ".join(filled[lowest:])
        # Data systems put the name of a section before each of its headings.
        own = own.rpartition(" - ")[2] if len(filled) == 1 else own
        reaching = span if not parts[0] and filled and lowest == 0 else ""
        labels.append(Label(" ".join(filled), own, reaching, len(filled) or 1))
    return tuple(labels)


def _read(
    sheet: Sheet, rows: tuple[int, int, int], schema: Schema, wanted: frozenset[str]
) -> HeadingRows:
    top, main, bottom = rows
    labels = _labels(sheet, top, bottom)
    ranks = column_ranks(labels, schema)
    worth: dict[str, float] = {}
    for label, own in zip(labels, ranks, strict=True):
        if own and (rank := min(own.values())) != HINT:
            title = min(own, key=lambda each: (own[each], each in worth))
            stated = 0.2 * bool(headings.parse_heading(label.text).units)
            sure = 1 if rank < LIKE else 0.8 if rank < _SPANNED else 0.5
            worth[title] = max(worth.get(title, 0), sure + stated)
    named = sum(fold(label.text) in wanted for label in labels)
    # "Market" over "Rent" names no more fields than "Rent" does, but it uses every word.
    joins = sum(
        label.parts - 1
        for label in labels
        if min(headings.matches(label.text, schema).values(), default=HINT) < LIKE
    )
    score = round(sum(worth.values()) + named + joins / 4 - (bottom - top) / 20, 6)
    return HeadingRows(top, main, bottom, labels, ranks, score)


def _reach(sheet: Sheet, main: int, step: int, most: int) -> Iterator[int]:
    """The main row, and each further one that could belong to the same heading."""
    yield main
    margin = next((at for at, cell in enumerate(sheet.rows[main]) if cell != ""), 0)
    for at in range(main + step, main + step * (most + 1), step):
        if not (0 <= at < len(sheet.rows) and is_wordy(sheet.rows[at])):
            return
        filled = [column for column, cell in enumerate(sheet.rows[at]) if cell != ""]
        is_short = len(as_text(sheet.rows[at][filled[0]])) < 7
        if (filled[-1] <= margin and not is_short) or _is_title(sheet.rows[at]):
            return  # a title or a group heading
        yield at


def _is_title(row: Sequence[Cell]) -> bool:
    texts = [as_text(cell) for cell in row if cell != ""]
    return bool(_SETTING.match(texts[0])) or any(map(REPORT.search, texts))


def _only_heads(sheet: Sheet, at: int) -> bool:
    """Whether the row holds units, or words where the rows below it hold figures."""
    texts = {column: as_text(cell) for column, cell in enumerate(sheet.rows[at]) if cell != ""}
    if all(map(headings.is_unit, texts.values())):
        return True
    below = sheet.rows[at + 1 : at + 12]
    over_figures = [
        column
        for column, text in texts.items()
        if fold(text) not in ("", "na", "vacant", "none", "tbc")
        and any(column < len(row) and row[column] != "" and is_figure(row[column]) for row in below)
    ]
    return len(over_figures) * 2 > len(texts) and min(texts) > 0


def headings_at(sheet: Sheet, main: int, schema: Schema, wanted: frozenset[str]) -> HeadingRows:
    """The heading of which this row is a part. A row joins it only if it makes it clearer."""
    bottoms = list(_reach(sheet, main, 1, _MOST_BELOW))
    # A row that cannot be data belongs to the heading, and so do those above it.
    lowest = max((at for at in bottoms[1:] if _only_heads(sheet, at)), default=main)
    spans = product(_reach(sheet, main, -1, _MOST_ABOVE), (at for at in bottoms if at >= lowest))
    readings = (_read(sheet, (top, main, bottom), schema, wanted) for top, bottom in spans)
    return max(readings, key=lambda each: each.score)


def first_headings(sheet: Sheet, schema: Schema, wanted: frozenset[str]) -> HeadingRows:
    """`wanted` are the folded headings that the user has named."""
    rows = sheet.rows[:_ROWS_SEARCHED]
    filled = [len(row) - row.count("") for row in rows]
    alone = [
        _read(sheet, (at, at, at), schema, wanted)
        for at, row in enumerate(rows)
        if filled[at] > 1 and (is_wordy(row) or at == filled.index(max(filled)))
    ]
    likeliest = sorted(alone, key=lambda each: -each.score)[:6]
    whole = [headings_at(sheet, each.main, schema, wanted) for each in likeliest]
    best = max((each.score for each in whole), default=0)
    if best > 1.8:
        # A summary or a second page may score a little higher than the table's own headings.
        good = [each for each in whole if each.score >= 0.8 * best]
        first = min(each.bottom for each in good)
        return max((each for each in good if each.top <= first), key=lambda each: each.score)
    # A title such as "Property: Alpha" must not win over a full row of unknown headings.
    wide = next((at for at, count in enumerate(filled) if count * 2 > max(filled)), None)
    if wide is None:
        wide = next(at for at, row in enumerate(sheet.rows) if row.count("") < len(row))
    return headings_at(sheet, wide, schema, wanted)
