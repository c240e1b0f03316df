"""Moves a portfolio to a later date, as its contracts would."""

import math
from datetime import date

import numpy as np

from propdesk.analytics import years_between
from propdesk.portfolio import InputError, Lease, Loan, Portfolio
from propdesk.studies import levers
from propdesk.studies.valuation import Valuation


def roll_forward(valuation: Valuation, day: date) -> Portfolio:
    """Yields and market rents stay as they are. The portfolio as it was is kept for the bridge."""
    before = valuation.portfolio
    if day <= before.valuation_date:
        raise InputError(f"The new date must be after the valuation date, {before.valuation_date}.")
    portfolio, assumed = levers.with_rates_fixed(valuation), before.assumptions
    properties = [
        each.replace(
            leases=[
                _lease(n, before.valuation_date, day, assumed.in_force("inflation", each))
                for n in each.leases
            ]
        )
        for each in portfolio.properties
    ]
    loans = [_loan(valuation, row, day) for row in range(len(before.loans))]
    return portfolio.replace(
        valuation_date=day, properties=properties, loans=loans, earlier=as_earlier(before)
    )


def as_earlier(portfolio: Portfolio) -> Portfolio:
    """Only what a bridge needs, so that files do not grow with each quarter."""
    return portfolio.replace(
        earlier=None, settings={}, liabilities=(), other_assets=(), stress_tests=()
    )


def _lease(lease: Lease, today: date, day: date, inflation: float) -> Lease:
    if not lease.rent:
        return lease
    last, anchor = min(day, lease.end or day), lease.start or today
    market = lease.rent if lease.market_rent is None else lease.market_rent
    uplift = lease.indexation if isinstance(lease.indexation, float) else 0.0
    if lease.indexation == "CPI":
        uplift = float(
            np.fmax(np.fmin(inflation, _or_nan(lease.index_cap)), _or_nan(lease.index_floor))
        )
    years = range(max(math.floor(years_between(anchor, today)), 1), last.year - anchor.year + 1)
    # On one day an agreed rent overrides a review, and a review overrides indexation.
    events = [(levers.years_on(anchor, n), 0, 0.0) for n in years if uplift]
    events += [(step.date, 2, step.amount) for step in lease.steps]
    review = lease.next_review
    while review and review <= last and (review > today or lease.review_cycle):
        events.append((review, 1, market))
        review = levers.years_on(review, lease.review_cycle) if lease.review_cycle else None
    rent = lease.rent
    for when, kind, amount in sorted(events):
        if today < when <= last:
            held = rent if kind == 1 and lease.upward_only else 0.0
            rent = rent * (1 + uplift) if kind == 0 else max(amount, held)
    if rent == lease.rent and review == lease.next_review:
        return lease
    return lease.replace(rent=round(rent, 2), market_rent=market, next_review=review)


def _or_nan(value: float | None) -> float:
    return math.nan if value is None else value


def _loan(valuation: Valuation, row: int, day: date) -> Loan:
    """What falls due at maturity stays owed, since nothing says how it was repaid."""
    loan = valuation.portfolio.loans[row]
    book = valuation.loans.terms[np.array([row])].ledger(valuation.portfolio.valuation_date)
    made = int(((book.dates[0] <= np.datetime64(day)) & book.accrues[0])[:-1].sum())
    if not made:
        return loan
    gone, interest_only = made / loan.payments_per_year, loan.interest_only_years or 0.0
    left = loan.amortisation_years and loan.amortisation_years - max(gone - interest_only, 0)
    return loan.replace(
        balance=round(float(book.opening[0, made]) / loan.share, 2),
        amortisation_years=round(left, 8) if left and left > 1e-6 else None,
        interest_only_years=round(interest_only - gone, 8) if interest_only > gone else None,
    )
