"""Leases as arrays, with the portfolio's assumptions filled in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date

import numpy as np

from propdesk.analytics import years_between
from propdesk.analytics.arrays import DateArray, FloatArray, floats
from propdesk.analytics.projection import CashFlowTerms
from propdesk.portfolio import Assumptions, Property

_EPOCH = date(1970, 1, 1).toordinal()
_MISSING = np.iinfo(np.int64).min


def date_array(days: Sequence[date | None]) -> DateArray:
    # Going through ordinals is many times faster than letting numpy convert each date.
    numbers = [day.toordinal() - _EPOCH if day else _MISSING for day in days]
    return np.array(numbers, dtype=np.int64).view("datetime64[D]")


def optional(values: Sequence[float | None]) -> FloatArray:
    """NaN for None."""
    return np.array(values, dtype=np.float64)


@dataclass(frozen=True, slots=True)
class Tenancies(CashFlowTerms):
    """The terms that value a lease, and the facts that describe it."""

    area: FloatArray
    expired: np.ndarray
    end_date: DateArray
    break_date: DateArray

    @property
    def passing(self) -> FloatArray:
        """Rent that is being paid today."""
        return np.where(self.start > 0, 0.0, self.rent)


def tenancies(properties: Sequence[Property], today: date, assumed: Assumptions) -> Tenancies:
    leases = [lease for each in properties for lease in each.leases]
    counts = np.array([len(each.leases) for each in properties], dtype=np.int64)

    def given_or(name: str, default: float | FloatArray) -> FloatArray:
        given = optional([getattr(lease, name) for lease in leases])
        return np.where(np.isnan(given), default, given)

    def letting(name: str) -> FloatArray:
        inherited = floats([assumed.in_force(name, each) for each in properties])
        return given_or(name, np.repeat(inherited, counts))

    rent = floats([lease.rent for lease in leases])
    end = date_array([lease.end for lease in leases])
    breaks = date_array([lease.break_date for lease in leases])
    breaks = np.where(breaks > np.datetime64(today), breaks, np.datetime64("NaT", "D"))
    void, area = letting("void_months"), given_or("area", np.nan)
    uplifts = [lease.indexation if isinstance(lease.indexation, float) else 0.0 for lease in leases]
    return Tenancies(
        owner=np.repeat(np.arange(len(properties)), counts),
        rent=rent,
        market_rent=given_or("market_rent", rent),
        start=years_between(today, date_array([lease.start for lease in leases])),
        end=years_between(today, end),
        next_break=years_between(today, breaks),
        review=years_between(today, date_array([lease.next_review for lease in leases])),
        review_cycle=given_or("review_cycle", np.nan),
        upward_only=np.array([lease.upward_only for lease in leases], dtype=bool),
        break_taken=given_or("assume_break", assumed.assume_breaks) == 1,
        indexed=np.array([lease.indexation == "CPI" for lease in leases], dtype=bool),
        years_without_rent=(void + letting("rent_free_months")) / 12,
        uplift=floats(uplifts),
        index_cap=given_or("index_cap", np.nan),
        index_floor=given_or("index_floor", np.nan),
        void_years=void / 12,
        renewal=letting("renewal_probability"),
        new_term=letting("new_lease_years"),
        letting_fee=letting("letting_fee"),
        improvements=letting("improvements") * np.nan_to_num(area),
        area=area,
        expired=end < np.datetime64(today),
        end_date=end,
        break_date=breaks,
    )


def join(first: Tenancies, second: Tenancies) -> Tenancies:
    """The leases of both, each still with the owner it had."""
    names = [each.name for each in fields(Tenancies)]
    return Tenancies(*(np.concatenate([getattr(first, n), getattr(second, n)]) for n in names))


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
