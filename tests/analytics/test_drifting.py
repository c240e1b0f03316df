import numpy as np
import pytest
from scipy.signal import lfilter

from propdesk.analytics import DataError, drifting_regression
from propdesk.analytics.autocorrelation import correlation, mean_of, slope_of


@pytest.fixture(scope="module")
def nile():
    from statsmodels.datasets import nile

    return nile.load().data["volume"].to_numpy()


def _simulated(beta, seed=1, noise=0.005):
    draw = np.random.default_rng(seed)
    x = draw.normal(0.005, 0.02, len(beta))
    return 0.001 + beta * x + draw.normal(0, noise, len(beta)), x


# Durbin and Koopman (2012), chapter 2.
@pytest.mark.parametrize("unit", [1, 1000, 1e-6])
def test_the_nile_has_its_published_variances_in_any_unit(nile, unit):
    variances = np.array(drifting_regression(nile * unit).variances) / unit**2
    assert variances == pytest.approx([15_099, 1469.1], rel=1e-3)


def test_a_known_drifting_beta_is_recovered():
    true = 1 + 0.5 * np.sin(np.linspace(0, 2 * np.pi, 300))
    fit = drifting_regression(*_simulated(true))
    assert np.sqrt(np.mean((fit.smoothed - true) ** 2)) < 0.08
    assert np.mean(np.abs(fit.smoothed - true) < 1.96 * fit.smoothed_se) > 0.9
    assert fit.drift_p_value < 0.001
    assert fit.filtered[-1] == pytest.approx(fit.smoothed[-1])


def test_a_constant_beta_is_found_and_does_not_drift():
    y, x = _simulated(np.full(240, 0.8))
    fit = drifting_regression(y, x)
    assert fit.smoothed == pytest.approx(np.polyfit(x, y, 1)[0], abs=0.02)
    assert fit.drift_p_value > 0.05


def test_units_and_blank_rows_change_nothing():
    y, x = _simulated(np.linspace(0.5, 1.5, 120))
    fit, blanks = drifting_regression(y, x), np.full(50, np.nan)
    scaled = drifting_regression(y * 1e4, x * 100)
    padded = drifting_regression(np.append(y, blanks), np.append(x, blanks))
    assert scaled.smoothed == pytest.approx(fit.smoothed * 100, rel=1e-4)
    assert padded.smoothed[:120] == pytest.approx(fit.smoothed, rel=1e-3)


def test_an_exact_multiple_has_that_beta():
    _, x = _simulated(np.ones(40))
    assert drifting_regression(2 * x, x).smoothed == pytest.approx(2)


@pytest.mark.parametrize(
    ("y", "x", "cause"),
    [(np.arange(10), np.arange(10), "10 observations"), (np.arange(40), np.ones(40), "never")],
)
def test_too_little_data_is_refused(y, x, cause):
    with pytest.raises(DataError, match=cause):
        drifting_regression(y, x)


def test_the_test_of_a_mean_keeps_its_size_on_persistent_series():
    draw = np.random.default_rng(0)
    paths = lfilter([1], [1, -0.95], draw.standard_normal((200, 500)))[:, 250:]
    naive = np.abs(paths.mean(axis=1)) / paths.std(axis=1) * np.sqrt(250) > 1.96
    assert naive.mean() > 0.6
    assert np.mean([mean_of(each).p_value < 0.05 for each in paths]) < 0.11
    assert np.mean([mean_of(each + 8).p_value < 0.05 for each in paths[:40]]) > 0.8


def test_slopes_and_correlations_skip_gaps():
    y, x = _simulated(np.full(200, 0.8))
    gappy = np.where(np.arange(200) % 7, y, np.nan)
    known = np.isfinite(gappy)
    assert slope_of(gappy, x).value == pytest.approx(np.polyfit(x[known], y[known], 1)[0])
    assert correlation(gappy, x) == pytest.approx(np.corrcoef(x[known], y[known])[0, 1])
    assert np.isnan(correlation(np.ones(200), x))
