"""A field of many records, read as an array."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import chain
from operator import attrgetter
from struct import error as PackingError
from struct import pack
from typing import Any, cast

import numpy as np

from propdesk.analytics import years_between
from propdesk.analytics.arrays import DateArray, FloatArray, IntArray, floats
from propdesk.portfolio import Dated
from propdesk.portfolio.fields import Record

_EPOCH = date(1970, 1, 1).toordinal()
_MISSING = np.iinfo(np.int64).min


def date_array(days: Sequence[date | None]) -> DateArray:
    # Going through ordinals is many times faster than letting numpy convert each date.
    dated = cast(Sequence[date], days) if all(days) else [day or date.min for day in days]
    ordinals = np.fromiter(map(date.toordinal, dated), np.int64, len(days))
    return np.where(ordinals > 1, ordinals - _EPOCH, _MISSING).view("datetime64[D]")


def optional(values: Sequence[float | None]) -> FloatArray:
    """NaN for None."""
    if len(values) and values[0] is None and values.count(None) == len(values):
        return np.full(len(values), np.nan)
    try:
        # This takes half of numpy's time, but no None.
        return np.frombuffer(bytearray(pack(f"{len(values)}d", *values)))
    except PackingError:
        return np.fromiter(values, np.float64, len(values))


class Columns:
    """Reads each record once, which is several times faster than once for each field."""

    def __init__(self, records: Iterable[Record], kind: type[Record]) -> None:
        # A record holds its values in the order of its fields.
        self._names = list(kind.model_fields)
        rows = map(dict.values, map(attrgetter("__dict__"), records))
        self._cells: list[Any] = list(chain.from_iterable(rows))

    def values(self, name: str) -> list[Any]:
        return self._cells[self._names.index(name) :: len(self._names)]

    def numbers(self, name: str, blank: float | FloatArray | None = None) -> FloatArray:
        """Where none is given: `blank`, or else NaN."""
        given = optional(self.values(name))
        return given if blank is None else np.where(np.isnan(given), blank, given)

    def dates(self, name: str) -> DateArray:
        return date_array(self.values(name))

    def choices(self, name: str, options: Sequence[object]) -> IntArray:
        """The place of each value among the options."""
        values = self.values(name)
        if values and values.count(values[0]) == len(values):
            return np.full(len(values), options.index(values[0]))
        return np.fromiter(map(options.index, values), np.int64, len(values))


def dated_amounts(
    lists: Sequence[Sequence[Dated]], today: date
) -> tuple[IntArray, FloatArray, FloatArray]:
    """Of every item in the lists: which list it is in, the years to its date, and its amount."""
    owners = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    items = list(chain.from_iterable(lists))
    years = years_between(today, date_array([item.date for item in items]))
    return owners, years, floats([item.amount for item in items])
