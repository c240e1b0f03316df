"""Leases as arrays, with the portfolio's assumptions filled in and each unit's leases joined."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date
from itertools import chain, pairwise
from operator import attrgetter

import numpy as np

from propdesk.analytics import years_between
from propdesk.analytics.arrays import (
    BoolArray,
    DateArray,
    FloatArray,
    IntArray,
    floats,
    ratio,
    runs,
    sum_by,
)
from propdesk.analytics.day_counts import years_to_anniversary_day
from propdesk.portfolio import Assumptions, CostSharing, Lease, Method, Property, Recovery
from propdesk.portfolio.leases import LETTING
from propdesk.portfolio.successions import successions
from propdesk.valuation.record_arrays import Columns, date_array, dated_amounts, optional

# So many stay in the processor's cache, and hold the interpreter lock for a moment only.
_READ_AT_ONCE = 2500
_RECOVERIES = (None, Recovery.NET, Recovery.STOP, Recovery.GROSS)


@dataclass(frozen=True, slots=True)
class RentSteps:
    """Agreed rents still to come, by lease and then by time."""

    lease: IntArray
    time: FloatArray
    rent: FloatArray


@dataclass(frozen=True, slots=True)
class Tenancies:
    """One entry per lease. Times are years from the valuation date; NaN where there is no date."""

    owner: IntArray
    steps: RentSteps
    rent: FloatArray
    # The stated one, or else the last rent agreed, times what stresses have moved it by.
    market_rent: FloatArray
    market_stated: BoolArray
    # What a review would give today before that move, were there no step to come.
    market_level: FloatArray
    market_move: FloatArray
    start: FloatArray
    # With an assumed break or a successor taken into account.
    end: FloatArray
    # Indexation, and reviews with no date, run from it: the lease start, else the base date.
    anchor: FloatArray
    review: FloatArray
    review_cycle: FloatArray
    upward_only: BoolArray
    indexed: BoolArray
    unindexed: BoolArray
    uplift: FloatArray
    index_cap: FloatArray
    index_floor: FloatArray
    vacant: BoolArray
    # A lease stands for its unit from `since`. Only the `last` in a unit reverts.
    since: FloatArray
    follows: BoolArray
    last: BoolArray
    # The one lease of each unit that stands for it today.
    current: BoolArray
    void_years: FloatArray
    rent_free_years: FloatArray
    renewal: FloatArray
    new_term: FloatArray
    letting_fee: FloatArray
    improvements: FloatArray
    # The unit's share of the recoverable costs today. The tenant repays what lies above `stop`.
    recoverable: FloatArray
    stop: FloatArray
    # The turnover share of today's sales, and of the threshold; NaN where that is the rent.
    turnover_rent: FloatArray
    turnover_offset: FloatArray
    # Of the unit, at the one lease that stands for it today, and else nothing.
    unit_area: FloatArray
    unit_market_rent: FloatArray
    # Facts for tables and notes.
    end_date: DateArray
    break_date: DateArray
    break_taken: BoolArray
    expired: BoolArray
    rent_assumed: BoolArray
    cycle_assumed: BoolArray
    stop_assumed: BoolArray
    stop_unused: BoolArray
    turnover_lacking: BoolArray
    stray_step: BoolArray
    namesake: BoolArray

    @property
    def unlet(self) -> BoolArray:
        """The unit stands empty today, whether or not its next tenant has signed."""
        return np.asarray(self.current & (self.vacant | (self.follows & (self.start > 0))))

    @property
    def has_steps(self) -> BoolArray:
        return np.bincount(self.steps.lease, minlength=len(self.rent)) > 0

    @property
    def passing(self) -> FloatArray:
        """Rent that is being paid today."""
        return np.where(self.current & ~(self.start > 0), self.rent, 0.0)


_COLUMNS = [each.name for each in fields(Tenancies) if each.name not in ("owner", "steps")]


def tenancies(properties: Sequence[Property], today: date, assumed: Assumptions) -> Tenancies:
    counts = np.array([len(each.leases) for each in properties], dtype=np.int64)
    parts = [
        _Reader(properties[part], counts[part], today, assumed).tenancies()
        for part in in_batches(counts, _READ_AT_ONCE)
    ]
    return join([(each, slice(0, len(each.rent))) for each in parts], counts)


def in_batches(counts: IntArray, size: int) -> list[slice]:
    """Runs of whole properties, with about `size` leases in each. There is always one."""
    batch = (np.cumsum(counts) - counts) // size
    edges = [0, *(np.flatnonzero(np.diff(batch)) + 1).tolist(), len(counts)]
    return [slice(*pair) for pair in pairwise(edges)]


def _inherited(properties: Sequence[Property], assumed: Assumptions) -> FloatArray:
    """The letting assumptions in force, worked out once for properties that state the same."""
    stated = list(map(attrgetter("sector", *LETTING), properties))
    in_force = {
        key: [assumed.in_force(name, subject) for name in LETTING]
        for key, subject in dict(zip(stated, properties, strict=True)).items()
    }
    return floats([in_force[key] for key in stated]).reshape(-1, len(LETTING))


class _Reader:
    """Settles each lease's dates, then its rents, then its share of the costs."""

    def __init__(
        self, properties: Sequence[Property], counts: IntArray, today: date, assumed: Assumptions
    ) -> None:
        self._properties, self._today, self._assumed = properties, today, assumed
        self._records = list(chain.from_iterable(each.leases for each in properties))
        self._given = Columns(self._records, Lease)
        self._owner, self._count = runs(counts)[0], len(self._records)
        self._read_dates()
        self._join_units(np.cumsum(counts) - counts)
        self._read_steps()
        self._read_rents()

    def _of_owner(self, values: Sequence[float]) -> FloatArray:
        return floats(values)[self._owner]

    def _read_dates(self) -> None:
        given, today = self._given, self._today
        self._end_date, breaks = given.dates("end"), given.dates("break_date")
        self._start_date = starts = given.dates("start")
        ahead = breaks > np.fmax(starts, np.datetime64(today))
        self._break_date = np.where(ahead, breaks, np.datetime64("NaT", "D"))
        self._stated_start = years_between(today, starts)
        self._stated_end = years_between(today, self._end_date)
        taken = given.numbers("assume_break", self._assumed.assume_breaks) == 1
        broken = np.where(taken, years_between(today, self._break_date), np.nan)
        self._rent, self._vacant = given.numbers("rent"), np.zeros(self._count, dtype=bool)
        for at in np.flatnonzero(self._rent == 0).tolist():
            self._vacant[at] = self._records[at].is_vacant(today)
        self._break_taken = ~np.isnan(broken) & ~self._vacant
        self._start = self._stated_start.copy()
        self._end = np.where(self._vacant, 0.0, np.fmin(self._stated_end, broken))

    def _join_units(self, offsets: IntArray) -> None:
        """`_unit` is the last lease in each one's unit."""
        self._namesake = np.zeros(self._count, dtype=bool)
        self._pairs, days = [], []
        for subject, offset in zip(self._properties, offsets.tolist(), strict=True):
            found = successions(subject.leases, self._today)
            if found.namesakes:
                self._namesake[np.add(found.namesakes, offset)] = True
            for each in found.handovers:
                self._pairs.append((offset + each.earlier, offset + each.later))
                days.append(each.day)
        self._since, self._area = np.zeros(self._count), self._given.numbers("area")
        self._follows, self._unit = np.zeros(self._count, dtype=bool), np.arange(self._count)
        times = years_between(self._today, date_array(days)).tolist()
        for (earlier, later), day, time in zip(self._pairs, days, times, strict=True):
            # One lease ends on the last day of a month and the next starts on the first: no gap.
            if ((self._records[later].start or day) - day).days <= 1:
                self._start[later] = time
            self._end[earlier] = np.fmin(self._end[earlier], time)
            self._since[later] = max(self._end[earlier], self._since[earlier])
            self._follows[later] = True
            if np.isnan(self._area[later]):
                self._area[later] = self._area[earlier]
        for earlier, later in reversed(self._pairs):
            self._unit[earlier] = self._unit[later]
        self._last = self._unit == np.arange(self._count)

    def _read_steps(self) -> None:
        lease, time, rent = dated_amounts(self._given.values("steps"), self._today)
        stray = (time < self._stated_start[lease]) | (time > self._stated_end[lease])
        self._stray_step = sum_by(lease, stray, self._count) > 0
        ahead = ~stray & (time > 0) & ~(time >= self._end[lease])
        self._steps = RentSteps(lease[ahead], time[ahead], rent[ahead])
        # Steps are in order, and of several values put in one place the last stays.
        self._past_step, self._last_step, self._last_step_time = np.full((3, self._count), np.nan)
        past, positive = ~stray & (time <= 0), ahead & (rent > 0)
        self._past_step[lease[past]] = rent[past]
        self._last_step[lease[positive]] = rent[positive]
        self._last_step_time[lease[positive]] = time[positive]

    def _read_rents(self) -> None:
        """A running lease with no rent and no step to come cannot be free for ever."""
        given, rent = self._given, self._rent
        self._stated_market = market = given.numbers("market_rent")
        self._turnover_rent = given.numbers("turnover", 0.0) * given.numbers("turnover_share", 0.0)
        unpriced = (rent == 0) & ~self._vacant & np.isnan(self._last_step)
        unpriced &= self._turnover_rent == 0
        fallback = np.where(np.isnan(self._past_step), market, self._past_step)
        self._rent = rent = np.where(unpriced, np.nan_to_num(fallback), rent)
        for earlier, later in self._pairs:
            # A market rent is the unit's, whichever of its leases states it first.
            if np.isnan(market[later]):
                market[later] = market[earlier]
            if (unpriced[later] or self._vacant[later]) and np.isnan(fallback[later]):
                move = self._records[earlier].market_move or 1.0
                inherited = (market[earlier], self._last_step[earlier] * move, rent[earlier] * move)
                market[later] = next(each for each in inherited if not np.isnan(each))
                rent[later] = market[later] * unpriced[later]
        self._rent_assumed = unpriced & (rent > 0)

    def _recoverable(self, level: FloatArray, move: FloatArray) -> FloatArray:
        """Market rents are taken at today's date, so that rolling forward keeps the shares."""
        costs = self._of_owner([each.recoverable_costs for each in self._properties])
        if not costs.any():
            return costs
        properties, last = self._properties, self._last
        growth = self._of_owner([self._assumed.in_force("growth", each) for each in properties])
        stepped = np.isnan(self._stated_market) & ~np.isnan(self._last_step)
        agreed = self._last_step * (1 + growth) ** -np.minimum(self._last_step_time, 100)
        by_area = self._of_owner([p.costs_shared_by is CostSharing.AREA for p in properties]) > 0
        by_area &= sum_by(self._owner, last & np.isnan(self._area), 0)[self._owner] == 0
        weight = np.where(by_area, self._area, np.where(stepped, agreed, level) * move)[self._unit]
        total = sum_by(self._owner, weight * last, 0)[self._owner]
        return costs * np.nan_to_num(ratio(weight, total))

    def tenancies(self) -> Tenancies:
        given, today, rent = self._given, self._today, self._rent
        inherited = _inherited(self._properties, self._assumed)[self._owner].T
        letting = {
            name: given.numbers(name, blank) for name, blank in zip(LETTING, inherited, strict=True)
        }
        stated = ~np.isnan(self._stated_market)
        move = np.where(stated, 1.0, given.numbers("market_move", 1.0))
        level = np.where(stated, self._stated_market, rent * given.numbers("market_drift", 1.0))
        agreed = np.where(np.isnan(self._last_step), rent, self._last_step)
        market_rent = np.where(stated, self._stated_market, agreed * move)

        last = self._last
        current = (self._since <= 0) & (last | ~(self._end <= 0))
        anchor = np.where(
            np.isnat(self._start_date),
            np.datetime64(self._assumed.base_date or today),
            self._start_date,
        )
        cycle, indexation = given.numbers("review_cycle"), given.values("indexation")
        grows = self._of_owner([each.method is Method.GROWTH for each in self._properties]) > 0

        recoverable, stop = self._recoverable(level, move), given.numbers("expense_stop")
        recovery = given.choices("recovery", _RECOVERIES)
        blank, net, stopped, gross = (recovery == place for place in range(len(_RECOVERIES)))
        stop_assumed = stopped & np.isnan(stop)
        stop = np.select(
            [gross, net | (blank & np.isnan(stop)), stop_assumed], [np.inf, 0.0, recoverable], stop
        )
        return Tenancies(
            owner=self._owner,
            steps=self._steps,
            rent=rent,
            market_rent=market_rent,
            market_stated=stated,
            market_level=level,
            market_move=move,
            start=self._start,
            end=self._end,
            anchor=years_to_anniversary_day(today, anchor),
            review=years_between(today, given.dates("next_review")),
            review_cycle=np.where(grows & np.isnan(cycle), 1.0, cycle),
            upward_only=given.numbers("upward_only") == 1,
            indexed=np.array([each == "CPI" for each in indexation], dtype=bool),
            unindexed=np.array([each is None for each in indexation], dtype=bool),
            uplift=optional([each if isinstance(each, float) else 0.0 for each in indexation]),
            index_cap=given.numbers("index_cap"),
            index_floor=given.numbers("index_floor"),
            vacant=self._vacant,
            since=self._since,
            follows=self._follows,
            last=last,
            current=current,
            void_years=letting["void_months"] / 12,
            rent_free_years=letting["rent_free_months"] / 12,
            renewal=letting["renewal_probability"],
            new_term=letting["new_lease_years"],
            letting_fee=letting["letting_fee"],
            improvements=letting["improvements"] * np.nan_to_num(self._area),
            recoverable=recoverable,
            stop=stop,
            turnover_rent=self._turnover_rent,
            turnover_offset=given.numbers("turnover_threshold") * given.numbers("turnover_share"),
            unit_area=np.where(current, self._area[self._unit], np.nan),
            unit_market_rent=market_rent[self._unit] * current,
            end_date=self._end_date,
            break_date=self._break_date,
            break_taken=self._break_taken,
            expired=self._end_date < np.datetime64(today),
            rent_assumed=self._rent_assumed,
            cycle_assumed=grows & np.isnan(cycle),
            stop_assumed=stop_assumed,
            stop_unused=(net | gross) & (given.numbers("expense_stop") > 0),
            turnover_lacking=np.isnan(given.numbers("turnover"))
            != np.isnan(given.numbers("turnover_share")),
            stray_step=self._stray_step,
            namesake=self._namesake,
        )


