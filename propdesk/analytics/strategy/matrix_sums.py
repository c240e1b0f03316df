"""Sums over properties, leases or loans as matrix products.

Every amount in a projection is a size, the same in all scenarios, times a factor that many
items share. So sizes are added up once, and only the distinct factors differ by scenario.
"""

from dataclasses import dataclass
from itertools import chain
from typing import Any, Protocol, Self

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray, sum_by
from propdesk.analytics.strategy.segment_indices import Markets
from propdesk.cache import remembered


class Factors(Protocol):
    """A table of `size` factors by scenarios."""

    @property
    def size(self) -> int: ...

    def table(self, markets: Markets) -> FloatArray: ...


@dataclass(frozen=True, slots=True)
class Index:
    """One of the markets' indices, with a row for each segment and year."""

    name: str
    size: int

    def table(self, markets: Markets) -> FloatArray:
        return np.asarray(getattr(markets, self.name).reshape(self.size, -1))


def index_rows(segment: IntArray, years: int) -> IntArray:
    """The row of an `Index` for each item and year."""
    return segment[:, None] * (years + 1) + np.arange(years + 1)


@dataclass(frozen=True, slots=True)
class Term:
    """Item i has `sizes[i, t]` times the factor in row `rows[i, t]` in year t."""

    factors: Factors
    rows: IntArray
    sizes: FloatArray


@dataclass(frozen=True, slots=True, eq=False)
class Sum:
    """`fixed` plus a sparse matrix times a table of factors, for each of several tables."""

    fixed: FloatArray
    products: tuple[tuple[Factors, Any], ...]


class Block:
    """Works sums out in a few scenarios, with each table of factors made once."""

    def __init__(self, markets: Markets) -> None:
        self._markets = markets

    @remembered
    def _table(self, factors: Factors) -> FloatArray:
        return factors.table(self._markets)

    def total(self, *sums: Sum) -> FloatArray:
        """Totals × scenarios, or one column if they are the same in every scenario."""
        fixed = np.sum([each.fixed for each in sums], axis=0)[:, None]
        parts = (
            matrix @ self._table(factors) for each in sums for factors, matrix in each.products
        )
        total = next(parts, None)
        if total is None:
            return np.asarray(fixed)
        for part in chain(parts, [fixed] if fixed.any() else []):
            total += part
        return np.asarray(total)


def _sparse(values: FloatArray, rows: IntArray, columns: IntArray, shape: tuple[int, int]) -> Any:
    from scipy.sparse import csr_array

    used = values != 0
    return csr_array((values[used], (rows[used], columns[used])), shape=shape)


@dataclass(frozen=True, slots=True)
class Totals:
    """The totals wanted, each in one year. Entry e counts `weight[e]` of an item in `total[e]`."""

    year: IntArray
    total: IntArray
    item: IntArray
    weight: FloatArray

    def of_members(self, owner: IntArray, owners: int) -> Self:
        """The same totals over whatever belongs to the items, such as their leases."""
        members = np.arange(len(owner))
        belongs = _sparse(np.ones(len(owner)), owner, members, (owners, len(owner)))
        own = _sparse(self.weight, self.total, self.item, (len(self.year), owners))
        entries = (own @ belongs).tocoo()
        return type(self)(self.year, entries.row, entries.col, entries.data)

    def _cells(self, by_year: FloatArray) -> IntArray:
        return np.asarray(self.item.astype(np.int64) * by_year.shape[1] + self.year[self.total])

    def fixed(self, amounts: FloatArray) -> FloatArray:
        """Totals of amounts by item and year that are the same in every scenario."""
        return sum_by(self.total, amounts.take(self._cells(amounts)) * self.weight, len(self.year))

    def sum(self, *terms: Term, fixed: FloatArray | None = None) -> Sum:
        products = []
        for term in terms:
            if len(self.item) and term.sizes.any():
                cells = self._cells(term.sizes)
                sizes, rows = term.sizes.take(cells) * self.weight, term.rows.take(cells)
                shape = (len(self.year), term.factors.size)
                products.append((term.factors, _sparse(sizes, self.total, rows, shape)))
        constant = np.zeros(len(self.year)) if fixed is None else self.fixed(fixed)
        return Sum(constant, tuple(products))


def distinct(*columns: np.ndarray) -> tuple[IntArray, IntArray]:
    """An item of each distinct combination of values, and the number of each item's."""
    key = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        if column.dtype.kind == "f":
            column = np.unique(column, return_inverse=True)[1]
        if key.max(initial=0) > 2**40:
            key = np.unique(key, return_inverse=True)[1]
        key = key * (int(column.max(initial=0)) + 1) + column
    _, first, number = np.unique(key, return_index=True, return_inverse=True)
    return first, number
