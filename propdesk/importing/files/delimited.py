"""CSV, TSV and pasted text, and the sign that keeps their cells apart."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from propdesk.importing.files.cells import MAX_ROWS, Cell, Sheet, tidy_text
from propdesk.importing.files.encodings import not_a_table
from propdesk.importing.files.size import MAX_CELLS, MAX_COLUMNS, Allowance, Extent, too_large
from propdesk.portfolio import InputError
from propdesk.text.formulas import unguarded

# Of two that fit equally well, the earlier is less likely to be part of a cell.
_DELIMITERS = "\t;|,"
_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 100, 200_000
# A sign that seems to part cells: not a decimal comma, nor the punctuation of a sentence.
_PARTING = re.compile(r"[\t|]|;(?! )|(?<!\d),(?! )|,(?![\d -])")
# Between tabs, a key such as "M,RT,DE" is one cell. A sign at its edge shows that tabs only pad.
_AT_EDGE = re.compile(r'^"?[;|,]|[;|,]"?$')
_PROSE_WEIGHT = 0.25

_PADDING = 256
# Rows are split and checked so many at a time.
_BATCH = 500
_BLOCK = 2**16
_REMEMBERED = 100_000
_PRINTABLE = bytes(range(32, 127))
_UNCLOSED = "a quotation mark is opened and not closed. Close or remove it"


@dataclass(frozen=True, slots=True)
class _Fit:
    """`whole` counts the rows that it splits, each by the share of its cells that look whole.

    `run` counts the longest unbroken run of rows that it splits.
    """

    whole: float
    run: float


def reader(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")


def choose_delimiter(text: str) -> str:
    """The right one leaves whole cells, and splits the headings as well as the rows below.

    A sign inside the cells, such as a decimal comma, may split every row but that of the headings.
    """
    fits = {each: _fit(text[:_SAMPLE_CHARACTERS], each) for each in _DELIMITERS}
    most = max(fit.whole for fit in fits.values())
    likely = [each for each, fit in fits.items() if fit.whole > most / 2]
    return max(likely, key=lambda each: (fits[each].run, fits[each].whole), default="\t")


def _fit(sample: str, delimiter: str) -> _Fit:
    # Spaces are kept, since they tell a sentence from a row.
    rows = csv.reader(io.StringIO(sample), delimiter=delimiter)
    unsplit = _AT_EDGE if delimiter == "\t" else _PARTING
    whole = run = longest = 0.0
    with suppress(csv.Error):  # a cell without end: the rows before it must decide
        for row in islice(filter(None, rows), _SAMPLE_ROWS):
            cells = list(filter(None, map(str.strip, row)))
            if len(row) == 1:
                run = 0.0
            elif cells:
                weight = _PROSE_WEIGHT if _is_prose(row, delimiter) else 1.0
                whole += weight * sum(not unsplit.search(cell) for cell in cells) / len(cells)
                run += weight
                longest = max(longest, run)
    return _Fit(whole, longest)


def _is_prose(row: list[str], delimiter: str) -> bool:
    """As in "Rent roll, Alder Court": a space after each sign, and none before."""
    return (
        delimiter in ",;"
        and all(cell.startswith(" ") for cell in row[1:])
        and not any(cell.endswith(" ") for cell in row[:-1])
    )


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
