"""Worksheets filled with text and typed tables, and one table as a workbook or a CSV file."""

import math
import re
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

from propdesk.exporting.cell_writer import NUMBER_FORMATS, workbook, write_cell, write_csv
from propdesk.portfolio import InputError
from propdesk.portfolio.storage import replacing
from propdesk.studies.results import Cell, Table
from propdesk.studies.study import Checkpoint, carry_on
from propdesk.text.formats import UNDEFINED, Formats
from propdesk.text.kinds import NUMERIC, Kind

ACCENT = "#0B4F7C"
ROW_PIXELS = 20

_LOOKS: dict[str, dict[str, object]] = {
    "": {},
    "title": {"bold": True, "font_size": 15, "font_color": ACCENT},
    "heading": {"bold": True, "font_color": ACCENT},
    "finding": {"bold": True},
    "alert": {"bold": True, "font_color": "#7A3300"},
    "muted": {"font_color": "#4A4F55"},
    "head": {"bold": True, "bottom": 1, "bg_color": "#E8EEF4", "text_wrap": True},
    "total": {"bold": True, "top": 1},
    "link": {"font_color": ACCENT, "underline": 1},
}
_NAME_LENGTH, _MOST_ROWS = 31, 1_048_576
_NARROWEST, _WIDEST, _TALLEST = 14, 48, 540
# Sentences run across this many columns, which hold at least so many letters.
_TEXT_COLUMNS, _LETTERS_A_LINE = 8, 110


class Book:
    """Hands out worksheets with names that Excel takes, and shares the cell formats."""

    def __init__(self, book: Any, checkpoint: Checkpoint) -> None:
        self.raw, self.checkpoint = book, checkpoint
        self._names = {"history"}  # Excel keeps this one for itself
        self._styles: dict[tuple[object, ...], Any] = {}

    def add(self, title: str) -> "Sheet":
        stem = " ".join(re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title).split())
        name, number = _cut(stem, _NAME_LENGTH), 1
        while name.casefold() in self._names:
            number += 1
            name = f"{_cut(stem, _NAME_LENGTH - len(str(number)) - 3)} ({number})"
        self._names.add(name.casefold())
        return Sheet(self, self.raw.add_worksheet(name))

    def style(self, look: str, **more: object) -> Any:
        key = (look, *more.items())
        if key not in self._styles:
            self._styles[key] = self.raw.add_format({"valign": "top", **_LOOKS[look], **more})
        return self._styles[key]


def _cut(text: str, length: int) -> str:
    """Excel counts in UTF-16, and refuses an apostrophe at either end."""
    short = text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")
    return short.strip("' ") or "Sheet"


def defined(value: Cell, kind: Kind) -> str | float | date:
    """An undefined figure is said to be so: a blank would count as zero."""
    if value is None:
        return "" if kind is Kind.TEXT else UNDEFINED
    return UNDEFINED if isinstance(value, float) and not math.isfinite(value) else value


