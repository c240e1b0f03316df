"""Valuation, cash flow, stresses, rolling forward and the projection agree with one another."""

from functools import reduce

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from propdesk.analytics import years_between
from propdesk.changes.rolling import cash_held, roll_forward
from propdesk.changes.stresses import stressed
from propdesk.portfolio import Method, Role, StressTest
from propdesk.portfolio.strategies import Strategy
from propdesk.valuation import value_portfolio
from propdesk.valuation.cash_flows import month_ends, project
from propdesk.valuation.covenants import covenant_tests
from propdesk.valuation.forecast import Forecast
from propdesk.valuation.tenancies import join
from tests import contracts
from tests.analytics.strategy.worlds import MEANS, in_world, path, projected
from tests.builders import TODAY, after, holding

NO_STRESS = StressTest(id="s", name="S")


def rolled(portfolio, *days):
    return reduce(lambda so_far, day: roll_forward(value_portfolio(so_far), day), days, portfolio)


def figures(portfolio):
    valued = value_portfolio(portfolio)
    cushions = [n.cushion for n in covenant_tests(valued, lambda: None, with_breaks=False)]
    return {
        "properties": valued.properties.exposure.value,
        "durations": valued.properties.exposure.effective.dv01,
        "loans": valued.loans.exposure.value,
        "balances": valued.loans.face,
        "rents": valued.properties.leases.rent,
        "cash": cash_held(portfolio),
        "liabilities": [each.amount for each in portfolio.liabilities],
        "covenants": np.clip(np.nan_to_num(cushions, nan=100), -100, 100) * 1e4,
    }


def assert_same(found, expected):
    for name, amounts in expected.items():
        assert found[name] == pytest.approx(amounts, rel=1e-9, abs=0.005, nan_ok=True), name


@given(contracts.every_term(), st.sets(contracts.LATER_DAYS, min_size=2, max_size=4))
def test_rolling_in_steps_equals_rolling_at_once(portfolio, days):
    assert_same(figures(rolled(portfolio, *sorted(days))), figures(rolled(portfolio, max(days))))


def test_the_example_by_quarters_equals_the_example_at_once(example):
    quarters = month_ends(example.valuation_date, 12)[3::3].tolist()
    assert_same(figures(rolled(example, *quarters)), figures(rolled(example, quarters[-1])))


@given(contracts.properties(), contracts.LATER_DAYS, st.sampled_from([0, 0.05]))
def test_until_a_lease_ends_its_rent_after_a_roll_is_the_cash_flows(subject, day, inflation):
    portfolio = holding(subject, inflation=inflation)
    terms, days = (
        value_portfolio(portfolio).properties.terms,
        round(360 * float(years_between(TODAY, day))),
    )
    later = value_portfolio(rolled(portfolio, day)).properties.leases
    for row in np.flatnonzero(~(terms.leases.end <= days / 360 + 1e-9)).tolist():
        alone = terms.with_leases(join([(terms.leases, slice(row, row + 1))], np.array([1])))
        by_day = Forecast(alone, np.array([3600.0])).expected().flows(days + 1, days=1).rent
        assert later.passing[row] == pytest.approx(360 * by_day[days, 0], rel=1e-9, abs=1e-6)


@given(
    contracts.properties(days=contracts.YEAR_ENDS, still=True), st.integers(1, 20), st.booleans()
)
def test_a_cash_flow_at_one_rate_is_term_and_reversion(subject, years, breaks):
    by_yield, by_flows = (
        value_portfolio(
            holding(
                subject.replace(method=m, value=None, holding_period=years), assume_breaks=breaks
            )
        )
        for m in (Method.TERM_AND_REVERSION, Method.DCF)
    )
    assert by_yield.complete
    assert by_flows.position().assets.value == pytest.approx(
        by_yield.position().assets.value, rel=1e-10
    )


def nothing_moves(portfolio, years):
    growing = (Role.PRICE_INFLATION, Role.WAGE_INFLATION, Role.HOUSE_PRICE_GROWTH)
    still = [path(role, [0.0] * (years + 1), 0.0) for role in growing]
    return in_world(
        portfolio, *still, path(Role.SHORT_RATE, [MEANS[Role.SHORT_RATE]] * (years + 1))
    )


