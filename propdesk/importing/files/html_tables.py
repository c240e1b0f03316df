"""A web page as one sheet, as Excel shows it: its tables and the lines between them, in order."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from html import unescape
from html.parser import HTMLParser

from propdesk.importing.files.cells import (
    MAX_ROWS,
    Cell,
    Percent,
    Sheet,
    Source,
    as_text,
    tidy_text,
)
from propdesk.importing.files.number_formats import formatted
from propdesk.importing.files.size import MAX_COLUMNS, Allowance, Extent
from propdesk.importing.files.workbooks.survey import (
    LONGEST_TOKEN,
    UNCALCULATED,
    Attributes,
    DamagedError,
    Survey,
    put,
)
from propdesk.importing.findings import note
from propdesk.portfolio import InputError

_CLASS = re.compile(r"(?:t[dhr]|col)?\.([\w-]+)")
_HIDDEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*collapse", re.IGNORECASE)
_FORMAT = re.compile(r"""mso-number-format\s*:\s*("[^"]*"|'[^']*'|[^;]*)""", re.IGNORECASE)
# A sign by its code, or after a backslash.
_ESCAPE = re.compile(r"\\(?:(00[\dA-Fa-f]{2})|(.))")
_LONGEST = 10_000

_PIECE = 2**20
MAX_NESTING = 50
_UNSHOWN = frozenset(("script", "style", "title", "xml", "select", "button"))
_BLOCKS = frozenset(("br", "p", "div", "li", "hr", "caption", "h1", "h2", "h3", "h4", "h5", "h6"))
_SECTIONS = frozenset(("thead", "tbody", "tfoot"))
_SHEET_NAME = re.compile(r"<x:ExcelWorksheet>\s*<x:Name>([^<{]*)<", re.IGNORECASE)
# As in 3/3/31, 3.3.2031, Mar-31, 3 March 2031 and March 3, 2031.
_DATE = re.compile(r"\w[/-]\w*\d|\d\.\d\d?\.\d|\d\.? [^\W\d]{3,} \d|\d, \d{4}")
_CUT_SHORT = "The table is never closed, so the file may have been cut short. Check its last row."


class Styles:
    """Only rules for one class are followed, which is all that exports use for cells."""

    def __init__(self, rules: str = "") -> None:
        self._classes: dict[str, str] = {}
        self.add(rules)

    def add(self, rules: str) -> None:
        depth, selectors = 0, ""
        for piece in re.split(r"([{}])", rules.replace("<!--", "")):
            if piece in ("{", "}"):
                depth = max(depth + (1 if piece == "{" else -1), 0)
            elif depth == 0:
                selectors = piece.rpartition("*/")[2]
            elif depth == 1:  # deeper ones are for print or for narrow screens
                for found in map(_CLASS.fullmatch, map(str.strip, selectors.split(","))):
                    if found:
                        earlier = self._classes.get(found[1], "")
                        self._classes[found[1]] = f"{piece[:_LONGEST]};{earlier}"[:_LONGEST]

    def _declarations(self, attributes: Attributes) -> str:
        of_classes = (self._classes.get(name, "") for name in attributes.get("class", "").split())
        return ";".join([attributes.get("style", ""), *of_classes])

    def hides(self, attributes: Attributes) -> bool:
        return "hidden" in attributes or bool(_HIDDEN.search(self._declarations(attributes)))

    def number_format(self, attributes: Attributes) -> str:
        if "sdnum" in attributes:  # LibreOffice's: two locales, then the format
            return attributes["sdnum"].split(";", 2)[-1]
        found = _FORMAT.search(self._declarations(attributes))
        code = found[1].strip("\"' ") if found else ""
        return _ESCAPE.sub(lambda sign: sign[2] or chr(int(sign[1], 16)), code)


@dataclass(slots=True)
class GridCell:
    column: int
    value: Cell
    across: int = 1
    down: int = 1
    is_hidden: bool = False


@dataclass(slots=True)
class GridRow:
    """Only the cells that hold something."""

    cells: list[GridCell] = field(default_factory=list)
    is_hidden: bool = False


