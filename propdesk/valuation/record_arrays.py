"""A field of many records, read as an array."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import reduce
from operator import attrgetter, iadd, itemgetter
from typing import Any

import numpy as np

from propdesk.analytics.arrays import DateArray, FloatArray
from propdesk.portfolio.fields import Record

_EPOCH = date(1970, 1, 1).toordinal()
_MISSING = np.iinfo(np.int64).min


def date_array(days: Iterable[date | None]) -> DateArray:
    # Going through ordinals is many times faster than letting numpy convert each date.
    numbers = [day.toordinal() - _EPOCH if day else _MISSING for day in days]
    return np.fromiter(numbers, np.int64, len(numbers)).view("datetime64[D]")


def optional(values: Sequence[float | None]) -> FloatArray:
    """NaN for None."""
    if len(values) and values[0] is None and values.count(None) == len(values):
        return np.full(len(values), np.nan)
    return np.fromiter(values, np.float64, len(values))


class Columns:
    """Reads each record once, which is several times faster than once for each field."""

    def __init__(self, records: Iterable[Record], names: Iterable[str]) -> None:
        self._names = list(names)
        rows = map(itemgetter(*self._names), map(attrgetter("__dict__"), records))
        self._cells: list[Any] = reduce(iadd, rows, [])

    def values(self, name: str) -> list[Any]:
        return self._cells[self._names.index(name) :: len(self._names)]

    def numbers(self, name: str, blank: float | FloatArray | None = None) -> FloatArray:
        """Where none is given: `blank`, or else NaN."""
        given = optional(self.values(name))
        return given if blank is None else np.where(np.isnan(given), blank, given)

    def dates(self, name: str) -> DateArray:
        return date_array(self.values(name))
