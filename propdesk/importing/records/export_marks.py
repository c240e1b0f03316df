"""How propdesk knows the rows that it exported itself, which need no guessing.

Such a row is never a total, its text is taken letter for letter, and its rates are fractions.
Rows that the user adds have no mark, and are read like those of any table.
"""

import csv
import re
from collections.abc import Sequence

from propdesk.importing.records.table import Table

HEADING, CURRENCY = "Exported from", "Currency"

_MARKS = {False: "propdesk", True: "propdesk (made-up example)"}


def mark(made_up: bool) -> str:
    return _MARKS[made_up]


def own_headings(table: Table) -> tuple[str, ...]:
    """Of the columns that an export has besides its fields."""
    return (CURRENCY, HEADING) if HEADING in table.headings else ()


def marked_rows(table: Table) -> dict[int, bool]:
    """By their numbers, with whether each is made up."""
    if HEADING not in table.headings:
        return {}
    marks = enumerate(table.columns[table.headings.index(HEADING)])
    return {n: cell == mark(True) for n, cell in marks if cell in _MARKS.values()}


def joined(names: Sequence[str]) -> str:
    """Several names in one cell. They are quoted if any holds what could part them."""
    if len(names) > 1 and re.search(r'[;|+"\r\n]', "".join(names)):
        names = ['"' + name.replace('"', '""') + '"' for name in names]
    return "; ".join(names)


def parted(text: str) -> list[str]:
    if text.startswith('"') and text.endswith('"'):
        return next(csv.reader([" ".join(text.split())], delimiter=";", skipinitialspace=True))
    return re.split(r"[;|+]", text)