class Grid:
    """One table, built a cell at a time. A table inside it follows the row that it is in."""

    def __init__(self, extent: Extent) -> None:
        self._extent = extent
        self._body: list[GridRow] = []
        self._footer: list[GridRow] = []
        self.rows = self._body
        self._hidden_columns: list[bool] = []
        self._row: GridRow | None = None
        self._inner: list[tuple[GridCell, list[GridRow]]] = []
        self._number = self._column = 0
        # By column: a cell that reaches down, with the place of its row and its last row's number.
        self._reaching: dict[int, tuple[GridCell, int, int]] = {}

    @property
    def in_row(self) -> bool:
        return self._row is not None

    def add_columns(self, count: int, is_hidden: bool) -> None:
        self._hidden_columns += [is_hidden] * min(count, MAX_COLUMNS - len(self._hidden_columns))

    def start_section(self, is_footer: bool) -> None:
        """HTML 4 puts the footer, with its totals, before the body."""
        self.end_row()
        self._reaching = {}
        self.rows = self._footer if is_footer else self._body

    def start_row(self, is_hidden: bool = False) -> GridRow:
        self.end_row()
        self._row, self._column = GridRow(is_hidden=is_hidden), 0
        self._number += 1
        self._extent.reach(self._number, 1)
        self._reaching = {at: e for at, e in self._reaching.items() if e[2] >= self._number}
        for cell, top, _ in self._reaching.values():
            cell.down = len(self.rows) - top + 1
        self.rows.append(self._row)
        return self._row

    def add_cell(
        self,
        value: Cell,
        inner: list[GridRow],
        across: int = 1,
        down: int = 1,
        is_hidden: bool = False,
    ) -> None:
        """With `down` 0, it reaches to the end of its section."""
        row = self._row or self.start_row()
        while self._column in self._reaching:
            self._column += self._reaching[self._column][0].across
        column = self._column
        self._column += across
        self._extent.reach(self._number, column + 1)
        is_hidden = is_hidden or any(self._hidden_columns[column : column + 1])
        cell = GridCell(column, value, across, is_hidden=is_hidden)
        if down != 1:
            last = self._number + down - 1 if down else MAX_ROWS
            self._reaching[column] = cell, len(self.rows) - 1, last
        if inner:
            self._inner.append((cell, inner))
        if value != "":
            row.cells.append(cell)

    def end_row(self) -> None:
        row, inners, self._row, self._inner = self._row, self._inner, None, []
        if row is None or not inners:
            return
        below: list[GridRow] = []
        for cell, inner in inners:
            beside = len(row.cells) - (cell.value != "") > 0
            if _only_lays_out_a_value(inner, beside):
                row.cells += [cell] * (cell.value == "")
                cell.value = _joined([cell, *(each for line in inner for each in line.cells)])
            else:
                below += [replace(e, is_hidden=e.is_hidden or row.is_hidden) for e in inner]
        if below and not row.cells:
            self.rows.pop()
        self.rows += below

    def finished(self) -> list[GridRow]:
        self.end_row()
        return self._body + self._footer


def _only_lays_out_a_value(inner: Sequence[GridRow], beside_others: bool) -> bool:
    """Such as a currency sign and its amount, or the lines of an address, in a row of data."""
    counts = [len(row.cells) for row in inner if row.cells]
    is_small = sum(counts) <= 4 and (len(counts) == 1 or max(counts, default=0) == 1)
    return sum(counts) <= 1 or (beside_others and is_small)


def _joined(cells: Sequence[GridCell]) -> Cell:
    values = [cell.value for cell in cells if cell.value != ""]
    return values[0] if len(values) == 1 else " ".join(map(as_text, values))


