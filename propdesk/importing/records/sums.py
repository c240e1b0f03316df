"""Running sums of a table's measures, to tell whether a row is the total of others."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from propdesk.importing.files.cells import Cell
from propdesk.text.numbers import roughly


def slack(stated: float, rows: int) -> float:
    """How far a total may lie from the sum of rows that were each rounded."""
    return max(min(0.5 * rows, 1e-3 * abs(stated)), 0.005 * rows, 0.5 * (abs(stated) > 50)) + 1e-6


class RunningSums:
    """Cells are read only once a sum is asked for, which in a plain table is never."""

    def __init__(self, measures: Sequence[Sequence[Cell]], keys: Sequence[Cell]) -> None:
        self.rows: list[int] = []
        self._measures, self._keys = measures, keys
        self._summed, self._key = 0, keys[0]
        self._sums = [0.0] * len(measures)
        # Where each block starts: how many rows stand before it, and each measure's sum there.
        self._starts, self._before = [0], [[0.0] for _ in measures]
        self._breaks: set[int] = set()

    def start_block(self) -> None:
        self._breaks.add(len(self.rows))

    def _catch_up(self) -> None:
        for at in range(self._summed, len(self.rows)):
            number = self.rows[at]
            if at in self._breaks or self._keys[number] not in ("", self._key):
                self._starts.append(at)
                for before, total in zip(self._before, self._sums, strict=True):
                    before.append(total)
            self._key = self._keys[number] or self._key
            for measure, cells in enumerate(self._measures):
                self._sums[measure] += abs(roughly(cells[number]) or 0)
        self._summed = len(self.rows)

    def agreeing(self, number: int, fewest: int) -> int:
        """How many of the row's measures are the sum of `fewest` or more rows just above it."""
        self._catch_up()
        amounts = (roughly(cells[number]) for cells in self._measures)
        return sum(self._gives(at, each, fewest) for at, each in enumerate(amounts) if each)

    def _gives(self, measure: int, amount: float, fewest: int) -> bool:
        before, wanted = self._before[measure], self._sums[measure] - amount
        near = slack(amount, len(self.rows))
        for at in range(bisect_left(before, wanted - near), bisect_right(before, wanted + near)):
            rows = len(self.rows) - self._starts[at]
            if rows >= fewest and abs(before[at] - wanted) <= slack(amount, rows):
                return True
        return False

    def agreeing_below(self, number: int, below: Sequence[int]) -> int:
        amounts = [(roughly(cells[number]), cells) for cells in self._measures]
        return sum(
            abs(sum(roughly(cells[n]) or 0 for n in below) - amount) <= slack(amount, len(below))
            for amount, cells in amounts
            if amount
        )
