"""Value, duration and convexity of amortising loans, beside QuantLib's bonds."""

import random
from datetime import date

import numpy as np
import QuantLib as ql

from propdesk.analytics import fixed_loan
from propdesk.analytics.amortisation import flows_risk
from propdesk.portfolio import Loan
from propdesk.valuation.debt import value_loans
from tests.benchmarks.made_up import TODAY
from tests.benchmarks.measuring import race
from tests.benchmarks.rows import Row
from tests.quantlib import DAY_COUNT, ql_date

_TODAY = ql_date(TODAY)


def amortising_loans(count, seed=0):
    """Due in 1 to 30 years, most with a balloon. Each is part of the way through a period.

    None pays after the 27th, where a period of 30E/360 that ends in February is not a whole one.
    """
    draw = random.Random(seed)

    def loan(number):
        years = draw.randint(1, 30)
        return Loan(
            id=f"l{number}",
            name=f"Loan {number}",
            balance=draw.randrange(100, 50_000) * 1000,
            rate=round(draw.uniform(0.01, 0.08), 4),
            maturity=date(TODAY.year + years, draw.randint(1, 12), draw.randint(1, 27)),
            amortisation_years=draw.randint(max(years, 15), 35),
            payments_per_year=draw.choice((12, 12, 4, 2)),
            market_rate=round(draw.uniform(0.02, 0.07), 4),
        )

    return [loan(number) for number in range(count)]


def _quantlib_bond(loan):
    """QuantLib makes the dates, the balances and the coupons; Python loops over no payment."""
    per_year, maturity = loan.payments_per_year, ql_date(loan.maturity)
    months = 12 // per_year
    ahead = 12 * (loan.maturity.year - TODAY.year) + loan.maturity.month - TODAY.month
    count = -(-ahead // months)
    schedule = ql.Schedule(
        maturity - ql.Period(count * months, ql.Months),
        maturity,
        ql.Period(months, ql.Months),
        ql.NullCalendar(),
        ql.Unadjusted,
        ql.Unadjusted,
        ql.DateGeneration.Backward,
        False,
    )
    term = ql.Period(round(loan.amortisation_years), ql.Years)
    owed = ql.sinkingNotionals(term, per_year, loan.rate, loan.balance)[:count]
    return ql.AmortizingFixedRateBond(0, owed, schedule, [loan.rate], DAY_COUNT, ql.Unadjusted)


def _quantlib_risk(bond, loan):
    rate = ql.InterestRate(loan.market_rate, DAY_COUNT, ql.Compounded, loan.payments_per_year)
    return (
        bond.dirtyPrice(loan.market_rate, DAY_COUNT, ql.Compounded, loan.payments_per_year, _TODAY)
        * (loan.balance / 100),
        ql.BondFunctions.duration(bond, rate, ql.Duration.Modified, _TODAY),
        ql.BondFunctions.convexity(bond, rate, _TODAY),
    )


def _figures(risk):
    return risk.value, risk.duration, risk.convexity


def run(count=10_000, rounds=3):
    loans = amortising_loans(count)
    book, bonds = value_loans(loans, TODAY), [_quantlib_bond(each) for each in loans]
    terms = book.terms

    def from_arrays():
        return fixed_loan(
            terms.notional,
            terms.rate,
            TODAY,
            terms.maturity,
            amortisation_years=terms.amortisation,
            payments_per_year=terms.per_year,
            market_rate=terms.market_rate,
        )

    (records, arrays, again, peer, peer_again), answers = race(
        lambda: _figures(value_loans(loans, TODAY).exposure.plain),
        lambda: _figures(from_arrays()),
        lambda: _figures(flows_risk(book.flows, terms.market_rate)),
        lambda: np.transpose([_quantlib_risk(_quantlib_bond(each), each) for each in loans]),
        lambda: np.transpose(list(map(_quantlib_risk, bonds, loans))),
        rounds=rounds,
    )
    for figures in answers[:-1]:
        np.testing.assert_allclose(figures, answers[-1], rtol=1e-9)
    work = f"Risk of {count:,} loans"
    yield Row(f"{work}, from records", records, "QuantLib", peer, faster=200)
    yield Row(f"{work}, from arrays", arrays, "QuantLib", peer, faster=200)
    yield Row(f"{work}, schedules already built", again, "QuantLib", peer_again, faster=200)
