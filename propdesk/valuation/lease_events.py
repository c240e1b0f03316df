"""When things happen to each lease, and what they do to its rent.

Up to a horizon, a lease runs as forecast: indexed, reviewed, and relet whenever it ends. Beyond it,
the lease is as a yield sees it: nothing grows, agreed steps and reviews count, and after one void
the unit pays the market rent for ever. A horizon of today gives term and reversion; that of a
holding period gives a cash flow and its exit value.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray, collared, latest, runs
from propdesk.valuation.tenancies import Tenancies

# Brown (2000): half of a five-year review cycle.
DEFAULT_YEARS_TO_REVERSION = 2.5

# Events are timed in days of 30E/360, in which dates are whole numbers and compare exactly.
YEAR, MONTH = 360, 30
_INSTANT = 1e-6


class Event(IntEnum):
    """In the order in which those of one day act: a step overrides a review, and that an index."""

    OPEN = 0
    START = 1
    END = 2
    RELET = 3
    RENT_FREE_ENDS = 4
    PRICES_RISE = 5
    INDEX = 6
    REVIEW = 7
    STEP = 8
    # With no end date, a yield assumes that the rent goes to the market's some time.
    REVERT = 9


class State(IntEnum):
    SUCCEEDED = 0
    AWAITED = 1
    EMPTY = 2
    RENT_FREE = 3
    PAYING = 4


_UNCHANGED = -1


def in_days(years: ArrayLike) -> FloatArray:
    return np.asarray(np.round(np.multiply(years, YEAR), 6))


def in_months(years: ArrayLike) -> FloatArray:
    return np.asarray(np.floor(np.multiply(years, 12) + 0.5))


def cycle_days(years: FloatArray) -> FloatArray:
    """Reviews and new leases run for whole months."""
    return np.maximum(in_months(years), 1) * MONTH


def next_after(
    day: FloatArray | float, anchor: FloatArray, cycle: FloatArray | float
) -> FloatArray:
    """The first day after `day` that is one or more whole cycles after the anchor."""
    return np.asarray(anchor + cycle * (np.maximum(np.floor((day - anchor) / cycle), 0) + 1))


def first_reviews(leases: Tenancies, *, from_cycle: BoolArray | bool) -> FloatArray:
    """In days. None falls before the lease starts. A past one rolls forward by its cycle, and
    without one is due now.
    """
    review, cycle = in_days(leases.review), cycle_days(leases.review_cycle)
    start = in_days(np.maximum(leases.start, leases.anchor))
    review = np.where(review <= start, next_after(start, review, cycle), review)
    review = np.where(review < 0, np.nan_to_num(np.mod(review, cycle)), review)
    derived = next_after(0.0, in_days(leases.anchor), cycle)
    return np.where(np.isnan(leases.review) & from_cycle, derived, review)


@dataclass(frozen=True)
class Timeline:
    """A row for each event, by path and then by day. A row's state lasts until the next.

    A lease that may renew has two paths, each with its `weight`: its tenant always stays, or
    always `leaves`. `agreed` is the rent of a step, and `sitting` marks today's contract.
    """

    leases: Tenancies
    lease: IntArray
    weight: FloatArray
    leaves: BoolArray
    day: FloatArray
    horizon: FloatArray
    event: IntArray
    state: IntArray
    agreed: FloatArray

    @cached_property
    def opens(self) -> BoolArray:
        return np.asarray(self.event == Event.OPEN)

    @cached_property
    def sitting(self) -> BoolArray:
        return self.opens[latest(self.opens | (self.event == Event.RELET))]

    @cached_property
    def forecast(self) -> BoolArray:
        """The rows that the forecast governs, and not the yield."""
        changes_rent = (self.event >= Event.PRICES_RISE) & (self.event != Event.REVERT)
        by_then = changes_rent & (self.day < known_until(self.horizon))
        return np.asarray((self.day < self.horizon) | by_then | self.opens)

    def changes(self, level: FloatArray) -> FloatArray:
        """What each row adds to the expected total of a level that holds from row to row."""
        weighted = level * self.weight
        weighted[1:] -= weighted[:-1] * ~self.opens[1:]
        return weighted


def known_until(horizon: FloatArray | float) -> FloatArray:
    """A cash flow rounds events to months, so a sale counts those of the next half month."""
    return np.asarray(horizon + np.where(horizon > 0, MONTH / 2, _INSTANT))


class _Rows:
    """Collects events in any order."""

    def __init__(self) -> None:
        self._parts: list[tuple[np.ndarray, ...]] = []

    def add(
        self,
        event: Event,
        path: IntArray,
        day: FloatArray,
        state: ArrayLike = _UNCHANGED,
        agreed: ArrayLike = 0.0,
    ) -> None:
        filled = (np.full(len(path), each) for each in (int(event), state, agreed))
        self._parts.append((path, day, *filled))

    def add_recurring(
        self,
        event: Event,
        path: IntArray,
        first: FloatArray,
        cycle: FloatArray | float,
        before: FloatArray,
    ) -> None:
        """From `first` on, every `cycle`. With no cycle it happens once; with no first, never."""
        due = np.flatnonzero(first < before)
        every = np.nan_to_num(np.broadcast_to(cycle, first.shape)[due])
        times = np.ceil((before[due] - first[due]) / np.where(every > 0, every, np.inf))
        run, turn = runs(np.maximum(times, 1).astype(np.int64))
        self.add(event, path[due][run], first[due][run] + turn * every[run])

    def in_order(self) -> list[np.ndarray]:
        columns = [np.concatenate(each) for each in zip(*self._parts, strict=True)]
        path, day, event = columns[:3]
        # One key sorts several times faster than three.
        moment = np.round((day - day.min(initial=0)) * 1024).astype(np.int64)
        order = np.argsort(path << 40 | moment << 4 | event, kind="stable")
        return [each[order] for each in columns]


class _Layout:
    """Lays out the events of every path. Arrays are by path, and times are days."""

    def __init__(
        self, leases: Tenancies, horizon: FloatArray, base: float, backdated: bool
    ) -> None:
        ends = in_days(leases.end) if backdated else np.maximum(in_days(leases.end), 0.0)
        may_renew = leases.last & ~leases.vacant & (ends < horizon)
        renewal = np.where(may_renew, leases.renewal, 0.0)
        leaving, staying = np.flatnonzero(renewal < 1), np.flatnonzero(renewal > 0)
        self.lease = lease = np.concatenate([leaving, staying])
        self.path = np.arange(len(lease))
        self.leaves = self.path < len(leaving)
        self.weight = np.where(self.leaves, 1 - renewal[lease], renewal[lease])
        self.rows, self.horizon = _Rows(), horizon[lease]
        self._leases, self._known = leases, known_until(self.horizon)
        self._start = np.where(leases.vacant, 0.0, np.fmax(in_days(leases.start), 0.0))[lease]
        self._end = np.where(np.isnan(ends), np.inf, ends)[lease]
        self._opening = np.minimum(in_days(leases.since)[lease], self._end)
        self._cycle = cycle_days(leases.review_cycle)[lease]
        self._indexed = (leases.indexed | (leases.uplift != 0))[lease]
        self._sitting_contracts(first_reviews(leases, from_cycle=horizon > 0)[lease])
        relet = leases.last & ~(leases.vacant & backdated)
        self._later_contracts(np.flatnonzero(relet[lease] & np.isfinite(self._end)))
        self._prices(base)

    def _sitting_contracts(self, review: FloatArray) -> None:
        leases, lease, path, rows = self._leases, self.lease, self.path, self.rows
        start, end, steps = self._start, self._end, leases.steps
        step_days, last_step, last_paid = in_days(steps.time), *np.zeros((2, len(leases.rent)))
        last_step[steps.lease] = step_days
        last_paid[steps.lease[steps.rent > 0]] = step_days[steps.rent > 0]

        def let(rent: FloatArray, day: FloatArray, own: IntArray) -> IntArray:
            return np.where((rent == 0) & (day < last_paid[own]), State.RENT_FREE, State.PAYING)

        rent, awaited = leases.rent[lease], start > np.maximum(self._opening, 0)
        started = let(rent, start, lease)
        opening = np.where(awaited, State.AWAITED, started)
        rows.add(Event.OPEN, path, self._opening, opening, rent)
        starts = awaited & (start < end)
        rows.add(Event.START, path[starts], start[starts], started[starts])
        for group in (path[self.leaves], path[~self.leaves]):
            own = np.isin(steps.lease, lease[group])
            of, day, agreed = steps.lease[own], step_days[own], steps.rent[own]
            on = group[np.searchsorted(lease[group], of)]
            rows.add(Event.STEP, on, day, let(agreed, day, of), agreed)

        anniversary = next_after(0.0, in_days(leases.anchor)[lease], YEAR)
        first = np.where(self._indexed, anniversary, np.nan)
        rows.add_recurring(Event.INDEX, path, first, YEAR, np.minimum(end, self._known))
        # Once nothing else moves the rent, one more review takes it to the market's.
        settled = np.max([self.horizon, start, last_step[lease]], axis=0)
        last_review = np.where(review > settled, review, next_after(settled, review, self._cycle))
        last_review = np.fmax(last_review, review)
        before = np.fmin(end, last_review + _INSTANT)
        rows.add_recurring(Event.REVIEW, path, review, self._cycle, before)

        endless = np.isinf(end)
        reverts = np.fmax(settled + DEFAULT_YEARS_TO_REVERSION * YEAR, review)
        rows.add(Event.REVERT, path[endless], reverts[endless])
        ending = ~endless
        after = np.where(leases.last[lease], State.EMPTY, State.SUCCEEDED)
        rows.add(Event.END, path[ending], end[ending], after[ending])

    def _later_contracts(self, paths: IntArray) -> None:
        """Each follows a void. The first that starts at or after the horizon runs for ever."""
        leases, rows, own = self._leases, self.rows, self.lease[paths]
        void, free = in_days(leases.void_years)[own], in_days(leases.rent_free_years)[own]
        term, leaves = cycle_days(leases.new_term)[own], self.leaves[paths]
        first_end, horizon, turn = self._end[paths], self.horizon[paths], void * leaves + term
        forecast = np.maximum(np.ceil((horizon - first_end) / turn), 0)
        in_place = (forecast == 0) | (first_end + forecast * turn - term < horizon)
        at, number = runs((forecast + in_place).astype(np.int64))

        path, vacated = paths[at], first_end[at] + number * turn[at]
        # A yield takes no chance of renewal.
        new_tenant = leaves[at] | (vacated >= horizon[at])
        start, free = vacated + void[at] * new_tenant, free[at] * new_tenant
        ends = start < horizon[at]
        end = np.where(ends, start + term[at], np.inf)
        rows.add(Event.RELET, path, start, np.where(free > 0, State.RENT_FREE, State.PAYING))
        pays = (free > 0) & (start + free < end)
        rows.add(Event.RENT_FREE_ENDS, path[pays], (start + free)[pays], State.PAYING)

        path, start, end = path[ends], start[ends], end[ends]
        rows.add(Event.END, path, end, State.EMPTY)
        first, cycle = np.where(self._indexed[path], start + YEAR, np.nan), self._cycle[path]
        rows.add_recurring(Event.INDEX, path, first, YEAR, np.minimum(end, self._known[path]))
        before = np.fmin(end, self._known[path] + cycle)
        rows.add_recurring(Event.REVIEW, path, start + cycle, cycle, before)

    def _prices(self, base: float) -> None:
        """Recoveries and turnover rent change whenever costs and sales do."""
        follows = ((self._leases.recoverable > 0) | (self._leases.turnover_rent > 0))[self.lease]
        first = next_after(np.maximum(self._opening, 0), np.full(len(follows), base), YEAR)
        first = np.where(follows, first, np.nan)
        self.rows.add_recurring(Event.PRICES_RISE, self.path, first, YEAR, self._known)


def timeline(
    leases: Tenancies, horizon: FloatArray, base: float = 0.0, *, backdated: bool = False
) -> Timeline:
    """`horizon` is in days, by lease. Prices rise on the anniversaries of the day `base`.

    `backdated` relets an expired lease from its true end, not from today, and a vacant unit never.
    """
    layout = _Layout(leases, horizon, base, backdated)
    path, day, event, state, agreed = layout.rows.in_order()
    return Timeline(
        leases,
        layout.lease[path],
        layout.weight[path],
        layout.leaves[path],
        day,
        layout.horizon[path],
        event,
        state[latest(state != _UNCHANGED)],
        agreed,
    )


def index_factors(leases: Tenancies, inflation: FloatArray) -> FloatArray:
    """What a year's indexation multiplies each rent by."""
    linked = collared(inflation, leases.index_floor, leases.index_cap)
    return 1 + np.where(leases.indexed, linked, leases.uplift)


