"""Covenants through time, and what a lender would give at each maturity."""

import numpy as np
import pytest

from propdesk.portfolio import Lease, StressTest
from propdesk.studies.decisions import refinancing
from propdesk.studies.rates.debt_and_equity import study as debt_and_equity
from tests.builders import after, building, context, holding, loan


def block(name="A", **fields):
    return building(Lease(rent=700_000), name=name, method="capitalisation", yield_=0.065, **fields)


def refinanced(*items, **settings):
    return refinancing.STUDY.run(context(holding(*items)), settings)


def figures(result, table, *keys):
    return np.array([[row[key] for key in keys] for row in result.data[table]])


def whole(amounts):
    return pytest.approx(np.array(amounts), abs=0.5)


def test_the_new_loan_is_the_least_that_the_three_tests_allow():
    result = refinanced(block(sale_costs=0.02), loan("L", "A", 7e6))
    allowed = figures(result, "lender_tests", "by_ltv", "by_cover", "by_debt_yield")
    assert allowed == whole([[6_461_538, 6_645_634, 6_363_636]])
    assert figures(result, "loans", "balloon", "new_loan", "gap") == whole(
        [[7e6, 6_363_636, 636_364]]
    )
    assert result.data["loans"][0]["binds"] == "Debt yield"
    assert "636,364" in result.finding
    refinanced_bars, gap = result.charts[0].bars
    assert [refinanced_bars.heights[4], gap.heights[4]] == whole([6_363_636, 636_364])


def test_a_gap_is_never_negative_and_a_swap_has_no_balloon():
    result = refinanced(block(), loan("L", "A", 1e6), loan("S", "A", type="pay-fixed swap"))
    assert figures(result, "loans", "gap").tolist() == [[0]]
    assert "in full" in result.finding


def test_value_and_income_are_those_at_maturity():
    leaving = Lease(rent=100, market_rent=80, end=after(5), void_months=6)
    result = refinanced(building(leaving, yield_=0.08, purchasers_costs=0.05), loan("L", "A", 900))
    expected = [[1000 / 1.08**0.5 / 1.05, 40]]
    assert figures(result, "lender_tests", "value", "income") == pytest.approx(np.array(expected))


def test_other_debt_comes_first_and_the_portfolios_own_loan_last():
    debts = (
        loan("First", "A", 5e6, years=2),
        loan("Second", "A", 2e6, years=4),
        loan("Own", (), 7e6, years=3),
    )
    result = refinanced(block(), block("B"), *debts, amortisation=0, cover=1)
    most = 700_000 / 0.11
    expected = [[2e6, most - 2e6], [most, most], [most - 2e6, 2e6]]
    assert figures(result, "lender_tests", "other_debt", "by_debt_yield") == whole(expected)


def test_loans_that_mature_together_share_one_gap():
    result = refinanced(block(), loan("L", "A", 4e6), loan("M", "A", 3e6), amortisation=0)
    assert result.data["total_gap"] == whole(636_364)


def test_a_stress_moves_the_value_and_the_new_loans_rate():
    test = StressTest(id="s", name="Up", rates=150)
    result = refinanced(block(), loan("L", "A", 7e6), test, stress="stress:s", amortisation=0)
    allowed = figures(result, "lender_tests", "by_ltv", "by_cover")
    assert allowed == whole([[0.6 * 700_000 / 0.08, 700_000 / 1.3 / 0.08]])
    assert figures(result, "under_stress", "gap") == whole([[1_750_000]])


def test_a_property_with_nothing_to_forecast_gives_no_figure():
    three = {"value": 1e6, "value_down": 1.05e6, "value_up": 0.96e6, "shift": 0.0025}
    result = refinanced(building(method="external", **three), loan("L", "A"))
    assert np.isnan(result.data["loans"][0]["gap"])
    assert result.finding.startswith("No loan could")


def covenants(*items):
    result = debt_and_equity.STUDY.run(context(holding(*items)))
    return result, {each.key: each.records() for each in result.tables}


def test_each_cover_has_the_first_quarter_in_which_it_breaks():
    leaving = Lease(rent=100, end=after(3), void_months=12)
    debt = loan("L", "A", 1000, years=8, min_interest_cover=1.4, min_debt_yield=0.04)
    result, tables = covenants(building(leaving, yield_=0.05), debt)
    cover, debt_yield = tables["covenants_through_time"]
    assert [row["today"] for row in tables["covenants"]] == pytest.approx([2, 10])
    assert (cover["first_broken"], debt_yield["first_broken"]) == (after(2.5), after(2.75))
    assert (cover["lowest"], cover["lowest_on"]) == (pytest.approx(0, abs=1e-9), after(3))
    assert "Interest cover on L breaks on 2029-06-30" in result.finding
    [chart] = [each for each in result.charts if each.title == "Interest cover through time"]
    assert chart.lines[0].y[8:17] == pytest.approx([2, 1.5, 1, 0.5, 0, 0.5, 1, 1.5, 2], abs=1e-9)


@pytest.mark.parametrize(("swap_years", "interest"), [(0.5, 30), (0.25, 40), (5, 30)])
def test_in_a_loans_last_year_its_payments_are_scaled_up(swap_years, interest):
    debt = loan("L", "A", 1000, years=0.5, type="floating", base_rate=0.05, min_interest_cover=1)
    swap = loan("S", "A", 1000, 0.03, swap_years, type="pay-fixed swap")
    tables = covenants(building(Lease(rent=120), yield_=0.05), debt, swap)[1]
    assert tables["covenants"][0]["today"] == pytest.approx(120 / interest)
