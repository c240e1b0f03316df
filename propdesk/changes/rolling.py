"""Moves a portfolio to a later date, as its contracts would."""

import math
from datetime import date

import numpy as np

from propdesk.analytics import years_between
from propdesk.analytics.arrays import collared
from propdesk.changes import levers
from propdesk.portfolio import InputError, Lease, Loan, Method, Portfolio, Property
from propdesk.portfolio.fields import specs
from propdesk.valuation import Valuation

NOT_TRACKED = (
    "Uplifts, reviews and repayments that fall due are applied. Cash is not tracked: income is not "
    "added to it, nor are debt service and liabilities paid from it, so update it yourself."
)


def roll_forward(valuation: Valuation, day: date) -> Portfolio:
    """Yields stay as they are. The portfolio as it was is kept for the bridge."""
    before = valuation.portfolio
    if day <= before.valuation_date:
        raise InputError(f"The new date must be after the valuation date, {before.valuation_date}.")
    portfolio = levers.with_rates_fixed(valuation)
    properties = [_property(each, before, day) for each in portfolio.properties]
    loans = [_loan(valuation, row, day) for row in range(len(before.loans))]
    return portfolio.replace(
        valuation_date=day, properties=properties, loans=loans, earlier=as_earlier(before)
    )


def as_earlier(portfolio: Portfolio) -> Portfolio:
    """Only what a bridge needs, so that files do not grow with each quarter."""
    needed = (*specs(Portfolio), "assumptions", "properties", "loans")
    return Portfolio.build({name: getattr(portfolio, name) for name in needed})


def _property(subject: Property, before: Portfolio, day: date) -> Property:
    """A cash-flow value counts on growth and inflation, so there they are taken to have come."""
    today, assumed = before.valuation_date, before.assumptions
    inflation, by_flows = assumed.in_force("inflation", subject), subject.method is Method.DCF
    growth = assumed.in_force("growth", subject) if by_flows else 0.0
    leases = []
    for lease in subject.leases:
        taken = assumed.assume_breaks if lease.assume_break is None else lease.assume_break
        if taken and lease.break_date and today < lease.break_date <= min(day, lease.end or day):
            lease = lease.replace(end=lease.break_date)
        leases.append(_lease(lease, today, day, inflation, growth))
    prices = (1 + inflation) ** math.floor(years_between(today, day)) if by_flows else 1.0
    linked = ("operating_costs", "recoverable_costs", "other_income", "capital_spending")
    return subject.replace(
        leases=leases, **{name: getattr(subject, name) * prices for name in linked}
    )


def _lease(lease: Lease, today: date, day: date, inflation: float, growth: float) -> Lease:
    def market_at(when: date) -> float:
        now = lease.rent if lease.market_rent is None else lease.market_rent
        return float(now * (1 + growth) ** years_between(today, when))

    if not lease.rent:
        return lease.replace(market_rent=market_at(day)) if growth else lease
    last, anchor = min(day, lease.end or day), lease.start or today
    uplift = lease.indexation if isinstance(lease.indexation, float) else 0.0
    if lease.indexation == "CPI":
        uplift = float(collared(inflation, lease.index_floor, lease.index_cap))
    years = range(max(math.floor(years_between(anchor, today)), 1), last.year - anchor.year + 1)
    # On one day an agreed rent overrides a review, and a review overrides indexation.
    events = [(levers.years_on(anchor, n), 0, 0.0) for n in years if uplift]
    events += [(step.date, 2, step.amount) for step in lease.steps]
    review = lease.next_review
    if review is None and lease.review_cycle and growth:
        review = anchor  # as in the cash flow
    while review and review <= last and (review > today or lease.review_cycle):
        events.append((review, 1, market_at(review)))
        review = levers.years_on(review, lease.review_cycle) if lease.review_cycle else None
    rent = lease.rent
    for when, kind, amount in sorted(events):
        if today < when <= last:
            held = rent if kind == 1 and lease.upward_only else 0.0
            rent = rent * (1 + uplift) if kind == 0 else max(amount, held)
    if rent == lease.rent and review == lease.next_review and not growth:
        return lease
    return lease.replace(rent=round(rent, 2), market_rent=market_at(day), next_review=review)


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
