"""Cells, and sheets of them."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time

from propdesk.importing.findings import Finding

Cell = str | float | bool | date
Range = tuple[tuple[int, int], tuple[int, int]]

MAX_ROWS = 1_048_576

# Windows and right-to-left locales wrap dates and numbers in marks of direction.
_DIRECTIONS = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u00ad" + _DIRECTIONS))
_CONTROLS = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f]")


@dataclass(frozen=True, slots=True)
class Sheet:
    """Rows as they stand in the file; a blank cell is "". A text table has a `delimiter`.

    Rows and columns count from 0. With `from_1904`, a bare day number counts from that year.
    """

    name: str
    rows: Sequence[Sequence[Cell]]
    merged: Sequence[Range] = ()
    delimiter: str = ""
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    from_1904: bool = False


@dataclass(frozen=True, slots=True)
class Source:
    name: str
    sheets: Sequence[Sheet]
    findings: Sequence[Finding] = ()


class Percent(float):
    """A number that the workbook shows with a percent sign: 0.2 is surely 20%."""


class Tidied(str):
    """Text that tidying changed, which remembers how it was written."""

    written: str


def as_written(cell: Cell) -> str:
    return cell.written if isinstance(cell, Tidied) else as_text(cell)


def tidy_text(raw: str, undo: Callable[[str], str] = str) -> str:
    """`undo` takes off what the file's format has added to the text."""
    plain = raw.isascii() and raw.isprintable() and raw[:1] not in ("=", "'", " ")
    if plain and raw[-1:] != " " and "  " not in raw:
        return raw
    text = raw if raw.isascii() else unicodedata.normalize("NFC", raw)
    text = " ".join(_CONTROLS.sub("", text).translate(_INVISIBLE).split())
    # Exports write ="007" to keep Excel from turning a code into a number.
    text, written = text[2:-1] if re.fullmatch(r'="[^"]*"', text) else undo(text), undo(raw)
    if text == written:
        return text
    tidied = Tidied(text)
    tidied.written = written
    return tidied


def tidy(raw: object) -> Cell:
    """A cell without the invisible differences that would keep two names apart."""
    if isinstance(raw, str):
        return raw and tidy_text(raw)
    if isinstance(raw, float):
        return raw
    if isinstance(raw, datetime):
        return raw.date() if raw.time() == time() or raw.year > 1900 else str(raw)
    if isinstance(raw, bool | date):
        return raw
    return float(raw) if isinstance(raw, int) else str(raw)


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell)


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
