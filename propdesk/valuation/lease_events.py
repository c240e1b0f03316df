"""What reviews, indexation, breaks and expiries do to the rent: at a yield, and month by month."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray, collared, floats
from propdesk.analytics.income import IncomeSteps

# Brown (2000): half of a five-year review cycle.
DEFAULT_YEARS_TO_REVERSION = 2.5

_NEVER = 1e9
_Months = NDArray[np.int32]


@dataclass(frozen=True, slots=True)
class LeaseTerms:
    """One entry per lease. Times are years from the valuation date; NaN where there is no date."""

    owner: IntArray
    rent: FloatArray
    market_rent: FloatArray
    start: FloatArray
    end: FloatArray
    next_break: FloatArray
    review: FloatArray
    review_cycle: FloatArray
    upward_only: BoolArray
    break_taken: BoolArray
    indexed: BoolArray
    years_without_rent: FloatArray

    @property
    def vacant(self) -> BoolArray:
        return np.asarray((self.rent == 0) & (self.market_rent > 0))

    @property
    def next_review(self) -> FloatArray:
        """A past review rolls forward by its cycle, and without one is due now."""
        rolled = np.nan_to_num(np.mod(self.review, self.review_cycle))
        return np.where(self.review < 0, rolled, self.review)


@dataclass(frozen=True, slots=True)
class Reversions:
    """The passing rent runs from `start` to `years`; nothing is paid for a while after `end`."""

    start: FloatArray
    years: FloatArray
    end: FloatArray
    assumed: BoolArray


def reversions(leases: LeaseTerms) -> Reversions:
    end = np.where(leases.break_taken, np.fmin(leases.end, leases.next_break), leases.end)
    end = np.where(leases.vacant, 0.0, np.maximum(end, 0.0))
    review = leases.next_review
    held_up = leases.upward_only & (leases.rent > leases.market_rent)
    years = np.where(held_up, end, np.fmin(review, end))
    assumed = np.isnan(years)
    start = np.where(leases.vacant, 0.0, np.fmax(leases.start, 0.0))
    # A rent that no review can lower lasts at least until that review.
    years = np.where(assumed, np.fmax(review, start + DEFAULT_YEARS_TO_REVERSION), years)
    return Reversions(start, np.maximum(years, start), np.maximum(end, start), assumed)


def reversion_steps(leases: LeaseTerms, timing: Reversions) -> IncomeSteps:
    """Five steps per lease: the passing rent on and off, the market rent on, off and on again."""
    end = np.nan_to_num(timing.end)
    lost = np.where(np.isnan(timing.end), 0.0, leases.market_rent)
    never = np.zeros_like(leases.indexed)
    time = [timing.start, timing.years, timing.years, end, end + leases.years_without_rent]
    amount = [leases.rent, -leases.rent, leases.market_rent, -lost, lost]
    indexed = [leases.indexed, leases.indexed, never, never, never]
    return IncomeSteps(
        np.repeat(leases.owner, 5),
        np.column_stack(time).ravel(),
        np.column_stack(amount).ravel(),
        np.column_stack(indexed).ravel(),
    )


@dataclass(frozen=True, slots=True)
class CashFlowTerms(LeaseTerms):
    """What a cash flow needs of a lease beyond the terms that a yield values."""

    uplift: FloatArray
    index_cap: FloatArray
    index_floor: FloatArray
    void_years: FloatArray
    renewal: FloatArray
    new_term: FloatArray
    letting_fee: FloatArray
    improvements: FloatArray


@dataclass(frozen=True, slots=True)
class RentSteps:
    """Agreed rents: from `time` on, the lease pays `rent`."""

    lease: IntArray
    time: FloatArray
    rent: FloatArray


@dataclass(frozen=True, slots=True)
class Changes:
    """Month 0 and each later month in which a rent may change, by path and then by month.

    `reset` and `new_tenant` pick out entries. `turns` holds each path's second entry, then each
    one's third, and so on. `agreed` is NaN where no rent is.
    """

    path: IntArray
    month: IntArray
    lasts: IntArray
    indexed: BoolArray
    relet: BoolArray
    reset: IntArray
    new_tenant: IntArray
    agreed: FloatArray
    turns: list[IntArray]


@dataclass(frozen=True, slots=True)
class Timeline:
    """What happens when, whatever inflation and growth turn out to be; shaped paths × months.

    A lease that may renew has two paths: its tenant always stays, or always leaves.
    """

    lease: IntArray
    weight: FloatArray
    empty: BoolArray
    paying: BoolArray
    changes: Changes


def in_months(years: FloatArray) -> FloatArray:
    return np.floor(years * 12 + 0.5)


def _every(since: _Months, cycle: _Months | int) -> BoolArray:
    """Where a whole number of cycles has passed since the first time."""
    return np.asarray((since >= 0) & (np.fmod(since, cycle) == 0))


def _next_anniversary(start: FloatArray, cycle: FloatArray | float) -> FloatArray:
    """The first one after today, counted from the lease start or else from today."""
    since = np.nan_to_num(start)
    return np.where(since >= 0, since + cycle, cycle - np.round(np.mod(-since, cycle), 9) % cycle)


def timeline(terms: CashFlowTerms, steps: RentSteps, months: int) -> Timeline:
    renewal = np.where(terms.vacant | np.isnan(terms.end), 0.0, terms.renewal)
    leaving, staying = np.flatnonzero(renewal < 1), np.flatnonzero(renewal > 0)
    lease = np.concatenate([leaving, staying])
    leaves = np.arange(len(lease)) < len(leaving)
    weight = np.where(leaves, 1 - renewal[lease], renewal[lease])

    timing, cycle, review = reversions(terms), terms.review_cycle, terms.next_review
    review = np.where(np.isnan(review), _next_anniversary(terms.start, cycle), review)

    def by_path(years: FloatArray) -> _Months:
        whole = in_months(years)
        return np.where(np.isnan(whole), _NEVER, whole).astype(np.int32)[lease, None]

    month = np.arange(months, dtype=np.int32)
    expiry, every = by_path(timing.end), by_path(cycle)
    void = by_path(terms.void_years) * leaves[:, None]
    unpaid = by_path(terms.years_without_rent) * leaves[:, None] - void
    current, started = month < expiry, month >= by_path(timing.start)
    age = np.fmod(month - expiry, void + np.maximum(by_path(terms.new_term), 1)) - void
    anniversary = by_path(_next_anniversary(terms.start, 1.0))
    changes = _changes(
        _every(np.where(current, month - anniversary, age - 12), 12),
        _every(np.where(current, month - by_path(review), age - every), every),
        ~current & (age == 0),
        leaves,
        _agreed(steps, (leaving, staying), expiry[:, 0], months),
    )
    return Timeline(
        lease,
        weight,
        empty=(current & ~started) | (~current & (age < 0)),
        paying=(current & started) | (~current & (age >= unpaid)),
        changes=changes,
    )


def _agreed(
    steps: RentSteps, groups: tuple[IntArray, IntArray], expiry: _Months, months: int
) -> tuple[IntArray, FloatArray]:
    """The cells of paths × months that have an agreed rent, and the month's last such rent.

    `groups` are the leases of the paths that leave, and of those that stay, each in order.
    """
    latest_first = np.argsort(steps.time, kind="stable")[::-1]
    ahead = latest_first[steps.time[latest_first] > 0]
    cells, rents = [], []
    for group, first_path in zip(groups, (0, len(groups[0])), strict=True):
        own = ahead[np.isin(steps.lease[ahead], group)]
        path = first_path + np.searchsorted(group, steps.lease[own])
        month = in_months(steps.time[own]).astype(np.int64)
        due = month < np.minimum(expiry[path], months)
        cells.append((path * months + month)[due])
        rents.append(steps.rent[own][due])
    found, first = np.unique(np.concatenate(cells), return_index=True)
    return found, np.concatenate(rents)[first]


def _changes(
    indexed: BoolArray,
    reviewed: BoolArray,
    relet: BoolArray,
    leaves: BoolArray,
    agreed: tuple[IntArray, FloatArray],
) -> Changes:
    reset, (agreed_cells, agreed_rents) = reviewed | relet, agreed
    happens = indexed | reset
    happens[:, 0] = happens.flat[agreed_cells] = True
    cells = np.flatnonzero(happens)
    path, month = np.divmod(cells, happens.shape[1])
    rents = np.full(len(cells), np.nan)
    rents[np.searchsorted(cells, agreed_cells)] = agreed_rents
    first, counts = np.flatnonzero(month == 0), np.bincount(path)
    return Changes(
        path,
        month,
        lasts=np.diff(cells, append=happens.size),
        indexed=indexed.take(cells),
        relet=relet.take(cells),
        reset=np.flatnonzero(reset.take(cells)),
        new_tenant=np.flatnonzero(relet.take(cells) & leaves[path]),
        agreed=rents,
        turns=[first[counts > turn] + turn for turn in range(1, counts.max(initial=0))],
    )


def project_rents(
    terms: CashFlowTerms, line: Timeline, inflation: FloatArray, growth: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Expected rent by path and month, and the cost of each new tenant. Rates are per lease."""
    changes = line.changes
    lease, month, reset = line.lease[changes.path], changes.month, changes.reset
    linked = collared(inflation, terms.index_floor, terms.index_cap)
    factor = 1 + np.where(terms.indexed, linked, terms.uplift)
    # Every change is of one form: the greater of `kept` times the rent before, and `least`.
    kept, least = np.where(changes.indexed, factor[lease], 1.0), np.zeros(len(lease))
    own = lease[reset]
    kept[reset] *= terms.upward_only[own] & ~changes.relet[reset]
    least[reset] = terms.market_rent[own] * (1 + growth[own]) ** (month[reset] / 12)
    costs = _letting_costs(terms, line, inflation, least[changes.new_tenant])
    agreed = ~np.isnan(changes.agreed)
    kept[agreed], least[agreed] = 0.0, changes.agreed[agreed]
    rent = np.maximum(kept * terms.rent[lease], least)
    for turn in changes.turns:
        rent[turn] = np.maximum(kept[turn] * rent[turn - 1], least[turn])
    monthly = np.repeat(rent * (line.weight / 12)[changes.path], changes.lasts)
    monthly *= line.paying.ravel()
    return monthly.reshape(line.paying.shape), costs


def _letting_costs(
    terms: CashFlowTerms, line: Timeline, inflation: FloatArray, new_rent: FloatArray
) -> FloatArray:
    changes = line.changes
    path, month = changes.path[changes.new_tenant], changes.month[changes.new_tenant]
    lease = line.lease[path]
    fitting_out = terms.improvements[lease] * (1 + inflation[lease]) ** (month // 12)
    return floats((terms.letting_fee[lease] * new_rent + fitting_out) * line.weight[path])