def sheet_of(grid_rows: Sequence[GridRow], extent: Extent, from_1904: bool) -> Sheet:
    """A column is hidden if all its own cells are. One that spans it, like a title, has no say."""
    survey, rows = Survey(extent, from_1904=from_1904), list[list[Cell]]()
    hidden, shown = set[int](), set[int]()
    for at, row in enumerate(grid_rows):
        if row.is_hidden:
            survey.hidden_rows.add(at)
        for cell in (each for each in row.cells if each.value != ""):
            extent.reach(at + 1, cell.column + 1)
            put(rows, at, cell.column, cell.value)
            if cell.across > 1 or cell.down > 1:
                corner = (at + cell.down - 1, cell.column + cell.across - 1)
                survey.merged.append(((at, cell.column), corner))
            if cell.across == 1 and len(row.cells) > 1:
                (hidden if cell.is_hidden else shown).add(cell.column)
    extent.close()
    for column in hidden - shown:
        survey.hidden_columns.add(column)
    return survey.sheet(rows)


@dataclass(frozen=True, slots=True)
class Page:
    name: str
    text: str


def read_pages(
    pages: Iterable[Page], name: str, styles: str = "", from_1904: bool = False
) -> Source:
    sheets, findings, allowance = [], [], Allowance(name)
    for page in pages:
        named = _SHEET_NAME.search(page.text, 0, _PIECE)
        extent = Extent(allowance, page.name or (unescape(named[1]) if named else ""))
        parser = _Parser(extent, Styles(styles), from_1904 or "<x:Date1904" in page.text)
        try:
            parser.read(page.text)
            if parser.has_table:
                sheets.append(sheet_of(parser.rows, extent, parser.from_1904))
        except (AssertionError, DamagedError) as error:  # the parser's word for a bad declaration
            cause = error if isinstance(error, DamagedError) else "its HTML is damaged"
            raise InputError(
                f"{name}, line {parser.getpos()[0]}: {cause}. Open it in your spreadsheet program "
                "and save a plain xlsx copy."
            ) from None
        findings += [note(_CUT_SHORT)] * parser.is_cut_short
    if not sheets:
        raise InputError(
            f"{name} is a web page with no table in it. Export the report again, or, if Excel "
            "shows its sheets, save them from there as xlsx."
        )
    return Source(name, sheets, findings)


def _span(attributes: Attributes, key: str) -> int:
    digits = re.match(r"\s*(\d{1,5})", attributes.get(key, ""))
    return int(digits[1]) if digits else 1


@dataclass(slots=True)
class _OpenCell:
    attributes: Attributes
    pieces: list[str]
    inner: list[GridRow]


@dataclass(slots=True)
class _OpenTable:
    grid: Grid
    is_hidden: bool
    section_is_hidden: bool = False
    cell: _OpenCell | None = None


