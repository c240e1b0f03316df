import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from propdesk.analytics import (
    RateRisk,
    capitalise,
    growth_model,
    solve_rate,
    term_and_reversion,
    three_point,
)
from tests.builders import assert_risk


def test_a_rent_of_one_matches_brown():
    risk = capitalise(1, 0.065)
    assert risk.value == pytest.approx(15.384615, abs=5e-7)
    assert_risk(risk, 15.384615, 15.384615, 473.3728)
    moves = capitalise(1, [0.055, 0.075]).value / risk.value - 1
    assert moves == pytest.approx([0.1818, -0.1333], abs=5e-5)


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ((80_000, 100_000, 2.5, 0.07), (1_384_110.03, 14.692961, 421.1310)),
        ((120_000, 100_000, 7, 0.08), (1_354_127.40, 11.801786, 289.8727)),
        ((0, 100_000, 1.5, 0.07), (1_290_702.92, 15.687583, 451.4921)),
    ],
)
def test_term_and_reversion_reference_values(terms, expected):
    assert_risk(term_and_reversion(*terms), *expected)


def test_published_valuation_to_the_pound():
    assert term_and_reversion(170_325, 204_390, 4, 0.06).value == pytest.approx(3_288_461, abs=0.5)


def test_void_and_quarterly_in_advance():
    assert_risk(term_and_reversion(100_000, 120_000, 3, 0.07, void_years=1), 1_570_251.97)
    assert_risk(term_and_reversion(80_000, 100_000, 2.5, 0.07, in_advance=True), 1_444_152.75)


def test_quarterly_in_advance_is_the_sum_of_its_quarters():
    quarters = np.arange(8000) / 4
    assert capitalise(100, 0.07, in_advance=True).value == pytest.approx(
        np.sum(25 * 1.07**-quarters)
    )


def test_an_indexed_income_has_a_shorter_effective_duration():
    assert_risk(capitalise(100_000, 0.06, income_response=1), 1_666_666.67, 15.666667, 522.22)


def test_growth_model_matches_brown():
    risk = growth_model(1, 0.10, 0.04, 5)
    assert risk.value == pytest.approx(15.5008, abs=5e-5)
    # Brown's implied flow-through of 0.107 makes the Macaulay duration that of the yield, 16.50.
    effective = growth_model(1, 0.10, 0.04, 5, flow_through=0.107)
    assert effective.duration * 1.1 == pytest.approx(16.5008, abs=0.01)


@given(st.floats(0.06, 0.15), st.floats(-0.02, 0.05), st.integers(1, 25), st.floats(0, 1))
def test_growth_duration_is_browns_formula(r, g, p, f):
    big, small = (1 + r) ** p, (1 + g) ** p
    macaulay = (
        (1 + r) / r
        - p * big / (big - 1)
        + p * (1 + r) * (big / (1 + r) - f * small / (1 + g)) / (big - small)
    )
    duration = growth_model(1, r, g, p, flow_through=f).duration
    assert duration == pytest.approx(macaulay / (1 + r), abs=1e-8)


def test_yearly_reviews_give_gordons_model():
    assert_risk(growth_model(60, 0.08, 0.02, flow_through=0.25), 1000, 0.75 / 0.06, 2 * 12.5**2)


@pytest.mark.parametrize(
    "risk",
    [capitalise(1, 0), term_and_reversion(1, 2, 3, -0.01), growth_model(1, 0.05, 0.05)],
)
def test_a_value_without_limit_is_undefined(risk):
    assert np.isnan([risk.value, risk.duration, risk.dv01]).all()


def test_three_points_on_a_parabola_give_its_derivatives():
    assert_risk(three_point(1_160, 1_000, 880, 0.01), 1_000, 14, 400)


def test_negative_equity_has_a_dv01_but_no_duration():
    equity = RateRisk(*np.array([100, 1200, 0.0])) - RateRisk(*np.array([110, 440, 0.0]))
    assert np.isnan(equity.duration)
    assert equity.dv01 == pytest.approx(0.076)


def test_yields_are_solved_together_and_an_impossible_one_is_undefined():
    def value_at(yields):
        return term_and_reversion(
            [10_000, 80_000, 5], [15_000, 100_000, 5], [3, 2.5, 1], yields
        ).value

    solved = solve_rate(value_at, [286_383, 1_384_110.03, 1])
    assert solved[0] == pytest.approx(0.05, abs=5e-5)
    assert solved[1] == pytest.approx(0.07, abs=1e-9)
    assert np.isnan(solved[2])
