"""Rents under today's contracts and under those that follow, as sizes times shared factors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray
from propdesk.analytics.strategy.inputs import Contracts, Rules, part_of_year
from propdesk.analytics.strategy.matrix_sums import Term, distinct, index_rows
from propdesk.analytics.strategy.segment_indices import Markets

# How many numbers are worked on at once, so that they stay in the processor's cache.
_CACHED = 30_000


@dataclass(frozen=True, slots=True)
class _Indexation:
    """New factors: earlier ones, each indexed in `year` by one of a few rules."""

    year: int
    parent: IntArray
    rule: IntArray
    segment: IntArray
    floor: FloatArray
    cap: FloatArray

    def fill(self, out: FloatArray, table: FloatArray, markets: Markets) -> None:
        inflation = markets.inflation[self.segment, self.year]
        growth = 1 + np.clip(inflation, self.floor[:, None], self.cap[:, None])
        np.multiply(table[self.parent], growth[self.rule], out=out)


@dataclass(frozen=True, slots=True)
class _UpwardReview:
    """New factors: the higher of the market's and an earlier one times `scale`."""

    parent: IntArray
    scale: FloatArray
    market: IntArray

    def fill(self, out: FloatArray, table: FloatArray, markets: Markets) -> None:
        np.multiply(table[self.parent], self.scale[:, None], out=out)
        np.maximum(out, table[self.market], out=out)


class SittingRents:
    """The factors of today's contracts. Leases with the same history so far share one.

    The table starts with the market rents, whose first row is 1 and so serves for agreed rents.
    """

    def __init__(self, leases: Contracts, segment: IntArray, segments: int, years: int) -> None:
        self.size = segments * (years + 1)
        self._steps: list[_Indexation | _UpwardReview] = []
        self._leases, self._segment = leases, segment
        self._rule = distinct(segment, leases.floor, leases.cap)[1]
        market = index_rows(segment, years)
        rows, sizes = np.zeros_like(market), np.zeros(market.shape)
        row, size = rows[:, 0].copy(), leases.rent.copy()
        for year in range(1, years + 1):
            paying = (leases.start < year) & (year <= leases.end)
            agreed = ~np.isnan(leases.agreed[:, year])
            reviewed = paying & leases.reviewed[:, year] & ~agreed
            reset = reviewed & ~leases.upward_only
            size *= (1 + leases.uplift) ** leases.anniversaries[:, year]
            self._index(year, row, paying & leases.linked & ~agreed & ~reset)
            review_rent = leases.review_rent[:, year]
            raised = reviewed & leases.upward_only & (review_rent > 0)
            self._review(row, size / np.where(raised, review_rent, 1.0), market[:, year], raised)
            row[reset] = market[reset, year]
            size[reset | raised] = review_rent[reset | raised]
            row[agreed], size[agreed] = 0, leases.agreed[agreed, year]
            rows[:, year], sizes[:, year] = row, size * paying * leases.occupancy
        self.rent = Term(self, rows, sizes)

    def _add(self, step: _Indexation | _UpwardReview) -> int:
        self._steps.append(step)
        self.size += len(step.parent)
        return self.size - len(step.parent)

    def _index(self, year: int, row: IntArray, chosen: BoolArray) -> None:
        if chosen.any():
            at, leases = np.flatnonzero(chosen), self._leases
            due = leases.anniversaries[:, year] > 0
            own_rule = 2 * self._rule + due
            first, number = distinct(row[at], own_rule[at])
            of_rule, rule = distinct(own_rule[at[first]])
            one = at[first][of_rule]
            # A collar forces a rise only once an anniversary has come.
            floor = np.where(due[one], leases.floor[one], np.minimum(leases.floor[one], 0.0))
            cap = np.where(due[one], leases.cap[one], np.maximum(leases.cap[one], 0.0))
            terms = (self._segment[one], floor, cap)
            row[at] = self._add(_Indexation(year, row[at[first]], rule, *terms)) + number

    def _review(self, row: IntArray, over: FloatArray, market: IntArray, chosen: BoolArray) -> None:
        """`over` is the size of each rent over that of its market rent."""
        if chosen.any():
            at = np.flatnonzero(chosen)
            scale = over[at]
            first, number = distinct(row[at], market[at], scale)
            step = _UpwardReview(row[at[first]], scale[first], market[at[first]])
            row[at] = self._add(step) + number

    def table(self, markets: Markets) -> FloatArray:
        count = markets.market_rent.shape[2]
        table, filled = np.empty((self.size, count)), markets.market_rent.size // count
        table[:filled] = markets.market_rent.reshape(filled, count)
        for step in self._steps:
            step.fill(table[filled : filled + len(step.parent)], table, markets)
            filled += len(step.parent)
        return table


