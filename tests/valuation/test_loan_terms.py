"""Day counts, compounding, penalties and the rate that a swap floats on."""

from datetime import date
from itertools import pairwise

import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st

from propdesk.valuation import value_portfolio
from tests.builders import TODAY, after, building, holding, loan
from tests.quantlib import payment_schedule, ql_date


def book(*loans, today=TODAY):
    return value_portfolio(holding(*loans).replace(valuation_date=today)).loans


def cents(amount):
    return pytest.approx(amount, abs=0.005)


@pytest.mark.parametrize(
    ("balance", "rate", "years", "start", "end", "payment", "balloon"),
    [
        (25e6, 0.055, 30, date(2018, 12, 1), date(2028, 12, 1), 141_947.25, 20_885_505.83),
        (5e6, 0.06, 25, date(2027, 1, 1), date(2034, 1, 1), 32_215.07, 4_284_595.29),
    ],
)
def test_actual_360(balance, rate, years, start, end, payment, balloon):
    terms = {"maturity": end, "amortisation_years": years, "day_count": "Actual/360"}
    found = book(loan(balance=balance, rate=rate, **terms), today=start)
    assert (found.payment[0], found.balloons[0]) == cents((payment, balloon))


@given(
    st.sampled_from([("Actual/360", ql.Actual360()), ("Actual/365", ql.Actual365Fixed())]),
    st.floats(0.001, 0.12),
    st.dates(date(2027, 1, 5), date(2045, 12, 31)),
    st.sampled_from([1, 2, 4, 12]),
    st.sampled_from([None, 25]),
)
def test_actual_days_agree_with_quantlib(day_count, rate, maturity, per_year, years):
    terms = {"maturity": maturity, "payments_per_year": per_year, "amortisation_years": years}
    found = book(loan(balance=1e6, rate=rate, day_count=day_count[0], **terms))
    dates, interest, principal = found.schedule(np.ones(1))
    edges, owed, coupons = payment_schedule(TODAY, maturity, per_year), 1e6, []
    if years:
        after_one = ql.sinkingNotionals(ql.Period(years, ql.Years), per_year, rate, owed)[1]
        instalment = owed * (1 + rate / per_year) - after_one
    for start, end in pairwise(edges):
        coupons.append(ql.FixedRateCoupon(end, owed, rate, day_count[1], start, end).amount())
        owed -= instalment - coupons[-1] if years else 0
    assert [ql_date(each) for each in dates.tolist()] == list(edges[1:])
    assert interest == pytest.approx(coupons, rel=1e-8)
    assert (found.balloons[0], principal.sum()) == pytest.approx((owed, 1e6), rel=1e-8)


def test_accrued_interest_on_actual_days_agrees_with_quantlib():
    maturity = date(2035, 2, 15)
    terms = {"day_count": "Actual/360", "market_rate": 0.01, "prepayment_penalty": 0.01}
    found = book(loan(balance=1e6, maturity=maturity, payments_per_year=4, **terms))
    start, end = payment_schedule(TODAY, maturity, 4)[:2]
    coupon = ql.FixedRateCoupon(end, 1e6, 0.05, ql.Actual360(), start, end)
    assert found.exposure.value[0] == cents(1.01e6 + coupon.accruedAmount(ql_date(TODAY)))


def test_with_no_market_rate_a_loan_on_actual_days_is_worth_its_balance():
    assert book(loan(years=8, day_count="Actual/360")).exposure.value[0] == pytest.approx(
        1e5, rel=1e-4
    )


def test_a_loan_that_compounds_half_yearly_and_pays_monthly():
    terms = {
        "balance": 600_000,
        "rate": 0.055,
        "years": 25,
        "amortisation_years": 25,
        "compounding": 2,
    }
    found = book(loan(**terms))
    assert (found.payment[0], found.exposure.value[0]) == cents((3_662.35, 600_000))
    dearer = book(loan(**terms, market_rate=0.07))
    expected = sum(found.payment[0] * 1.035 ** -(month / 6) for month in range(1, 301))
    assert dearer.exposure.value[0] == cents(expected)


def test_a_stated_payment_sets_the_balloon():
    found = book(loan(rate=0.06, level_payment=1_000, share=0.5))
    future = 1e5 * 1.005**60 - 1_000 * (1.005**60 - 1) / 0.005
    assert (found.payment[0], found.balloons[0]) == cents((500, future / 2))


def loan_b(**terms):
    return loan(balance=500_000, rate=0.045, payments_per_year=4, **terms)


@pytest.mark.parametrize(
    ("terms", "penalty"),
    [
        ({"yield_maintenance": 0.03}, 34_702.54),
        ({"yield_maintenance": 0.03, "prepayment_penalty": 0.1}, 50_000),
        ({"yield_maintenance": 0.06}, 0),
        ({"yield_maintenance": 0.06, "prepayment_penalty": 0.01}, 5_000),
    ],
)
def test_yield_maintenance(terms, penalty):
    found = book(loan_b(market_rate=0.0, **terms))
    assert found.penalties([TODAY, after(5)])[:, 0] == cents([penalty, 0])
    assert found.exposure.value[0] == cents(500_000 + penalty)


def test_a_loan_at_its_yield_maintenance_has_the_risk_of_its_payments_at_that_rate():
    found, like = (
        book(loan_b(market_rate=0.01, yield_maintenance=0.03)),
        book(loan_b(market_rate=0.03)),
    )
    assert found.exposure.money == pytest.approx(like.exposure.money, rel=1e-5)


@pytest.mark.parametrize(("then", "last"), [(None, 0), (0.005, 500)])
def test_a_penalty_steps_down_on_the_anniversaries_of_the_maturity(then, last):
    found = book(loan(years=5.5, penalty_by_year=(0.03, 0.02), prepayment_penalty=then))
    days = [TODAY, date(2027, 6, 29), date(2027, 6, 30), after(1.25), after(1.5)]
    assert found.penalties(days)[:, 0] == cents([3_000, 3_000, 2_000, 2_000, last])


@pytest.mark.parametrize(
    ("floating", "swap", "interest"),
    [
        ({"base_rate": 0.05}, {"market_rate": 0.038}, 5_000),
        ({"margin": 0.02}, {"market_rate": 0.038}, 5_000),
        ({}, {"base_rate": 0.05, "market_rate": 0.038}, 5_000),
        (
            {"base_rate": 0.05},
            {"type": "receive-fixed swap", "base_rate": 0.05, "market_rate": 0.01},
            9_000,
        ),
    ],
)
def test_a_loan_and_its_swap_float_on_one_rate(floating, swap, interest):
    hedge = loan("S", rate=0.03, **{"type": "pay-fixed swap", **swap})
    found = book(loan(rate=0.07, type="floating", **floating), hedge)
    paid = found.service(np.ones(2), np.array([after(1), after(2)], "datetime64[D]"))[0]
    assert paid == cents([interest] * 2)


def test_opposite_swaps_on_one_loan_cancel():
    swaps = (
        loan(kind, "A", rate=0.03, market_rate=0.035, type=f"{kind}-fixed swap")
        for kind in ("pay", "receive")
    )
    found = book(building(), loan("L", "A", type="floating", base_rate=0.04), *swaps)
    assert (found.payment[1:].sum(), found.exposure.value[1:].sum()) == cents((0, 0))
