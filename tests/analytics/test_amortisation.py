import calendar
import random
from datetime import date, timedelta

import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st

from propdesk.analytics import (
    fixed_loan,
    level_payment,
    loan_schedule,
    payment_dates,
    years_between,
)
from tests.builders import TODAY, after, assert_risk
from tests.quantlib import DAY_COUNT, amortising_bond, bond_risk, payment_schedule, ql_date


@pytest.mark.parametrize(
    ("terms", "payment", "expected"),
    [
        ((800_000, 0.05, 10, 25, 12, 0.06), 4_676.72, (746_298.84, 6.886998, 59.8170)),
        ((500_000, 0.045, 5, np.nan, 4, 0.055), 5_625.00, (478_272.41, 4.430379, 22.1126)),
        ((1_000_000, 0.06, 30, 30, 12, 0.06), 5_995.51, (1_000_000.00, 10.723352, 179.5399)),
        ((120_000, 0.0, 10, 10, 12, 0.04), 1_000.00, (98_770.17, 4.694145, 30.6368)),
    ],
)
def test_reference_loans(terms, payment, expected):
    balance, rate, years, amortisation, per_year, market = terms
    assert level_payment(balance, rate, amortisation, per_year) == pytest.approx(payment, abs=0.005)
    options = {"amortisation_years": amortisation, "payments_per_year": per_year}
    assert_risk(
        fixed_loan(balance, rate, TODAY, after(years), market_rate=market, **options), *expected
    )


def test_second_year_matches_excels_cumipmt_and_cumprinc():
    schedule = loan_schedule(125_000, 0.09, TODAY, after(30), amortisation_years=30)
    assert schedule.interest[12:24].sum() == pytest.approx(11_135.23, abs=0.005)
    assert schedule.principal[12:24].sum() == pytest.approx(934.11, abs=0.005)


def test_bond_matches_excels_mduration():
    risk = fixed_loan(100, 0.08, TODAY, after(8), payments_per_year=2, market_rate=0.09)
    assert risk.duration == pytest.approx(5.73567, abs=5e-6)


def test_a_negative_yield_is_valued():
    risk = fixed_loan(100, 0, TODAY, after(10), payments_per_year=1, market_rate=-0.005)
    assert (risk.value, risk.duration) == pytest.approx((105.140295, 10.050251), abs=5e-7)


@pytest.mark.parametrize("rate", [0, 1e-13, 1e-9, -1e-9])
def test_nothing_breaks_at_or_near_a_zero_rate(rate):
    risk = fixed_loan(120_000, rate, TODAY, after(10), amortisation_years=10)
    months = np.arange(1, 121)
    assert_risk(risk, 120_000, months.mean() / 12, (months * (months + 1)).mean() / 144)


def test_month_ends_stay_month_ends():
    dates = payment_dates(date(2024, 1, 31), date(2024, 5, 31)).astype(str).tolist()
    assert dates == ["2024-02-29", "2024-03-31", "2024-04-30", "2024-05-31"]


def test_february_shifts_no_other_date():
    dates = payment_dates(date(2025, 1, 1), date(2025, 3, 30)).astype(str).tolist()
    assert dates == ["2025-01-30", "2025-02-28", "2025-03-30"]


def test_a_loan_is_at_par_on_a_payment_date_in_february():
    assert_risk(fixed_loan(1e6, 0.06, date(2027, 2, 28), date(2030, 5, 31)), 1e6)


def test_a_matured_loan_is_its_balance():
    risk = fixed_loan(500, 0.05, TODAY, date(2020, 1, 1), amortisation_years=10)
    assert (risk.value, risk.duration) == (500, 0)


def test_a_part_period_of_amortisation_leaves_a_smaller_last_payment():
    options = {"amortisation_years": 2.5, "payments_per_year": 1}
    assert loan_schedule(250, 0, TODAY, after(10), **options).payment == pytest.approx(
        [100, 100, 50]
    )


@given(st.dates(date(1950, 1, 1), date(2150, 1, 1)), st.dates(date(1950, 1, 1), date(2150, 1, 1)))
def test_day_count_agrees_with_quantlib(start, end):
    assert years_between(start, end) == pytest.approx(
        DAY_COUNT.yearFraction(ql_date(start), ql_date(end))
    )


@pytest.mark.parametrize("seed", range(200))
def test_random_loans_agree_with_quantlib(seed):
    draw = random.Random(seed)
    today = date(2020, 1, 1) + timedelta(draw.randrange(3000))
    maturity = today + timedelta(draw.randrange(40, 11_000))
    if draw.random() < 0.4:
        maturity = maturity.replace(day=calendar.monthrange(maturity.year, maturity.month)[1])
    balance, rate, market = (
        draw.uniform(1e4, 1e8),
        draw.uniform(0.001, 0.12),
        draw.uniform(-0.01, 0.12),
    )
    options = {
        "amortisation_years": draw.choice([np.nan, draw.randint(1, 40)]),
        "payments_per_year": draw.choice([1, 2, 3, 4, 6, 12]),
    }
    bond = amortising_bond(balance, rate, today, maturity, **options)
    value, duration, convexity = bond_risk(
        bond, today, maturity, market, options["payments_per_year"]
    )

    risk = fixed_loan(balance, rate, today, maturity, market_rate=market, **options)
    assert (risk.value, risk.duration, risk.convexity) == pytest.approx(
        (value, duration, convexity), rel=1e-9
    )
    schedule = loan_schedule(balance, rate, today, maturity, **options)
    flows = {}
    for flow in bond:
        flows[flow.date().ISO()] = flows.get(flow.date().ISO(), 0) + flow.amount()
    assert dict(zip(schedule.dates.astype(str), schedule.payment, strict=True)) == pytest.approx(
        flows, rel=1e-8
    )


@pytest.mark.parametrize("seed", range(50))
def test_random_loans_agree_with_quantlibs_own_bond(seed):
    """Payments up to the 27th of a month, where every 30E/360 period is a whole one."""
    draw = random.Random(seed)
    today = date(2026, draw.randint(1, 12), draw.randint(1, 28))
    maturity = date(draw.randint(2028, 2050), draw.randint(1, 12), draw.randint(1, 27))
    rate, market, per_year = (
        draw.uniform(0.01, 0.1),
        draw.uniform(0, 0.1),
        draw.choice([1, 2, 4, 12]),
    )
    dates = payment_schedule(today, maturity, per_year)
    owed = ql.sinkingNotionals(ql.Period(30, ql.Years), per_year, rate, 1e6)[: len(dates) - 1]
    coupons = ql.FixedRateLeg(ql.Schedule(dates), DAY_COUNT, owed, [rate], ql.Unadjusted)
    flows = ql.Bond(0, ql.NullCalendar(), dates[0], coupons).cashflows()
    terms = (ql.InterestRate(market, DAY_COUNT, ql.Compounded, per_year), False, ql_date(today))

    options = {"amortisation_years": 30, "payments_per_year": per_year, "market_rate": market}
    risk = fixed_loan(1e6, rate, today, maturity, **options)
    assert risk.value == pytest.approx(ql.CashFlows.npv(flows, *terms), rel=1e-9)
    assert risk.convexity == pytest.approx(ql.CashFlows.convexity(flows, *terms), rel=1e-9)
    duration = ql.CashFlows.duration(flows, terms[0], ql.Duration.Modified, *terms[1:])
    assert risk.duration == pytest.approx(duration, rel=1e-9)
