"""What the workbook reader misses: a sheet's size, errors, percentages and hidden lines."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import compress

from propdesk.importing.files.cells import MAX_ROWS, Cell, Percent, Range, Sheet
from propdesk.importing.files.size import MAX_COLUMNS, Extent
from propdesk.importing.files.workbooks.package import DamagedError

UNCALCULATED = "#UNCALCULATED!"


class Hidden:
    """Rows or columns. People hide all that lie beyond their table, so each takes only a byte."""

    def __init__(self, most: int) -> None:
        self._most, self._marks = most, bytearray()

    def add(self, first: int, count: int = 1) -> None:
        first, end = max(first, 0), min(first + count, self._most)
        if first < end:
            self._marks.extend(bytes(max(end - len(self._marks), 0)))
            self._marks[first:end] = b"\1" * (end - first)

    def among_first(self, count: int) -> frozenset[int]:
        return frozenset(compress(range(count), self._marks))


@dataclass(slots=True)
class Survey:
    """Of one sheet. Rows and columns count from 0. `percents` has the rows for each column."""

    extent: Extent
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[Range] = field(default_factory=list)
    percents: defaultdict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    hidden_rows: Hidden = field(default_factory=lambda: Hidden(MAX_ROWS))
    hidden_columns: Hidden = field(default_factory=lambda: Hidden(MAX_COLUMNS))
    from_1904: bool = False

    def sheet(self, read: Iterable[list[Cell]], hidden: bool = False) -> Sheet:
        """The rows that were read, with all that the survey adds to them."""
        rows = list(read)
        for (row, column), code in self.errors.items():
            put(rows, row, column, code)
        for column, marked in self.percents.items():
            for cells in (rows[row] for row in marked if 0 <= row < len(rows)):
                if 0 <= column < len(cells) and isinstance(number := cells[column], float):
                    cells[column] = Percent(number)
        height, width = len(rows), max(map(len, rows), default=0)
        return Sheet(
            self.extent.sheet,
            rows,
            _inside(self.merged, height, width),
            hidden=hidden,
            hidden_rows=self.hidden_rows.among_first(height),
            hidden_columns=self.hidden_columns.among_first(width),
            from_1904=self.from_1904,
        )


def put(rows: list[list[Cell]], row: int, column: int, value: Cell) -> None:
    """Set a cell, with blanks up to it."""
    if row >= len(rows):
        rows += [[] for _ in range(row + 1 - len(rows))]
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = value


def _inside(merged: Collection[Range], height: int, width: int) -> list[Range]:
    inside = [
        ((top, left), (min(bottom, height - 1), min(right, width - 1)))
        for (top, left), (bottom, right) in merged
        if top <= bottom and left <= right and top < height and left < width
    ]
    if sum(bottom - top for (top, _), (bottom, _) in inside) > height * width:
        raise DamagedError("merges overlap")
    return inside
