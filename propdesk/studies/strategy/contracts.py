"""The leases of the valued properties, on the projection's grid of year ends."""

from collections.abc import Sequence

import numpy as np

from propdesk.analytics import years_between
from propdesk.analytics.arrays import BoolArray, FloatArray, floats, ratio, sum_by
from propdesk.analytics.strategy.inputs import Contracts, year_end
from propdesk.portfolio import Lease, Method, Portfolio, Property
from propdesk.studies.strategy.coefficients import Coefficients
from propdesk.studies.valuation.tenancies import Tenancies, date_array, optional


def usual_void(portfolio: Portfolio, coefficients: Coefficients) -> float:
    """The portfolio's own void is 0 until somebody enters one, so 0 does not count as stated."""
    stated = portfolio.assumptions.void_months if coefficients.own_letting else 0.0
    return stated or coefficients.void_months


def _voids(
    portfolio: Portfolio, properties: Sequence[Property], coefficients: Coefficients
) -> FloatArray:
    usual, sectors = usual_void(portfolio, coefficients), portfolio.assumptions.sectors

    def void(*levels: object) -> float:
        stated = (getattr(each, "void_months", None) for each in levels if coefficients.own_letting)
        return next((months for months in stated if months is not None), usual)

    own = optional([lease.void_months for each in properties for lease in each.leases])
    inherited = np.repeat(
        [void(each, sectors.get(each.sector_name)) for each in properties],
        [len(each.leases) for each in properties],
    )
    return np.where(np.isnan(own) | (not coefficients.own_letting), inherited, own)


def _reviews(terms: Tenancies, cycle: FloatArray, years: int) -> BoolArray:
    """A review at a year end sets the rent of the year after."""
    since_start = np.where(
        terms.start > 0, terms.start, -np.mod(-np.nan_to_num(terms.start), cycle)
    )
    rolled = np.where(terms.review < 0, np.nan_to_num(np.mod(terms.review, cycle)), terms.review)
    first = np.where(np.isnan(rolled), since_start + cycle, rolled)[:, None]
    elapsed = np.arange(years + 1) - 0.5 - first - 1e-9
    done = np.where(elapsed < 0, 0, 1 + np.nan_to_num(elapsed // cycle[:, None]))
    return np.asarray(np.diff(np.where(np.isnan(first), 0, done), prepend=0) > 0)


def _agreed(
    portfolio: Portfolio, leases: Sequence[Lease], terms: Tenancies, years: int
) -> FloatArray:
    """A lease that has yet to start opens at its stated rent, and each step sets another."""
    agreed = np.full((len(leases), years + 2), np.nan)
    start = year_end(np.nan_to_num(terms.start))
    awaited = np.flatnonzero(terms.start > 0)
    agreed[awaited, np.minimum(start[awaited], years) + 1] = terms.rent[awaited]
    steps = [(at, step) for at, lease in enumerate(leases) for step in lease.steps]
    times = years_between(portfolio.valuation_date, date_array([step.date for _, step in steps]))
    for (at, step), time, end in zip(steps, times, year_end(times), strict=True):
        if time > 0:
            agreed[at, min(max(end, start[at]), years) + 1] = step.amount
    return agreed[:, :-1]


def contracts(
    portfolio: Portfolio,
    properties: Sequence[Property],
    terms: Tenancies,
    homes: BoolArray,
    coefficients: Coefficients,
    years: int,
) -> Contracts:
    """`terms` are the leases of `properties`, and `homes` says which of those are residential."""
    leases = [lease for each in properties for lease in each.leases]

    def of_owner(values: Sequence[float]) -> FloatArray:
        return floats(values)[terms.owner]

    share, home = of_owner([each.share for each in properties]), homes[terms.owner]
    unstated = np.array([lease.indexation is None for lease in leases], dtype=bool)
    plain = unstated & np.isnan(np.fmin(terms.index_cap, terms.index_floor))
    plain &= np.array([not lease.steps for lease in leases], dtype=bool) & ~(terms.start > 0)
    end = np.where(terms.break_taken, np.fmin(terms.end, terms.next_break), terms.end)
    start = year_end(np.where(terms.vacant, 0.0, np.nan_to_num(terms.start)))
    # A home with no terms of its own is at the market rent from the start.
    end = np.where(terms.vacant | (home & plain), 0, np.maximum(year_end(end), start))
    market_rent = np.where(home & ~terms.vacant, terms.rent, terms.market_rent)
    # The growth method takes yearly reviews where none are stated, so its projection does too.
    grows = of_owner([each.method is Method.GROWTH for each in properties]) > 0
    cycle = np.where(grows & np.isnan(terms.review_cycle), 1.0, terms.review_cycle)
    weight = ratio(market_rent, sum_by(terms.owner, market_rent, len(properties))[terms.owner])
    recoverable = of_owner([each.recoverable_costs for each in properties]) * np.nan_to_num(weight)
    own = float(coefficients.own_letting)
    return Contracts(
        owner=terms.owner,
        rent=terms.rent * share,
        market_rent=market_rent * share,
        start=start,
        end=end,
        linked=terms.indexed | unstated,
        floor=np.nan_to_num(terms.index_floor, nan=-np.inf),
        cap=np.nan_to_num(terms.index_cap, nan=np.inf),
        uplift=terms.uplift,
        agreed=_agreed(portfolio, leases, terms, years) * share[:, None],
        reviewed=_reviews(terms, cycle, years),
        upward_only=terms.upward_only,
        rolling=home,
        vacant=terms.vacant,
        occupancy=1 - home * of_owner([each.vacancy_rate or 0.0 for each in properties]),
        void=_voids(portfolio, properties, coefficients),
        rent_free=(terms.years_without_rent - terms.void_years) * 12 * own,
        renewal=terms.renewal * own,
        letting_fee=terms.letting_fee * own,
        improvements=terms.improvements * share * own,
        recoverable=recoverable * share,
    )
