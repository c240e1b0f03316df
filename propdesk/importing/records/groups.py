"""The property and the section of each lease, where the rows around it give them."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from propdesk.importing.files.cells import as_text
from propdesk.importing.records import titles
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.vocabulary import row_words
from propdesk.importing.records.vocabulary.row_words import Status, section_status
from propdesk.text.words import plain_words

Runs = Mapping[int, Sequence[str]]


@dataclass(slots=True)
class Heads:
    """What holds from a row on, until the next. `source` says in words where the names stood."""

    properties: dict[int, str] = field(default_factory=dict)
    sections: dict[int, Status | None] = field(default_factory=dict)
    source: str = ""
    # What other groups are called, such as the types of unit.
    sorts: set[str] = field(default_factory=set)


def find_heads(reading: Reading) -> Heads:
    heads, in_titles = Heads(), _title_runs(reading)
    from_titles = _one_of_each(in_titles)
    from_groups = _one_of_each(_group_runs(reading, heads))
    first = next(iter(reading.records), 0)
    if from_groups:
        # The first property may be named in the title, and only the later ones in the table.
        before = {n: name for n, name in from_titles.items() if min(from_groups) > first}
        heads.properties, heads.source = before | from_groups, "group headings"
    elif len(set(from_titles.values())) > 1:
        heads.properties, heads.source = from_titles, "titles"
    elif len(set((from_sheets := _sheet_names(reading)).values())) > 1:
        heads.properties, heads.source = from_sheets, "names of the sheets"
    elif len(set((from_totals := _total_names(reading, heads)).values())) > 1:
        heads.properties, heads.source = from_totals, "totals"
    else:
        found = ((from_titles, "title"), (from_totals, "total"), (from_sheets, "sheet's name"))
        heads.properties, heads.source = next((each for each in found if each[0]), ({}, ""))
    for number in list(_section_ends(reading, heads)) if heads.sections else ():
        heads.sections.setdefault(number, None)
    return heads


def _section_ends(reading: Reading, heads: Heads) -> Iterator[int]:
    """A section ends with its property or its total, though not with its page."""
    in_column = [(number, name) for number, name in enumerate(reading.of("Property")) if name]
    opened = sorted(number for number, status in heads.sections.items() if status)
    for named in (sorted(heads.properties.items()), in_column):
        for (before, earlier), (number, name) in pairwise(named):
            # A heading just above a property's first row opens a section of that property.
            last = opened[bisect_right(opened, number) - 1] if name != earlier else 0
            is_new = (
                before < last <= number and RowKind.RECORD not in reading.rows.kinds[last:number]
            )
            if name != earlier and not is_new:
                yield number
    facts = reading.facts
    for number in reading.rows.of_kind(RowKind.SUBTOTAL):
        if (
            not facts.text("Charge code", number)
            and sum(bool(facts.text(t, number)) for t in facts.measures) > 1
        ):
            yield number


def _is_property(name: str | None) -> bool:
    words = plain_words(name or "")
    is_other = row_words.PART_OF_PROPERTY.fullmatch(words) or row_words.BARE_TOTAL.fullmatch(words)
    return bool(words) and not (is_other or section_status(words) or row_words.COUNT.search(words))


def _title_runs(reading: Reading) -> Runs:
    table, kinds, runs = reading.table, reading.rows.kinds, {}
    for block in (each for each in table.blocks if not each.aside):
        top = block.top
        while top > 1 and kinds[top - 1] in (RowKind.TITLE, RowKind.BLANK):
            top -= 1
        names = titles.names_in(table.rows[top : block.top])
        runs[block.top] = [name for name in names if _is_property(name)]
    return {number: names for number, names in runs.items() if names}


def _group_runs(reading: Reading, heads: Heads) -> Runs:
    """Group headings that follow one another, by the number of the first. Notes the sections."""
    table, kinds = reading.table, reading.rows.kinds
    runs: dict[int, list[str]] = {}
    for number in reading.rows.of_kind(RowKind.GROUP, RowKind.TITLE):
        texts = [as_text(cell) for cell in table.rows[number] if cell != ""]
        if status := section_status(texts[0] if texts else ""):
            heads.sections[number] = status
        if status or kinds[number] is RowKind.TITLE:
            continue
        if sort := row_words.OTHER_LABEL.match(" ".join(texts)):
            heads.sorts.add(sort.string[sort.end() :])
            continue
        name = titles.group_name(table.rows[number])
        if name is None or not _is_property(name) or _stands_below(reading, number, name):
            continue
        start = next(reversed(runs), 0)
        joins = start and all(
            kinds[n] in (RowKind.GROUP, RowKind.BLANK) for n in range(start, number)
        )
        runs.setdefault(start if joins else number, []).append(name)
    return runs


def _stands_below(reading: Reading, number: int, name: str) -> bool:
    """A heading that its rows repeat in a column is a unit type, a tenant or the like."""
    kinds = reading.rows.kinds
    below = next((n for n in range(number, len(kinds)) if kinds[n] is RowKind.RECORD), 0)
    is_key = name == reading.facts.of("Property")[below]
    return name in reading.table.rows[below] and not is_key


def _one_of_each(runs: Runs) -> dict[int, str]:
    """The property's name from each run of lines, such as fund, property and address."""
    if not runs:
        return {}
    common = set.intersection(*map(set, runs.values()))
    own = {n: [name for name in names if name not in common] for n, names in runs.items()}
    differing = {number: names for number, names in own.items() if names}
    if len(set(map(tuple, differing.values()))) < 2:
        # Later pages may repeat only part of the first one's title.
        shortest = min(runs.values(), key=len)
        if not differing or common:
            return {min(runs): shortest[0]}
    # What only some runs have stands first, and is the name of a fund or a manager.
    lines = min(map(len, differing.values()))
    columns = list(zip(*(names[-lines:] for names in differing.values()), strict=True))
    return dict(zip(differing, max(columns, key=lambda each: len(set(each))), strict=True))


def _sheet_names(reading: Reading) -> dict[int, str]:
    table = reading.table
    named = (titles.names_in([[sheet.name]]) for sheet in table.sheets)
    pairs = zip(table.offsets, named, strict=True)
    return {offset + 1: names[0] for offset, names in pairs if names and _is_property(names[0])}


def _total_names(reading: Reading, heads: Heads) -> dict[int, str]:
    """Some systems name a property only in the total that closes it."""
    found, start = {}, 1
    for number in reading.rows.of_kind(RowKind.SUBTOTAL):
        name = titles.total_name(reading.table.rows[number])
        if name in heads.sorts:
            continue
        if name is None or not _is_property(name) or row_words.OF_AREA.search(plain_words(name)):
            continue
        leases = [n for n in range(start, number) if reading.rows.kinds[n] is RowKind.RECORD]
        if leases and name not in reading.table.rows[leases[-1]]:
            found[start], start = name, number + 1
    return found
