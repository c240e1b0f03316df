"""Running sums of a table's measures, to tell whether a row is the total of others."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from propdesk.importing.files.cells import Cell
from propdesk.text.numbers import roughly


def slack(stated: float, rows: int) -> float:
    """How far a total may lie from the sum of rows that were each rounded."""
    return max(min(0.5 * rows, 1e-3 * abs(stated)), 0.005 * rows, 0.5 * (abs(stated) > 50)) + 1e-6


@dataclass(slots=True)
class _Running:
    """One measure's sum so far, and its sum before each block."""

    total: float = 0.0
    before: list[float] = field(default_factory=lambda: [0.0])


class RunningSums:
    """A total may count the rows that are `yet_to_start`, or leave them out.

    Cells are read only once a sum is asked for, which in a plain table is never.
    """

    def __init__(
        self,
        measures: Sequence[Sequence[Cell]],
        keys: Sequence[Cell],
        yet_to_start: Callable[[int], bool],
    ) -> None:
        self.rows: list[int] = []
        self._measures, self._keys, self._yet_to_start = measures, keys, yet_to_start
        self._summed, self._key = 0, keys[0]
        self._sums = [(_Running(), _Running()) for _ in measures]
        # How many rows stand before each block.
        self._starts = [0]
        self._breaks: set[int] = set()

    def start_block(self) -> None:
        self._breaks.add(len(self.rows))

    def _catch_up(self) -> None:
        for at in range(self._summed, len(self.rows)):
            number = self.rows[at]
            if at in self._breaks or self._keys[number] not in ("", self._key):
                self._starts.append(at)
                for running in (each for pair in self._sums for each in pair):
                    running.before.append(running.total)
            self._key = self._keys[number] or self._key
            has_started = not self._yet_to_start(number)
            for cells, (every, started) in zip(self._measures, self._sums, strict=True):
                amount = abs(roughly(cells[number]) or 0)
                every.total += amount
                started.total += amount * has_started
        self._summed = len(self.rows)

    def agreeing(self, number: int, fewest: int) -> int:
        """How many of the row's measures are the sum of `fewest` or more rows just above it."""
        self._catch_up()
        return sum(
            any(self._gives(running, amount, fewest) for running in pair)
            for cells, pair in zip(self._measures, self._sums, strict=True)
            if (amount := roughly(cells[number]))
        )

    def _gives(self, running: _Running, amount: float, fewest: int) -> bool:
        before, wanted = running.before, running.total - amount
        near = slack(amount, len(self.rows))
        for at in range(bisect_left(before, wanted - near), bisect_right(before, wanted + near)):
            rows = len(self.rows) - self._starts[at]
            if rows >= fewest and abs(before[at] - wanted) <= slack(amount, rows):
                return True
        return False

    def agreeing_with(self, number: int, rows: Sequence[int]) -> int:
        """How many of the row's measures are the sum of just these rows."""
        started = [n for n in rows if not self._yet_to_start(n)]
        return sum(
            any(
                abs(sum(roughly(cells[n]) or 0 for n in some) - amount) <= slack(amount, len(some))
                for some in (rows, started)
            )
            for cells in self._measures
            if (amount := roughly(cells[number]))
        )
