"""A field of many records, read as an array."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from operator import itemgetter
from typing import Any

import numpy as np

from propdesk.analytics.arrays import BoolArray, DateArray, FloatArray
from propdesk.portfolio.fields import Record

_EPOCH = date(1970, 1, 1).toordinal()
_MISSING = np.iinfo(np.int64).min


def date_array(days: Iterable[date | None]) -> DateArray:
    # Going through ordinals is many times faster than letting numpy convert each date.
    numbers = [day.toordinal() - _EPOCH if day else _MISSING for day in days]
    return np.fromiter(numbers, np.int64, len(numbers)).view("datetime64[D]")


def optional(values: Sequence[float | None]) -> FloatArray:
    """NaN for None."""
    return np.fromiter(values, np.float64, len(values))


class Columns:
    """Goes through the records' dictionaries, which is several times faster than attributes."""

    def __init__(self, records: Iterable[Record]) -> None:
        self._rows = list(map(vars, records))

    def values(self, *names: str) -> Iterator[Any]:
        """Each record's value, or with several names a tuple of them."""
        return map(itemgetter(*names), self._rows)

    def numbers(self, name: str, blank: float | FloatArray | None = None) -> FloatArray:
        """Where none is given: `blank`, or else NaN."""
        given = np.fromiter(self.values(name), np.float64, len(self._rows))
        return given if blank is None else np.where(np.isnan(given), blank, given)

    def flags(self, name: str) -> BoolArray:
        return np.fromiter(self.values(name), bool, len(self._rows))

    def dates(self, name: str) -> DateArray:
        return date_array(self.values(name))