@dataclass(frozen=True, slots=True, eq=False)
class _NewContracts:
    """Factors of contracts that are `age` years old in `year`."""

    segment: IntArray
    year: IntArray
    age: IntArray

    @property
    def size(self) -> int:
        return len(self.year)

    def table(self, markets: Markets) -> FloatArray:
        """The market rent of the first year, indexed since."""
        real = (markets.market_rent / markets.prices)[self.segment, self.year - self.age]
        return np.asarray(real * markets.prices[self.segment, self.year])


@dataclass(frozen=True, eq=False)
class _Gaps(_NewContracts):
    """The rent lost at their start; or with no `rent_free`, the costs of standing empty."""

    rules: Rules
    void: FloatArray
    rent_free: FloatArray | None

    @cached_property
    def _alike(self) -> tuple[tuple[IntArray, IntArray], tuple[IntArray, IntArray]]:
        """Many rows share a void, and many a contract."""
        return (
            distinct(self.segment, self.year - self.age, self.void),
            distinct(self.segment, self.year, self.age),
        )

    def table(self, markets: Markets) -> FloatArray:
        (at, void_of), (one, contract_of) = self._alike
        gap = markets.growth_gap[self.segment[at], self.year[at] - self.age[at]]
        voids = self.rules.void(self.void[at, None], gap)
        if self.rent_free is None:
            amounts = markets.costs[self.segment[one], self.year[one]]
        else:
            amounts = _NewContracts(self.segment[one], self.year[one], self.age[one]).table(markets)
        table, step = np.empty((self.size, gap.shape[1])), _CACHED // gap.shape[1] + 1
        for rows in (slice(first, first + step) for first in range(0, self.size, step)):
            months = voids[void_of[rows]]
            if self.rent_free is not None:
                months += self.rent_free[rows, None]
            part = part_of_year(months, self.age[rows, None])
            np.multiply(part, amounts[contract_of[rows]], out=table[rows])
        return table


@dataclass(frozen=True, slots=True)
class LaterRents:
    """`new_tenants` is the chance, by lease and year, that the unit is let to somebody else."""

    rent: Term
    lost: Term
    empty_costs: Term
    new_tenants: FloatArray


def later_rents(
    leases: Contracts, segment: IntArray, years: int, term: int, rules: Rules
) -> LaterRents:
    """From its end on, each unit is let at the market rent on contracts of `term` years."""
    since = np.arange(years + 1) - leases.end[:, None] - 1
    age, over = (
        since % np.where(leases.rolling, 1, term)[:, None],
        (since >= 0) & leases.last[:, None],
    )
    stays = np.where(leases.vacant[:, None] & (since < term), 0.0, leases.renewal[:, None])
    leaves = (1 - stays) * (over & ~leases.rolling[:, None])
    rent = (leases.market_rent * leases.occupancy)[:, None]

    def shared(sizes: FloatArray, kind: IntArray) -> tuple[IntArray, IntArray, IntArray]:
        """Each cell's row, and the lease and the year that stand for each row."""
        lease, year = np.nonzero(sizes)
        first, number = distinct(kind[lease], year, age[lease, year])
        rows = np.zeros_like(age)
        rows[lease, year] = number
        return rows, lease[first], year[first]

    def gaps(sizes: FloatArray, free: FloatArray | None) -> Term:
        months = np.zeros(len(segment)) if free is None else free
        sizes = sizes * (12 * age < rules.longest_void + months[:, None])
        rows, at, year = shared(sizes, distinct(segment, leases.void, months)[1])
        own = None if free is None else free[at]
        return Term(
            _Gaps(segment[at], year, age[at, year], rules, leases.void[at], own), rows, sizes
        )

    rows, at, year = shared(rent * over, segment)
    return LaterRents(
        Term(_NewContracts(segment[at], year, age[at, year]), rows, rent * over),
        gaps(-rent * leaves, leases.rent_free),
        gaps(leases.recoverable * leaves, None),
        leaves * (age == 0),
    )
