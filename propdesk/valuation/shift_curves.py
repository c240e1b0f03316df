"""Values at recent sets of shifts, kept because the same are asked for after every edit."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Self

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray
from propdesk.cache import Cache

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
        self._kept = Cache[Hashable, _Curve](_MOST_CURVES)

    def values(
        self, key: Hashable, wanted: BoolArray, compute: Callable[[BoolArray], FloatArray]
    ) -> FloatArray:
        """Shifts × items, for at least those wanted. `compute` gives zero for all but its own."""
        curve = self._kept.find(key)
        if curve is None:
            curve = _Curve(compute(wanted), wanted)
        elif (lacking := wanted & ~curve.known).any():
            curve = _Curve(curve.values + compute(lacking), curve.known | lacking)
        # A few items are quickly valued again, and would only push the whole book's curves out.
        if 2 * curve.known.sum() > len(wanted) and curve.values.size <= _MOST_VALUES:
            curve.values.flags.writeable = False
            self._kept.keep(key, curve)
        return curve.values

    def carried(self, rows: IntArray) -> Self:
        """For a new list of items. `rows` is where each stood in this one, or −1."""
        carried, new = type(self)(), rows < 0
        for key, curve in self._kept.items():
            values = curve.values.take(rows, axis=1)
            values[:, np.flatnonzero(new)] = 0.0
            carried._kept.keep(key, _Curve(values, curve.known[rows] & ~new))
        return carried
