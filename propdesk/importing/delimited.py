"""CSV, TSV and pasted text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from propdesk.importing.cells import MAX_ROWS, Cell, Sheet, tidy_text
from propdesk.importing.encodings import not_a_table
from propdesk.importing.headings import is_known
from propdesk.importing.writing import unguarded
from propdesk.portfolio import InputError

_DELIMITERS = "\t;,|"


def read_delimited(text: str, name: str) -> Sheet:
    text = text.lstrip("\ufeff")
    head = text.rstrip("\x00")[:100_000]
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", head)) > max(len(head) / 100, 1):
        raise not_a_table(name)
    # Excel's own hint, on a first line that Excel does not show.
    hint = re.match(r'"?sep=([^\r\n"])"?[^\r\n\w]*(\r\n?|\n)', text, re.IGNORECASE)
    text = text[hint.end() :] if hint else text
    delimiter = hint[1] if hint else _delimiter(text[:100_000])
    return Sheet("", _split(text, delimiter, name), delimiter=delimiter)


def _delimiter(text: str) -> str:
    fits = {each: _fit(text, each) for each in _DELIMITERS}
    best = max(fits, key=fits.__getitem__)
    # Names may hold commas in every row, but nothing else holds several tabs in each.
    _, rows, width = fits["\t"]
    return "\t" if width > 2 and rows >= fits[best][1] else best


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline=None)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")


def _fit(text: str, delimiter: str) -> tuple[int, int, int]:
    """Known headings count first, since decimal commas can look as regular as delimiters."""
    try:
        rows = [row for row in islice(_reader(text, delimiter), 100) if len(row) > 1]
    except csv.Error:
        return 0, 0, 0
    if not rows:
        return 0, 0, 0
    width, count = Counter(map(len, rows)).most_common(1)[0]
    return max(sum(map(is_known, row)) for row in rows[:30]), count, width


def _split(text: str, delimiter: str, name: str) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    try:
        for row in _reader(text, delimiter):
            # An unclosed quotation mark swallows the rows after it.
            if any("\n" in cell and cell.count(delimiter) >= max(len(row), 2) for cell in row):
                raise csv.Error
            rows.append([tidy_text(cell, unguarded) for cell in row])
            if len(rows) > MAX_ROWS:
                raise InputError(f"{name} has more than {MAX_ROWS:,} rows. Split it.")
    except csv.Error:
        raise InputError(
            f"{name}, row {len(rows) + 1}: a quotation mark is opened and not closed. "
            "Close or remove it."
        ) from None
    return rows