class Sheet:
    """`row` is the next free one."""

    def __init__(self, book: Book, sheet: Any) -> None:
        self.book, self.raw, self.row = book, sheet, 0
        self._widths: dict[int, int] = {}
        self._lines: dict[int, int] = {}
        sheet.fit_to_pages(1, 0)
        sheet.set_column(0, _TEXT_COLUMNS - 1, _NARROWEST)

    def say(self, text: str, look: str = "", column: int = 0) -> None:
        """Excel does not fit a row's height to merged cells, so it is reckoned here."""
        if not text:
            return
        style, large = self.book.style(look, text_wrap=True), 1.4 if look == "title" else 1
        for part in text.split("\n"):
            lines = math.ceil(len(part) * large / (_LETTERS_A_LINE - column * _NARROWEST)) or 1
            self.raw.merge_range(self.row, column, self.row, _TEXT_COLUMNS - 1, "", style)
            write_cell(self.raw, self.row, column, part, style)
            self.raw.set_row_pixels(self.row, min(round(lines * ROW_PIXELS * large), _TALLEST))
            self.row += 1

    def heading(self, text: str) -> None:
        self.row += 1
        write_cell(self.raw, self.row, 0, text, self.book.style("heading"))
        self.row += 1

    def link(self, to: "Sheet", text: str) -> None:
        """In the first column of the next row, which stays the next."""
        style, name = self.book.style("link"), to.raw.name.replace("'", "''")
        self.raw.write_url(self.row, 0, f"internal:'{name}'!A1", style)
        write_cell(self.raw, self.row, 0, text, style)
        self._widen(0, len(text))

    def cell(self, column: int, value: Cell, kind: Kind, look: str = "") -> None:
        """In the next row, which stays the next."""
        shown = defined(value, kind)
        right = kind in NUMERIC or kind is Kind.DATE
        wrap = isinstance(shown, str) and (len(shown) > _WIDEST - 3 or look == "head")
        if isinstance(shown, str):
            # The indent parts text from a number that ends just before it.
            side, indent = ("right", 0) if right else ("left", int(column > 0))
            style = self.book.style(look, align=side, indent=indent, text_wrap=wrap)
        else:
            as_kind = Kind.DATE if isinstance(shown, date) else kind
            code = "General" if as_kind is Kind.TEXT else NUMBER_FORMATS.get(as_kind, "General")
            style = self.book.style(look, num_format=code)
        write_cell(self.raw, self.row, column, shown, style)
        text = Formats().show(shown, kind)
        self._widen(column, len(text) * 2 // 3 if look == "head" else len(text))
        # Not every spreadsheet program fits a row to its wrapped text.
        lines = math.ceil((len(text) + 1) / (self._widths[column] - 1)) if wrap else 1
        if lines > self._lines.get(self.row, 1):
            self._lines[self.row] = lines
            self.raw.set_row_pixels(self.row, min(lines * ROW_PIXELS, _TALLEST))

    def _widen(self, column: int, letters: int) -> None:
        width = max(min(letters + 3, _WIDEST), _NARROWEST)
        if width > self._widths.get(column, 0):
            self._widths[column] = width
            self.raw.set_column(column, column, width)

    def table(self, table: Table) -> None:
        if self.row + len(table.rows) + 2 > _MOST_ROWS:
            raise InputError(f'"{table.title}" has more rows than Excel takes. Save it as CSV.')
        kinds = [column.kind for column in table.columns]
        self._line([column.title for column in table.columns], kinds, "head")
        for row in table.rows:
            self.book.checkpoint()
            self._line(row, kinds, "")
        if table.total:
            self._line(table.total, kinds, "total")

    def _line(self, cells: Sequence[Cell], kinds: Sequence[Kind], look: str) -> None:
        for column, (value, kind) in enumerate(zip(cells, kinds, strict=True)):
            self.cell(column, value, kind, look)
        self.row += 1


def write_table(
    table: Table,
    path: Path,
    decimal: str = ".",
    label: str = "",
    checkpoint: Checkpoint = carry_on,
) -> None:
    """The headings are in the first row. `label`, under the table, says if it is made up."""
    with replacing(path) as draft:
        if path.suffix.lower() == ".csv":
            rows = [
                [defined(value, each.kind) for value, each in zip(row, table.columns, strict=True)]
                for row in (*table.rows, *([table.total] if table.total else []))
            ]
            heads = [each.title for each in table.columns]
            write_csv(draft, [heads, *rows, *([[], [f"Note: {label}"]] if label else [])], decimal)
            checkpoint()
            return
        with workbook(draft) as raw:
            sheet = Book(raw, checkpoint).add(table.title)
            sheet.table(table)
            sheet.raw.freeze_panes(1, 1)
            sheet.raw.repeat_rows(0)
            sheet.raw.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
            sheet.row += 1
            sheet.say(label and f"Note: {label}", "alert")
