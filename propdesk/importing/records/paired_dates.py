"""Gives a column of its own to each of two dates that share a cell."""

import re
from collections.abc import Sequence
from itertools import chain, islice

from propdesk.importing.files.cells import Cell
from propdesk.importing.records.heading_rows import Label
from propdesk.importing.records.headings import matches
from propdesk.importing.records.schema import TITLE
from propdesk.importing.records.table import Table
from propdesk.portfolio.fields import Kind
from propdesk.text.dates import spelt

_SAMPLED = 300
_RANGE = re.compile(r"(.{5,20}?)(?: ?[–—] ?| (?:-|to|bis|tot|au|thru) |(?<=/\d{4})-)(.{5,20})")
_BRACKETED = re.compile(r"(.{5,20}?) ?\((.{5,20})\)")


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
