"""Finds the sheet and the headings, and proposes which column holds which field."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from propdesk.importing.files.cells import Sheet, Source, as_text, column_letter
from propdesk.importing.findings import Finding, Remedy, error, note
from propdesk.importing.records import headings
from propdesk.importing.records.schema import Schema
from propdesk.portfolio import InputError
from propdesk.portfolio.formats import listed
from propdesk.text.words import fold

_ROWS_SEARCHED = 50


@dataclass(frozen=True, slots=True)
class Layout:
    """Rows count from 0 here. Headings may run over two rows, so the data has its own start."""

    sheet: Sheet
    heading_row: int
    first_row: int
    headings: tuple[str, ...]

    def label(self, column: int) -> str:
        return self.headings[column] or f"column {column_letter(column)}"


@dataclass(frozen=True, slots=True)
class ColumnMap:
    """The column of each field, by the field's title. `loose` fields were weak guesses."""

    columns: Mapping[str, int]
    loose: frozenset[str]
    findings: tuple[Finding, ...]


def _score(texts: Sequence[str], schema: Schema, wanted: frozenset[str]) -> float:
    matches = {found[1]: found[0] for text in texts if (found := headings.match(text, schema))}
    named = sum(fold(text) in wanted for text in texts)
    return sum(1 if rank < 2 else 0.5 for rank in matches.values()) + named


def _texts(sheet: Sheet, row: int) -> list[str]:
    return [as_text(cell) for cell in sheet.rows[row]] if 0 <= row < len(sheet.rows) else []


def _best_row(sheet: Sheet, schema: Schema, wanted: frozenset[str]) -> tuple[float, int]:
    rows = [_texts(sheet, row) for row in range(min(len(sheet.rows), _ROWS_SEARCHED))]
    filled = [sum(map(bool, row)) for row in rows]
    # A title such as "Property: Alpha" must not win over a full row of unknown headings.
    wide = [row for row in range(len(rows)) if filled[row] * 2 > max(filled)]
    scores = [_score(row, schema, wanted) for row in rows]
    best = max(range(len(rows)), key=lambda row: (scores[row], -row))
    if scores[best] < 2 and wide:
        best = wide[0]
    return scores[best], best


def find_layout(
    source: Source,
    schema: Schema,
    sheet_name: str | None = None,
    heading_row: int | None = None,
    mapped: Sequence[str] = (),
) -> Layout:
    """`heading_row` counts from 1. `mapped` are headings that the user has named."""
    wanted = frozenset(map(fold, mapped)) - {""}
    sheets = [each for each in source.sheets if sheet_name in (None, each.name)] or [
        each for each in source.sheets if fold(each.name) == fold(sheet_name or "")
    ]
    if not sheets:
        names = listed([f'"{each.name}"' for each in source.sheets if each.name])
        choose = f"Choose from {names}." if names else "It is a text table, with no sheets."
        raise InputError(f'{source.name} has no sheet "{sheet_name}" with data. {choose}')
    sheet = max(
        sheets,
        key=lambda each: (
            not each.hidden,
            fold(each.name) == fold(schema.title),
            _best_row(each, schema, wanted)[0],
        ),
    )
    if heading_row is not None and not 1 <= heading_row <= len(sheet.rows):
        raise InputError(f"{source.name} has no row {heading_row}. Choose the row of the headings.")
    row = _best_row(sheet, schema, wanted)[1] if heading_row is None else heading_row - 1
    texts, first = _texts(sheet, row), row + 1

    def stacked(top: list[str], bottom: list[str]) -> list[str]:
        return [" ".join(pair).strip() for pair in zip_longest(top, bottom, fillvalue="")]

    def gains(joined: list[str]) -> bool:
        return _score(joined, schema, wanted) > _score(texts, schema, wanted)

    above, below = _texts(sheet, row - 1), _texts(sheet, row + 1)
    words_below = any(below) and not any(text[:1].isdigit() for text in below)
    if sum(map(bool, above)) > 1 and gains(stacked(above, texts)):
        texts = stacked(above, texts)
    elif words_below and (
        all(map(headings.is_unit, filter(None, below))) or gains(stacked(texts, below))
    ):
        texts, first = stacked(texts, below), first + 1
    if not sheet.delimiter:
        texts += [""] * (max(map(len, sheet.rows)) - len(texts))
    return Layout(sheet, row, first, tuple(texts))


def find_column(layout: Layout, heading: str) -> int | None:
    """The column with this heading, or with this letter."""
    columns = range(len(layout.headings))
    for same in (
        lambda at: layout.headings[at] == heading,
        lambda at: fold(layout.headings[at]) == fold(heading) != "",
        lambda at: fold(heading).removeprefix("column").upper() == column_letter(at),
    ):
        found = next(filter(same, columns), None)
        if found is not None:
            return found
    return None


def map_columns(layout: Layout, schema: Schema, chosen: Mapping[str, str]) -> ColumnMap:
    """`chosen` gives headings by field title; an empty heading leaves the field unmapped."""
    columns, findings = {}, []
    for title, heading in chosen.items():
        found = find_column(layout, heading) if heading else None
        if found is not None:
            columns[title] = found
        elif heading:
            names = listed([f'"{each}"' for each in layout.headings if each], 30)
            findings.append(
                error(f'There is no column "{heading}". Choose from {names}.', None, title)
            )
    candidates: dict[str, list[tuple[float, int]]] = defaultdict(list)
    for at, text in enumerate(layout.headings):
        match = headings.match(text, schema)
        if match and match[1] not in chosen and at not in columns.values():
            candidates[match[1]].append((match[0], at))
    loose, guessed = set(), []
    for title, ranked in candidates.items():
        rank, at = min(ranked)
        rivals = [
            f'"{layout.headings[each]}" (column {column_letter(each)})'
            for r, each in ranked
            if r == rank
        ]
        if len(rivals) > 1 and rank < 2:
            text = f"It could be {' or '.join(rivals)}. Choose one."
            findings.append(error(text, None, title, Remedy.MAP))
        columns[title] = at
        if rank >= 2:
            loose.add(title)
        if rank:
            guessed.append(f'"{layout.headings[at]}" as {title}')
    if guessed:
        findings.append(note(f"Took {listed(guessed, 99)}."))
    return ColumnMap(columns, frozenset(loose), tuple(findings))
