"""CSV, TSV and pasted text."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from propdesk.importing.files.cells import MAX_ROWS, Cell, Sheet, tidy_text
from propdesk.importing.files.encodings import not_a_table
from propdesk.importing.files.size import MAX_COLUMNS, Allowance, Extent, too_large
from propdesk.importing.records.headings import is_known
from propdesk.importing.writing import unguarded
from propdesk.portfolio import InputError

_DELIMITERS = "\t;,|"
_PADDING = 256


def read_delimited(text: str, name: str) -> Sheet:
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    head = text.rstrip("\x00")[:100_000]
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", head)) > max(len(head) / 100, 1):
        raise not_a_table(name)
    # Excel's own hint, on a first line that Excel does not show.
    hint = re.match(r'"?sep=([^\n"])"?[^\n\w]*\n', text, re.IGNORECASE)
    text = text[hint.end() :] if hint else text
    delimiter = hint[1] if hint else _delimiter(text[:100_000])
    text = _without_padding(text, delimiter)
    _check_size(text, delimiter, name)
    return Sheet("", _split(text, delimiter, name), delimiter=delimiter)


def _without_padding(text: str, delimiter: str) -> str:
    """A sheet that is formatted to its last row or column is saved with all those blank cells."""
    text = text[: text.find("\n", len(text.rstrip(delimiter + "\n "))) + 1 or None]
    if delimiter * _PADDING not in text:
        return text
    return re.sub(f"{re.escape(delimiter)}{{{_PADDING},}}(\n|\\Z)?", _line_end, text)


def _line_end(run: re.Match[str]) -> str:
    return run[0] if run[1] is None else run[1]


def _check_size(text: str, delimiter: str, name: str) -> None:
    """Cells take far more memory than their text, so they are counted first."""
    rows = text.count("\n", 0, -1) + 1
    if rows > MAX_ROWS:
        raise too_large(name, f"it has more than {MAX_ROWS:,} rows")
    Allowance(name).use(cells=rows + text.count(delimiter))
    for row, line in enumerate(_lines(text), 1):
        if len(line) >= MAX_COLUMNS and line.count(delimiter) >= MAX_COLUMNS:
            raise too_large(name, f"row {row} has more than {MAX_COLUMNS:,} columns")


def _lines(text: str) -> Iterator[str]:
    at = 0
    while at < len(text):
        start, at = at, text.find("\n", at) + 1 or len(text)
        yield text[start:at]


def _delimiter(text: str) -> str:
    fits = {each: _fit(text, each) for each in _DELIMITERS}
    best = max(fits, key=fits.__getitem__)
    # Names may hold commas in every row, but nothing else holds several tabs in each.
    _, rows, width = fits["\t"]
    return "\t" if width > 2 and rows >= fits[best][1] else best


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=delimiter != " ")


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
    extent = Extent(Allowance(name))
    try:
        for row in _reader(text, delimiter):
            # An unclosed quotation mark swallows the rows after it.
            if any("\n" in cell and cell.count(delimiter) >= max(len(row), 2) for cell in row):
                raise csv.Error
            rows.append([tidy_text(cell, unguarded) for cell in row])
            extent.reach(len(rows), len(row), len(row) - row.count(""))
    except csv.Error:
        cause = "a quotation mark is opened and not closed. Close or remove it"
        if '"' not in text:
            cause = f"a cell has more than {csv.field_size_limit():,} characters. Shorten it"
        raise InputError(f"{name}, row {len(rows) + 1}: {cause}.") from None
    extent.close()
    return rows
