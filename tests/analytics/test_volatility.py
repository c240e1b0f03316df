import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from propdesk.analytics import DataError, garch
from propdesk.analytics.volatility import trailing_sd, weighted_sd
from propdesk.analytics.yield_draws import (
    correlated_draws,
    horizon_covariance,
    resampled_draws,
    tail_risk,
)
from tests.builders import shared_file


# Fiorentini, Calzolari and Panattoni's (1996) benchmark.
@pytest.mark.parametrize("unit", [1, 0.01, 1000])
def test_garch_matches_the_benchmark_in_any_unit(unit):
    fit = garch(np.loadtxt(shared_file("tidy/dem_gbp_returns.csv"), skiprows=1) * unit)
    found = [fit.mu / unit, fit.omega / unit**2, fit.alpha, fit.beta]
    assert found == pytest.approx([-0.00619, 0.01076, 0.15313, 0.80597], rel=1e-3)


@pytest.mark.parametrize("unit", [1, 0.01, 1000])
def test_garch_matches_archs_fit_in_any_unit(unit):
    from arch.univariate import GARCH, ConstantMean, Normal

    model = ConstantMean(volatility=GARCH(), distribution=Normal(seed=3))
    returns = model.simulate([0.1, 0.1, 0.15, 0.75], 1000)["data"].to_numpy()
    theirs = ConstantMean(returns, volatility=GARCH()).fit(disp="off", backcast=returns.var())
    fit = garch(returns * unit)
    found = [fit.mu / unit, fit.omega / unit**2, fit.alpha, fit.beta]
    assert found == pytest.approx(list(theirs.params), rel=1e-2)


def test_garch_recovers_archs_simulation_and_ignores_blanks():
    from arch.univariate import GARCH, ConstantMean, Normal

    model = ConstantMean(volatility=GARCH(), distribution=Normal(seed=3))
    returns = model.simulate([0.1, 0.1, 0.15, 0.75], 4000)["data"].to_numpy()
    fit = garch(returns)
    assert [fit.alpha, fit.beta] == pytest.approx([0.15, 0.75], abs=0.05)
    assert fit.tests["clustering"][1] < 0.001 < 0.05 < fit.tests["clustering left"][1]
    assert garch(np.insert(returns, [100] * 50, np.nan)).alpha == fit.alpha


@pytest.mark.parametrize(
    ("returns", "cause"), [(np.arange(20), "20 returns"), (np.ones(99), "never")]
)
def test_garch_refuses_too_little(returns, cause):
    with pytest.raises(DataError, match=cause):
        garch(returns)


def test_moving_sds_follow_their_definitions():
    values = np.random.default_rng(1).normal(size=30)
    assert trailing_sd(values, 12)[-1] == pytest.approx(values[-12:].std(ddof=1))
    assert np.isnan(trailing_sd(values, 12)[:11]).all()
    weights = 0.9 ** np.arange(30)[::-1]
    assert weighted_sd(values, 0.9, 5)[-1] ** 2 == pytest.approx(np.cov(values, aweights=weights))


def test_a_horizons_variance_keeps_autocorrelation():
    changes = lfilter([1], [1, -0.5], np.random.default_rng(2).normal(size=50_000))[:, None]
    lags = np.abs(np.subtract.outer(np.arange(12), np.arange(12)))
    exact = (0.5**lags).sum() / (1 - 0.25)
    assert horizon_covariance(changes, 12, independent=False) == pytest.approx(exact, rel=0.04)
    assert horizon_covariance(changes, 12, independent=True) == pytest.approx(16, rel=0.03)
    draws = resampled_draws(changes, 12, 50_000, np.random.default_rng(1), block=12)
    assert draws.var() == pytest.approx(exact, rel=0.05)


@pytest.mark.parametrize("alpha", [None, 5])
def test_draws_have_the_covariance_and_the_tail_asked_for(alpha):
    covariance = np.array([[1.0, 1.2], [1.2, 4.0]])
    draws = correlated_draws(covariance, 400_000, np.random.default_rng(1), alpha)
    law = stats.t(alpha, scale=np.sqrt(3 / 5)) if alpha else stats.norm()
    tail = tail_risk(draws[:, 0], 0.99)
    assert np.cov(draws.T) == pytest.approx(covariance, rel=0.03)
    assert tail.value_at_risk == pytest.approx(law.ppf(0.99), rel=0.015)
    assert tail.expected_shortfall == pytest.approx(
        law.expect(lb=law.ppf(0.99), conditional=True), rel=0.02
    )