def index_moves(leases: Tenancies, inflation: FloatArray, move: FloatArray) -> FloatArray:
    """What a move in inflation multiplies each rent by at a yield: once, within cap and collar."""
    moved = index_factors(leases, inflation + move) - index_factors(leases, inflation)
    # A rent that is taken from the market rent is the market's, and a yield does not index that.
    return 1 + moved * ~leases.rent_assumed


class Rents:
    """The rent from each row of a timeline on, for any inflation and growth.

    Every event is of one form: the rent becomes the greater of `kept` times the rent before, and
    the rent that the event sets. So all paths advance together, one event at a time.
    """

    def __init__(self, line: Timeline) -> None:
        self._line, leases, lease, event = line, line.leases, line.lease, line.event
        stepped, relet = event == Event.STEP, event == Event.RELET
        agreed = line.opens | stepped
        # A review does not end a rent-free period, nor put a base rent under a turnover rent.
        source = latest(agreed | relet)
        reviewed = (event == Event.REVIEW) & (relet | (line.agreed > 0))[source]
        self.resets = reviewed | relet | (event == Event.REVERT)
        self._kept = 1.0 - (agreed | (self.resets & ~(reviewed & leases.upward_only[lease])))
        self._indexed = np.flatnonzero(event == Event.INDEX)
        first = np.flatnonzero(line.opens)
        counts = np.diff(first, append=len(event))
        self._turns = [first[counts > turn] + turn for turn in range(1, counts.max(initial=0))]

        # With no market rent stated, each agreed rent shows what the market is.
        blank = ~leases.market_stated[lease]
        self._shown = shown = latest(line.opens | (stepped & blank & (line.agreed > 0)))
        self._priced = priced = np.flatnonzero(self.resets | (line.state <= State.EMPTY))
        self._reset = self.resets[priced]
        # And beyond the horizon, such a lease is rack-rented at the rent that it then pays.
        standing = latest(line.forecast & (event != Event.PRICES_RISE))[priced]
        let = (line.state[standing] != State.EMPTY) & line.forecast[shown[priced]]
        self._racked = blank[priced] & ~line.forecast[priced] & let
        self._standing = standing[self._racked]

    def market_level(self, rows: IntArray, days: FloatArray, growth: FloatArray) -> FloatArray:
        """On the given days, by which these rows have happened; before any stress."""
        line, shown = self._line, self._shown[rows]
        lease, opens, horizon = line.lease[rows], line.opens[shown], line.horizon[rows]
        level = np.where(opens, line.leases.market_level[lease], line.agreed[shown])
        since = np.where(opens, 0.0, np.minimum(line.day[shown], horizon))
        return np.asarray(
            level * (1 + growth[lease]) ** ((np.minimum(days, horizon) - since) / YEAR)
        )

    def under(
        self, inflation: FloatArray, growth: FloatArray, opening: FloatArray | None = None
    ) -> tuple[FloatArray, FloatArray]:
        """The rent by row, and the market rent wherever the unit is empty or its rent is reset.

        Rates are by lease, as is `opening`, which multiplies today's rent for as long as it lasts.
        """
        line, priced = self._line, self._priced
        kept = self._kept.copy()
        kept[self._indexed] = index_factors(line.leases, inflation)[line.lease[self._indexed]]
        level = self.market_level(priced, line.day[priced], growth)
        if self._racked.any():
            standing = self._advanced(kept, level)[self._standing]
            level[self._racked] = np.where(standing > 0, standing, level[self._racked])
        level *= line.leases.market_move[line.lease[priced]]
        market, rent = np.zeros(len(kept)), self._advanced(kept, level)
        market[priced] = level
        if opening is not None and (opening != 1).any():
            replaced = (kept == 0) | (self.resets & (rent == market))
            rent *= np.where(line.opens[latest(replaced)], opening[line.lease], 1.0)
        return rent, market

    def _advanced(self, kept: FloatArray, market: FloatArray) -> FloatArray:
        rent = self._line.agreed.copy()
        rent[self._priced[self._reset]] = market[self._reset]
        for turn in self._turns:
            rent[turn] = np.maximum(kept[turn] * rent[turn - 1], rent[turn])
        return rent
