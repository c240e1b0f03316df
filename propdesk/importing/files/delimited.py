"""CSV, TSV and pasted text."""

import csv
import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import islice

from propdesk.importing.files.cells import MAX_ROWS, Cell, Sheet, tidy_text
from propdesk.importing.files.delimiters import choose_delimiter, reader
from propdesk.importing.files.encodings import not_a_table
from propdesk.importing.files.size import MAX_CELLS, MAX_COLUMNS, Allowance, Extent, too_large
from propdesk.importing.writing import unguarded
from propdesk.portfolio import InputError

_PADDING = 256
# Rows are split and checked so many at a time.
_BATCH = 500
_BLOCK = 2**16
_REMEMBERED = 100_000
_PRINTABLE = bytes(range(32, 127))
_UNCLOSED = "a quotation mark is opened and not closed. Close or remove it"


def read_delimited(text: str, name: str) -> Sheet:
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    head = text.rstrip("\x00")[:100_000]
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", head)) > max(len(head) / 100, 1):
        raise not_a_table(name)
    # Excel's own hint, on a first line that Excel does not show.
    hint = re.match(r'"?sep=([^\n"])"?[^\n\w]*\n', text, re.IGNORECASE)
    text = text[hint.end() :] if hint else text
    delimiter = hint[1] if hint else choose_delimiter(text)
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


def _lines(text: str, delimiter: str, name: str, passed: list[str]) -> Iterator[str]:
    """Each line is also put in `passed`, so that a batch of rows can be checked as one text."""
    at = done = 0
    while at < len(text):
        start, at = at, text.find("\n", at + _BLOCK) + 1 or len(text)
        lines = text[start:at].removesuffix("\n").split("\n")
        for row, line in enumerate(lines, done + 1):
            if len(line) >= MAX_COLUMNS and line.count(delimiter) >= MAX_COLUMNS:
                raise too_large(name, f"row {row} has more than {MAX_COLUMNS:,} columns")
            passed.append(line)
            yield line + "\n"
        done += len(lines)


def _split(text: str, delimiter: str, name: str) -> list[Sequence[Cell]]:
    rows: list[Sequence[Cell]] = []
    lines: list[str] = []
    extent, tidied = Extent(Allowance(name)), _Tidied()
    source = reader(_lines(text, delimiter, name, lines), delimiter)
    while batch := _next_batch(source, len(rows), text, name):
        has_line_breaks = len(lines) > len(batch)
        if has_line_breaks:
            _check_quotes(batch, len(rows), delimiter, name)
        if has_line_breaks or not _is_tidy("\n".join(lines), delimiter):
            batch = [list(map(tidied.__getitem__, row)) for row in batch]
        rows += batch
        lines.clear()
        # With this many values no table is too sparse, so the rest need no counting.
        uncounted = () if extent.values > MAX_CELLS // 100 else batch
        values = sum(len(row) - row.count("") for row in uncounted)
        extent.reach(len(rows), max(map(len, batch)), values)
    extent.close()
    return rows


def _next_batch(source: Iterator[list[str]], done: int, text: str, name: str) -> list[list[str]]:
    batch: list[list[str]] = []
    try:
        batch += islice(source, _BATCH)
    except csv.Error:
        too_long = f"a cell has more than {csv.field_size_limit():,} characters. Shorten it"
        cause = _UNCLOSED if '"' in text else too_long
        raise InputError(f"{name}, row {done + len(batch) + 1}: {cause}.") from None
    return batch


def _check_quotes(batch: list[list[str]], done: int, delimiter: str, name: str) -> None:
    """An unclosed quotation mark swallows the rows after it."""
    for number, row in enumerate(batch, done + 1):
        if any("\n" in cell and cell.count(delimiter) >= max(len(row), 2) for cell in row):
            raise InputError(f"{name}, row {number}: {_UNCLOSED}.")


def _is_tidy(lines: str, delimiter: str) -> bool:
    """Whether `tidy_text` would leave every cell of these lines as it is."""
    if lines.isascii():
        unprintable = lines.encode().translate(None, _PRINTABLE).strip(b"\n" + delimiter.encode())
        if unprintable:
            return False
    elif not (
        lines.replace(delimiter, ",").replace("\n", ",").isprintable()
        and unicodedata.is_normalized("NFC", lines)
    ):
        return False
    # The reader itself drops the spaces that follow a delimiter.
    signs = ["  ", " " + delimiter, " \n"]
    if '"' in lines:
        # Inside quotation marks, a delimiter that is a tab is white space to tidy.
        signs += [' "', '" ', '="'] if delimiter.isprintable() else ['"']
    if "'" in lines:
        signs += [before + "'" for before in (delimiter, "\n", " ", '"')]
    return not (lines.startswith("'") or lines.endswith(" ") or any(s in lines for s in signs))


class _Tidied(dict[str, str]):
    """Most texts recur down a column, and are tidied once."""

    def __missing__(self, raw: str) -> str:
        if len(self) > _REMEMBERED:
            self.clear()
        text = self[raw] = tidy_text(raw, unguarded)
        return text