def join(parts: Sequence[tuple[Tenancies, slice]], counts: IntArray) -> Tenancies:
    """Runs of leases end to end. `counts` says how many each owner has."""
    arrays = {
        name: np.concatenate([getattr(leases, name)[run] for leases, run in parts])
        for name in _COLUMNS
    }
    steps, before = [], 0
    for leases, run in parts:
        own = slice(*np.searchsorted(leases.steps.lease, [run.start, run.stop]))
        renumbered = leases.steps.lease[own] - run.start + before
        steps.append((renumbered, leases.steps.time[own], leases.steps.rent[own]))
        before += run.stop - run.start
    joined = RentSteps(*map(np.concatenate, zip(*steps, strict=True)))
    return Tenancies(owner=runs(counts)[0], steps=joined, **arrays)


def spans(leases: Tenancies, owners: int) -> IntArray:
    """Where each owner's leases start, and where the last ones end."""
    return np.searchsorted(leases.owner, np.arange(owners + 1))


def take(leases: Tenancies, owners: IntArray) -> Tenancies:
    """The leases of some owners, who are numbered afresh in that order and may be repeated."""
    owner, rows = _members(leases.owner, owners)
    lease, steps = _members(leases.steps.lease, rows)
    taken = RentSteps(lease, leases.steps.time[steps], leases.steps.rent[steps])
    arrays = {name: getattr(leases, name)[rows] for name in _COLUMNS}
    return Tenancies(owner=owner, steps=taken, **arrays)


def _members(group: IntArray, wanted: IntArray) -> tuple[IntArray, IntArray]:
    """Of the entries in the wanted groups: the place of each one's group, and its own row."""
    first = np.searchsorted(group, wanted)
    run, place = runs(np.searchsorted(group, wanted, side="right") - first)
    return run, first[run] + place