class _Parser(HTMLParser):
    """End tags are optional in HTML: the next cell, row or table closes the one before it."""

    def __init__(self, extent: Extent, styles: Styles, from_1904: bool) -> None:
        super().__init__()
        self.rows: list[GridRow] = []
        self.from_1904, self.has_table, self.is_cut_short = from_1904, False, False
        self._extent, self._styles = extent, styles
        self._tables: list[_OpenTable] = []
        self._line: list[str] = []
        self._unshown = ""
        # Blank cells take memory here, and so does text outside the tables.
        self._held = Allowance(extent.allowance.name)

    def read(self, text: str) -> None:
        for at in range(0, len(text), _PIECE):
            self.feed(text[at : at + _PIECE])
            if len(self.rawdata) > LONGEST_TOKEN:
                raise DamagedError("a tag has no end")
        self.feed("<br>")  # to be given the last text, without `close` searching broken tags
        self.is_cut_short = any(table.cell or table.grid.in_row for table in self._tables)
        while self._tables:
            self._end_table()
        self._end_line()

    def _pieces(self) -> list[str]:
        cell = self._tables[-1].cell if self._tables else None
        return cell.pieces if cell else self._line

    def handle_data(self, data: str) -> None:
        if self._unshown == "style":
            self._styles.add(data)
        elif not self._unshown and (self._pieces() or not data.isspace()):
            self._pieces().append(data)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {key: value or "" for key, value in attrs}
        if tag == "table":
            self._start_table(attributes)
        elif self._tables and (tag in ("td", "th", "tr", "col") or tag in _SECTIONS):
            self._start_part(self._tables[-1], tag, attributes)
        elif self._unshown:
            return
        elif tag in _UNSHOWN or (tag == "sup" and "".join(self._pieces()[-1:])[-1:].isdigit()):
            self._unshown = tag  # the mark of a footnote must not become a digit of its number
        elif tag in _BLOCKS:
            self._break_line()

    def handle_endtag(self, tag: str) -> None:
        if tag == self._unshown:
            self._unshown = ""
        elif tag in _BLOCKS:
            self._break_line()
        elif self._tables and tag == "table":
            self._end_table()
        elif self._tables and tag in ("td", "th", "tr"):
            self._end_cell(self._tables[-1])
            if tag == "tr":
                self._tables[-1].grid.end_row()

    def _break_line(self) -> None:
        if self._tables and (cell := self._tables[-1].cell):
            cell.pieces += [" "] * bool(cell.pieces)
        else:
            self._end_line()

    def _end_line(self) -> None:
        """Titles and captions stand outside the cells, and often name the property."""
        text, self._line = tidy_text("".join(self._line).strip()), []
        if text:
            self._held.use(cells=1)
            row = GridRow([GridCell(0, text)])
            (self._tables[-1].grid.rows if self._tables else self.rows).append(row)

    def _start_table(self, attributes: Attributes) -> None:
        self.has_table, self._unshown = True, ""
        if self._tables and not self._tables[-1].cell:
            self._end_table()
        if len(self._tables) >= MAX_NESTING:
            raise DamagedError(f"its tables are nested more than {MAX_NESTING} deep")
        self._end_line()
        grid = Grid(Extent(self._extent.allowance, self._extent.sheet))
        self._tables.append(_OpenTable(grid, self._styles.hides(attributes)))

    def _start_part(self, table: _OpenTable, tag: str, attributes: Attributes) -> None:
        self._unshown = ""
        self._end_cell(table)
        if self._line:
            self._end_line()
        if tag in ("td", "th"):
            table.cell = _OpenCell(attributes, [], [])
        elif tag == "tr":
            self._held.use(cells=1)
            hidden = table.is_hidden or table.section_is_hidden or self._styles.hides(attributes)
            table.grid.start_row(hidden)
        elif tag == "col":
            table.grid.add_columns(_span(attributes, "span"), self._styles.hides(attributes))
        else:
            table.section_is_hidden = self._styles.hides(attributes)
            table.grid.start_section(is_footer=tag == "tfoot")

    def _end_cell(self, table: _OpenTable) -> None:
        cell, table.cell = table.cell, None
        if cell is None:
            return
        self._held.use(cells=1)
        text, attributes = tidy_text("".join(cell.pieces).strip()), cell.attributes
        if not attributes:
            table.grid.add_cell(text, cell.inner)
            return
        across, down = max(_span(attributes, "colspan"), 1), _span(attributes, "rowspan")
        hidden = self._styles.hides(attributes)
        table.grid.add_cell(self._value(text, attributes), cell.inner, across, down, hidden)

    def _value(self, shown: str, attributes: Attributes) -> Cell:
        """Excel and LibreOffice save every digit of a number beside the text that they show."""
        if not shown:
            return UNCALCULATED if "x:fmla" in attributes and "x:str" not in attributes else ""
        with suppress(ValueError):
            number = float(attributes.get("x:num") or attributes.get("sdval", ""))
            if not math.isfinite(number):
                return shown
            value = formatted(number, self._styles.number_format(attributes), self.from_1904)
            if shown.endswith("%"):
                return value if isinstance(value, Percent) else shown
            return shown if isinstance(value, float) and _DATE.search(shown[:50]) else value
        return shown

    def _end_table(self) -> None:
        self._end_cell(self._tables[-1])
        self._end_line()
        rows = self._tables.pop().grid.finished()
        outer = self._tables[-1].cell if self._tables else None
        (outer.inner if outer else self.rows).extend(rows)
