"""Workbooks of Excel 97–2003. xlrd reads a sheet at a time, and believes no claim about size."""

import io
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from propdesk.importing.files.cells import Cell, Sheet, tidy
from propdesk.importing.files.number_formats import percent_styles
from propdesk.importing.files.size import Allowance, Extent
from propdesk.importing.files.workbooks.survey import DamagedError, Survey

_END, _SHEET, _MERGES, _START = 0x0A, 0x85, 0xE5, 0x809
_FORMULA, _COLUMNS, _NUMBERS, _STYLE, _ROW, _FORMAT = 0x06, 0x7D, 0xBD, 0xE0, 0x208, 0x41E
_ONE_NUMBER = (_FORMULA, 0x203, 0x27E)
_DATE, _FLAG, _ERROR = 3, 4, 5


def error_text(code: int) -> str:
    import xlrd

    return str(xlrd.error_text_from_code.get(code, "#N/A"))


def sheets(data: bytes, allowance: Allowance) -> Iterator[Sheet]:
    import xlrd

    stream = _stream(data)
    book = xlrd.open_workbook(
        file_contents=stream, logfile=io.StringIO(), ragged_rows=True, on_demand=True
    )
    # Type 0 is a worksheet; the others are charts and macros.
    starts = [body[:4] for kind, body in _records(stream, 0) if kind == _SHEET and not body[5]]
    percent = _percent_styles(stream, book.biff_version)
    for number, start in enumerate(starts):
        sheet = book.sheet_by_index(number)
        found = Survey(Extent(allowance, sheet.name), from_1904=bool(book.datemode))
        _measure(sheet, found.extent)
        _survey(_records(stream, int.from_bytes(start, "little")), found, percent)
        rows = (_row(sheet, at, book.datemode) for at in range(sheet.nrows))
        yield found.sheet(rows, bool(sheet.visibility))
        book.unload_sheet(number)


def _stream(data: bytes) -> bytes:
    from xlrd.compdoc import CompDoc

    container = CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)
    # xlrd would follow a chain of short sectors that runs in a circle for ever.
    container.SSAT = _OnceEach(container.SSAT)
    for name in ("Workbook", "Book"):
        whole, start, length = container.locate_named_stream(name)
        if whole:
            return bytes(whole[start : start + length])
    raise DamagedError("it holds no workbook")


class _OnceEach(list[int]):
    def __getitem__(self, at: Any) -> Any:
        following = super().__getitem__(at)
        if following == at:
            raise DamagedError("its sectors run in a circle")
        self[at] = at
        return following


def _measure(sheet: Any, extent: Extent) -> None:
    characters = 0
    for at in range(sheet.nrows):
        if row := sheet.row_values(at):
            extent.reach(at + 1, len(row), len(row) - row.count(""))
            characters += sum(len(cell) for cell in row if isinstance(cell, str))
    extent.close()
    extent.allowance.use(characters=characters)


def _row(sheet: Any, at: int, epoch: int) -> list[Cell]:
    pairs = zip(sheet.row_types(at), sheet.row_values(at), strict=True)
    return [tidy(value if kind < _DATE else _typed(kind, value, epoch)) for kind, value in pairs]


def _typed(kind: int, value: Any, epoch: int) -> object:
    if kind == _DATE:
        from xlrd.xldate import xldate_as_datetime

        with suppress(OverflowError, ValueError):
            moment = xldate_as_datetime(value, epoch)
            return moment.time() if 0 <= value < 1 else moment
    return error_text(value) if kind == _ERROR else bool(value) if kind == _FLAG else value


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the book or the sheet that starts here. A chart inside has its own start and end."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
        depth += (kind == _START) - (kind == _END)
        if depth <= 0:
            return


def _percent_styles(stream: bytes, version: int) -> set[int]:
    formats, codes = [], {}
    for kind, body in _records(stream, 0):
        if kind == _STYLE:
            formats.append(int.from_bytes(body[2:4], "little"))
        elif kind == _FORMAT:
            # Excel 95 has a shorter count of letters, and no flag for wide ones.
            text, is_wide = (body[5:], body[4] & 1) if version >= 80 else (body[3:], 0)
            code = text.decode("utf-16-le" if is_wide else "latin-1", "replace")
            codes[int.from_bytes(body[:2], "little")] = code
    return percent_styles(formats, codes)


def _survey(records: Iterator[tuple[int, bytes]], found: Survey, percent: set[int]) -> None:
    """xlrd gives these only along with all the formatting, which it often cannot read."""
    for kind, body in records:
        if kind == _MERGES:
            for top, bottom, left, right in struct.iter_unpack("<4H", body[2:]):
                found.merged.append(((top, left), (bottom, right)))
        elif kind == _ROW and int.from_bytes(body[12:13]) & 0x20:
            found.hidden_rows.add(int.from_bytes(body[:2], "little"))
        elif kind == _COLUMNS and len(body) >= 10:
            first, last, width, _, flags = struct.unpack_from("<5H", body)
            if flags & 1 or not width:
                found.hidden_columns.add(first, last - first + 1)
        elif percent and (kind in _ONE_NUMBER or kind == _NUMBERS):
            row, first = struct.unpack_from("<HH", body)
            # Each number takes six bytes, of which the first two are its style.
            numbers = body[4:-2] if kind == _NUMBERS else body[4:10]
            for column, (style,) in enumerate(struct.iter_unpack("<H4x", numbers), first):
                if style in percent:
                    found.percents[column].add(row)
