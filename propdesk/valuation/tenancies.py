"""Leases as arrays, with the portfolio's assumptions filled in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date
from itertools import chain, pairwise
from operator import attrgetter

import numpy as np

from propdesk.analytics import years_between
from propdesk.analytics.arrays import DateArray, FloatArray, IntArray, floats
from propdesk.portfolio import Assumptions, Lease, Property
from propdesk.portfolio.fields import specs
from propdesk.portfolio.leases import LETTING
from propdesk.valuation.lease_events import CashFlowTerms
from propdesk.valuation.record_arrays import Columns
from propdesk.valuation.record_arrays import date_array as date_array
from propdesk.valuation.record_arrays import optional as optional

# So many stay in the processor's cache, and hold the interpreter lock for a moment only.
_READ_AT_ONCE = 2500


@dataclass(frozen=True, slots=True)
class Tenancies(CashFlowTerms):
    """The terms that value a lease, and the facts that describe it."""

    area: FloatArray
    expired: np.ndarray
    end_date: DateArray
    break_date: DateArray
    # It follows another lease in its unit, which then stands for the unit's whole income.
    follows: np.ndarray

    @property
    def passing(self) -> FloatArray:
        """Rent that is being paid today."""
        return np.where(self.start > 0, 0.0, self.rent)


def tenancies(properties: Sequence[Property], today: date, assumed: Assumptions) -> Tenancies:
    counts = np.array([len(each.leases) for each in properties], dtype=np.int64)
    parts = [
        _read(properties[part], counts[part], today, assumed)
        for part in in_batches(counts, _READ_AT_ONCE)
    ]
    return join([(each, slice(None)) for each in parts], counts)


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


def _read(
    properties: Sequence[Property], counts: IntArray, today: date, assumed: Assumptions
) -> Tenancies:
    leases = Columns(chain.from_iterable(each.leases for each in properties), specs(Lease))
    owner = np.repeat(np.arange(len(properties)), counts)
    inherited = _inherited(properties, assumed)[owner].T
    letting = {
        name: leases.numbers(name, blank) for name, blank in zip(LETTING, inherited, strict=True)
    }
    rent, area, end = leases.numbers("rent"), leases.numbers("area"), leases.dates("end")
    breaks = leases.dates("break_date")
    breaks = np.where(breaks > np.datetime64(today), breaks, np.datetime64("NaT", "D"))
    indexation = leases.values("indexation")
    read = Tenancies(
        owner=owner,
        rent=rent,
        market_rent=leases.numbers("market_rent", rent),
        start=years_between(today, leases.dates("start")),
        end=years_between(today, end),
        next_break=years_between(today, breaks),
        review=years_between(today, leases.dates("next_review")),
        review_cycle=leases.numbers("review_cycle"),
        upward_only=leases.numbers("upward_only") == 1,
        break_taken=leases.numbers("assume_break", assumed.assume_breaks) == 1,
        indexed=np.array([each == "CPI" for each in indexation], dtype=bool),
        years_without_rent=(letting["void_months"] + letting["rent_free_months"]) / 12,
        uplift=optional([each if isinstance(each, float) else 0.0 for each in indexation]),
        index_cap=leases.numbers("index_cap"),
        index_floor=leases.numbers("index_floor"),
        void_years=letting["void_months"] / 12,
        renewal=letting["renewal_probability"],
        new_term=letting["new_lease_years"],
        letting_fee=letting["letting_fee"],
        improvements=letting["improvements"] * np.nan_to_num(area),
        area=area,
        expired=end < np.datetime64(today),
        end_date=end,
        break_date=breaks,
        follows=np.zeros(len(rent), dtype=bool),
    )
    _join_successors(read, leases)
    return read


def _join_successors(read: Tenancies, leases: Columns) -> None:
    """A unit counts once, and goes to its market rent when the next lease in it starts."""
    units, stated = leases.values("unit"), leases.values("market_rent")
    future = [at for at in np.flatnonzero(read.start > 0).tolist() if units[at]]
    for at in sorted(future, key=read.start.__getitem__):
        first, stop = np.searchsorted(read.owner, [read.owner[at], read.owner[at] + 1])
        ended = np.flatnonzero(read.end[first:stop] <= read.start[at]) + first
        earlier = [each for each in ended.tolist() if units[each] == units[at] and each != at]
        last = next((each for each in earlier if not read.follows[each]), None)
        if last is None or abs(read.area[at] / (read.area[last] or 1) - 1) > 0.1:
            continue
        if stated[last] is None:
            read.market_rent[last] = read.market_rent[at] or read.market_rent[last]
        if len(earlier) == 1:
            gap = max(read.start[at] - max(read.end[last], 0) - 1 / 360, 0)
            read.years_without_rent[last] = read.void_years[last] = gap
        read.follows[at], read.area[at] = True, np.nan
        read.rent[at] = read.market_rent[at] = read.end[at] = read.improvements[at] = 0.0


def join(runs: Sequence[tuple[Tenancies, slice]], counts: IntArray) -> Tenancies:
    """Runs of leases end to end. `counts` says how many each owner has."""
    arrays = {
        each.name: np.concatenate([getattr(leases, each.name)[run] for leases, run in runs])
        for each in fields(Tenancies)
        if each.name != "owner"
    }
    return Tenancies(owner=np.repeat(np.arange(len(counts)), counts), **arrays)


def spans(leases: Tenancies, owners: int) -> np.ndarray:
    """Where each owner's leases start, and where the last ones end."""
    return np.searchsorted(leases.owner, np.arange(owners + 1))


def take(leases: Tenancies, starts: np.ndarray, stops: np.ndarray) -> Tenancies:
    """The given runs of leases, with owners numbered afresh in that order."""
    counts = stops - starts
    owner = np.repeat(np.arange(len(counts)), counts)
    rows = np.arange(len(owner)) + (starts - (np.cumsum(counts) - counts))[owner]
    arrays = {each.name: getattr(leases, each.name)[rows] for each in fields(Tenancies)}
    return Tenancies(**{**arrays, "owner": owner})