@given(contracts.properties(days=contracts.YEAR_ENDS, still=True), st.data())
def test_a_projection_in_which_nothing_moves_has_the_cash_flows_income(subject, data):
    """The projection relets on contracts that follow inflation, with the void within their term.

    So here only leases that outlast it have their own indexation, and no unit is relet twice.
    """
    years, leases = 8, []
    for lease in subject.leases:
        terms = {"void_months": data.draw(st.sampled_from([0, 6, 12])), "new_lease_years": 20}
        terms["rent_free_months"] = data.draw(st.sampled_from([0, 3, 15]))
        if lease.end > after(years) and not lease.break_date:
            terms["indexation"] = data.draw(st.sampled_from([0.03, "CPI", "none"]))
            terms["index_floor"] = data.draw(st.sampled_from([None, 0.01]))
        leases.append(lease.replace(**terms))
    portfolio = holding(subject.replace(leases=leases, sector="Office"))
    strategy = Strategy(id="s", name="S", investment_rate=0)
    lines = projected(nothing_moves(portfolio, years), strategy, contract_years=20).statements
    flows = project(value_portfolio(portfolio).properties.terms, np.ones(1), 12 * years).flows
    rent, noi = (
        each.reshape(years, 12).sum(axis=1)
        for each in (flows.rent + flows.turnover_rent - flows.income_loss, flows.noi)
    )
    assert lines.rent[1:, 0] == pytest.approx(rent, rel=1e-9, abs=1e-5)
    assert (lines.rent + lines.other_income - lines.costs)[1:, 0] == pytest.approx(
        noi, rel=1e-9, abs=1e-5
    )


@given(contracts.properties(still=True), st.data(), st.integers(1, 8))
def test_a_projection_in_which_nothing_moves_has_the_loans_interest(subject, data, years):
    days = st.integers(years, 12).map(after)
    debts = [data.draw(contracts.loans(f"L{number}", "A", days)) for number in range(3)]
    portfolio = holding(subject, *debts)
    interest = projected(nothing_moves(portfolio, years)).statements.interest[1:, 0]
    scheduled = value_portfolio(portfolio).loans.service(
        np.ones(3), month_ends(TODAY, 12 * years)[12::12]
    )
    assert interest == pytest.approx(scheduled[0], rel=1e-9, abs=1e-5)


@given(contracts.every_term())
def test_a_stress_of_nothing_changes_nothing_and_a_slight_one_little(portfolio):
    valued = value_portfolio(portfolio)
    assert stressed(valued, NO_STRESS) == portfolio
    slight = NO_STRESS.replace(rates=1e-8, yields=1e-8, market_rents=1e-12, inflation=1e-12)
    found, expected = figures(stressed(valued, slight)), figures(portfolio)
    # Duration has a step at each cap and stop.
    del expected["durations"]
    assert_same(found, expected)


@given(contracts.every_term(), st.sampled_from([-100, 150]))
def test_a_stress_of_rates_is_the_value_curve(portfolio, points):
    valued = value_portfolio(portfolio)
    leases = valued.properties.leases
    # The curve keeps today's outcome of each upward-only review, and today's shares of the costs.
    assume(not (leases.indexed & leases.upward_only).any())
    assume(
        not (
            portfolio.assumptions.flow_through and (leases.has_steps & ~leases.market_stated).any()
        )
    )
    curve = valued.revalue(valued.whole(), np.array([points / 1e4]))[0]
    found = value_portfolio(stressed(valued, NO_STRESS.replace(rates=points))).position()
    assert found.assets.value == pytest.approx(curve[0], rel=1e-7)


@given(contracts.properties())
def test_no_value_rises_as_its_yield_does(subject):
    valued = value_portfolio(holding(subject))
    values = valued.revalue(valued.whole(), np.linspace(-0.01, 0.2, 22))[0]
    assert valued.complete
    assert (np.diff(values) < 0).all()
