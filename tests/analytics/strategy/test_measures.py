import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from propdesk.analytics.strategy import measures
from propdesk.analytics.strategy.segment_indices import Economy, real_rate

RNG = np.random.default_rng


def test_measures_of_a_normal_return_agree_with_its_closed_forms():
    from scipy.stats import norm

    returns = RNG(1).normal(0.08, 0.05, (10, 5000))
    expected = [
        (measures.mean(returns), 0.08),
        (measures.volatility(returns), 0.05),
        (measures.chance_below(returns, 0.04), norm.cdf(-0.8)),
        (measures.expected_shortfall(returns, 0.05), 0.08 - norm.pdf(norm.ppf(0.05))),
    ]
    for estimate, value in expected:
        assert estimate.value == pytest.approx(value, abs=3 * estimate.error)


def test_expected_shortfall_is_the_mean_of_the_worst_years():
    returns = np.arange(100.0).reshape(4, 25)
    assert measures.expected_shortfall(returns, 0.05).value == pytest.approx(2)


@pytest.mark.parametrize(
    "measure",
    [
        measures.mean,
        measures.volatility,
        lambda returns: measures.chance_below(returns, -0.5),
        lambda returns: measures.expected_shortfall(returns, 0.1),
        lambda returns: measures.correlation(returns, returns**3),
    ],
)
def test_a_simulation_error_is_the_spread_over_repeated_runs(measure):
    # The years of a scenario share a shock, which an error for independent years would miss.
    rng = RNG(2)
    runs = [measure(rng.normal(size=(6, 200)) + rng.normal(size=200)) for _ in range(300)]
    spread = np.std([each.value for each in runs])
    assert np.mean([each.error for each in runs]) == pytest.approx(spread, rel=0.12)


def test_a_correlation_is_taken_within_each_scenario():
    returns, series = RNG(3).normal(size=(2, 9, 40)) + np.arange(40)
    within = [np.corrcoef(returns[:, at], series[:, at])[0, 1] for at in range(40)]
    assert measures.correlation(returns, series).value == pytest.approx(np.mean(within))
    assert np.isnan(measures.correlation(returns, np.full((9, 40), 0.02)).value)


def test_the_papers_efficient_strategies():
    returns, correlations = np.array([9.9, 9.6, 10.2, 9.8]), np.array([38, 41, 35, 36])
    assert measures.efficient(returns, correlations).tolist() == [True, True, True, False]


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=1, max_size=12))
def test_efficient_means_that_no_other_beats_it(points):
    unbeaten = [not any(q != p and q[0] >= p[0] and q[1] >= p[1] for q in points) for p in points]
    assert measures.efficient(*np.array(points, dtype=float).T).tolist() == unbeaten


def test_drivers_agree_with_statsmodels():
    import statsmodels.api as sm

    series = RNG(4).normal(size=(3, 80)) * [[1], [3], [0]]
    outcome = 2 * series[0] - series[1] + RNG(5).normal(size=80)
    found, fit = (
        measures.drivers(outcome, series),
        sm.OLS(outcome, sm.add_constant(series[:2].T)).fit(),
    )
    assert found.effect[:2] == pytest.approx(fit.params[1:] * series[:2].std(axis=1))
    assert found.explained == pytest.approx(fit.rsquared)
    assert np.isnan(found.effect[2])


def test_a_bond_returns_its_coupon_and_the_change_in_its_price():
    returns = measures.bond_returns(np.array([[0.05], [0.05], [0.06]]), 10)
    assert returns[:, 0] == pytest.approx([0.05, 0.05 - 0.01 * (1 - 1.06**-9) / 0.06])


def test_the_real_rate_is_run_in_over_the_history():
    import pandas as pd

    rates = RNG(6).normal(0.04, 0.02, (2, 30))
    economy = Economy(rates[:, 24:, None], np.zeros(2), rates[:, :25], 0, 1, None, ())
    smoothed = pd.Series(rates[1] - rates[0]).ewm(alpha=0.1, adjust=False).mean()
    assert real_rate(economy, 0.1)[:, 0] == pytest.approx(smoothed[24:].to_numpy())
