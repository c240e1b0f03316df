"""Values at recent sets of shifts, kept because the same are asked for after every edit."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from threading import Lock
from typing import Self

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray

_MOST_CURVES = 8
_MOST_VALUES = 1_000_000


@dataclass(frozen=True, slots=True)
class _Curve:
    """`values` is shifts × items, and zero for an item that is not `known`."""

    values: FloatArray
    known: BoolArray


class Curves:
    """Threads may share it: a curve is replaced, never changed."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._kept: dict[Hashable, _Curve] = {}

    def values(
        self, key: Hashable, wanted: BoolArray, compute: Callable[[BoolArray], FloatArray]
    ) -> FloatArray:
        """Shifts × items, for at least those wanted. `compute` gives zero for all but its own."""
        curve = self._kept.get(key)
        if curve is None:
            curve = _Curve(compute(wanted), wanted)
        elif (lacking := wanted & ~curve.known).any():
            curve = _Curve(curve.values + compute(lacking), curve.known | lacking)
        # A few items are quickly valued again, and would only push the whole book's curves out.
        if 2 * curve.known.sum() > len(wanted) and curve.values.size <= _MOST_VALUES:
            curve.values.flags.writeable = False
            with self._lock:
                others = [each for each in self._kept.items() if each[0] != key]
                self._kept = dict([*others, (key, curve)][-_MOST_CURVES:])
        return curve.values

    def carried(self, rows: IntArray) -> Self:
        """For a new list of items. `rows` is where each stood in this one, or −1."""
        carried, new = type(self)(), rows < 0
        for key, curve in self._kept.items():
            values = curve.values.take(rows, axis=1)
            values[:, np.flatnonzero(new)] = 0.0
            carried._kept[key] = _Curve(values, curve.known[rows] & ~new)
        return carried
