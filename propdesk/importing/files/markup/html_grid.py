"""Where the cells of an HTML table stand, given their spans and the tables inside them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from propdesk.importing.files.cells import MAX_ROWS, Cell, Sheet, as_text
from propdesk.importing.files.size import MAX_COLUMNS, Extent
from propdesk.importing.files.workbooks.survey import Survey, put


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
