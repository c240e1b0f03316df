"""Running sums of a column, to tell whether an amount is the total of the rows above it."""

from bisect import bisect_left, bisect_right

from propdesk.importing.files.cells import Cell
from propdesk.text.numbers import written


def _amounts(cell: Cell) -> tuple[float, float] | None:
    """The cell under either decimal mark, since the column's is not known yet."""
    number = written(cell)
    if number is None:
        return None
    return number.point or number.comma or 0.0, number.comma or number.point or 0.0


class RunningSums:
    def __init__(self) -> None:
        self._rows, self._sums = 0, [0.0, 0.0]
        # Where each block starts: its row, and the sum before it under either mark.
        self._starts = [0]
        self._before: tuple[list[float], list[float]] = ([0.0], [0.0])

    def start_block(self) -> None:
        self._starts.append(self._rows)
        for before, total in zip(self._before, self._sums, strict=True):
            before.append(total)

    def add(self, cell: Cell) -> None:
        if amounts := _amounts(cell):
            self._rows += 1
            self._sums = [
                total + abs(each) for total, each in zip(self._sums, amounts, strict=True)
            ]

    def gives(self, cell: Cell, fewest: int) -> bool:
        """Whether the cell is the rounded sum of `fewest` or more rows back to some start."""
        for mark, amount in enumerate(_amounts(cell) or ()):
            before, wanted = self._before[mark], self._sums[mark] - amount
            slack = min(0.5 * self._rows, 1e-3 * abs(amount))
            for at in range(
                bisect_left(before, wanted - slack), bisect_right(before, wanted + slack)
            ):
                rows = self._rows - self._starts[at]
                if rows >= fewest and abs(before[at] - wanted) <= 0.5 * rows:
                    return True
        return False
