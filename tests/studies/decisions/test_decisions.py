"""What-if, stress tests and the bridge."""

import numpy as np
import pytest
from hypothesis import given, settings

from propdesk.changes.rolling import as_earlier, cash_held, roll_forward
from propdesk.changes.stresses import stressed
from propdesk.portfolio import Lease, StressTest
from propdesk.studies.decisions import bridge, what_if
from propdesk.valuation import value_portfolio
from tests.builders import (
    after,
    assert_risk,
    building,
    context,
    holding,
    loan,
    portfolios,
    three_properties,
)

FLAT = building(Lease(rent=50), yield_=0.05)
FLOATING = loan(on="A", balance=500, rate=0, type="floating", payments_per_year=1)


def tried(portfolio, lever, to, **more):
    [action] = what_if.STUDY.run(context(portfolio), {"vary": lever, "to": to, **more}).actions
    return action.portfolio


def test_equity_duration_against_ltv_and_yield_follows_the_closed_form():
    result = what_if.STUDY.run(context(holding(FLAT, FLOATING)))
    heat = result.charts[0]
    ltv, shift = np.meshgrid(heat.across, heat.up)
    assert heat.values == pytest.approx((1 / (0.05 + shift / 1e4) - ltv) / (1 - ltv), rel=1e-6)
    assert result.charts[1].categories[0].startswith("LTV")
    assert result.actions == []


def test_trying_loan_terms_gives_the_reference_loan():
    portfolio = three_properties()
    other = portfolio.loans[0].replace(maturity=after(3), amortisation_years=None)
    start = portfolio.replace(loans=[other, portfolio.loans[1]])
    ten = tried(
        tried(start, "loan term", 10, subject="property:A"),
        "amortisation",
        25,
        subject="property:A",
    )
    assert_risk(value_portfolio(ten).position().equity.plain, 3_013_666.18, 17.937989, 581.8602)


def test_a_valuers_figure_does_not_hold_a_what_if_still():
    held = building(Lease(rent=80_000, market_rent=100_000, end=after(2.5)), value=1_384_110.03)
    assert value_portfolio(
        tried(holding(held), "lease length", 0)
    ).position().assets.value == pytest.approx(1e5 / 0.07)


def test_indexation_links_whole_leases():
    leases = (
        tried(
            holding(building(*(Lease(rent=r) for r in (10, 50, 40)), yield_=0.05)), "indexation", 50
        )
        .properties[0]
        .leases
    )
    assert [each.indexation for each in leases] == [None, "CPI", None]


def test_a_yield_pushed_to_zero_has_no_value():
    heat = what_if.STUDY.run(context(holding(FLAT.replace(yield_=0.008), FLOATING))).charts[0]
    assert np.isnan(heat.values[0]).all()
    assert np.isfinite(heat.values[1:]).all()


def stressed_value(*items, **moves):
    test = StressTest(id="s", name="S", **moves)
    return value_portfolio(stressed(value_portfolio(holding(*items)), test)).position()


def test_each_move_of_a_stress_test():
    office = FLAT.replace(sector="Office")
    assert stressed_value(
        office, rates=50, yields=25, sector_yields={"office": 25}
    ).assets.value == pytest.approx(50 / 0.06)
    assert stressed_value(office, sector_yields={"Retail": 100}).assets.value == pytest.approx(1000)
    assert stressed_value(office, market_rents=-0.1).assets.value == pytest.approx(
        1000 - 100 / 1.05**2.5
    )
    linked = building(
        Lease(rent=60, indexation="CPI"), method="dcf", discount_rate=0.08, exit_yield=0.06
    )
    assert stressed_value(linked, inflation=0.02).assets.value == pytest.approx(1000)


def test_a_stress_of_rates_alone_is_the_value_curve(example):
    valuation = value_portfolio(example)
    assets, debt = valuation.revalue(valuation.whole(), np.array([0.02]))
    position = value_portfolio(
        stressed(valuation, StressTest(id="s", name="S", rates=200))
    ).position()
    assert (position.assets.value, position.debt.value) == pytest.approx((assets[0], debt[0]))


def causes(earlier, now):
    [table] = bridge.STUDY.run(context(now.replace(earlier=as_earlier(earlier)))).tables
    return {row["cause"]: row["equity"] for row in table.records()[1:]}, table


def test_the_bridge_names_each_cause():
    under = building(Lease(rent=40, market_rent=50, end=after(2)), yield_=0.05)
    sold, bought = (
        building(Lease(rent=rent), name=n, yield_=0.1) for n, rent in (("S", 7), ("B", 9))
    )
    now = holding(building(Lease(rent=60), yield_=0.04), bought, loan(balance=30)).replace(
        valuation_date=after(2)
    )
    found, table = causes(holding(under, sold), now)
    mix = {row["cause"]: (row["value"], row["debt"], row["cash"]) for row in table.records()}
    assert mix["Sales"] == pytest.approx((-70, 0, 70))
    assert mix["Purchases"] == pytest.approx((90, 0, -90))
    assert mix["Borrowed less repaid"] == pytest.approx((0, 30, 30))
    time = 10 / 1.05 + 10 / 1.05**2
    expected = {
        "Sales": 0,
        "Time": time,
        "Rents": 200,
        "Yields": 300,
        "Purchases": 0,
        "Debt": 0,
        "Borrowed less repaid": 0,
        "Net income": 2 * 47,
        "Bond coupons": 0,
        "Interest": 0,
        "Liabilities paid": 0,
        # There is no cash at either date, so what came in has gone to the owners.
        "Paid in or out": -(2 * 47 + 70 + 30 - 90),
    }
    assert found == pytest.approx(expected, abs=1e-9)


@settings(max_examples=20)
@given(portfolios(), portfolios())
def test_the_bridge_always_adds_up(earlier, now):
    _, table = causes(earlier, now.replace(valuation_date=after(0.75)))
    assert np.array([row[1:] for row in table.rows]).sum(axis=0) == pytest.approx(
        table.total[1:], abs=1e-4
    )


def test_after_a_roll_the_bridge_leaves_nothing_unexplained(example):
    later = roll_forward(value_portfolio(example), after(1.25))
    found, table = causes(later.earlier, later)
    assert [found[each] for each in ("Rents", "Yields", "Paid in or out")] == pytest.approx(
        [0] * 3, abs=0.01
    )
    assert found["Net income"] > -found["Interest"] > 0
    opening, *moves = (row["equity"] for row in table.records())
    equity = value_portfolio(later).position().equity.value + cash_held(later)
    assert opening + sum(moves) == pytest.approx(equity, abs=0.01)


def test_a_leasehold_that_runs_out_is_lost_to_time_and_not_sold():
    earlier = holding(building(Lease(rent=107), yield_=0.07, leasehold_end=after(1)))
    found, _ = causes(earlier, roll_forward(value_portfolio(earlier), after(2)))
    moves = {cause: amount for cause, amount in found.items() if abs(amount) > 1e-6}
    assert moves == pytest.approx({"Time": -100, "Net income": 107})
