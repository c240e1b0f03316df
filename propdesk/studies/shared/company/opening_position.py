"""Today's properties, leases and loans, on the projection's grid of year ends."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from propdesk.analytics import years_between
from propdesk.analytics.arrays import FloatArray, IntArray, ratio
from propdesk.analytics.day_counts import months_before
from propdesk.analytics.strategy.inputs import (
    Company,
    Covenant,
    Debts,
    Estate,
    Pledges,
    year_end,
)
from propdesk.portfolio import Portfolio, Property
from propdesk.studies.shared.company.coefficients import Coefficients
from propdesk.studies.shared.company.yearly_leases import YearlyLeases
from propdesk.valuation import Valuation
from propdesk.valuation.cash_flows import month_ends
from propdesk.valuation.record_arrays import dated_amounts

# A sale year up to this is a number of years from today, not a calendar year.
_YEARS_AHEAD = 100


def years_to_sale(subject: Property, portfolio: Portfolio) -> int | None:
    year = subject.sale_year
    return year if year is None or year <= _YEARS_AHEAD else year - portfolio.valuation_date.year


def _projects(portfolio: Portfolio, properties: Sequence[Property], years: int) -> FloatArray:
    """One-off spending falls in the year that holds its date."""
    spending = np.zeros((len(properties), years + 1))
    lists = [each.capital_projects for each in properties]
    for at, time, amount in zip(*dated_amounts(lists, portfolio.valuation_date), strict=True):
        if 0 < time <= years:
            spending[at, int(np.ceil(time))] += amount * properties[at].share
    return spending


def _estate(
    valuation: Valuation,
    leases: YearlyLeases,
    segment: IntArray,
    coefficients: Coefficients,
    years: int,
) -> Estate:
    portfolio, book, terms = valuation.portfolio, valuation.properties, leases.terms
    properties, value = terms.properties, book.exposure.value[book.valued]

    def owned(name: str) -> FloatArray:
        return terms.given(name) * terms.given("share")

    sales = [years_to_sale(each, portfolio) for each in properties]
    return Estate(
        segment=segment,
        value=value,
        worth=value[:, None] * leases.worth(),
        tenure=leases.tenure(),
        unrecovered=leases.unrecovered(),
        further_rent=leases.further_rent(),
        costs=owned("operating_costs"),
        ground_rent=owned("ground_rent"),
        other_income=owned("other_income"),
        capital_spending=owned("capital_spending"),
        projects=_projects(portfolio, properties, years),
        sale_costs=terms.setting("sale_costs") * coefficients.own_letting,
        marked=np.array([each.sell for each in properties], dtype=bool),
        sale_year=np.array([0 if year is None else max(year, 1) for year in sales], np.int64),
    )


def _debts(valuation: Valuation, years: int) -> Debts:
    today, terms = valuation.portfolio.valuation_date, valuation.loans.terms
    term = years_between(today, terms.maturity)
    # A maturity that is moved by leap-year cycles keeps the days on which payments fall.
    cycles = np.floor((term - years - 1) / 4).astype(np.int64)
    book = replace(terms, maturity=months_before(terms.maturity, 48 * cycles)).ledger(today)
    made = np.arange(years + 1) * terms.per_year.astype(np.int64)[:, None]
    accruing = book.opening * book.accrual
    so_far = np.take_along_axis(np.pad(accruing, ((0, 0), (1, 0))).cumsum(axis=1), made, axis=1)
    closing, average = np.take_along_axis(book.opening, made, axis=1), np.diff(so_far, prepend=0.0)
    fixed = average * (terms.fixed_leg * terms.as_paid(terms.rate))[:, None]
    fixed[:, 1] += accruing[:, 0] * (terms.first_coupon - terms.later_coupon())
    penalties = valuation.loans.penalties(month_ends(today, 12 * years)[::12].tolist()).T
    return Debts(
        closing=closing,
        average=average,
        maturity=year_end(term),
        fixed_leg=terms.fixed_leg,
        floating_leg=terms.floating_leg,
        fixed_interest=fixed,
        floating_rate=terms.as_paid(terms.floating_rate),
        floor=np.nan_to_num(terms.as_paid(terms.floor), nan=-np.inf),
        cap=np.nan_to_num(terms.as_paid(terms.cap), nan=np.inf),
        penalty=np.nan_to_num(ratio(penalties, closing)),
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
    valued = compress(portfolio.properties, valuation.properties.valued)
    number = {each.id: at for at, each in enumerate(valued)}
    ends = year_end(years_between(portfolio.valuation_date, valuation.loans.terms.maturity))
    for loan, end in zip(portfolio.loans, ends.tolist(), strict=True):
        limits = (loan.max_ltv, loan.min_interest_cover, loan.min_debt_cover, loan.min_debt_yield)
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
    leases: YearlyLeases,
    covenants: Sequence[Covenant],
    coefficients: Coefficients,
    years: int,
) -> Company:
    """`segment` has an entry for each valued property."""
    return Company(
        _estate(valuation, leases, segment, coefficients, years),
        leases.contracts,
        _debts(valuation, years),
        _pledges(valuation),
        tuple(covenants),
        min(float(valuation.position().ltv), 1.0),
    )
