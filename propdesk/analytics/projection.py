"""Leases projected month by month. Events fall on the nearest month boundary."""

from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray, collared
from propdesk.analytics.leases import LeaseTerms, reversions

_NEVER = 1e9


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
class Timeline:
    """What happens when, whatever inflation and growth turn out to be; shaped months × paths.

    A lease that may renew has two paths: its tenant always stays, or always leaves.
    """

    lease: IntArray
    weight: FloatArray
    indexed: BoolArray
    reviewed: BoolArray
    relet: BoolArray
    new_tenant: BoolArray
    empty: BoolArray
    paying: BoolArray
    agreed: dict[int, list[tuple[int, float]]]


def in_months(years: FloatArray) -> FloatArray:
    return np.floor(years * 12 + 0.5)


def _every(month: FloatArray, first: FloatArray, cycle: FloatArray) -> BoolArray:
    """The months `first`, `first + cycle` and so on; only `first` if there is no cycle."""
    since = month - np.nan_to_num(first, nan=_NEVER)
    return np.asarray((since >= 0) & (since % np.nan_to_num(cycle, nan=_NEVER) == 0))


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

    def by_path(years: FloatArray) -> FloatArray:
        return np.asarray(in_months(years)[lease])

    month = np.arange(months, dtype=np.float64)[:, None]
    expiry, every = np.nan_to_num(by_path(timing.end), nan=_NEVER), by_path(cycle)
    void = by_path(terms.void_years) * leaves
    unpaid = by_path(terms.years_without_rent) * leaves - void
    current = month < expiry
    age = (month - expiry) % (void + np.maximum(by_path(terms.new_term), 1)) - void
    anniversary = _every(month, by_path(_next_anniversary(terms.start, 1.0)), np.full(1, 12.0))
    relet, started = ~current & (age == 0), month >= by_path(timing.start)

    agreed: dict[int, list[tuple[int, float]]] = {}
    order = np.argsort(steps.time, kind="stable")
    for row, time, rent in zip(
        steps.lease[order], steps.time[order], steps.rent[order], strict=True
    ):
        at = int(in_months(time))
        for path in np.flatnonzero((lease == row) & (at < expiry) & (time > 0)).tolist():
            agreed.setdefault(at, []).append((path, float(rent)))
    return Timeline(
        lease,
        weight,
        indexed=np.where(current, anniversary, (age > 0) & (age % 12 == 0)),
        reviewed=np.where(
            current, _every(month, by_path(review), every), _every(age, every, every)
        ),
        relet=relet,
        new_tenant=relet & leaves,
        empty=np.where(current, ~started, age < 0),
        paying=np.where(current, started, age >= unpaid),
        agreed=agreed,
    )


def project_rents(
    terms: CashFlowTerms, line: Timeline, inflation: FloatArray, growth: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Expected rent and letting costs of each month and path. The rates are per lease."""
    lease = line.lease
    linked = collared(inflation, terms.index_floor, terms.index_cap)
    factor = (1 + np.where(terms.indexed, linked, terms.uplift))[lease]
    market, rise = terms.market_rent[lease], (1 + growth)[lease]
    upward_only, rent = terms.upward_only[lease], terms.rent[lease]
    rents, costs = np.empty(line.paying.shape), np.zeros(line.paying.shape)
    resets = line.reviewed | line.relet
    any_index, any_reset = line.indexed.sum(axis=1), resets.sum(axis=1)
    for month in range(len(rents)):
        if any_index[month]:
            rent = np.where(line.indexed[month], rent * factor, rent)
        if any_reset[month]:
            at = np.flatnonzero(resets[month])
            today = market[at] * rise[at] ** (month / 12)
            held = upward_only[at] & ~line.relet[month, at]
            rent[at] = np.where(held, np.maximum(rent[at], today), today)
            own = lease[at]
            fitting_out = terms.improvements[own] * (1 + inflation[own]) ** (month // 12)
            costs[month, at] = line.new_tenant[month, at] * (
                terms.letting_fee[own] * today + fitting_out
            )
        for path, amount in line.agreed.get(month, ()):
            rent[path] = amount
        rents[month] = rent
    return rents * line.paying * (line.weight / 12), costs * line.weight
