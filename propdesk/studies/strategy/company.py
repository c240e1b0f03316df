"""The valued portfolio as the projection takes it."""

from collections.abc import Sequence

import numpy as np

from propdesk.analytics import years_between
from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray, floats
from propdesk.analytics.dates import as_dates, months_before
from propdesk.analytics.ledger import ledger
from propdesk.analytics.strategy.inputs import Company, Covenant, Debts, Estate, Pledges, year_end
from propdesk.portfolio import Loan, Portfolio, Property
from propdesk.studies.strategy.coefficients import Coefficients
from propdesk.studies.strategy.contracts import contracts
from propdesk.studies.valuation import Valuation
from propdesk.studies.valuation.tenancies import Tenancies, date_array, spans, take

# A sale year up to this is a number of years from today, not a calendar year.
_YEARS_AHEAD = 100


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
