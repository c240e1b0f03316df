"""The survey of an ods workbook, in which one row or cell may stand for millions."""

from itertools import product

from propdesk.importing.files.cells import MAX_ROWS
from propdesk.importing.files.size import Allowance, Extent, too_large
from propdesk.importing.files.workbooks.survey import (
    UNCALCULATED,
    Attributes,
    DamagedError,
    Package,
    Survey,
)

_CONTENT = "content.xml"
_MANIFEST = "META-INF/manifest.xml"
_CELLS = ("table:table-cell", "table:covered-table-cell")


def is_format_of(package: Package) -> bool:
    return _CONTENT in package


def survey(package: Package) -> dict[str, Survey]:
    if package.elements(_MANIFEST, "encryption-data"):
        raise DamagedError("it needs a password")
    package.admit("mimetype", kept=True)
    package.admit(_CONTENT)
    book = _BookSurvey(package.allowance)
    package.parse(_CONTENT, book.start, book.end, book.text)
    if book.depth:
        raise DamagedError("a sheet has no end")
    return book.found


def _times(attributes: Attributes, key: str) -> int:
    if (count := int(attributes.get(key, 1))) < 0:
        raise DamagedError(f"{key} is negative")
    return count


def _is_hidden(attributes: Attributes) -> bool:
    return attributes.get("table:visibility") in ("collapse", "filter")


class _BookSurvey:
    def __init__(self, allowance: Allowance) -> None:
        self.found: dict[str, Survey] = {}
        self.depth = 0
        self._allowance, self._sheet = allowance, Survey(Extent(allowance))
        self._row = self._column = self._height = self._length = 0
        self._cell: Attributes = {}
        self._shown, self._has_paragraph = "", False
        self._declared_columns, self._from_1904 = 0, False

    def start(self, name: str, attributes: Attributes) -> None:
        if name in _CELLS:
            self._cell, self._shown, self._has_paragraph = attributes, "", False
            self._length = len(attributes.get("office:string-value", ""))
        elif name == "text:p":
            self._has_paragraph = True
        elif name == "text:s":
            self._length += _times(attributes, "text:c")
        elif name == "table:table-row":
            self._column, self._height = 0, _times(attributes, "table:number-rows-repeated")
            if _is_hidden(attributes):
                self._sheet.hidden_rows.add(self._row, self._height)
        elif name == "table:table-column":
            width = _times(attributes, "table:number-columns-repeated")
            if _is_hidden(attributes):
                self._sheet.hidden_columns.add(self._declared_columns, width)
            self._declared_columns += width
        elif name == "table:null-date":
            self._from_1904 = attributes.get("table:date-value", "").startswith("1904")
        elif name == "table:table":
            self.depth += 1
            if self.depth == 1:
                title = attributes.get("table:name", "")
                self._sheet = Survey(Extent(self._allowance, title), from_1904=self._from_1904)
                self._row = self._declared_columns = 0
                self.found[title] = self._sheet

    def text(self, piece: str) -> None:
        self._length += len(piece)
        self._shown = self._shown or piece[:50].strip()

    def end(self, name: str) -> None:
        if name in _CELLS:
            width = _times(self._cell, "table:number-columns-repeated")
            if any(key.startswith("office:") or key == "table:formula" for key in self._cell):
                self._filled(width)
            self._column += width
        elif name == "table:table-row":
            self._row += self._height
        elif name == "table:table":
            self.depth -= 1
            if not self.depth:
                self._sheet.extent.close()

    def _filled(self, width: int) -> None:
        row, column, cell, sheet = self._row, self._column, self._cell, self._sheet
        sheet.extent.reach(row + self._height, column + width, self._height * width)
        if self._length:
            self._allowance.use(characters=self._length * max(self._height * width, 1))
        if code := self._error():
            if len(sheet.errors) + self._height * width > MAX_ROWS:
                raise too_large(self._allowance.name, f"a sheet has over {MAX_ROWS:,} errors")
            places = product(range(row, row + self._height), range(column, column + width))
            sheet.errors |= dict.fromkeys(places, code)
        elif cell.get("office:value-type") == "percentage":
            for each in range(column, column + width):
                sheet.percents[each].update(range(row, row + self._height))
        rows, columns = (_times(cell, f"table:number-{way}-spanned") for way in ("rows", "columns"))
        if rows * columns > 1:
            sheet.merged.append(((row, column), (row + rows - 1, column + columns - 1)))

    def _error(self) -> str:
        cell = self._cell
        if any(key.endswith(":value-type") and kind == "error" for key, kind in cell.items()):
            return self._shown or "#N/A"
        # A formula that gave an empty text has no type either, but it has a paragraph.
        has_result = self._has_paragraph or any(key.endswith("value") for key in cell)
        return UNCALCULATED if "table:formula" in cell and not has_result else ""
