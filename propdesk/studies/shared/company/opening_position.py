"""Today's properties, leases and loans, on the projection's grid of year ends."""

from collections.abc import Sequence

import numpy as np

from propdesk.analytics import years_between
from propdesk.analytics.amortisation import ledger
from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray, floats, ratio, sum_by
from propdesk.analytics.day_counts import as_dates, months_before
from propdesk.analytics.strategy.inputs import (
    Company,
    Contracts,
    Covenant,
    Debts,
    Estate,
    Pledges,
    year_end,
)
from propdesk.portfolio import Lease, Loan, Method, Portfolio, Property
from propdesk.studies.shared.company.coefficients import Coefficients
from propdesk.valuation import Valuation
from propdesk.valuation.tenancies import Tenancies, date_array, optional, spans, take

# A sale year up to this is a number of years from today, not a calendar year.
_YEARS_AHEAD = 100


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


def valued_leases(valuation: Valuation) -> tuple[list[Property], Tenancies]:
    book = valuation.properties
    rows, edges = np.flatnonzero(book.valued), spans(book.leases, len(book.rows))
    chosen = [book.properties[row] for row in rows.tolist()]
    return chosen, take(book.leases, edges[rows], edges[rows + 1])


def years_to_sale(subject: Property, portfolio: Portfolio) -> int | None:
    year = subject.sale_year
    return year if year is None or year <= _YEARS_AHEAD else year - portfolio.valuation_date.year


def _projects(portfolio: Portfolio, properties: Sequence[Property], years: int) -> FloatArray:
    """One-off spending falls in the year that holds its date."""
    spending = np.zeros((len(properties), years + 1))
    items = [(at, item) for at, each in enumerate(properties) for item in each.capital_projects]
    times = years_between(portfolio.valuation_date, date_array([item.date for _, item in items]))
    for (at, item), time in zip(items, times, strict=True):
        if 0 < time <= years:
            spending[at, int(np.ceil(time))] += item.amount * properties[at].share
    return spending


def _estate(
    valuation: Valuation,
    properties: Sequence[Property],
    segment: IntArray,
    coefficients: Coefficients,
    years: int,
) -> Estate:
    portfolio, book = valuation.portfolio, valuation.properties

    def owned(name: str) -> FloatArray:
        return floats([getattr(each, name) * each.share for each in properties])

    sales = [years_to_sale(each, portfolio) for each in properties]
    sale_costs = floats([portfolio.assumptions.in_force("sale_costs", p) for p in properties])
    return Estate(
        segment=segment,
        value=book.exposure.value[book.valued],
        costs=owned("operating_costs"),
        ground_rent=owned("ground_rent"),
        other_income=owned("other_income"),
        capital_spending=owned("capital_spending"),
        projects=_projects(portfolio, properties, years),
        sale_costs=sale_costs * coefficients.own_letting,
        marked=np.array([each.sell for each in properties], dtype=bool),
        sale_year=np.array([0 if year is None else max(year, 1) for year in sales], np.int64),
    )


def _margin(loan: Loan) -> float:
    """NaN where the loan does not say what it pays over the reference rate."""
    if loan.type.is_swap:
        return 0.0
    return np.nan if loan.margin is None else loan.margin


def _debts(valuation: Valuation, years: int) -> Debts:
    today, terms = valuation.portfolio.valuation_date, valuation.loans.terms
    beyond = months_before(as_dates(today), np.full(len(terms.rate), -12 * (years + 1)))
    schedule = (terms.amortisation, terms.per_year, terms.interest_only)
    book = ledger(terms.notional, terms.rate, today, beyond, *schedule)
    payment = np.arange(12 * (years + 1)) * terms.per_year.astype(np.int64)[:, None] // 12
    monthly = np.take_along_axis(book.opening, payment, axis=1).reshape(-1, years + 1, 12)
    return Debts(
        closing=monthly[..., 0],
        average=np.roll(monthly.mean(axis=2), 1, axis=1),
        maturity=year_end(years_between(today, terms.maturity)),
        fixed_leg=terms.fixed_leg,
        floating_leg=terms.floating_leg,
        rate=terms.rate,
        floating_rate=terms.floating_rate,
        margin=floats([_margin(loan) for loan in valuation.portfolio.loans]),
        floor=np.nan_to_num(terms.floor, nan=-np.inf),
        cap=np.nan_to_num(terms.cap, nan=np.inf),
        penalty=np.nan_to_num(terms.penalty),
    )


def _pledges(valuation: Valuation) -> Pledges:
    """Debt on a property that has no value counts as the company's own."""
    security, valued = valuation.security, valuation.properties.valued
    number = np.where(valued, np.cumsum(valued) - 1, -1)
    own = np.flatnonzero(valuation.unsecured())
    return Pledges(
        np.append(security.loan, own),
        np.append(number[security.property], np.full(len(own), -1)),
        np.append(security.part, np.ones(len(own))),
    )


def covenants_of(
    valuation: Valuation, coefficients: Coefficients, years: int
) -> tuple[list[tuple[str, Covenant]], list[str]]:
    """Each loan's covenants under its name, and the loans whose covenants cannot be tested."""
    portfolio, tested, untested = valuation.portfolio, [], []
    number = {each.id: at for at, each in enumerate(valued_leases(valuation)[0])}
    ends = year_end(years_between(portfolio.valuation_date, valuation.loans.terms.maturity))
    for loan, end in zip(portfolio.loans, ends.tolist(), strict=True):
        limits = (loan.max_ltv, loan.min_interest_cover, loan.min_debt_cover)
        if not any(limits):
            continue
        if all(id_ in number for id_ in loan.secured_on) and (
            loan.secured_on or valuation.complete
        ):
            rows = tuple(number[id_] for id_ in loan.secured_on)
            tested.append((loan.name, Covenant(rows, end, *limits)))
        else:
            untested.append(loan.name)
    if coefficients.max_ltv or coefficients.min_interest_cover:
        own = Covenant((), years, coefficients.max_ltv, coefficients.min_interest_cover)
        tested.append(("The company", own))
    return tested, untested


def company_of(
    valuation: Valuation,
    segment: IntArray,
    homes: BoolArray,
    covenants: Sequence[Covenant],
    coefficients: Coefficients,
    years: int,
) -> Company:
    """`segment` and `homes` have an entry for each valued property."""
    properties, terms = valued_leases(valuation)
    return Company(
        _estate(valuation, properties, segment, coefficients, years),
        contracts(valuation.portfolio, properties, terms, homes, coefficients, years),
        _debts(valuation, years),
        _pledges(valuation),
        tuple(covenants),
        min(float(valuation.position().ltv), 1.0),
    )
