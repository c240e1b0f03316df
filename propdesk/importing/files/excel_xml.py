"""The XML Spreadsheet of Excel 2002 and 2003."""

import math
from contextlib import suppress
from datetime import datetime
from xml.parsers import expat

from propdesk.importing.files.cells import Cell, Sheet, tidy
from propdesk.importing.files.number_formats import formatted
from propdesk.importing.files.size import MAX_COLUMNS, Allowance, Extent
from propdesk.importing.files.workbooks.survey import (
    UNCALCULATED,
    Attributes,
    DamagedError,
    Survey,
    local,
    no_entities,
    put,
)
from propdesk.portfolio import InputError

_PIECE = 2**20


def read_excel_xml(text: str, name: str) -> list[Sheet]:
    book, parser = _Book(Allowance(name)), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = no_entities
    parser.StartElementHandler, parser.EndElementHandler = book.start, book.end
    parser.CharacterDataHandler = book.text
    # Templates often leave blank lines above the declaration, where XML allows none.
    start = text.index("<")
    try:
        for at in range(start, len(text), _PIECE):
            parser.Parse(text[at : at + _PIECE], at + _PIECE >= len(text))
    except InputError:
        raise
    except (expat.ExpatError, DamagedError, ValueError) as error:
        line = parser.CurrentLineNumber + text.count("\n", 0, start)
        cause = error if isinstance(error, DamagedError) else "its XML breaks off or is damaged"
        raise InputError(
            f"{name}, line {line}: {cause}. Export it again, or open it in your spreadsheet "
            "program and save a plain xlsx copy."
        ) from None
    return book.sheets


def _count(attributes: Attributes, key: str, default: int = 0) -> int:
    written = attributes.get(key, "").strip()
    if written and not written.isdecimal():
        raise DamagedError(f'{key} is "{written[:20]}", which is not a count')
    return int(written) if written else default


def _is_hidden(attributes: Attributes) -> bool:
    return attributes.get("Hidden") in ("1", "true")


class _Book:
    def __init__(self, allowance: Allowance) -> None:
        self.sheets: list[Sheet] = []
        self._allowance, self._from_1904 = allowance, False
        # The number format of each style, and the style that is being defined.
        self._formats: dict[str, str] = {}
        self._style = ""
        self._sheet = _Worksheet(Survey(Extent(allowance)), self._formats)
        self._pieces: list[str] | None = None
        self._kind, self._in_comment = "", False

    def start(self, name: str, written: Attributes) -> None:
        tag, attributes = local(name), {local(key): value for key, value in written.items()}
        if self._in_comment:
            return
        if tag == "Cell":
            self._sheet.start_cell(attributes)
        elif tag in ("Data", "Visible"):
            self._pieces, self._kind = [], attributes.get("Type", "String")
        elif tag == "Row":
            self._sheet.start_row(attributes)
        elif tag == "Column":
            self._sheet.add_columns(attributes)
        elif tag == "Comment":
            self._in_comment = True
        elif tag == "Worksheet":
            extent = Extent(self._allowance, attributes.get("Name", ""))
            self._sheet = _Worksheet(Survey(extent, from_1904=self._from_1904), self._formats)
        elif tag == "Style":
            self._style = attributes.get("ID", "")
            self._formats[self._style] = self._formats.get(attributes.get("Parent", "Default"), "")
        elif tag == "NumberFormat":
            self._formats[self._style] = attributes.get("Format", "")
        elif tag == "Date1904":
            self._from_1904 = True

    def text(self, piece: str) -> None:
        if self._pieces is not None:
            self._pieces.append(piece)

    def end(self, name: str) -> None:
        tag = local(name)
        if self._in_comment:
            self._in_comment = tag != "Comment"
        elif tag == "Cell":
            self._sheet.end_cell()
        elif tag in ("Data", "Visible"):
            text, self._pieces = "".join(self._pieces or ()), None
            if tag == "Data":
                self._sheet.set_value(text, self._kind)
            else:
                self._sheet.is_hidden = "Hidden" in text
        elif tag == "Worksheet":
            self.sheets.append(self._sheet.finished())


class _Worksheet:
    """A row, column or cell without an Index follows the one before it. Indexes count from 1."""

    def __init__(self, survey: Survey, formats: dict[str, str]) -> None:
        self.is_hidden = False
        self._survey, self._formats = survey, formats
        self._rows: list[list[Cell]] = []
        self._column_styles: list[str] = []
        self._row = self._next_row = self._column = self._next_column = 0
        self._row_style = ""
        self._cell: Attributes = {}
        self._value: Cell | None = None

    def add_columns(self, attributes: Attributes) -> None:
        styles = self._column_styles
        first = max(_count(attributes, "Index") - 1, len(styles))
        count = _count(attributes, "Span") + 1
        if _is_hidden(attributes):
            self._survey.hidden_columns.add(first, count)
        for end, style in ((first, ""), (first + count, attributes.get("StyleID", ""))):
            styles += [style] * (min(end, MAX_COLUMNS) - len(styles))

    def start_row(self, attributes: Attributes) -> None:
        self._row = max(_count(attributes, "Index") - 1, self._next_row)
        count = _count(attributes, "Span") + 1
        self._next_row, self._next_column = self._row + count, 0
        self._row_style = attributes.get("StyleID", "")
        if _is_hidden(attributes):
            self._survey.hidden_rows.add(self._row, count)

    def start_cell(self, attributes: Attributes) -> None:
        self._cell, self._value = attributes, None
        index = _count(attributes, "Index")
        self._column = index - 1 if index else self._next_column
        self._next_column = self._column + _count(attributes, "MergeAcross") + 1

    def set_value(self, text: str, kind: str) -> None:
        if kind == "String" or text.strip():
            self._value = tidy(text)
            # What is not of the type that it claims stays text, for the importer to judge.
            if kind in ("Number", "DateTime", "Boolean"):
                with suppress(ValueError):
                    self._value = self._typed(text.strip(), kind)

    def _typed(self, text: str, kind: str) -> Cell:
        if kind == "Number" and math.isfinite(number := float(text)):
            styles = self._column_styles[self._column : self._column + 1]
            style = self._cell.get("StyleID") or self._row_style or "".join(styles) or "Default"
            return formatted(number, self._formats.get(style, ""), self._survey.from_1904)
        if kind == "DateTime":
            return tidy(datetime.fromisoformat(text))
        return text.lower() in ("1", "true") if kind == "Boolean" else tidy(text)

    def end_cell(self) -> None:
        row, column, value = self._row, self._column, self._value
        if value is None and "Formula" in self._cell:
            value = UNCALCULATED
        if value is None or value == "":
            return
        self._survey.extent.reach(row + 1, column + 1)
        put(self._rows, row, column, value)
        corner = (row + _count(self._cell, "MergeDown"), self._next_column - 1)
        if corner != (row, column):
            self._survey.merged.append(((row, column), corner))

    def finished(self) -> Sheet:
        self._survey.extent.close()
        return self._survey.sheet(self._rows, self.is_hidden)
