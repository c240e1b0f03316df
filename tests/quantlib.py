"""Loans built from QuantLib's schedules, coupons and risk functions, as an oracle."""

import math

import QuantLib as ql

DAY_COUNT = ql.Thirty360(ql.Thirty360.European)


def ql_date(day):
    return ql.Date(day.day, day.month, day.year)


def payment_schedule(today, maturity, per_year):
    """From the last payment made to maturity."""
    dates = ql.Schedule(
        ql_date(today) - ql.Period(3, ql.Years),
        ql_date(maturity),
        ql.Period(12 // per_year, ql.Months),
        ql.NullCalendar(),
        ql.Unadjusted,
        ql.Unadjusted,
        ql.DateGeneration.Backward,
        True,
    ).dates()
    made = max(at for at, day in enumerate(dates) if day <= ql_date(today))
    return dates[made:]


def amortising_bond(balance, rate, today, maturity, amortisation_years, payments_per_year):
    """Its cash flows. Every period earns exactly rate ÷ frequency, as a mortgage does."""
    dates = payment_schedule(today, maturity, payments_per_year)
    owed = [balance] * len(dates)
    if not math.isnan(amortisation_years):
        term = ql.Period(amortisation_years, ql.Years)
        owed = ql.sinkingNotionals(term, payments_per_year, rate, balance)[:-1]
    owed = [*owed[: len(dates) - 1], 0.0]
    return [
        ql.SimpleCashFlow(opening * (1 + rate / payments_per_year) - closing, day)
        for opening, closing, day in zip(owed, owed[1:], dates[1:], strict=False)
    ]


def bond_risk(flows, today, maturity, market_rate, per_year):
    """Value, modified duration and convexity over whole periods and the part of the first."""
    previous, following = payment_schedule(today, maturity, per_year)[:2]
    part = DAY_COUNT.dayCount(ql_date(today), following) / DAY_COUNT.dayCount(previous, following)
    # On 30E/360 a period that ends in February is not a whole one, so the flows are laid on the
    # 15th of each month, and the part period is added to their time by the chain rule.
    start = ql.Date(15, 1, 2000)
    even = [
        ql.SimpleCashFlow(flow.amount(), start + ql.Period(at * 12 // per_year, ql.Months))
        for at, flow in enumerate(flows, 1)
    ]
    rate = ql.InterestRate(market_rate, DAY_COUNT, ql.Compounded, per_year)
    value = ql.CashFlows.npv(even, rate, False, start, start)
    duration = ql.CashFlows.duration(even, rate, ql.Duration.Modified, False, start)
    convexity = ql.CashFlows.convexity(even, rate, False, start, start)
    sooner, step = 1 - part, 1 / (per_year + market_rate)
    return (
        value * rate.compoundFactor(sooner / per_year),
        duration - sooner * step,
        convexity - 2 * duration * sooner * step + sooner * (sooner - 1) * step**2,
    )
